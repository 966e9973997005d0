"""YAML read as text, so that `no`, `007` and `1e-6` stay as typed.

The document is built from the parser's events: PyYAML's own loaders bound neither nesting nor what aliases expand to.
"""

import re
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import Any

import yaml

from ixpgame.data.tables.table import Number
from ixpgame.support.errors import InputError
from ixpgame.support.input_limits import MAX_YAML_DEPTH, MAX_YAML_VALUES
from ixpgame.support.problems import shown, warn_rows

_ROW = re.compile(r"\b(agent|facility|source): ", re.IGNORECASE)
_FRACTION = re.compile(r"[-+]?[0-9]*\.[0-9]+")


def parse_yaml(text: str, path: Path) -> Any:
    try:
        events = yaml.parse(text, getattr(yaml, "CBaseLoader", yaml.BaseLoader))
        builder = _Builder(events, path, text)
        documents = [builder.value(next(events), 0) for event in events if isinstance(event, yaml.DocumentStartEvent)]
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise InputError(f"{path}{line}: not valid YAML: {error.problem} {error.context or ''}".strip()) from None
    except yaml.YAMLError as error:
        raise InputError(f"{path}: not valid YAML: {' '.join(str(error).split())}") from None
    documents = [document for document in documents if document is not None]
    warn_rows(range(len(builder.warnings)), builder.warnings.__getitem__)
    if len(documents) > 1:
        raise InputError(f"{path}: the file has {len(documents)} YAML documents; keep one")
    return documents[0] if documents else None


class _Builder:
    def __init__(self, events: Iterator[Any], path: Path, text: str) -> None:
        self._events, self._path, self._text = events, path, text
        self.warnings: list[str] = []
        self._anchors: dict[str, tuple[Any, int]] = {}
        self._size = 0

    def value(self, event: Any, depth: int) -> Any:
        if isinstance(event, yaml.AliasEvent):
            return self._alias(event)
        if depth > MAX_YAML_DEPTH:
            raise self._error(event, f"nested more than {MAX_YAML_DEPTH} deep, which is the limit")
        start = self._size
        self._size += 1
        value: Any
        if isinstance(event, yaml.ScalarEvent):
            value = _scalar(event)
            if event.style in ("'", '"'):
                self._check_quoted(event)
        elif isinstance(event, yaml.SequenceStartEvent):
            value = [self.value(item, depth + 1) for item in self._children()]
        else:
            value = self._mapping(depth + 1)
        if event.anchor:
            self._anchors[event.anchor] = value, self._size - start
        return value

    def _children(self) -> Iterator[Any]:
        while not isinstance(event := next(self._events), yaml.CollectionEndEvent):
            yield event

    def _alias(self, event: Any) -> Any:
        if event.anchor not in self._anchors:
            raise self._error(event, f"*{event.anchor} refers to nothing above it; put such a name in quotes")
        value, size = self._anchors[event.anchor]
        self._size += size
        if self._size > MAX_YAML_VALUES:
            raise self._error(event, f"aliases expand to more than {MAX_YAML_VALUES:,} values, which is the limit")
        return value

    def _mapping(self, depth: int) -> dict[str, Any]:
        own: dict[str, Any] = {}
        merged: dict[str, Any] = {}
        for event in self._children():
            key, value = self.value(event, depth), self.value(next(self._events), depth)
            parents = value if isinstance(value, list) else [value]
            if not isinstance(key, str):
                raise self._error(event, "a key must be text")
            if value is None and own and not self._has_colon(event):
                name, cell = next(reversed(own.items()))
                self._warn(
                    event,
                    f"the {name[:60]} is read as {shown(cell)}, and {shown(key)} after the comma as a key of its own; "
                    "inside braces, put a value that has a comma in quotes",
                )
            if key == "<<" and all(isinstance(parent, dict) for parent in parents):
                for parent in reversed(parents):
                    merged |= parent
            elif own.setdefault(key, value) != value:
                raise self._error(event, f"the key {shown(key)} has two values")
        return merged | own

    @cached_property
    def _lines(self) -> list[str]:
        return re.split("\r\n|[\r\n\x85\u2028\u2029]", self._text)

    def _has_colon(self, key: Any) -> bool:
        mark = key.end_mark
        rest = "".join(self._lines[mark.line : mark.line + 1])[mark.column : mark.column + 100]
        return rest.lstrip().startswith(":")

    def _check_quoted(self, scalar: Any) -> None:
        if scalar.end_mark.line > scalar.start_mark.line and _ROW.search(scalar.value):
            self._warn(
                scalar,
                f"a quotation mark makes one text of all up to line {scalar.end_mark.line + 1}, and the rows in it "
                "are lost; if it is a ditto mark, remove it",
            )

    def _warn(self, event: Any, cause: str) -> None:
        self.warnings.append(f"{self._path}, line {event.start_mark.line + 1}: {cause}")

    def _error(self, event: Any, cause: str) -> InputError:
        return InputError(f"{self._path}, line {event.start_mark.line + 1}: {cause}")


def _scalar(event: Any) -> str | None:
    if event.style:
        return event.value
    if event.value in ("", "~", "null"):
        return None
    return Number(event.value) if _FRACTION.fullmatch(event.value) else event.value
