"""The name columns of a table."""

import re
import unicodedata
from collections.abc import Sequence
from typing import Any

import numpy as np

from ixpgame.data.tables.likeness import KnownNames, names_a_sum
from ixpgame.data.tables.spreadsheet import from_text
from ixpgame.data.tables.table import ArrowColumn, Number, Table, cell_text, distinct, name_in
from ixpgame.support.arrays import Ints
from ixpgame.support.input_limits import MAX_NAME_LENGTH
from ixpgame.support.problems import Problems, shown

BLANK = -1
UNUSABLE = -2
_FIXED_SPACE = re.compile("[\u00a0\u202f]")
_SURROGATE = re.compile("[\ud800-\udfff]")


def read_names(
    table: Table, column: str, index: dict[str, int], problems: Problems, *, blank_allowed: bool = False
) -> Ints:
    """Each row's position in `index`, which gains the new names. Negative for BLANK and UNUSABLE cells."""
    cells = table.columns[column]
    values = distinct(cells)
    given = table.spelling == "given"
    texts = values if given or set(map(type, values)) <= {str, Number} else list(map(cell_text, values))
    codes: dict[str | None, int] = dict.fromkeys(texts, UNUSABLE)
    by_sight = {_sight(name): name for name in index} if table.spelling == "typed" else {}
    for text in codes:
        if given:
            codes[text] = BLANK if text is None else index.setdefault(text, len(index))
        elif text is not None:
            name = str(text) if table.spelling == "exact" else from_text(text)
            if table.spelling == "typed" and name not in index and len(name) <= 4 * MAX_NAME_LENGTH:
                name = by_sight.setdefault(_sight(name), _FIXED_SPACE.sub(" ", name))
            if not name:
                codes[text] = BLANK
            elif len(name) <= MAX_NAME_LENGTH and not _SURROGATE.search(name):
                codes[text] = index.setdefault(name, len(index))
    found = np.fromiter(map(codes.__getitem__, texts), np.int64, len(texts))
    if isinstance(cells, ArrowColumn):
        found = found[cells.coded[1]]
    if not blank_allowed:
        blank = np.flatnonzero(found == BLANK).tolist()
        problems.add_rows(
            table.where, blank, lambda row: f"{table.at(row)}: the {column} is blank{_why_blank(table, row)}"
        )
    problems.add_rows(
        table.where,
        np.flatnonzero(found == UNUSABLE).tolist(),
        lambda row: f"{table.at(row)}: the {column} {shown(cells[row])} {_why_unusable(cells[row])}",
    )
    return found


def known_names(
    table: Table, column: str, known: Sequence[str], problems: Problems, *, blank_allowed: bool = False
) -> Ints:
    """Each row's position among the known names, however its accents and spaces are encoded, or a negative number."""
    index = {name: position for position, name in enumerate(known)}
    found = read_names(table, column, index, problems, blank_allowed=blank_allowed)
    if len(index) == len(known):
        return found
    names, hint, by_sight = list(index), KnownNames(known).hint, {_sight(name): index[name] for name in known}
    meant = np.array([*range(len(known)), *(by_sight.get(_sight(name), -1) for name in names[len(known) :]), -1, -1])
    problems.add_rows(
        table.where,
        np.flatnonzero((found >= 0) & (meant[found] < 0)).tolist(),
        lambda row: f"{table.at(row)}: unknown {column} {shown(names[found[row]])}{hint(names[found[row]])}",
    )
    return meant[found]


def _sight(name: str) -> str:
    """The same for names that differ only in how an accent or a space is encoded."""
    return name if name.isascii() else _FIXED_SPACE.sub(" ", unicodedata.normalize("NFC", name))


def _why_blank(table: Table, row: int) -> str:
    is_sum = any(names_a_sum(name_in(cells[row])) for cells in table.columns.values())
    return "; if the row is a sum, delete it" if is_sum else ""


def _why_unusable(cell: Any) -> str:
    if not isinstance(cell, str):
        return "is not text; in a spreadsheet, format the column as text and type the name again"
    return "is not valid Unicode" if _SURROGATE.search(cell) else f"is longer than {MAX_NAME_LENGTH} characters"
