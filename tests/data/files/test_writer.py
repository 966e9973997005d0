import csv
import itertools
import json
from dataclasses import replace

import numpy as np
import pytest

from ixpgame.data.files import replacing
from ixpgame.data.files.assignments import assignment_text, read_assignment
from ixpgame.data.files.reader import read_game
from ixpgame.data.files.writer import write_game
from ixpgame.data.tables.spreadsheet import as_text, from_text
from ixpgame.game.model import Game
from ixpgame.support.errors import InputError
from ixpgame.support.geometry import Positions
from samples import game_to_dict

NAMES = [
    *("=1+1", "'=1+1", "+a", "-a", "@a", "\t=a", " =a", "'a", "'", "a;=b", "a\t=b", "%s"),
    *(" ", "a ", "' a '", "a\r\nb", "a\rb", 'a "b" ,c', '"', "a\x00", "\ufeffa", "a\u2028b", "../a", "$(a)", "```"),
    *("agent", "facility", "cost", "sep=;", "NA", "007", "7", "1e3", "é", "e\u0301", "a b", "a\xa0b"),
]


@pytest.fixture
def hostile():
    count, rng = len(NAMES), np.random.default_rng(1)
    own = np.arange(count)
    points = rng.normal(0, 1000, (count + 1, 2))
    points[3] = np.nan
    costs = rng.choice([0, 1.234, 0.1 + 0.2, 1e-100, 1e100, 2.0**60, 7], count)
    return Game.from_arrays(
        [*NAMES, "no rows"],
        NAMES,
        costs,
        (own, own, costs),
        (own[1:], own[:-1], costs[1:]),
        "=odd/name",
        Positions(points, points[1:], geographic=False),
    )


@pytest.mark.parametrize("name", ["folder", "file.json"])
def test_a_game_comes_back_exactly(name, hostile, tmp_path):
    for game in (hostile, replace(hostile, positions=None), Game.from_costs({}, {}, {}, "empty")):
        write_game(game, tmp_path / name)
        assert game_to_dict(read_game(tmp_path / name)) == game_to_dict(game)
    assert [path.name for path in tmp_path.iterdir()] == [name]


def test_json_holds_the_exact_names(hostile, tmp_path):
    write_game(hostile, tmp_path / "game.json")
    assert json.loads((tmp_path / "game.json").read_bytes()) == game_to_dict(hostile)


def test_no_cell_starts_a_formula(hostile, tmp_path):
    write_game(replace(hostile, positions=None), tmp_path)
    (tmp_path / "today.csv").write_bytes(assignment_text(hostile, ~hostile.empty_assignment()).encode())
    for path in tmp_path.glob("*.csv"):
        with path.open(newline="", encoding="utf-8") as file:
            assert not [cell for row in csv.reader(file) for cell in row if cell.lstrip().startswith(tuple("=+-@"))]


def test_escaping_is_undone_for_every_short_name():
    names = ["".join(letters) for size in range(6) for letters in itertools.product("'= a\u200b", repeat=size)]
    assert [name for name in names if from_text(as_text(name)) != name] == []
    assert from_text(" 't Gooi ") == as_text("'t Gooi") == "'t Gooi"


def test_other_files_survive_and_stale_tables_do_not(hostile, clean, tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    write_game(hostile, tmp_path)
    write_game(clean, tmp_path)
    assert (tmp_path / "notes.txt").read_text() == "mine"
    assert read_game(tmp_path).agents == clean.agents


@pytest.mark.parametrize("name", ["pairs.csv", "Pairs.parquet", "agents.csv", "ixpgame.json"])
def test_a_users_table_is_never_replaced(name, clean, tmp_path):
    (tmp_path / name).write_text("mine")
    with pytest.raises(InputError, match=f"contains {name}, which ixpgame did not write"):
        write_game(clean, tmp_path)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [(name, "mine")]


def test_a_failed_write_leaves_the_old_game(hostile, clean, tmp_path, is_clean, monkeypatch):
    write_game(clean, tmp_path)
    before, write_text = sorted(tmp_path.iterdir()), replacing.write_text

    def fill_disk(path, text):
        if path.name == "pairs.csv":
            raise OSError("no space left")
        write_text(path, text)

    monkeypatch.setattr(replacing, "write_text", fill_disk)
    with pytest.raises(OSError, match="no space"):
        write_game(hostile, tmp_path)
    assert sorted(tmp_path.iterdir()) == before
    assert is_clean(tmp_path)


@pytest.mark.parametrize("name", ["file", "file/below", "file/below.json"])
def test_a_file_in_the_way_is_an_input_error(name, clean, tmp_path):
    (tmp_path / "file").write_text("mine")
    with pytest.raises(InputError):
        write_game(clean, tmp_path / name)


def test_an_assignment_comes_back_exactly(hostile, tmp_path):
    for assignment in (np.arange(len(NAMES)) % 2 == 0, np.arange(len(NAMES)) % 2 == 1):
        (tmp_path / "today.csv").write_bytes(assignment_text(hostile, assignment).encode())
        assert read_assignment(tmp_path / "today.csv", hostile).tolist() == assignment.tolist()
