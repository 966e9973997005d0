"""Rows of CSV files that are switched off with a #. A name may start with one too, so all tables have a say."""

from dataclasses import replace
from itertools import compress

from ixpgame.data.tables.table import AGENTS, Table, distinct, name_in
from ixpgame.support.problems import Problems


def without_remarks(tables: dict[str, Table], problems: Problems) -> dict[str, Table]:
    """Drop each row that starts with # and a name of the game, unless the name with its # is in use as well.

    It is in use if it stands in another column than a file's first, or in the table of agents.
    """
    for table in tables.values():
        if table.delimiter and 0 in table.watched:
            _check_ignored_column(table, problems)
    firsts = {name: column for name, table in tables.items() if (column := _first_names(table, AGENTS.name in tables))}
    firsts.pop(AGENTS.name, None)
    marked = {
        cell for name, first in firsts.items() for cell in distinct(tables[name].columns[first]) if cell[:1] == "#"
    }
    if not marked:
        return tables
    known: set[str] = set()
    in_use: set[str] = set()
    for name, table in tables.items():
        for column in table.columns.keys() & {"agent", "facility", "other"}:
            names = set(map(name_in, distinct(table.columns[column])))
            (known if firsts.get(name) == column else in_use).update(names)
    known |= in_use
    remarks = {cell for cell in marked if name_in(cell) not in in_use and name_in(cell.lstrip("#")) in known}
    return tables | {name: _without(tables[name], first, remarks) for name, first in firsts.items()}


def marked_agents(tables: dict[str, Table]) -> set[str]:
    """The agents `#a` and `a`, where the first has both connections and pairs, or the two are a pair."""
    pairs = tables["pairs"].columns
    both = set(tables["connections"].columns["agent"]) & set(pairs["agent"])
    both |= {one for one, other in zip(pairs["agent"], pairs["other"], strict=True) if one.lstrip("#") == other}
    known = {*tables["connections"].columns["agent"], *pairs["agent"], *pairs["other"]}
    marked = {name for name in both if name.startswith("#") and name.lstrip("#") in known}
    return marked | {name.lstrip("#") for name in marked}


def _first_names(table: Table, agents_listed: bool) -> str | None:
    """The column of names that each line starts with, if a # there may switch the row off."""
    first = next((column for column, at in table.header.positions.items() if at == 0), None)
    if not table.delimiter or first == "cost" or "meant" in table.columns:
        return None
    if table.spelling == "escaped":  # in what ixpgame wrote, only an unlisted agent can be a later remark
        return first if first == "agent" and agents_listed else None
    return first


def _without(table: Table, first: str, remarks: set[str]) -> Table:
    kept = [cell not in remarks for cell in table.columns[first]]
    if all(kept):
        return table
    return replace(
        table,
        columns={column: list(compress(cells, kept)) for column, cells in table.columns.items()},
        watched={at: list(compress(cells, kept)) for at, cells in table.watched.items()},
        rows=list(compress(table.rows, kept)),
        across=list(compress(table.across, kept)),
    )


def _check_ignored_column(table: Table, problems: Problems) -> None:
    """A # before some of the ids or notes in a first column may be part of them, or may switch the row off."""
    marked = [row for row, cell in enumerate(table.watched[0]) if cell.startswith("#")]
    if len(marked) < len(table.rows):
        advice = "delete the row if it is switched off, and the # if it counts"
        problems.add_rows(table.where, marked, lambda row: f"{table.at(row)}: the row starts with #; {advice}")
