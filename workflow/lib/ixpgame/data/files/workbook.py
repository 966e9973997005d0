"""Excel workbooks."""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import openpyxl
from openpyxl.reader.excel import ExcelReader
from openpyxl.utils import get_column_letter, range_boundaries

from ixpgame.data.files.sources import REQUIRED_TABLES
from ixpgame.data.files.unpacking import check_zip, read_bytes, reporting_damage
from ixpgame.data.files.worksheet import Cells, check_span, each_cell, read_cells
from ixpgame.data.tables.headings import header_of, is_telling
from ixpgame.data.tables.shapes import table_below
from ixpgame.data.tables.table import Header, Layout, NoHeaderError, Table, label
from ixpgame.support.errors import InputError
from ixpgame.support.input_limits import HEADER_ROWS, unpacked_limit
from ixpgame.support.problems import Problems

_UNCALCULATED = (
    "the formula was never calculated; open the workbook in a spreadsheet program, recalculate all of it and save it, "
    "or type the value in its place"
)
_STRUCK = "struck out; delete it if it does not count, and otherwise remove the line through it"
_MERGE = re.compile(rb"""mergeCell\s+ref=["']([^"']+)""")
_FORMULA = re.compile(rb"[<:]f[ >/]")


class Workbook:
    """openpyxl's read-only mode takes little memory but leaves out merges, so those are taken from a sheet's XML."""

    def __init__(self, path: Path, data: bytes, problems: Problems) -> None:
        self._path, self._data, self._problems = path, data, problems
        self._reader = ExcelReader(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
        check_zip(path, self._reader.archive, unpacked_limit(min(len(data), path.stat().st_size), 2**24))
        self._reader.read()
        self._sheets = self._reader.wb.worksheets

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
        check_span(self._where(sheet), len(columns) * len(cells.values))
        top = [list(map(cells.values.get(number, {}).get, columns)) for number in range(1, HEADER_ROWS + 1)]
        return cells, columns, header_of(top, layout, self._where(sheet))

    def _read(self, sheet: Any, layout: Layout) -> Table:
        cells, columns, header = self._header(sheet, layout)
        matrix, where = header.shape == "matrix", self._where(sheet)
        wanted = set(columns if matrix else (columns[position] for position in header.positions.values()))
        read = wanted | {columns[position] for position in header.watched}
        with _reporting_damage(self._path):
            merges, uncalculated = self._merges_and_uncalculated(sheet, cells)
            check_span(
                where,
                sum((bottom - top + 1) * min(right - left + 1, len(columns)) for left, top, right, bottom in merges),
            )
        _fill_merges(cells, merges, header.line + 1, wanted, read, sideways=matrix)
        rows = (
            (number, list(map(row.get, columns))) for number, row in cells.values.items() if number > header.line + 1
        )
        table = table_below(header, rows, layout, where, "typed")
        required = wanted if matrix else {columns[header.positions[column]] for column in layout.required}
        headed = {columns[at] for at in header.watched if _decides(header.headings[at], layout)}
        first = header.line + (1 if matrix else 2)  # the top of a matrix has names
        for found, chosen, cause in (
            (uncalculated, required | headed, _UNCALCULATED),
            (cells.struck, required, _STRUCK),
        ):
            self._refuse(where, [(row, column) for row, column in found if row >= first and column in chosen], cause)
        priced = wanted if matrix else {columns[at] for column, at in header.positions.items() if column == "cost"}
        return replace(table, units={unit: row for (unit, column), row in cells.units.items() if column in priced})

    def _refuse(self, where: str, found: list[tuple[int, int]], cause: str) -> None:
        """Name the first such cell of each row."""
        names = {row: f"{get_column_letter(column)}{row}" for row, column in reversed(found)}
        self._problems.add_rows(where, sorted(names), lambda row: f"{where}, row {row}, cell {names[row]}: {cause}")

    def _merges_and_uncalculated(self, sheet: Any, cells: Cells) -> tuple[list[Any], list[tuple[int, int]]]:
        """The left, top, right and bottom of each merge, and the formulas that a script saved as blank or as 0."""
        archive, parser = self._reader.archive, self._reader.parser
        xml = archive.read(next(link.target for entry, link in parser.find_sheets() if entry.name == sheet.title))
        merges = [range_boundaries(merge.decode()) for merge in _MERGE.findall(xml)]
        if not _FORMULA.search(xml):
            return merges, []
        written = openpyxl.load_workbook(io.BytesIO(self._data), read_only=True, keep_links=False)[sheet.title]
        places = [(cell.row, cell.column) for cell in each_cell(written, self._where(sheet)) if cell.data_type == "f"]
        saved = {(row, column): cells.values.get(row, {}).get(column) for row, column in places}
        zeros = [place for place, value in saved.items() if re.fullmatch(r"0+(\.0)?", str(value))]
        marked = re.search(rb"fullCalcOnLoad=.(1|true)", archive.read(parser.workbook_part_name))  # as scripts do
        by_excel = any(part.endswith("calcChain.xml") for part in archive.namelist())
        doubted = marked or (len(zeros) == len(saved) > 1 and not by_excel)
        return merges, [place for place, value in saved.items() if value is None] + (zeros if doubted else [])


@contextmanager
def open_workbook(path: Path, problems: Problems) -> Iterator[Workbook]:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions, which are not read
        with _reporting_damage(path):
            workbook = Workbook(path, read_bytes(path), problems)
        yield workbook


def _decides(heading: object, layout: Layout) -> bool:
    """Whether a blank under this heading may stand for a value that matters."""
    return is_telling(heading) or (layout.name == "assignment" and heading is not None)


def _reporting_damage(path: Path) -> AbstractContextManager[None]:
    return reporting_damage(path, ".xlsx workbook", "; save it again with no password")


def _fill_merges(
    cells: Cells, merges: list[Any], header_row: int, wanted: set[int], read: set[int], *, sideways: bool
) -> None:
    """A merged cell applies to each of its rows that has something else to say, and in a matrix to each column."""
    filled = {number for number, row in cells.values.items() if not wanted.isdisjoint(row)}
    for left, top, right, bottom in merges:
        value = cells.values.get(top, {}).get(left)
        if top > header_row and left in read and value is not None:
            spanned = [column for column in read if left <= column <= right] if sideways else [left]
            for number in filled.intersection(range(top, bottom + 1)):
                cells.values[number].update(dict.fromkeys(spanned, value))
