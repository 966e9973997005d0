"""Results that are plain dictionaries inside, with typed attributes, frames and a short form on the outside."""

import html
from collections.abc import Iterator
from functools import cache
from types import UnionType
from typing import TYPE_CHECKING, Any, ClassVar, TypeVar, Union, get_args, get_origin, get_type_hints

from ixpgame.support.wording import counted, labelled, printable

if TYPE_CHECKING:
    import pandas as pd


class View(dict[str, Any]):
    """A dictionary whose keys are also read-only attributes. A subclass annotates them with their types.

    `view["key"]` is the plain value. `view.key` is an equal one of the annotated type.
    """

    if not TYPE_CHECKING:

        def __getattr__(self, name):
            if name in self:
                return _viewed(self[name], _fields(type(self)).get(name))
            reason = "it was not computed" if name in _fields(type(self)) else f"it has {', '.join(self)}"
            raise AttributeError(f"this {_title(self)} has no {name!r}; {reason}")

        def __setattr__(self, name, value):
            raise AttributeError(f"the attributes of a {_title(self)} are read-only")

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *self})

    def __repr__(self) -> str:
        return f"{_title(self)}({', '.join(f'{key}={_short(value)}' for key, value in self.items())})"

    def _repr_pretty_(self, printer: Any, _cycle: bool) -> None:
        printer.text(repr(self))


Row = TypeVar("Row", bound=View)


class Rows(list[Row]):
    """A list of rows of one kind."""

    kind: type[View] = View

    def to_frame(self) -> "pd.DataFrame":
        """The rows as a DataFrame, which has its columns even if it is empty."""
        import pandas as pd

        return pd.DataFrame([dict(row) for row in self], columns=None if self else list(_fields(self.kind)))


class Memberships(dict[str, list[str]]):
    """An assignment: `{agent: [facility, ...]}`."""

    def to_frame(self) -> "pd.DataFrame":
        """A row of `agent` and `facility` for each membership, and one without a facility for each idle agent."""
        import pandas as pd

        rows = [(agent, facility) for agent, joined in self.items() for facility in joined or (None,)]
        return pd.DataFrame(rows, columns=["agent", "facility"])


class Result(View):
    """What a command prints with `--json`, as a dictionary of plain values."""

    warnings: list[str]
    """About the input from which the game was made."""

    def __init__(self, *arguments: Any, **keywords: Any) -> None:
        super().__init__(*arguments, **keywords)  # `inspect` finds no signature in `dict` itself

    def heading(self) -> str:
        """The first line of the short form."""
        mode = f", {self['mode']} mode" if "mode" in self else ""
        return type(self).__name__ + mode + ("" if self.get("rule", "paper") == "paper" else f", rule {self['rule']}")

    def figures(self) -> list[tuple[str, str]]:
        """The lines of the short form, each a label and a text. A number that is not proven comes with its bounds."""
        return [(key, _short(value)) for key, value in self.items() if key not in ("mode", "warnings")]

    def to_frames(self) -> "dict[str, pd.DataFrame]":
        """Every assignment and list of rows as a DataFrame, under a name such as `"subsidy.payments"`."""
        return {name: table.to_frame() for name, table in _tables(self, "")}

    def _lines(self) -> list[tuple[str, str]]:
        warnings = self.get("warnings")
        return self.figures() + ([("Warnings", f"{len(warnings)}, in .warnings")] if warnings else [])

    def __repr__(self) -> str:
        return "\n".join(map(printable, [self.heading(), *(f"  {line}" for line in labelled(self._lines()))]))

    def _repr_html_(self) -> str:
        def cell(tag: str, text: str) -> str:
            return f'<{tag} style="text-align: left">{html.escape(printable(text))}</{tag}>'

        rows = "".join(f"<tr>{cell('th', label)}{cell('td', text)}</tr>" for label, text in self._lines())
        return f'<table class="tex2jax_ignore mathjax_ignore">{cell("caption", self.heading())}{rows}</table>'


def _title(view: View) -> str:
    return type(view).__name__.removesuffix("View")


@cache
def _fields(kind: type) -> dict[str, Any]:
    return {name: hint for name, hint in get_type_hints(kind).items() if get_origin(hint) is not ClassVar}


def _viewed(value: Any, hint: Any) -> Any:
    if get_origin(hint) in (Union, UnionType):
        hint = get_args(hint)[0]
    if value is None:
        return None
    if get_origin(hint) is Rows:
        (kind,) = get_args(hint)
        rows: Rows[View] = Rows(map(kind, value))
        rows.kind = kind
        return rows
    if get_origin(hint) is dict:
        return {key: _viewed(item, get_args(hint)[1]) for key, item in value.items()}
    return hint(value) if isinstance(hint, type) and issubclass(hint, View | Memberships) else value


def _tables(view: dict[str, Any], prefix: str) -> Iterator[tuple[str, Rows[View] | Memberships]]:
    for key in view:
        value = _viewed(view[key], _fields(type(view)).get(key)) if isinstance(view, View) else view[key]
        if isinstance(value, Rows | Memberships):
            yield prefix + key, value
        elif isinstance(value, dict):
            yield from _tables(value, f"{prefix}{key}.")


def _short(value: object) -> str:
    return f"<{counted(len(value), 'item')}>" if isinstance(value, list | dict) and value else repr(value)
