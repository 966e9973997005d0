import copy
import pickle
from dataclasses import replace

import numpy as np
import pytest

import ixpgame
from ixpgame import Game, InputError
from ixpgame.support.geometry import Positions


def pair(connection=2, partners=5):
    return Game.from_costs({"f": 1}, {("a", "f"): 0, ("b", "f"): connection}, {("a", "b"): partners})


def arrays(game):
    own = [value for value in vars(game).values() if isinstance(value, np.ndarray)]
    return [*own, *game.adjacency, game.positions.agents, game.positions.facilities]


@pytest.mark.parametrize(
    "derive",
    [
        lambda game: game,
        lambda game: game.doubled,
        lambda game: game.scaled(opening=2),
        lambda game: replace(game, pair_cost=game.pair_cost + 1),
        copy.copy,
        copy.deepcopy,
        *(lambda game, protocol=protocol: pickle.loads(pickle.dumps(game, protocol)) for protocol in (2, 5)),
    ],
)
def test_no_array_can_be_changed_or_made_writable(derive):
    game = ixpgame.generate("geometric")
    assert game.adjacency and game.doubled
    found = arrays(derive(game))
    assert len(found) == 15
    for array in found:
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 1
        with pytest.raises(ValueError, match="WRITEABLE"):
            array.flags.writeable = True


def test_the_callers_arrays_stay_the_callers():
    costs, places = np.array([7.0]), np.zeros((2, 2))
    view = costs.view()
    view.flags.writeable = False
    game = replace(pair(), pair_cost=view, opening_cost=costs, positions=Positions(places, places[:1], False))
    costs[0] = places[0, 0] = 9
    assert (game.pair_cost[0], game.opening_cost[0], game.positions.facilities[0, 0]) == (7, 7, 0)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"pair_cost": [-1]}, "pair cost -1.0 is not 0 or between .*: that of 'a' and 'b'"),
        ({"opening_cost": [np.nan]}, "opening cost nan"),
        ({"opening_cost": [1j]}, "must be numbers"),
        ({"connection_cost": [1]}, "expected 2 connection costs"),
        ({"connection_agent": [0, 2]}, "names no agent"),
        ({"connection_agent": [0, 0.5]}, "whole numbers"),
        ({"connection_agent": [0]}, "differ in length"),
        ({"connection_agent": [1, 0]}, "must be sorted"),
        ({"connection_agent": [1, 1]}, "each listed once"),
        ({"pair_first": [1], "pair_second": [0]}, "must be sorted"),
        ({"pair_first": [1]}, "'b' is paired with itself"),
        ({"agents": ("a", "a")}, "'a' occurs twice"),
        ({"positions": Positions(np.zeros((3, 2)), np.zeros((1, 2)), False)}, "a row of two coordinates"),
    ],
)
def test_the_constructor_checks_everything(change, cause):
    with pytest.raises(InputError, match=cause):
        replace(pair(), **change)


@pytest.mark.parametrize("factor", [-1, np.nan, np.inf, "2", 1e200, 1e-200, 1e308])
def test_scaling_cannot_leave_the_range(factor):
    with pytest.raises(InputError, match="connection"):
        pair().scaled(connections=factor)


@pytest.mark.parametrize(("connection", "partners"), [(0.6e100, 1e100), (1.5e-100, 1e-100)])
def test_a_game_at_the_limits_is_solved(connection, partners):
    game = Game.from_costs({"f": 0}, {("a", "f"): 0, ("b", "f"): connection}, {("a", "b"): partners})
    assert ixpgame.solve(game)["optimum"]["cost"] == connection


def test_an_assignment_looks_names_up_as_text():
    game = Game.from_costs({1: 1, 20: 1}, {(7, 1): 0, (7, 20): 0, (8, 20): 0, (9, 1): 0}, {})
    given = {7: [1, "20"], np.int64(8): 20, "9": None}
    assert game.memberships(game.assignment(given)) == {"7": ["1", "20"], "8": ["20"], "9": []}
    with pytest.raises(InputError, match="both 7 and '7' become '7'"):
        game.assignment({7: [1], "7": [20]})
    with pytest.raises(InputError, match="an assignment must be"):
        game.assignment(None)


def test_the_notebook_form_is_short_and_escaped():
    game = replace(ixpgame.generate("regional", agents=500), name="<script>", warnings=("a < b",))
    page = game._repr_html_()
    assert "&lt;script&gt;" in page and "a &lt; b" in page and "3,000" in page
    assert len(page) < 1000
