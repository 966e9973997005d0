"""Excel workbooks."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import openpyxl
from openpyxl.utils import get_column_letter

from ixpgame.data.files.sources import REQUIRED_TABLES
from ixpgame.data.files.unpacking import check_zip, read_bytes, reporting_damage
from ixpgame.data.files.worksheet import Cells, read_cells
from ixpgame.data.tables.headings import header_of
from ixpgame.data.tables.shapes import table_below
from ixpgame.data.tables.table import Header, Layout, NoHeaderError, Table, label
from ixpgame.support.errors import InputError
from ixpgame.support.input_limits import HEADER_ROWS, unpacked_limit
from ixpgame.support.problems import Problems, warn_rows

_RECALCULATE = "open the workbook in a spreadsheet program, recalculate all of it and save it"


class Workbook:
    def __init__(self, path: Path, sheets: list[Any], archive: zipfile.ZipFile, problems: Problems) -> None:
        self._path, self._sheets, self._problems = path, sheets, problems
        parts = archive.namelist()
        settings = b"".join(archive.read(part) for part in parts if part.endswith("/workbook.xml"))
        self._awaits_calculation = bool(re.search(rb"fullCalcOnLoad=.(1|true)", settings))  # as scripts mark it
        self._calculated_by_excel = any(part.endswith("calcChain.xml") for part in parts)

    def has(self, layout: Layout) -> bool:
        return any(label(sheet.title) == layout.name for sheet in self._sheets)

    def table(self, layout: Layout) -> Table:
        """The table on the sheet of its name."""
        sheets = [sheet for sheet in self._sheets if label(sheet.title) == layout.name]
        if len(sheets) != 1:
            titles = ", ".join(repr(sheet.title) for sheet in self._sheets)
            raise InputError(f"{self._path}: expected one sheet named {layout.name!r}; the sheets are {titles}")
        return self._read(sheets[0], layout)

    def only_table(self, layout: Layout) -> Table:
        """The table on the sheet of its name, or else on the one sheet that has its columns."""
        if self.has(layout):
            return self.table(layout)
        if len(self._sheets) == 1:
            return self._read(self._sheets[0], layout)
        found = []
        for sheet in self._sheets:
            if label(sheet.title) != "connections":
                with suppress(NoHeaderError):
                    found.append((self._header(sheet, layout)[2].shape == "rows", sheet))
        others = [sheet for _, sheet in found if label(sheet.title) not in REQUIRED_TABLES]
        sheets = [sheet for ours, sheet in found if ours] or others
        return self._read(sheets[0], layout) if len(sheets) == 1 else self.table(layout)

    def _where(self, sheet: Any) -> str:
        return f"{self._path}, sheet {sheet.title}"

    def _header(self, sheet: Any, layout: Layout) -> tuple[Cells, list[int], Header]:
        """The sheet's cells, the numbers of the columns that are not empty, and the header over those."""
        with _reporting_damage(self._path):
            cells = read_cells(sheet, self._where(sheet))
        columns = sorted({column for row in cells.values.values() for column in row})
        top = [list(map(cells.values.get(number, {}).get, columns)) for number in range(1, HEADER_ROWS + 1)]
        return cells, columns, header_of(top, layout, self._where(sheet))

    def _read(self, sheet: Any, layout: Layout) -> Table:
        cells, columns, header = self._header(sheet, layout)
        matrix, where = header.shape == "matrix", self._where(sheet)
        wanted = set(columns if matrix else (columns[position] for position in header.positions.values()))
        read = wanted | {columns[position] for position in header.watched}
        _fill_merges(cells, header.line + 1, wanted, read, sideways=matrix)
        rows = (
            (number, list(map(row.get, columns))) for number, row in cells.values.items() if number > header.line + 1
        )
        table = table_below(header, rows, layout, where, "typed")

        def among(found: list[tuple[int, int]], chosen: set[int]) -> dict[int, str]:
            """The first such cell of each row below the header."""
            inside = [(row, column) for row, column in found if row > header.line + 1 and column in chosen]
            return {row: f"{where}, row {row}, cell {get_column_letter(column)}{row}" for row, column in inside[::-1]}

        required = wanted if matrix else {columns[header.positions[column]] for column in layout.required}
        meant = required if "cost" in layout.required else read
        blank, kept = among(cells.blank_formulas, meant), set(table.rows)
        fatal = kept if "cost" in layout.required else set()
        uncalculated = f"the formula was never calculated, so the cell is read as blank; {_RECALCULATE}"
        self._problems.add_rows(where, sorted(blank.keys() & fatal), lambda row: f"{blank[row]}: {uncalculated}")
        warn_rows(sorted(blank.keys() - fatal), lambda row: f"{blank[row]}: {uncalculated}")
        all_zero = len(cells.zero_formulas) == cells.formulas > 1 and not self._calculated_by_excel
        zero = among(cells.zero_formulas, meant) if self._awaits_calculation or all_zero else {}
        warn_rows(
            sorted(zero),
            lambda row: f"{zero[row]}: the formula is read as 0, but was probably never calculated; {_RECALCULATE}",
        )
        struck = among(cells.struck, required)
        warn_rows(sorted(struck), lambda row: f"{struck[row]}: struck out, but it counts; if it should not, delete it")
        priced = wanted if matrix else {columns[at] for column, at in header.positions.items() if column == "cost"}
        return replace(table, units={unit: row for (unit, column), row in cells.units.items() if column in priced})


@contextmanager
def open_workbook(path: Path, problems: Problems) -> Iterator[Workbook]:
    data = read_bytes(path, keep_zip=True)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions, which are not read
        with _reporting_damage(path):
            check_zip(path, data, unpacked_limit(min(len(data), path.stat().st_size), 2**24))
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
            workbook = Workbook(path, book.worksheets, zipfile.ZipFile(io.BytesIO(data)), problems)
        yield workbook


def _reporting_damage(path: Path) -> AbstractContextManager[None]:
    return reporting_damage(path, ".xlsx workbook", "; save it again with no password")


def _fill_merges(cells: Cells, header_row: int, wanted: set[int], read: set[int], *, sideways: bool) -> None:
    """A merged cell applies to each of its rows that has something else to say, and in a matrix to each column."""
    filled = {number for number, row in cells.values.items() if not wanted.isdisjoint(row)}
    for left, top, right, bottom in cells.merges:
        value = cells.values.get(top, {}).get(left)
        if top > header_row and left in read and value is not None:
            spanned = [column for column in read if left <= column <= right] if sideways else [left]
            for number in filled.intersection(range(top, bottom + 1)):
                cells.values[number].update(dict.fromkeys(spanned, value))
