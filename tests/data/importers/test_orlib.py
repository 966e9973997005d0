from pathlib import Path

import pytest

from ixpgame.data.importers.options import OrlibOptions
from ixpgame.data.importers.run import import_game
from ixpgame.solving.optimum.social_optimum import find_optimum
from ixpgame.support.errors import InputError
from samples import game_to_dict

CASES = Path(__file__).parents[2] / "fixtures" / "cases"


def imported(tmp_path, text, **options):
    (tmp_path / "cap.txt").write_text(text)
    return import_game("orlib", tmp_path / "cap.txt", OrlibOptions(**options))


@pytest.mark.parametrize("mode", ["single", "multi"])
def test_the_optimum_is_that_of_facility_location(mode, tmp_path):
    game = imported(tmp_path, " 2 3\n capacity 10.\n 5 4.5\n 1\n 1 9\n 1\n 2 3\n 1 8\n 1\n").game
    assert find_optimum(game, mode).cost == min(10 + 1 + 2 + 8, 4.5 + 9 + 3 + 1, 14.5 + 1 + 2 + 1)


def test_a_capacity_that_could_bind_is_refused(tmp_path):
    text = "2 2\n5 1\n{} 9\n2 1 1\n3 1 1\n"
    with pytest.raises(
        InputError, match=r"facility 2 has the capacity 4, below the total demand of 5.*--uncapacitated"
    ):
        imported(tmp_path, text.format(4))
    meant = imported(tmp_path, text.format(4), uncapacitated=True)
    assert game_to_dict(meant.game) == game_to_dict(imported(tmp_path, text.format(5)).game)


@pytest.mark.parametrize("head", ["FILE: B1.1\n", ""])
def test_the_simple_format_of_ufllib(head, tmp_path):
    rows = (CASES / "uflib_simple.txt").read_text().split("\n", 1)[1]
    game = imported(tmp_path, head + rows).game
    assert find_optimum(game, "single").cost == 12
    assert game_to_dict(game) == game_to_dict(imported(tmp_path, "2 3\n0 3\n0 5\n1 1 6\n1 7 2\n1 4 1").game)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "an empty file"),
        ("facility,cost\nf,1", "expected the numbers of facilities and customers"),
        ("1 1\n5 1\n1", "take 6 values, and the file has 5"),
        ("1 1\n5 -1\n1 2,5", "line 2: the cost '-1' is negative\n.*line 3: the cost '2,5' is not a number"),
        ("3 2 1\n1 2 5\n2 3 7\n", "a p-median problem"),
        ("FILE: p\n2 2 1\n1 0 0 5\n2 0 5 0\n", "a p-median problem"),
        ("2\n1 713\n2 1 120\n1 2 62 3\n2 80 25 14\n", "a p-median problem"),
        ("FILE: b\n2 2 0\n1 3 1 7\n2 5 6\n", "take 11 values, and the file has 10"),
        ("FILE: b\n2 2 0\n1 3 1 7 4\n2 5 6\n", "starts with its number"),
        ("FILE: b\n2 2 0\n1 3 1 7\n2 5 6 x\n", "line 4: the cost 'x'"),
        ("100000 100000", "the limit"),
    ],
)
def test_errors(text, cause, tmp_path):
    with pytest.raises(InputError, match=cause):
        imported(tmp_path, text)
