"""Columns of yes and no, which switch a row on or off."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ixpgame.data.tables.numbers import is_absent, plain_number
from ixpgame.data.tables.table import Table, label
from ixpgame.support.arrays import Mask
from ixpgame.support.input_warnings import warn
from ixpgame.support.problems import Problems, shown
from ixpgame.support.tolerances import FLAG_NOISE

FLAG_HEADINGS = {"active", "enabled", "include", "included", "available", "allowed", "possible", "canjoin", "use"}
_MEMBERSHIP_HEADINGS = FLAG_HEADINGS - {"available", "allowed", "possible", "canjoin"} | {
    *("joined", "join", "joins", "member", "membership", "assigned", "selected", "chosen", "connected", "present"),
    *("x", "value", "freq", "weight"),
}
_AMOUNTS = {"cost", "price", "amount", "payment", "subsidy"}
_WORDS = {
    **dict.fromkeys(("true", "t", "yes", "y", "x", "✓", "✔", "active", "joined"), True),
    **dict.fromkeys(("false", "f", "no", "n", "inactive", "left"), False),
    **dict.fromkeys(("wahr", "vrai", "verdadero", "verdadeiro", "vero", "waar", "ja", "oui", "sí", "sì", "sim"), True),
    **dict.fromkeys(("falsch", "faux", "falso", "onwaar", "nein", "nee", "non", "não"), False),
}


def flag(cell: Any) -> bool | None:
    """What the cell says, if it says yes or no. A solver's 0.9999999 is a yes."""
    if isinstance(cell, str) and (word := cell.strip().lower()) in _WORDS:
        return _WORDS[word]
    value = plain_number(cell.replace(",", ".") if isinstance(cell, str) else cell)
    return value > 0.5 if min(abs(value), abs(value - 1)) <= FLAG_NOISE else None


def joined_rows(table: Table, problems: Problems) -> Mask:
    """Which rows of an assignment are memberships: all, unless a column or the cell of a matrix says otherwise."""
    if "joined" in table.columns:
        cells = table.columns["joined"]
        said = _flags(cells)
        unclear = [row for row, value in enumerate(said) if value is None]
        problems.add_rows(table.where, unclear, lambda row: f"{table.at(row)}: {shown(cells[row])} is not 0 or 1")
        return np.array([value is True for value in said], np.bool_)
    joined = np.ones(len(table.columns["agent"]), np.bool_)
    for heading, cells in table.watched_columns():
        said, name = _flags(cells), label(heading)
        blank = sum(map(is_absent, cells))
        meant = name.removeprefix("is").removeprefix("has") in _MEMBERSHIP_HEADINGS
        if blank == len(cells) or False not in said or _counts_rows(heading, cells):
            continue
        if meant and None not in said:
            joined &= np.array(said, np.bool_)
        elif (meant and said.count(False) > blank) or (set(said) == {True, False} and name not in _AMOUNTS):
            advice = "make each of its cells 0 or 1" if meant else "head it 'joined'"
            warn(
                f"{table.at(said.index(False))}: read as a membership, as the column {shown(heading)} is ignored; "
                f"if that column says who has joined, {advice}"
            )
    return joined


def warn_of_switches(table: Table) -> None:
    """A game has no column that switches a row off."""
    for heading, cells in table.watched_columns():
        if label(heading) in FLAG_HEADINGS and (off := [row for row, cell in enumerate(cells) if flag(cell) is False]):
            warn(
                f"{table.at(off[0])}: the row counts although its {shown(heading)} is {shown(cells[off[0]])}; that "
                f"column is ignored, so delete the rows that should not count (rows like this: {len(off):,})"
            )


def _flags(cells: Sequence[Any]) -> list[bool | None]:
    return [False if is_absent(cell) else flag(cell) for cell in cells]


def _counts_rows(heading: str, cells: Sequence[Any]) -> bool:
    """The index of one or two rows looks like yes and no."""
    return label(heading) in ("", "id", "index", "unnamed0") and len(cells) <= 2
