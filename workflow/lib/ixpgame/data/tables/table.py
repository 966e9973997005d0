"""A table as any format delivers it: the wanted columns, still unchecked, and where each row stood."""

import math
import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from itertools import compress
from typing import Any, Literal, TypeAlias

import numpy as np

from ixpgame.data.tables.spreadsheet import from_text
from ixpgame.support.arrays import Floats, Ints
from ixpgame.support.errors import InputError
from ixpgame.support.problems import shown

Row: TypeAlias = Sequence[Any]
Spelling: TypeAlias = Literal["given", "exact", "escaped", "typed"]
_REMARK = re.compile(r"#|(source|note)s?: ", re.IGNORECASE)


@dataclass(frozen=True)
class Layout:
    name: str
    required: tuple[str, ...]
    optional: tuple[str, ...] = ()
    known: Callable[[], Collection[str]] = frozenset
    """The names that the second column may contain, as far as other tables show. A matrix is recognised by them."""

    @property
    def names(self) -> tuple[str, ...]:
        """The columns that contain names. A table with two may also be a matrix."""
        return tuple(column for column in self.required if column != "cost")


COORDINATES = ("longitude", "latitude", "x", "y")
FACILITIES = Layout("facilities", ("facility", "cost"), (*COORDINATES, "meant"))
CONNECTIONS = Layout("connections", ("agent", "facility", "cost"))
PAIRS = Layout("pairs", ("agent", "other", "cost"))
AGENTS = Layout("agents", ("agent",), COORDINATES)
ASSIGNMENT = Layout("assignment", ("agent", "facility"))
GAME_LAYOUTS = (FACILITIES, CONNECTIONS, PAIRS, AGENTS)
_NAMES = ("agent", "facility", "other")


class Number(str):
    """A number of JSON or YAML, as it was written: `1.10` as a name stays so, and as a cost its point is decimal."""

    __slots__ = ()


class ArrowColumn(Sequence[Any]):
    """A long column in pyarrow's array of text, integers or doubles, with no nulls. It is read all at once."""

    def __init__(self, cells: Any) -> None:
        self._cells = cells

    def __len__(self) -> int:
        return len(self._cells)

    def __getitem__(self, row: Any) -> Any:
        return self._cells[row].as_py()

    def __iter__(self) -> Iterator[Any]:
        return (cell for chunk in self._cells.chunks for cell in chunk.to_pylist())

    @cached_property
    def coded(self) -> tuple[list[Any], Ints]:
        """The distinct cells, and each row's position among them."""
        array = self._cells.dictionary_encode().combine_chunks()
        codes = np.asarray(np.from_dlpack(array.indices), np.int32)  # `to_numpy` would import pandas
        used = np.bincount(codes, minlength=len(array.dictionary)) > 0  # a file's dictionary may contain more
        return list(compress(array.dictionary.to_pylist(), used)), (np.cumsum(used) - 1)[codes]

    @cached_property
    def numbers(self) -> Floats | None:
        """The values, if every cell is a plain number."""
        with suppress(ValueError, NotImplementedError):
            return np.asarray(np.from_dlpack(self._cells.cast("float64").combine_chunks()), np.float64)
        return None


class NoHeaderError(InputError):
    """The file or sheet does not have the columns of the table that was looked for."""


@dataclass(frozen=True)
class Header:
    headings: Row = ()
    positions: dict[str, int] = field(default_factory=dict)
    """Of each wanted column. A matrix has one: the names down its side."""
    shape: Literal["rows", "edge list", "melted matrix", "matrix", "array"] = "rows"
    watched: tuple[int, ...] = ()
    """Other columns that may change what a row means, such as its currency."""
    line: int = 0
    """How many rows stand above."""
    title: str = ""

    @property
    def others(self) -> list[int]:
        """The positions of the columns that are ignored, or that are the body of a matrix."""
        used = set(self.positions.values())
        return [position for position in range(len(self.headings)) if position not in used]


@dataclass(frozen=True)
class Table:
    where: str
    columns: Mapping[str, Sequence[Any]]
    rows: Sequence[int]
    """The number under which the user finds each row. A dictionary, graph or array has none, and goes by names."""
    spelling: Spelling
    """Any text from Python is a name, and None a gap. A file's names are taken as they are; or trimmed and unescaped;
    or also merged where they cannot be told apart by eye."""
    delimiter: str = ""
    header: Header = field(default_factory=Header)
    watched: Mapping[int, Sequence[Any]] = field(default_factory=dict)
    """The cells of the header's watched columns, by position."""
    across: Sequence[Any] = ()
    """In a matrix, the heading above each cell."""
    units: dict[str, int] = field(default_factory=dict)
    """Text that only this format has and that may state the unit, such as a cell's number format, with its row."""
    precision: float = 1e-13
    """Two costs of one thing that differ by this share differ only by rounding."""
    split_costs: Sequence[tuple[float, str]] = ()
    """For each cost that a comma may have split: its value if so, or 0 if that is no help, and the message."""

    def at(self, index: int) -> str:
        return self.where + (", " if self.rows else "") + self.place(index)

    def place(self, index: int) -> str:
        if not self.rows:
            return str([cells[index] for column, cells in self.columns.items() if column in _NAMES])
        return f"row {self.rows[index]}" + (f", column {shown(self.across[index])}" if self.across else "")

    def watched_columns(self) -> Iterator[tuple[str, Sequence[Any]]]:
        return ((name_in(self.header.headings[position]), cells) for position, cells in self.watched.items())


def label(heading: object) -> str:
    """A heading, key or sheet name without its case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", heading).casefold() if isinstance(heading, str) else ""


def cell_text(cell: Any) -> str | None:
    """The text of a name, or None for a cell that is neither text nor a number."""
    if isinstance(cell, str):
        return cell
    if cell is None or (type(cell) is float and math.isnan(cell)):
        return ""
    if type(cell) is float and cell.is_integer():
        return str(int(cell))
    return str(cell) if type(cell) in (int, float) else None


def name_in(cell: Any) -> str:
    """The name in a cell, closely enough to recognise a table's shape by it."""
    return from_text(cell_text(cell) or "")


def distinct(cells: Sequence[Any]) -> Sequence[Any]:
    """The cells, with no repeats where that comes for free."""
    return cells.coded[0] if isinstance(cells, ArrowColumn) else cells


def is_blank(cell: object) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def is_filler(row: Row, header: Header) -> bool:
    """Whether a row is empty in the wanted columns, is the header again (two files were joined), or is a remark."""
    at = header.positions.get("cost")
    cost = None if at is None else row[at]
    if at is not None and not is_blank(cost):
        if isinstance(cost, str) and cost.lstrip()[:4].lower() == "cost":
            column, first = next(iter(header.positions.items()))
            return label(row[first]) == column or list(row) == list(header.headings)
        return cost == header.headings[at] and list(row) == list(header.headings)
    cells = [row[position] for position in header.positions.values()]
    if all(map(is_blank, cells)):
        return True
    if isinstance(row[0], str) and at is not None and _REMARK.match(row[0]):
        return all(map(is_blank, row[1:]))
    return at is None and header.shape != "rows" and cells == [header.headings[at] for at in header.positions.values()]
