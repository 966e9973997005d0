"""YAML for games and configs, in which `no`, `007` and `1.10` stay as typed.

The values are gathered from PyYAML's stream of events. `yaml.load` would keep the last of a repeated key, bound neither
nesting nor aliases, and hold a tree of nodes that takes several times the memory of the game.
"""

import re
from collections.abc import Callable, Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any

import yaml

from ixpgame.support.errors import InputError
from ixpgame.support.input_limits import MAX_YAML_DEPTH, MAX_YAML_VALUES
from ixpgame.support.problems import shown

_NULLS = ("", "~", "null")
_COLON = re.compile(r"\s*:")
_ROW = re.compile(r"\b(agent|facility|source): ", re.IGNORECASE)


def parse_yaml(text: str, path: Path, bare: Callable[[str], Any]) -> Any:
    """Dictionaries, lists, text and None. Keys are text, and `bare` gives any other value that has no quotes."""
    try:
        gatherer = _Gatherer(text, path, bare)
        starts = (event for event in gatherer.events if isinstance(event, yaml.DocumentStartEvent))
        documents = [found for _ in starts if (found := gatherer.value(next(gatherer.events), 0)) is not None]
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        advice = "indent with plain spaces, and put text with a backslash or another mark in single quotes"
        raise InputError(f"{path}, line {line}: not valid YAML: {error.problem}; {advice}") from None
    except yaml.YAMLError as error:
        raise InputError(f"{path}: not valid YAML: {' '.join(str(error).split())}") from None
    if len(documents) > 1:
        raise InputError(f"{path}: the file has {len(documents)} YAML documents; keep one")
    return documents[0] if documents else None


class _Gatherer:
    def __init__(self, text: str, path: Path, bare: Callable[[str], Any]) -> None:
        self.events: Iterator[Any] = yaml.parse(text, yaml.CBaseLoader)
        self._text, self._path, self._bare, self._size = text, path, bare, 0
        self._anchors: dict[str, tuple[Any, int]] = {}

    def value(self, event: Any, depth: int) -> Any:
        start, self._size = self._size, self._size + 1
        if depth > MAX_YAML_DEPTH:
            raise self._error(event, f"nested more than {MAX_YAML_DEPTH} deep, which is the limit")
        if isinstance(event, yaml.AliasEvent):
            return self._alias(event)
        if isinstance(event, yaml.ScalarEvent):
            value = self._scalar(event)
        elif isinstance(event, yaml.SequenceStartEvent):
            value = self._list(event, depth + 1)
        else:
            value = self._mapping(depth + 1)
        if event.anchor:
            self._anchors[event.anchor] = value, self._size - start
        return value

    def _alias(self, event: Any) -> Any:
        if event.anchor not in self._anchors:
            raise self._error(event, f"*{event.anchor} refers to nothing above it; put such a name in quotes")
        value, size = self._anchors[event.anchor]
        self._size += size
        if self._size > MAX_YAML_VALUES:
            raise self._error(event, f"aliases expand to more than {MAX_YAML_VALUES:,} values, which is the limit")
        return value

    def _scalar(self, event: Any) -> Any:
        if event.tag and not event.tag.endswith((":str", ":int", ":float", ":bool", ":null")):
            raise self._error(event, f"the tag {shown(event.tag)} is not understood; write a plain value")
        if event.style in ("'", '"') and event.end_mark.line > event.start_mark.line and _ROW.search(event.value):
            cause = f"a quotation mark makes one text of the rows up to line {event.end_mark.line + 1}"
            raise self._error(event, f"{cause}; remove it, or if one text is meant, write it on one line")
        if event.style or (event.tag and event.tag.endswith(":str")):
            return event.value
        return None if event.value in _NULLS else self._bare(event.value)

    def _list(self, start: Any, depth: int) -> list[Any]:
        """`[10,20,50]` is three values, but `[0,5, 1,5]` and `[1,000]` hardly mean what they say."""
        values = []
        scalars: list[Any] = []
        while not isinstance(event := next(self.events), yaml.SequenceEndEvent):
            values.append(self.value(event, depth))
            if start.flow_style and isinstance(event, yaml.ScalarEvent):
                scalars.append(event)
        close = [
            (left, right) for left, right in pairwise(scalars) if right.start_mark.index == left.end_mark.index + 1
        ]
        for left, right in close:
            odd = len(close) < len(scalars) - 1 or re.match("0[0-9]", right.value)
            joined = f"{left.value},{right.value}"
            if odd and not (left.style or right.style) and re.fullmatch(r"-?[0-9]+,[0-9]+(\.[0-9]+)?%?", joined):
                advice = "write one as 1500 or 0.5, and put a space after the comma between two"
                raise self._error(left, f"{joined} may be one number or two; {advice}")
        return values

    def _mapping(self, depth: int) -> dict[str, Any]:
        own: dict[str, Any] = {}
        merged: dict[str, Any] = {}
        while not isinstance(event := next(self.events), yaml.MappingEndEvent):
            key, after = self.value(event, depth), next(self.events)
            key = getattr(event, "value", key)  # as it was typed
            value = self.value(after, depth)
            if not isinstance(key, str):
                raise self._error(event, "a key must be text")
            if value is None and not self._has_colon(event):
                raise self._error(
                    event,
                    f"{shown(key)} has no value, as within braces a comma ends one; write a number as 1500 or 0.5, "
                    "several as [1, 2], text with a comma in quotes, and a space after each colon",
                )
            parents = value if isinstance(value, list) else [value]
            if key == "<<" and all(isinstance(parent, dict) for parent in parents):
                for parent in reversed(parents):
                    merged |= parent
            elif own.setdefault(key, value) != value:
                raise self._error(event, f"the key {shown(key)} has two values")
        return merged | own

    def _has_colon(self, key: Any) -> bool:
        return bool(_COLON.match(self._text, key.end_mark.index))

    def _error(self, event: Any, cause: str) -> InputError:
        return InputError(f"{self._path}, line {event.start_mark.line + 1}: {cause}")
