import re
import zipfile

import openpyxl
import pandas as pd
import pytest
from openpyxl.styles import Font

from ixpgame.data.files.assignments import read_assignment
from ixpgame.data.files.reader import read_game


@pytest.fixture
def book(frames):
    book = openpyxl.Workbook()
    for name in ("facilities", "connections", "pairs"):
        sheet = book.create_sheet(name)
        for row in [list(frames[name]), *frames[name].to_numpy().tolist()]:
            sheet.append(row)
    return book


@pytest.fixture
def saved(book, tmp_path):
    """Save the book. With `value`, its formulas have that result, as a script or else a spreadsheet saved it."""

    def save(value=None, by_script=True):
        book.calculation.fullCalcOnLoad = by_script
        book.save(tmp_path / "raw.xlsx")
        with zipfile.ZipFile(tmp_path / "raw.xlsx") as raw, zipfile.ZipFile(tmp_path / "game.xlsx", "w") as out:
            for name in raw.namelist():
                data = raw.read(name)
                out.writestr(name, data if value is None else re.sub(rb"<v ?/>|<v></v>", b"<v>%d</v>" % value, data))
        return tmp_path / "game.xlsx"

    return save


def test_matrices_and_merged_indices_as_pandas_writes_them(frames, tmp_path, is_market):
    for connections, pairs in (
        (frames["matrix"], frames["triangle"]),
        (frames["connections"].set_index(["agent", "facility"]), frames["pairs"].set_index(["agent", "other"])),
    ):
        with pd.ExcelWriter(tmp_path / "game.xlsx") as writer:
            for name, frame in {"facilities": frames["facilities"], "connections": connections, "pairs": pairs}.items():
                frame.to_excel(writer, sheet_name=name, startrow=2, startcol=1)
        assert is_market(tmp_path / "game.xlsx")


def test_a_merged_cost_holds_for_each_row_and_a_merged_heading_is_one(book, saved, is_market):
    book["facilities"].merge_cells("B2:B9")
    book["facilities"].merge_cells("B1:C1")
    assert is_market(saved())


def test_a_merged_facility_loses_no_membership(book, saved):
    sheet = book.create_sheet("today")
    for row in (["agent", "facility"], ["Alder", "Milan"], ["Birch"], ["Cedar"]):
        sheet.append(row)
    sheet.merge_cells("B2:B3")
    game = read_game(saved())
    found = game.memberships(read_assignment(saved(), game, strict=True))
    assert found == {"Alder": ["Milan"], "Birch": ["Milan"], "Cedar": [], "Dogwood": []}
    sheet["B4"] = '="Paris"'
    with pytest.raises(ValueError, match="cell B4: the formula was never calculated"):
        read_assignment(saved(), game)


def test_formulas(book, saved, problems, is_market):
    book["pairs"]["C2"] = "=3+4"
    assert "sheet pairs, row 2, cell C2: the formula was never calculated" in problems(saved())[0]
    assert "cell C2: the formula was never calculated" in problems(saved(0))[0]
    assert read_game(saved(0, by_script=False)).warnings == ()
    assert is_market(saved(7))
    book["pairs"]["C3"] = "=2+2"
    assert len(problems(saved(0, by_script=False))) == 2  # as a spreadsheet saves them without recalculating


def test_a_row_of_nothing_but_formulas_does_not_vanish(book, saved, is_market, problems):
    book["pairs"]["E2"] = "=C2*2"
    assert is_market(saved())
    book["pairs"].append(["=A2", "=B6", "=C2"])
    (line,) = problems(saved())
    assert "row 7, cell A7: the formula was never calculated" in line


def test_a_row_that_is_struck_out_is_refused(book, saved, is_market, problems):
    book["pairs"]["E4"] = "an old note"
    book["pairs"]["E4"].font = Font(strike=True)
    assert is_market(saved())
    book["pairs"]["A4"].font = Font(strike=True)
    (line,) = problems(saved())
    assert "sheet pairs, row 4, cell A4: struck out; delete it" in line


def test_currencies_in_number_formats(book, saved, problems):
    book["facilities"]["B2"].number_format = '_("$"* #,##0_);_("$"* (#,##0)'
    book["pairs"]["C3"].number_format = "#,##0.00 [$€-407]"
    (currencies,) = problems(saved())
    assert re.search(r"facilities, row 2: the costs are in '\$', but in '€' at .*pairs, row 3", currencies)
