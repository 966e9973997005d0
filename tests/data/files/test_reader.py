from pathlib import Path

import numpy as np
import pytest

from ixpgame.data.files.assignments import read_assignment
from ixpgame.data.files.reader import read_game
from ixpgame.data.files.sources import game_files

DATA = Path(__file__).parents[3] / "data"


def test_game_files_are_those_that_are_read(folder, is_clean):
    path = folder(notes="anything")
    (path / "pairs.csv").rename(path / "Pairs.TSV")
    assert [file.name for file in game_files(path)] == ["facilities.csv", "connections.csv", "Pairs.TSV"]
    assert is_clean(path)


def test_what_is_no_game_is_explained(folder, tmp_path, problems):
    assert problems(tmp_path / "absent") == ["absent: no such file or folder"]
    path = folder()
    assert "give the folder" in problems(path / "pairs.csv")[0]
    assert "a .xlsx, .json or .yaml file" in problems((path / "pairs.csv").rename(path / "game.ods"))[0]
    assert problems(path) == ["game: there is no pairs.csv (or .tsv or .parquet)"]


def test_coordinates(folder, caplog):
    game = read_game(
        folder(
            facilities="facility;cost;Lat;Lon\nSão Paulo;1;-23,55;-46,63\n007;1;95;0\n",
            agents="agent,longitude,latitude\nno,10.75,59.9\nalone,,\n",
        )
    )
    assert game.agents == ("1.10", "NA", "alone", "no")
    assert game.positions.geographic
    np.testing.assert_equal(game.positions.facilities, [[np.nan, np.nan], [-46.63, -23.55]])
    np.testing.assert_equal(game.positions.agents[2:], [[np.nan, np.nan], [10.75, 59.9]])
    (warning,) = caplog.messages
    assert "facilities.csv, row 3: not a valid longitude and latitude" in warning


@pytest.mark.parametrize(
    "extra", [{"facilities": "facility,cost,x,y\nSão Paulo,2.5,yes,no\n007,0,,\n"}, {"agents": "name,phone\nAda,1\n"}]
)
def test_what_only_looks_like_coordinates_does_not_lose_the_game(extra, folder, is_clean):
    assert is_clean(folder(**extra))


def test_the_examples_are_read_without_a_warning(caplog):
    game = read_game(DATA / "example")
    assert (len(game.agents), len(game.facilities)) == (6, 3)
    assert np.isfinite(game.positions.agents).all()
    assert read_assignment(DATA / "example" / "today.csv", game).sum() == 6
    assert read_game(DATA / "two_cities.json").facilities == ("Fortaleza", "São Paulo")
    assert caplog.messages == []
