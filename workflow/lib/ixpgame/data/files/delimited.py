"""CSV and its relatives, split into cells by Python's `csv`."""

import csv
import io
import re
from array import array
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, compress, islice, repeat
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ixpgame.data.files.sniffing import csv_rows, sniff
from ixpgame.data.files.stray_marks import columns_to_watch, joins_rows, with_split_costs
from ixpgame.data.files.text import read_text
from ixpgame.data.tables.shapes import table_at, table_below
from ixpgame.data.tables.table import ArrowColumn, Header, Layout, Table, is_filler
from ixpgame.support.errors import InputError
from ixpgame.support.input_limits import MAX_LINE_LENGTH, check_rows
from ixpgame.support.problems import Problems, shown

LARGE_CHARACTERS = 2**21
"""From this size on, it pays to import pyarrow and keep the cells in its arrays."""
_BATCH_CELLS = 5000
_LINE_END = re.compile(r"[\r\n]")


class Batch(NamedTuple):
    """Rows that are as wide as the header, with the number of each and the count of cells that it had in the file."""

    rows: Sequence[list[str]]
    numbers: Sequence[int]
    widths: Sequence[int]


def read_delimited(path: Path, layout: Layout, encoding: str | None, problems: Problems) -> Table:
    text, where = read_text(path, encoding), str(path)
    delimiter, header = sniff(text, layout, where)
    if header.shape == "matrix":
        batches = rows_below(text, delimiter, header, where, problems)
        rows = (numbered for batch in batches for numbered in zip(batch.numbers, batch.rows, strict=True))
        return replace(table_below(header, rows, layout, where, "typed"), delimiter=delimiter)
    header = replace(header, watched=tuple({*header.watched, *columns_to_watch(header, delimiter, text)}))
    batches = rows_below(text, delimiter, header, where, problems)
    cells, numbers, widths = _columns(batches, header, len(text) >= LARGE_CHARACTERS)
    table = replace(table_at(header, cells, numbers, where, "typed"), delimiter=delimiter)
    return with_split_costs(table, widths, text)


def delimited_text(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """The text of a table. Cells that contain any usual delimiter are quoted, whichever one a spreadsheet assumes."""
    special = re.compile(r'[,;\t"\r\n]').search

    def quoted(cell: object) -> str:
        if isinstance(cell, str):
            return '"' + cell.replace('"', '""') + '"' if special(cell) else cell
        return "" if cell is None else str(cell)

    return "".join(",".join(map(quoted, row)) + "\n" for part in ([header], rows) for row in part)


def rows_below(text: str, delimiter: str, header: Header, where: str, problems: Problems) -> Iterator[Batch]:
    """The rows below the header, but for remarks and those with a problem."""
    rows_in_all = max(text.count("\n"), text.count("\r")) - 1
    check_rows(where, rows_in_all * max(1, len(header.headings) // 100))  # short rows are filled up
    for start in range(0, len(text) - MAX_LINE_LENGTH, MAX_LINE_LENGTH // 16):
        if not _LINE_END.search(text, start, start + MAX_LINE_LENGTH + 1):
            raise InputError(f"{where}: a line has more than {MAX_LINE_LENGTH:,} characters, which is the limit")
    if '" ' in text and delimiter != " ":
        text = _without_padding(text, delimiter)
    lines = io.TextIOWrapper(io.BytesIO(text.encode()), "utf-8", newline="")
    reader = csv_rows(islice(lines, header.line, None), delimiter, strict=True)
    width, first = len(header.headings), header.line + 1
    faults: dict[int, str] = {}
    for size in chain([1], repeat(1 + _BATCH_CELLS // width)):
        rows: list[list[str]] = []
        line = reader.line_num
        try:
            rows.extend(islice(reader, size))  # which keeps the rows before an error
        except csv.Error as error:
            cause = f"a quotation mark is not closed properly, or a cell is too long ({error})"
            raise InputError(f"{where}, row {first + len(rows)}: {cause}") from None
        if not rows:
            break
        batch = Batch(rows, range(first, first + len(rows)), list(map(len, rows)))
        first += len(rows)
        if line:  # past the header
            regular = set(batch.widths) == {width} and reader.line_num - line == len(rows)
            yield batch if regular else _evened(batch, header, delimiter, faults)
    problems.add_rows(where, list(faults), lambda row: f"{where}, row {row}: {faults[row]}")


def _evened(batch: Batch, header: Header, delimiter: str, faults: dict[int, str]) -> Batch:
    """Fill up the short rows, and move those that cannot be right to `faults`."""
    width, kept = len(header.headings), []
    for row, number, length in zip(*batch, strict=True):
        if length != width and row and row[0].startswith("# "):
            continue
        if joins_rows(row, header, delimiter):
            faults[number] = (
                "a quotation mark makes one row of this line and those after it; if it is a ditto or inch mark, "
                "remove it, and if one cell is meant, write it on one line"
            )
        elif extra := [cell for cell in row[width:] if cell.strip()]:
            faults[number] = (
                f"more cells than the header has, starting at {shown(extra[0])}; "
                f"put a name or number that contains {delimiter!r} in double quotes"
            )
        else:
            kept.append((row[:width] + [""] * (width - length), number, length))
    return Batch(*zip(*kept, strict=True)) if kept else Batch([], [], [])


def _columns(batches: Iterable[Batch], header: Header, large: bool) -> tuple[dict[int, Any], Sequence[int], list[int]]:
    """The columns that the header asks for, and the number and width of each row that has data."""
    if large:
        import pyarrow as pa

    chunks: dict[int, list[Any]] = {at: [] for at in (*header.positions.values(), *header.watched)}
    runs: list[Sequence[int]] = []
    widths: list[int] = []
    for rows, numbered, counted in batches:
        columns: list[Sequence[str]] = list(islice(zip(*rows, strict=True), max(chunks) + 1))
        if rows and not _all_have_costs(columns, header):
            kept = [not is_filler(row, header) for row in rows]
            columns = [list(compress(column, kept)) for column in columns]
            numbered, counted = list(compress(numbered, kept)), list(compress(counted, kept))
        runs.append(numbered)
        widths += counted
        for at in chunks if rows else ():
            chunks[at].append(_text_array(columns[at]) if large else columns[at])
    unbroken = range(header.line + 2, header.line + 2 + len(widths))
    numbers = unbroken if all(isinstance(run, range) for run in runs) else array("q", chain.from_iterable(runs))
    if large:
        return {at: ArrowColumn(pa.chunked_array(parts, pa.string())) for at, parts in chunks.items()}, numbers, widths
    return {at: list(chain.from_iterable(parts)) for at, parts in chunks.items()}, numbers, widths


def _text_array(cells: Sequence[str]) -> Any:
    """What `pyarrow.array` gives. That imports pandas, which takes as long as splitting half a million rows."""
    import pyarrow as pa

    text = "".join(cells)
    lengths = map(len, cells if text.isascii() else map(str.encode, cells))
    offsets = np.fromiter(chain([0], lengths), np.int32, len(cells) + 1).cumsum(dtype=np.int32)
    return pa.StringArray.from_buffers(len(cells), pa.py_buffer(offsets), pa.py_buffer(text.encode()))


def _all_have_costs(columns: Sequence[Sequence[str]], header: Header) -> bool:
    """Whether each cost starts with a digit, so that no row is empty, a remark or the header again."""
    at = header.positions.get("cost")
    if at is None or header.headings[at].isdigit():
        return False
    return not re.search(r"\n[^0-9]", "\n".join(["", *columns[at], "0"]))


def _without_padding(text: str, delimiter: str) -> str:
    """Drop spaces after a closing quotation mark, which the strict parser would reject."""
    mark = re.escape(delimiter)
    return re.sub(rf'(?:^|(?<=[{mark}\r\n])) *("(?:[^"]++|"")*+") *(?=[{mark}\r\n]|\Z)', r"\1", text)
