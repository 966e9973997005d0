"""Finds the delimiter and the header of a text table. The header decides the delimiter."""

import csv
import io
import re
from collections.abc import Iterable
from dataclasses import replace
from itertools import count, islice
from typing import Any

from ixpgame.data.tables.headings import find_header, no_header
from ixpgame.data.tables.numbers import readings
from ixpgame.data.tables.table import Header, Layout
from ixpgame.support.errors import InputError
from ixpgame.support.input_limits import HEADER_ROWS

DELIMITERS = ",;\t|"
_DECLARATION = re.compile(r'"?sep=(.)', re.IGNORECASE)
_SAMPLE = 2**20


def csv_rows(lines: Iterable[str], delimiter: str, *, strict: bool) -> Any:
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)


def sniff(text: str, layout: Layout, where: str) -> tuple[str, Header]:
    lines = list(islice(io.StringIO(text[:_SAMPLE], newline=""), HEADER_ROWS))
    if len(text) > _SAMPLE and len(lines) > 1:
        lines.pop()  # it may be cut short
    declared = _DECLARATION.match(text)
    delimiters = (declared[1].strip('"\r') if declared else "") + DELIMITERS
    if lines[1:] and (numbered := re.match(r'"1"([;\t ])"', lines[1])):  # R's row names, perhaps under one heading
        delimiters = numbered[1] + delimiters
    grids = [_grid(lines, delimiter) for delimiter in delimiters]
    if found := find_header(grids, layout, where):
        delimiter, grid, header = delimiters[found[0]], grids[found[0]], found[1]
    else:
        delimiter, grid = " ", _grid([line.strip(" \r\n") + "\n" for line in lines], " ")
        found = find_header([grid], layout, where) if len(layout.required) > 1 else None
        if not found or any(line.strip() and not line.startswith("#") for line in lines[: found[1].line]):
            raise no_header((row for rows in zip(*grids, strict=True) for row in rows), layout, where)
        header = found[1]
    return delimiter, _with_row_names(header, grid, lines, delimiter, where)


def _grid(lines: list[str], delimiter: str) -> list[list[str]]:
    """The row that would start at each line, as a title may contain a stray quotation mark."""
    grid = []
    for start in range(len(lines)):
        try:
            grid.append(next(csv_rows(lines[start:], delimiter, strict=False)))
        except csv.Error:
            grid.append([])
    return grid


def _with_row_names(header: Header, grid: list[list[str]], lines: list[str], delimiter: str, where: str) -> Header:
    """R writes no heading for its row names. Decimal commas make every row a cell longer too, and must not pass."""
    below = [(row, line) for row, line in islice(zip(grid, lines, strict=True), header.line + 1, None) if any(row)]
    rows, width = [row for row, _ in below if len(row) > 1], len(header.headings)
    if header.shape == "matrix" or {len(row) for row in rows} != {width + 1} or not any(row[-1] for row in rows):
        return header
    names, cost = [row[0] for row in rows], header.positions.get("cost")
    quoted = all(line.startswith('"') for line in [lines[header.line], *(line for _, line in below)])
    counted = names in ([str(n) for n in islice(count(start), len(names))] for start in (0, 1))
    numbered, numeric = "".join(names).isdigit(), cost is not None and any(readings(row[cost]) for row in rows)
    if cost is None or (numeric and delimiter != ","):
        certain = counted or (quoted and numbered)
    elif numeric:
        certain = quoted and counted
    else:
        certain = quoted or numbered or delimiter != ","
    if len(set(names)) < len(names) or not (certain or (counted and len(names) > 2)):
        return header
    if not certain:
        raise InputError(
            f"{where}, row {header.line + 1}: the header is one cell short; if the first column has R's row names, "
            "give it a heading, and if the costs have decimal commas, put them in double quotes"
        )
    return replace(
        header,
        headings=["", *header.headings],
        positions={column: position + 1 for column, position in header.positions.items()},
        watched=tuple(position + 1 for position in header.watched),
    )
