import random

import numpy as np
import pytest
from scipy.optimize import LinearConstraint, milp

from ixpgame import Game, InputError, VerificationError
from ixpgame.game import deviations
from ixpgame.game.deviations import Incentives
from ixpgame.game.states import verified_prices, verify
from ixpgame.solving.dynamics import settle
from samples import EDGE_CASES, both_modes, pair, small


@both_modes
def test_values_and_stability_of_random_assignments(mode):
    for seed in range(200):
        rng = random.Random(seed)
        game, brute = pair(small(seed, mode, ("ties", "whole")[seed % 2]), mode)
        s, alpha = {i: rng.choice(brute.strategies[i]) for i in brute.agents}, rng.choice([1, 1, 1.5])
        state = Incentives(game, mode, game.assignment(s), alpha)
        values = state.values()[0]
        assert {game.connection_names(c): values[c] for c in state.assignment.nonzero()[0]} == brute.values(s, alpha)
        assert {game.agents[i] for i in state.joining_gain().nonzero()[0]} == set(brute.joiners(s, alpha))
        assert state.is_stable() == brute.stable(s, alpha)


def hub_game(seed, facilities, partners):
    """One agent facing a set-cover problem: its partners sit at a few facilities each."""
    rng = np.random.default_rng(seed)
    covers = rng.random((partners, facilities)) < 4 / facilities
    cost, weight = rng.integers(30, 40, facilities), rng.integers(10, 40, partners)
    seats = {(f"p{j}", f"f{k}"): 0 for j, k in np.argwhere(covers)}
    game = Game.from_costs(
        {f"f{k}": 0 for k in range(facilities)},
        seats | {("hub", f"f{k}"): cost[k] for k in range(facilities)},
        {("hub", f"p{j}"): weight[j] for j in range(partners)},
    )
    rows = LinearConstraint(np.hstack([covers, np.eye(partners)]), lb=1)
    truth = milp(np.r_[cost, weight], constraints=rows, integrality=1, bounds=(0, 1), options={"mip_rel_gap": 0}).fun
    return game, game.connection_agent != game.agents.index("hub"), round(truth)


@pytest.mark.parametrize("work", [0, 10**10])
@pytest.mark.parametrize(("facilities", "partners"), [(12, 20), (50, 60)])
def test_best_responses_are_exact_by_branching_and_by_integer_program(work, facilities, partners, monkeypatch):
    monkeypatch.setattr(deviations, "EXACT_WORK", work)
    monkeypatch.setattr(deviations, "HEURISTIC_WORK", 0)
    greedy_fails = 0
    for seed in range(6):
        game, assignment, truth = hub_game(seed, facilities, partners)
        hub = game.agents.index("hub")
        assert Incentives(game, "multi", assignment).outlook.joining[hub] == truth
        greedy_fails += Incentives(game, "multi", assignment, exact=False).outlook.joining[hub] > truth
    assert greedy_fails


def test_the_process_ends_stable_when_responses_need_the_integer_program(monkeypatch):
    game, assignment, _ = hub_game(3, 12, 20)
    with monkeypatch.context() as patch:
        patch.setattr(deviations, "EXACT_WORK", 0)
        end = settle(game, "multi", assignment)
    assert Incentives(game, "multi", end).is_stable()


def test_verification_rejects_each_kind_of_fault():
    game = Game.from_costs(*EDGE_CASES["tie on the budget"], name="culprit")
    both, one = np.array([True, True]), np.array([True, False])
    assert verified_prices(Incentives(game, "single", both)).tolist() == [2, 2]
    for assignment, prices, cause in [
        (both, [3, 1], "gains by leaving"),
        (both, [2, 1], "do not add up"),
        (both, [5, -1], "negative price"),
        (one, [2, 2], "no member"),
        (one, [4, 0], "gains by joining"),
    ]:
        with pytest.raises(VerificationError, match=f"culprit.*{cause}"):
            verify(Incentives(game, "single", assignment), np.array(prices, dtype=float))
    with pytest.raises(VerificationError, match="exact"):
        verified_prices(Incentives(game, "multi", both, exact=False))


@pytest.mark.parametrize(
    ("costs", "cause"),
    [
        (({"f": -1}, {}, {}), "is negative"),
        (({"f": 1}, {("a", "f"): float("nan")}, {}), "is not finite"),
        (({}, {("a", "f"): 1}, {}), "unknown facility"),
        (({}, {}, {("a", "a"): 1}), "itself"),
        (({}, {}, {("a", "b"): 1, ("b", "a"): 2}), "costs 2 here and 1"),
        (({}, {}, {(None, 2): 1}), "is blank"),
    ],
)
def test_invalid_games(costs, cause):
    with pytest.raises(InputError, match=cause):
        Game.from_costs(*costs)
