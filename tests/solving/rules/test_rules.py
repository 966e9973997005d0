"""Every rule's verdicts and searches, against all assignments in exact arithmetic."""

import math
from fractions import Fraction

import numpy as np
import pytest

import ixpgame
from brute import named
from brute_rules import RULES, BruteRules
from ixpgame import Game
from ixpgame.solving.rules import choices, searches
from ixpgame.solving.rules.lookup import rule_named
from rule_samples import SPECIAL, leaving_one_behind, priced
from samples import EDGE_CASES, both_modes

NAMED = SPECIAL | EDGE_CASES
SEEDS = [1, 2, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(3, 12))]


def both(sample, mode):
    costs = NAMED[sample] if sample in NAMED else priced(sample, mode)
    return Game.from_costs(*costs), BruteRules(*costs, mode)


def flags(game, s):
    return np.array([k in s[i] for i, k in map(game.connection_names, range(len(game.connection_cost)))], bool)


def keys(assignments):
    return sorted(sorted((i, k) for i, joined in s.items() for k in joined) for s in assignments)


def agrees(game, brute, rule):
    stable, listed = brute.states(rule), ixpgame.states(game, brute.mode, rule=rule)
    assert listed.complete
    assert keys(state.assignment for state in listed.states) == keys(s for _, s in stable)
    assert [state.cost for state in listed.states] == pytest.approx([cost for cost, _ in stable], rel=1e-12)
    found = ixpgame.solve(game, brute.mode, rule=rule, only=["pos", "poa"])
    if not stable:
        assert (found.stable_exists, found.best_stable, found.pos_upper, found.worst_stable) == (
            False,
            None,
            None,
            None,
        )
        return
    assert found.best_stable.proven and brute.stable_under(rule, named(found.best_stable.assignment))
    assert (found.best_stable.cost, found.worst_stable) == pytest.approx((stable[0][0], stable[-1][0]), rel=1e-12)
    if optimum := brute.optimum():
        assert (found.pos, found.poa) == pytest.approx((stable[0][0] / optimum, stable[-1][0] / optimum), rel=1e-12)


@both_modes
@pytest.mark.parametrize("sample", [*NAMED, *SEEDS])
def test_the_states_and_both_prices_are_those_of_brute_force(sample, mode):
    game, brute = both(sample, mode)
    for rule in RULES:
        agrees(game, brute, rule)


@both_modes
@pytest.mark.parametrize("seed", SEEDS)
def test_so_they_are_with_the_linear_program(seed, mode, monkeypatch):
    monkeypatch.setattr(searches, "FEW_CONNECTIONS", 0)
    game, brute = both(seed + 100, mode)
    for rule in ("paper", "equal_shares", "traffic_shares"):
        agrees(game, brute, rule)


@both_modes
@pytest.mark.parametrize("sample", [*SPECIAL, 1])
def test_the_verdict_on_every_assignment(sample, mode):
    game, brute = both(sample, mode)
    for position, s in enumerate(brute.assignments()):
        alpha = Fraction(5, 4) if position % 3 == 2 else 1
        for rule in RULES[1:]:
            assert rule_named(rule).is_stable(game, mode, flags(game, s), float(alpha)) == brute.stable_under(
                rule, s, alpha
            ), (rule, s, alpha)


@both_modes
@pytest.mark.parametrize("sample", ["roommates", "sharing a second facility", 2])
def test_a_joint_move_gains_what_it_says(sample, mode):
    game, brute = both(sample, mode)
    tried = 0
    for _, s in brute.states("equal_shares"):
        for moves in rule_named("pairwise").moves(game, mode, flags(game, s)):
            after = dict(s)
            for agent, strategy, _ in moves:
                offered = game.connection_facility[game.connection_agent == agent]
                after[game.agents[agent]] = frozenset(game.facilities[k] for k in offered[strategy])
            for agent, _, gain in moves:
                before, then = (brute.bill(state, game.agents[agent], "pairwise") for state in (s, after))
                assert gain == pytest.approx(before - then) and before > then
                tried += 1
    assert tried or sample == "sharing a second facility"


@pytest.mark.parametrize("solver", ["fast", pytest.param("highs", marks=pytest.mark.slow)])
def test_any_deviation_can_take_away_the_best_state(solver):
    game, brute = Game.from_costs(*leaving_one_behind()), BruteRules(*leaving_one_behind(), "multi")
    for rule, cost in (("paper", 6), ("any_deviation", 6.5)):
        best = ixpgame.solve(game, "multi", rule=rule, only=["pos"], solver=solver).best_stable
        assert best.proven and best.cost == cost == next(c for c, s in brute.ranked() if brute.stable_under(rule, s))


def test_a_choice_that_is_too_hard_for_the_compiled_search_is_still_exact(monkeypatch):
    """The facility that reaches most partners is not in the best pair of them."""
    reach = {"big": "2345", "left": "123", "right": "456"}
    connections = {("a", k): 2 for k in reach} | {(j, k): 0 for k in reach for j in reach[k]}
    game = Game.from_costs(dict.fromkeys(reach, 0), connections, {("a", j): 5 for j in "123456"})
    monkeypatch.setattr(choices, "EXACT_WORK", 0)
    found = choices.best_choices(game, "multi", game.connection_cost == 0, game.connection_cost.copy())
    assert found.best[game.agents.index("a")] == 4


@both_modes
@pytest.mark.parametrize("rule", ["equal_shares", "traffic_shares"])
def test_cuts_lose_no_state_of_a_larger_game(rule, mode, monkeypatch):
    game = ixpgame.generate("regional", 3, agents=12, facilities=3, peering=3.5)
    with_cuts = ixpgame.states(game, mode, rule=rule)
    best = ixpgame.solve(game, mode, rule=rule).best_stable
    monkeypatch.setattr(searches, "FEW_CONNECTIONS", math.inf)
    assert with_cuts == ixpgame.states(game, mode, rule=rule)
    assert with_cuts.complete and len(with_cuts.states) > 2 and best.cost == with_cuts.states[0].cost


@pytest.mark.parametrize("rule", RULES[1:])
def test_the_bounds_of_a_search_that_is_stopped_are_true(rule):
    game = ixpgame.generate("regional", 1, agents=14, facilities=4, peering=4)
    exact, short = (ixpgame.solve(game, "multi", rule=rule, work_limit=work) for work in (10, 1e-4))
    assert short.pos is None and short.pos_lower <= exact.pos <= (short.pos_upper or math.inf)
    assert short.poa_lower <= exact.poa <= (short.poa_upper or math.inf)
    assert not short.best_stable or ixpgame.is_stable(game, short.best_stable.assignment, "multi", rule)


def test_a_limit_that_ends_the_check_of_a_state_does_not_rule_it_out():
    game = Game.from_costs({"f": 2}, {("a", "f"): 1, ("b", "f"): 1}, {("a", "b"): 5})
    for work in np.geomspace(1e-4, 1e-2, 25):
        found = ixpgame.states(game, rule="pairwise", work_limit=work)
        assert [state.cost for state in found.states] == [4] or (not found.complete and found.complete_below <= 4)
    assert found.complete
