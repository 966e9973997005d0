"""CSV and its relatives."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice
from pathlib import Path

from ixpgame.data.files.sniffing import DELIMITERS, csv_rows, sniff
from ixpgame.data.files.stray_marks import columns_to_watch, lost_rows, warn_of_comments, warn_of_split_costs
from ixpgame.data.files.text import read_text
from ixpgame.data.tables.shapes import table_at, table_below
from ixpgame.data.tables.table import Header, Layout, Table
from ixpgame.support.errors import InputError
from ixpgame.support.input_limits import MAX_LINE_LENGTH, check_rows
from ixpgame.support.problems import Problems, shown, warn_rows

BULK_CHARACTERS = 2**21
_BLOCK = 2**20
_LINE_END = re.compile(r"\r\n?|\n")


def read_delimited(path: Path, layout: Layout, encoding: str | None, problems: Problems) -> Table:
    text, where = read_text(path, encoding), str(path)
    check_rows(where, max(text.count("\n"), text.count("\r")) - 1)
    delimiter, header = sniff(text, layout, where)
    if '" ' in text and delimiter != " ":
        text = _without_padding(text, delimiter)
    if header.shape != "matrix":
        header = replace(header, watched=tuple({*header.watched, *columns_to_watch(header, delimiter, text)}))
    longer: set[int] = set()
    table = _in_bulk(text, header, where, delimiter) or table_below(
        header, _rows(text, delimiter, header, where, problems, longer), layout, where, "typed"
    )
    table = replace(table, delimiter=delimiter)
    warn_of_split_costs(table, longer)
    warn_of_comments(table)
    return table


def delimited_text(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """The text of a table. Cells that contain any usual delimiter are quoted, whichever one a spreadsheet assumes."""
    special = re.compile(r'[,;\t"\r\n]').search

    def quoted(cell: object) -> str:
        if isinstance(cell, str):
            return '"' + cell.replace('"', '""') + '"' if special(cell) else cell
        return "" if cell is None else str(cell)

    return "".join(",".join(map(quoted, row)) + "\n" for part in ([header], rows) for row in part)


def _rows(
    text: str, delimiter: str, header: Header, where: str, problems: Problems, longer: set[int]
) -> Iterator[tuple[int, list[str]]]:
    """The numbered rows below the header, at least as wide as it. `longer` gains those with a blank cell too many."""
    reader = csv_rows(islice(_lines(text, where), header.line, None), delimiter, strict=True)
    width, number, line = len(header.headings), header.line, 0
    overlong: dict[int, str] = {}
    merged: dict[int, str] = {}
    try:
        for number, row in enumerate(reader, header.line + 1):
            first, line = line + 1, reader.line_num
            if first == 1:
                continue
            if line > first and lost_rows(row, header, delimiter):
                merged[number] = f"lines {header.line + first} to {header.line + line}"
            if len(row) < width:
                check_rows(where, number * (width // 100))
                row += [""] * (width - len(row))
            elif len(row) > width:
                if extra := [cell for cell in row[width:] if cell.strip()]:
                    overlong[number] = extra[0]
                    continue
                longer.add(number)
            yield number, row
    except csv.Error as error:
        cause = f"a quotation mark is not closed properly, or a cell is too long ({error})"
        raise InputError(f"{where}, row {number + 1}: {cause}") from None
    problems.add_rows(
        where,
        list(overlong),
        lambda row: (
            f"{where}, row {row}: more cells than the header has, starting at {shown(overlong[row])}; "
            f"put a name or number that contains {delimiter!r} in double quotes"
        ),
    )
    advice = "and the rows in them are lost; if it is a ditto or inch mark, remove it"
    warn_rows(
        list(merged), lambda row: f"{where}, row {row}: a quotation mark makes one row of {merged[row]}, {advice}"
    )


def _in_bulk(text: str, header: Header, where: str, delimiter: str) -> Table | None:
    """The table, if it is regular and large enough to be worth importing pyarrow for."""
    if len(text) < BULK_CHARACTERS or header.shape == "matrix" or delimiter not in DELIMITERS:
        return None
    from ixpgame.data.files.bulk import regular_columns

    above = list(islice(_lines(text, where), header.line + 1))
    if above[-1].count('"') % 2:  # the header goes on in the next line
        return None
    cells = regular_columns(text[sum(map(len, above)) :].rstrip("\r\n").encode(), header, delimiter)
    key = next(iter(header.positions.values()))
    names = set(map(str.strip, cells[key].coded[0])) if cells else set()
    if not cells or any(name in ("", header.headings[key].strip()) or name[0] == "#" for name in names):
        return None  # a row may be empty, the header again, or a remark
    return table_at(header, cells, range(header.line + 2, header.line + 2 + len(cells[key])), where, "typed")


def _lines(text: str, where: str) -> Iterator[str]:
    """A block at a time, since StringIO takes four bytes a character."""

    def blocks() -> Iterator[io.StringIO]:
        start = 0
        while start < len(text):
            found = _LINE_END.search(text, start + _BLOCK, start + _BLOCK + MAX_LINE_LENGTH)
            if not found and len(text) > start + _BLOCK + MAX_LINE_LENGTH:
                raise InputError(f"{where}: a line has more than {MAX_LINE_LENGTH:,} characters, which is the limit")
            end = found.end() if found else len(text)
            yield io.StringIO(text[start:end], newline="")
            start = end

    return chain.from_iterable(blocks())


def _without_padding(text: str, delimiter: str) -> str:
    """Drop spaces after a closing quotation mark, which the strict parser would reject."""
    mark = re.escape(delimiter)
    return re.sub(rf'(?:^|(?<=[{mark}\r\n])) *("(?:[^"]++|"")*+") *(?=[{mark}\r\n]|\Z)', r"\1", text)
