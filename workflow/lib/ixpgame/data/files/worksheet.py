"""The cells of one sheet, with what their formats and formulas say about them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache, partial
from operator import is_not
from typing import Any

from openpyxl.cell.read_only import EMPTY_CELL
from openpyxl.utils.escape import unescape

from ixpgame.data.tables.table import Number
from ixpgame.support.errors import InputError
from ixpgame.support.input_limits import MAX_SHEET_CELLS, MAX_SHEET_ROWS

_CURRENCY_FORMAT = re.compile(r'\[\$([^\]-]+)[^\]]*\]|"([^"]*)"|\[[^\]]*\]|_.|([$€£¥₹])')


@dataclass(frozen=True)
class CellError:
    """What a failed formula leaves, such as #REF!. It is neither a name nor a number."""

    code: str

    def __str__(self) -> str:
        return self.code


@dataclass
class Cells:
    """Rows and columns are numbered from 1."""

    values: dict[int, dict[int, Any]] = field(default_factory=dict)
    struck: list[tuple[int, int]] = field(default_factory=list)
    units: dict[tuple[str, int], int] = field(default_factory=dict)
    """The first row in which each column's number format shows some text, such as a currency."""


def read_cells(sheet: Any, where: str) -> Cells:
    cells = Cells()
    for cell in each_cell(sheet, where):
        value = cell.value
        if value is None and cell.data_type != "str":  # a formula's text may be empty
            continue
        if isinstance(value, str | None):
            value = CellError(cell.value) if cell.data_type == "e" else unescape(value or "")
        if cell.has_style:
            digits, unit = _shown_with(cell.number_format)
            if digits and type(value) in (int, float) and value % 1 == 0:
                value = Number(str(int(value)).zfill(digits))  # the sheet shows 007
            elif unit and not isinstance(value, str):
                cells.units.setdefault((unit, cell.column), cell.row)
            if cell.font.strike and value != "":
                cells.struck.append((cell.row, cell.column))
        cells.values.setdefault(cell.row, {})[cell.column] = value
    return cells


def each_cell(sheet: Any, where: str) -> Iterator[Any]:
    sheet.reset_dimensions()  # some programs state them wrongly
    count = 0
    for number, row in enumerate(sheet.iter_rows(), 1):
        if number > MAX_SHEET_ROWS:
            raise InputError(f"{where}: more than {MAX_SHEET_ROWS:,} rows, which is the limit")
        check_span(where, count := count + len(row))
        yield from filter(partial(is_not, EMPTY_CELL), row)


def check_span(where: str, cells: int) -> None:
    if cells > MAX_SHEET_CELLS:
        raise InputError(f"{where}: spans more than {MAX_SHEET_CELLS:,} cells, which is the limit")


@cache
def _shown_with(form: str) -> tuple[int, str]:
    """The width that a number format pads to with zeros, and the text that it shows."""
    text = "".join(map("".join, _CURRENCY_FORMAT.findall(form.split(";")[0]))).strip()
    return len(form) if re.fullmatch("00+", form) else 0, text
