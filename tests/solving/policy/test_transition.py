"""The cost of a move, against every order of moving."""

import json
import random
from itertools import permutations

import numpy as np
import pytest

import ixpgame
from brute import named
from ixpgame.solving.policy.transition import least
from samples import EDGE_CASES, both_modes, pair, scattered, small


def payments(brute, start, end, order):
    state, paid = dict(start), []
    for agent in order:
        paid.append(max(0, brute.own(state, agent, end[agent]) - brute.own(state, agent)))
        state[agent] = end[agent]
    assert state == end
    return paid


def drawn(seed, mode, agents):
    """A game and two assignments. Every third move fills an empty market, so that somebody must go first."""
    rng = random.Random(seed)
    draw = rng.random if seed % 2 else lambda: rng.randint(0, 9)
    game, brute = pair(scattered(rng, agents, rng.randint(1, 3), draw, rng.choice([3, 6]) / agents), mode)
    start, end = ({i: rng.choice(brute.strategies[i]) for i in brute.agents} for _ in range(2))
    if seed % 3 == 0:
        start, end = dict.fromkeys(start, frozenset()), {i: brute.strategies[i][-1] for i in start}
    return game, brute, start, end


def checked(game, brute, start, end):
    found = ixpgame.transition(game, *({i: sorted(s[i]) for i in s} for s in (start, end)), brute.mode)
    paid = payments(brute, start, end, [step.agent for step in found.steps])
    assert [step.amount for step in found.steps] == pytest.approx(list(map(float, paid)), abs=1e-12)
    assert len(paid) == sum(start[i] != end[i] for i in start)
    assert found.total == pytest.approx(float(sum(paid)))
    assert found.anchors == [step.agent for step in found.steps if step.amount]
    assert found.proven == (found.lower_bound == found.total)
    return found


@both_modes
def test_no_order_is_cheaper(mode):
    order_matters = 0
    for seed in range(45):
        game, brute, start, end = drawn(seed, mode, 6 if seed < 10 else 5)
        movers = [i for i in start if start[i] != end[i]]
        totals = [sum(payments(brute, start, end, order)) for order in permutations(movers)]
        found = checked(game, brute, start, end)
        assert found.proven
        assert found.total == pytest.approx(float(min(totals)))
        order_matters += 0 < min(totals) < max(totals)
    assert order_matters > 18


@both_modes
@pytest.mark.slow
def test_the_bounds_for_large_groups_enclose_the_least_total(mode, monkeypatch):
    exact, bounds = [], []
    for seed in range(20):
        move = drawn(seed, mode, 13)
        exact.append(checked(*move).total)
        with monkeypatch.context() as patch:
            patch.setattr(least, "EXACT_MOVERS", 3)
            found = checked(*move)
        assert found.lower_bound - 1e-9 <= exact[-1] <= found.total + 1e-9
        bounds.append((found.lower_bound, found.total))
    lower, upper = np.sum(bounds, axis=0)
    assert 0.7 * sum(exact) < lower < upper < 1.02 * sum(exact)


@pytest.mark.parametrize("seed", range(6))
def test_a_move_of_everybody_to_another_facility_has_a_true_and_useful_bound(seed, monkeypatch):
    rng, agents = random.Random(seed), range(16)
    pairs = {(i, j): rng.randint(1, 9) for i in agents for j in range(i) if rng.random() < 0.6}
    game = ixpgame.Game.from_costs({"f": 0, "g": 0}, {(i, k): rng.randint(0, 9) for i in agents for k in "fg"}, pairs)
    move = game, dict.fromkeys(agents, "f"), dict.fromkeys(agents, "g")
    exact = ixpgame.transition(*move).total
    monkeypatch.setattr(least, "EXACT_MOVERS", 3)
    found = ixpgame.transition(*move)
    assert 0.5 * exact < found.lower_bound < exact == found.total


def test_where_rounding_hides_the_best_order_nothing_false_is_proven():
    game, brute = pair(small(1, "multi", "mixed"), "multi")
    rng = random.Random(1)
    start, end = ({i: rng.choice(brute.strategies[i]) for i in brute.agents} for _ in range(2))
    exact = min(sum(payments(brute, start, end, order)) for order in permutations(start))
    found = checked(game, brute, start, end)
    assert 0.99 * exact < found.lower_bound <= exact <= found.total


def test_a_large_move_is_the_same_on_every_run():
    move = drawn(1, "single", 150)
    assert checked(*move) == checked(*move)


@both_modes
@pytest.mark.parametrize("costs", [*EDGE_CASES.values(), *(small(seed, "multi", "ties") for seed in range(6))])
def test_the_end_is_by_default_a_best_stable_state(costs, mode):
    game, brute = pair(costs, mode)
    found = ixpgame.transition(game, {}, mode=mode)
    end = named(found.end.assignment)
    assert brute.stable(end)
    assert brute.cost(end) == brute.best_stable() == found.best_stable.cost
    assert json.loads(json.dumps(found)) == found


@both_modes
@pytest.mark.parametrize("busy", "fgh")
def test_of_tied_best_stable_states_the_end_is_near_the_start(mode, busy):
    connections = {(i, k): 1 for i in "abc" for k in "fgh"} | {("idle", k): 0 for k in "fgh"}
    game = ixpgame.Game.from_costs(dict.fromkeys("fgh", 1), connections, {("a", "b"): 9, ("b", "c"): 9})
    found = ixpgame.transition(game, {"a": busy, "b": busy, "idle": busy}, mode=mode)
    assert found.steps == [{"agent": "c", "amount": 0, "leaves": [], "joins": [busy]}]


def test_the_mode_follows_from_both_assignments():
    game = ixpgame.Game.from_costs({"f": 0, "g": 0}, {("a", "f"): 1, ("a", "g"): 2}, {})
    assert ixpgame.transition(game, {}, {"a": ["f", "g"]}).mode == "multi"
    assert ixpgame.transition(game, {}, {"a": "g"}).mode == "single"
    with pytest.raises(ixpgame.InputError, match="'a' joins several"):
        ixpgame.transition(game, {}, {"a": ["f", "g"]}, "single")
    with pytest.raises(ixpgame.InputError, match="single or multi"):
        ixpgame.transition(game, {}, {}, "both")
