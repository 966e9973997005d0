import datetime
import zipfile

import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from ixpgame.data.files.assignments import read_assignment
from ixpgame.data.files.reader import read_game
from samples import game_to_dict


@pytest.fixture
def book(clean):
    book = openpyxl.Workbook()
    book.active.append(["Notes on the study"])
    for name, rows in list(game_to_dict(clean).items())[1:]:
        sheet = book.create_sheet(name.title() + " ")
        for row in [["A title"], [], list(rows[0]), *(list(row.values()) for row in rows)]:
            sheet.append([None, *row])
    return book


def test_a_workbook_gives_the_clean_game(book, tmp_path, is_clean):
    cell = book["Facilities "]["B4"]
    assert cell.value == "007"
    cell.value, cell.number_format = 7, "000"
    book.save(tmp_path / "game.xlsx")
    assert is_clean(tmp_path / "game.xlsx")


def test_workbook_problems_name_sheet_and_row(book, tmp_path, problems):
    book["Pairs "].append([None, datetime.date(2024, 3, 1), "#REF!", -1])
    del book["Connections "]
    book.save(tmp_path / "game.xlsx")
    missing, date, error, cost = problems(tmp_path / "game.xlsx")
    assert "expected one sheet named 'connections'" in missing
    assert "row 6: the agent '2024-03-01 00:00:00' is not text" in date
    assert "row 6: the other '#REF!' is not text" in error
    assert cost == "game.xlsx, sheet Pairs , row 6: the cost '-1' is negative"


def test_an_assignment_may_be_one_more_sheet(book, tmp_path, clean):
    sheet = book.create_sheet("today")
    sheet.append(["Agent", "Facility"])
    sheet.append(["no", "007"])
    book.save(tmp_path / "game.xlsx")
    assert clean.memberships(read_assignment(tmp_path / "game.xlsx", clean)) == {"1.10": [], "NA": [], "no": ["007"]}


def test_damaged_and_inflating_workbooks_are_refused(tmp_path, problems):
    path = tmp_path / "game.xlsx"
    path.write_text("agent,facility")
    assert "not a readable .xlsx workbook" in problems(path)[0]
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", b" " * 2**25)
    assert "unpacks to 33,554,432 bytes" in problems(path)[0]


def test_parquet_gives_the_clean_game(clean, tmp_path, is_clean):
    (tmp_path / "game").mkdir()
    for name, rows in list(game_to_dict(clean).items())[2:]:
        table = pa.Table.from_pylist(rows)
        table = table.set_column(table.num_columns - 1, "Cost", table["cost"].cast(pa.float32()))
        pq.write_table(table, tmp_path / "game" / f"{name}.parquet", row_group_size=2)
    assert is_clean(tmp_path / "game")


def test_parquet_beside_csv(folder, problems):
    path = folder()
    pq.write_table(pa.table({"agent": [64500], "other": [" =a"], "cost": [1]}), path / "pairs.parquet")
    assert problems(path) == ["game: both pairs.csv and pairs.parquet contain the pairs table; keep one"]
    (path / "pairs.csv").unlink()
    (path / "agents.csv").write_text("agent\n64500\n")
    assert set(read_game(path).agents) == {"NA", "no", "64500", " =a"}
    pq.write_table(pa.table({"agent": ["a", None], "other": ["b", "c"], "cost": [None, 1.0]}), path / "pairs.parquet")
    assert problems(path) == [
        "game/pairs.parquet, row 2: the agent is blank",
        "game/pairs.parquet, row 1: the cost is blank",
    ]
    (path / "pairs.parquet").write_text("agent,other,cost")
    assert "not a readable Parquet file" in problems(path)[0]
