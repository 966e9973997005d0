from functools import partial
from math import inf

import pytest

import ixpgame
from ixpgame import Game, InputError
from ixpgame.cli import main
from ixpgame.support.limits import Meter

GAME = Game.from_costs({"f": 0}, {("a", "f"): 0, ("b", "f"): 3}, {("a", "b"): 2})


@pytest.mark.parametrize(
    "function",
    [
        ixpgame.solve,
        ixpgame.budget,
        ixpgame.dynamics,
        partial(ixpgame.compare, without="f"),
        partial(ixpgame.check, assignment={}),
        partial(ixpgame.social_cost, assignment={}),
        partial(ixpgame.best_response, assignment={}, agent="a"),
    ],
)
def test_a_path_in_place_of_a_game_points_to_the_reader(function):
    with pytest.raises(InputError, match="read_game"):
        function("game.json")


@pytest.mark.parametrize("slip", [{"gap": "2%"}, {"time_limit": "1"}, {"alpha": "1"}])
def test_an_argument_that_is_no_number_is_named(slip):
    with pytest.raises(InputError, match="must be a number"):
        ixpgame.solve(GAME, **slip)


@pytest.fixture
def limits(monkeypatch):
    """The seconds and the work that each search is given."""
    seen, start = set(), Meter.__init__
    monkeypatch.setattr(Meter, "__init__", lambda meter, own: seen.add((own.seconds, own.work)) or start(meter, own))
    return seen


@pytest.mark.parametrize(
    ("stated", "expected"),
    [
        ({}, (inf, 60)),
        ({"time_limit": 600}, (600, inf)),
        ({"time_limit": inf}, (inf, inf)),
        ({"work_limit": 600}, (inf, 600)),
        ({"total_time": 600}, (inf, inf)),
        ({"time_limit": 60, "work_limit": 5}, (60, 5)),
    ],
)
def test_a_search_gets_the_stated_limits_or_else_sixty_units_of_work(stated, expected, limits, tmp_path):
    ixpgame.solve(GAME, only=["optimum"], **stated)
    assert limits == {expected}
    ixpgame.write_game(GAME, tmp_path / "game.json")
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in stated.items()]
    assert main(["solve", str(tmp_path / "game.json"), "--only=optimum", *flags]) == 0
    assert limits == {expected}


@pytest.mark.parametrize(
    "function",
    [
        ixpgame.solve,
        ixpgame.budget,
        ixpgame.dynamics,
        partial(ixpgame.compare, without="f"),
        partial(ixpgame.check, assignment={}),
        partial(ixpgame.transition, start={}),
    ],
)
def test_by_default_the_clock_stops_no_search(function, limits):
    function(GAME)
    assert {seconds for seconds, _ in limits} == {inf}
    assert max(work for _, work in limits) <= 60


def test_a_part_of_a_result_stands_for_its_assignment():
    assert ixpgame.social_cost(GAME, ixpgame.solve(GAME).optimum) == 3
