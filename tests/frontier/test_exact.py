from fractions import Fraction
from itertools import combinations, product

import numpy as np
import pytest

from ixpgame.frontier.exact import WholeGame
from ixpgame.frontier.goals import subsidy_value
from ixpgame.frontier.simplify import Scored, simplified
from ixpgame.game.model import MODES


def random_game(mode, rng):
    agents, facilities = int(rng.integers(2, 5)), int(rng.integers(1, 4))
    return WholeGame(
        mode,
        agents,
        tuple(rng.integers(4, size=facilities).tolist()),
        {row: int(rng.integers(7)) for row in product(range(agents), range(facilities)) if rng.random() < 0.7},
        {pair: int(rng.integers(6)) for pair in combinations(range(agents), 2)},
    )


@pytest.mark.parametrize("mode", MODES)
def test_skipping_dear_states_changes_nothing(mode):
    rng = np.random.default_rng(1)
    for game in (random_game(mode, rng) for _ in range(150)):
        costs = {state: game.social_cost(state) for state in product(*game.menus)}
        figures = game.solve()
        assert figures.optimum == min(costs.values()) == costs[figures.state]
        optima = [state for state, cost in costs.items() if cost == figures.optimum]
        assert sorted(game.optima()) == sorted(optima)
        assert figures.unique == (len(optima) == 1)
        assert figures.best_stable == min(cost for state, cost in costs.items() if game.is_stable(state))


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize(
    ("opening", "connection", "expected"),
    [(0, 3, (3, 4, 1)), (0, 2, (2, 2, 0)), (1, 2, (3, 3, 0)), (0, 0, (0, 0, 0)), (0, 5, (4, 4, 0))],
)
def test_two_agents_at_one_facility(mode, opening, connection, expected):
    figures = WholeGame(mode, 2, (opening,), {(0, 0): 0, (1, 0): connection}, {(0, 1): 2}).solve()
    assert (figures.optimum, figures.best_stable, figures.subsidy) == expected


def test_a_facility_that_its_members_cannot_pay_for_is_not_stable():
    def game(opening):
        return WholeGame("single", 2, (opening,), {(0, 0): 0, (1, 0): 1}, {(0, 1): 2})

    assert game(3).is_stable((1, 1))
    assert not game(4).is_stable((1, 1))


def test_an_agent_is_subsidised_once_for_each_facility():
    game = WholeGame("multi", 3, (0, 0), {(0, 0): 0, (1, 1): 0, (2, 0): 5, (2, 1): 7}, {(0, 2): 3, (1, 2): 4})
    assert game.solve().subsidy == 2 + 3


def test_a_game_keeps_its_order_through_the_library_type():
    game = WholeGame("multi", 12, (1, 2), {(11, 1): 3, (1, 0): 4, (11, 0): 5}, {(1, 11): 6})
    state = (0, 1, *[0] * 9, 2)
    assignment = np.array(game.joined(state))
    assert game.to_game().connection_cost.tolist() == [4, 5, 3]
    assert {agent: at for agent, at in game.to_game().memberships(assignment).items() if at} == {
        "a2": ["f1"],
        "a12": ["f2"],
    }
    assert game.state(assignment) == state


def unique_subsidy_ratio(game):
    return subsidy_value("subsidy", game.solve())


def test_simplifying_leaves_only_what_the_figure_needs():
    cluttered = WholeGame("single", 3, (0, 0), {(0, 0): 90, (1, 1): 0, (2, 0): 50, (2, 1): 30}, {(0, 1): 0, (1, 2): 20})
    value, simple = simplified(Scored(Fraction(1, 3), cluttered), unique_subsidy_ratio)
    assert (value, simple) == (Fraction(1, 3), WholeGame("single", 2, (0,), {(0, 0): 0, (1, 0): 3}, {(0, 1): 2}))
