"""Turns the rows below a header into a table with a row for each entry, whatever shape they had."""

from array import array
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from itertools import islice
from sys import intern
from typing import Any, Protocol

from ixpgame.data.tables.headings import header_of, worth_watching
from ixpgame.data.tables.table import (
    AGENTS,
    GAME_LAYOUTS,
    Header,
    Layout,
    NoHeaderError,
    Row,
    Spelling,
    Table,
    cell_text,
    distinct,
    is_blank,
    is_filler,
    label,
    name_in,
)
from ixpgame.support.errors import InputError
from ixpgame.support.input_limits import HEADER_ROWS, check_rows
from ixpgame.support.input_warnings import warn
from ixpgame.support.problems import Problems, shown


class ColumnReader(Protocol):
    def __call__(self, position: int, *, priced: bool = False, rows: int | None = None) -> Sequence[Any]:
        """The cells of a column, or at least its first `rows`. With `priced` they are to be costs."""


def game_tables(read: Callable[[Layout], Table], has_agents: bool, problems: Problems) -> dict[str, Table]:
    """Read each table knowing the names in those before it. One that cannot be read is absent, with its problem."""
    tables: dict[str, Table] = {}

    @cache
    def names(table: str, column: str) -> set[str]:
        cells = tables[table].columns[column] if table in tables else []
        return set(map(name_in, set(map(cell_text, distinct(cells)))))

    known = {"connections": partial(names, "facilities", "facility"), "pairs": partial(names, "connections", "agent")}
    for layout in GAME_LAYOUTS:
        if layout is not AGENTS or has_agents:
            with problems.collecting():
                try:
                    informed = replace(layout, known=known.get(layout.name, frozenset))
                    tables[layout.name] = oriented(read(informed), informed)
                except NoHeaderError as error:
                    if layout is not AGENTS:
                        raise
                    warn(f"{error}; the table is optional, and is left out")
    return tables


def table_below(
    header: Header, rows: Iterable[tuple[int, Row]], layout: Layout, where: str, spelling: Spelling
) -> Table:
    """From numbered rows that are at least as wide as the header."""
    if header.shape == "matrix":
        return _unfolded(header, rows, layout, where, spelling)
    cells: dict[int, list[Any]] = {at: [] for at in (*header.positions.values(), *header.watched)}
    numbers, kept = array("q"), (numbered for numbered in rows if not is_filler(numbered[1], header))
    while batch := list(islice(kept, 2000)):
        numbers.extend(number for number, _ in batch)
        for at, column in cells.items():
            name = at != header.positions.get("cost")  # a repeated one is stored once
            column += [intern(row[at]) if name and type(row[at]) is str else row[at] for _, row in batch]
    return table_at(header, cells, numbers, where, spelling)


def table_at(
    header: Header, cells: Mapping[int, Sequence[Any]], rows: Sequence[int], where: str, spelling: Spelling
) -> Table:
    """From the columns that the header asks for, by position."""
    columns = {column: cells[at] for column, at in header.positions.items()}
    watched = {at: cells[at] for at in header.watched if at in cells}
    return Table(where, columns, rows, spelling, header=header, watched=watched)


def table_of_columns(
    headings: Row, column: ColumnReader, rows: Sequence[int], layout: Layout, where: str, spelling: Spelling
) -> Table:
    """From a frame, a Parquet file or a list of records, of which only the columns that matter are read."""
    header, places = None, range(len(headings))
    with suppress(NoHeaderError):
        header = header_of([headings], layout, where)
    if header is None or header.shape == "matrix":  # which shows in the first rows
        sample = zip(*(column(at, rows=HEADER_ROWS) for at in places), strict=False)
        header = header_of([headings, *list(sample)[:HEADER_ROWS]], layout, where, searched=1)
    if header.shape == "matrix":
        check_rows(where, len(rows) * len(header.others))
        body = zip(*(column(at, priced=at not in header.positions.values()) for at in places), strict=True)
        return _unfolded(header, zip(rows, body, strict=True), layout, where, spelling)
    cells = {at: column(at, priced=name == "cost") for name, at in header.positions.items()}
    for at in header.watched:
        with suppress(InputError):
            if worth_watching(headings[at], column(at, rows=HEADER_ROWS), layout):
                cells[at] = column(at)
    return table_at(header, cells, rows, where, spelling)


def table_of_grid(grid: Sequence[Row], layout: Layout, where: str, problems: Problems, first: int = 1) -> Table:
    """From a header and the rows below it, which are numbered from `first`."""
    header = header_of(grid[:HEADER_ROWS], layout, where, searched=1)
    width = len(header.headings)
    check_rows(where, (len(grid) - 1) * max(1, width // 10))
    rows = dict(enumerate(grid[1:], first))
    problems.add_rows(
        where,
        [number for number, row in rows.items() if len(row) > width],
        lambda number: f"{where}, row {number}: more cells than the header has, from {shown(rows[number][width])}",
    )
    padded = ((number, [*row, *[None] * (width - len(row))]) for number, row in rows.items())
    return table_below(header, padded, layout, where, "exact")


def oriented(table: Table, layout: Layout) -> Table:
    """An edge of an undirected graph may name the facility first."""
    if table.header.shape not in ("edge list", "melted matrix") or layout.names != ("agent", "facility"):
        return table
    known, agents, facilities = layout.known(), list(table.columns["agent"]), list(table.columns["facility"])
    for row, (agent, facility) in enumerate(zip(agents, facilities, strict=True)):
        if name_in(facility) not in known and name_in(agent) in known:
            agents[row], facilities[row] = facility, agent
    return replace(table, columns={**table.columns, "agent": agents, "facility": facilities})


def _unfolded(header: Header, rows: Iterable[tuple[int, Row]], layout: Layout, where: str, spelling: Spelling) -> Table:
    """A row for each cell that is not blank. A blank row or column keeps one cell, and with it its name."""
    ((down, side),) = header.positions.items()
    body = [at for at in header.others if at > side or not is_blank(header.headings[at])]
    unmet = {at for at in body if not is_blank(header.headings[at])}
    names: list[Any] = []
    across: list[Any] = []
    values: list[Any] = []
    numbers, anchor = array("q"), min(unmet)
    for number, row in rows:
        filled = [at for at in body if row[at] != "" and not is_blank(row[at])]
        if not filled and (is_blank(row[side]) or label(row[side]) in layout.names):
            continue
        filled = sorted({*filled, *unmet}) if unmet else filled or [anchor]
        unmet.clear()
        names += [row[side]] * len(filled)
        across += [header.headings[at] for at in filled]
        values += [row[at] for at in filled]
        numbers.extend([number] * len(filled))
        check_rows(where, len(values))
    (other,) = set(layout.names) - {down}
    columns = {down: names, other: across, "cost" if "cost" in layout.required else "joined": values}
    return Table(where, columns, numbers, spelling, header=header, across=across)
