"""The cells of one sheet, with what openpyxl's read-only mode drops: merges, and which cells are formulas."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from openpyxl.cell.read_only import ReadOnlyCell
from openpyxl.utils.escape import unescape
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

from ixpgame.data.tables.table import Number
from ixpgame.support.errors import InputError
from ixpgame.support.input_limits import MAX_ROWS, MAX_SHEET_ROWS

_CURRENCY_FORMAT = re.compile(r'\[\$([^\]-]+)[^\]]*\]|"([^"]*)"|\[[^\]]*\]|_.|([$€£¥₹])')


class CellError:
    """What a failed formula leaves, such as #REF!. It is neither a name nor a number."""

    def __init__(self, code: str) -> None:
        self.code = code

    def __str__(self) -> str:
        return self.code


@dataclass
class Cells:
    """Rows and columns are numbered from 1."""

    values: dict[int, dict[int, Any]] = field(default_factory=dict)
    merges: list[tuple[int, int, int, int]] = field(default_factory=list)
    """Left, top, right and bottom."""
    formulas: int = 0
    blank_formulas: list[tuple[int, int]] = field(default_factory=list)
    zero_formulas: list[tuple[int, int]] = field(default_factory=list)
    struck: list[tuple[int, int]] = field(default_factory=list)
    units: dict[tuple[str, int], int] = field(default_factory=dict)
    """The first row in which each column's number format shows some text, such as a currency."""


class _Parser(WorkSheetParser):  # type: ignore[misc]
    def parse_cell(self, element: Any) -> dict[str, Any]:
        cell: dict[str, Any] = super().parse_cell(element)
        cell["formula"] = element.find(FORMULA_TAG) is not None
        return cell


def read_cells(sheet: Any, where: str) -> Cells:
    book, cells = sheet.parent, Cells()

    @cache
    def style(number: int) -> tuple[int, str, bool]:
        """The width that zeros pad a number to, the text that its format shows, and whether it is struck out."""
        sample = ReadOnlyCell(sheet, 1, 1, None, style_id=number)
        try:
            form, struck = sample.number_format, bool(sample.font.strike)
        except IndexError:  # some programs write no styles
            return 0, "", False
        text = "".join(map("".join, _CURRENCY_FORMAT.findall(form.split(";")[0]))).strip()
        return len(form) if re.fullmatch("00+", form) else 0, text, struck

    with sheet._get_source() as source:
        parser = _Parser(source, sheet._shared_strings, True, book.epoch, book._date_formats, book._timedelta_formats)
        for number, cell in _each_cell(parser, where):
            value, column = cell["value"], cell["column"]
            if cell["formula"]:
                cells.formulas += 1
                if value is None and cell["data_type"] != "str":  # text that was calculated may be empty
                    cells.blank_formulas.append((number, column))
                elif value == 0 and value is not False:
                    cells.zero_formulas.append((number, column))
            if value is None:
                continue
            width, unit, struck = style(cell["style_id"])
            if isinstance(value, str):
                value = CellError(value) if cell["data_type"] == "e" else unescape(value)
            elif width and type(value) in (int, float) and value % 1 == 0:
                value = Number(str(int(value)).zfill(width))  # the sheet shows 007
            elif unit:
                cells.units.setdefault((unit, column), number)
            if struck:
                cells.struck.append((number, column))
            cells.values.setdefault(number, {})[column] = value
    cells.merges = [merge.bounds for merge in parser.merged_cells.mergeCell] if parser.merged_cells else []
    width = len({column for row in cells.values.values() for column in row})
    area = sum((min(right - left, width) + 1) * (bottom - top + 1) for left, top, right, bottom in cells.merges)
    if max(area, width * len(cells.values)) > 5 * MAX_ROWS:
        raise InputError(f"{where}: spans more than {5 * MAX_ROWS:,} cells, which is the limit")
    return cells


def _each_cell(parser: _Parser, where: str) -> Iterator[tuple[int, dict[str, Any]]]:
    for number, row in parser.parse():
        if number > MAX_SHEET_ROWS:
            raise InputError(f"{where}: more than {MAX_SHEET_ROWS:,} rows, which is the limit")
        for cell in row:
            yield number, cell
