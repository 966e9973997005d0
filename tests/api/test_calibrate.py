"""`calibrate` against a linear program with every deviation."""

import json
import pickle
import random

import pytest
from scipy.optimize import linprog

from brute import Brute
from ixpgame import Game, InputError, calibrate, check
from samples import EDGE_CASES, both_modes, pair, scattered, small


def cost_tables(game):
    return (
        dict(zip(game.facilities, game.opening_cost.tolist(), strict=True)),
        {game.connection_names(c): cost for c, cost in enumerate(game.connection_cost.tolist())},
        {(i, j): cost for i, j, cost in game.to_frames().pairs.itertuples(index=False)},
    )


def some_state(brute, seed):
    rng = random.Random(seed)
    return {i: rng.choice(brute.strategies[i]) for i in brute.agents}


def plain(state):
    return {i: sorted(joined) for i, joined in state.items()}


def nearest(brute, s):
    """Each cost may rise or fall, and every deviation is a row."""
    costs = {**brute.connection, **brute.opening}
    members = [(i, k) for i in s for k in s[i]]
    columns = [(way, key) for way in ("up", "down") for key in costs] + [("price", key) for key in members]

    def row(on_costs, on_prices):
        signs = {"up": on_costs, "down": {key: -by for key, by in on_costs.items()}, "price": on_prices}
        return [signs[way].get(key, 0) for way, key in columns]

    rows, limits = [], []
    for i in brute.agents:
        for t in brute.deviations(s, i):
            gone = {(i, k): 1 for k in s[i] - t}
            rows.append(row(gone | {(i, k): -1 for k in t - s[i]}, gone))
            limits.append(float(brute.own(s, i, t) - brute.own(s, i)))
    opened = sorted(set().union(*s.values()))
    budgets = [row({k: -1}, {key: 1 for key in members if key[1] == k}) for k in opened]
    bounds = [(0, float(costs[key]) if way == "down" else None) for way, key in columns]
    due = [float(costs[k]) for k in opened]
    return linprog([way != "price" for way, _ in columns], rows, limits, budgets or None, due or None, bounds).fun


def assert_stable(game, mode, state):
    """In exact arithmetic, with prices that the library claims."""
    prices = check(game, plain(state), mode, time_limit=1e-9).prices
    assert prices is not None and Brute(*cost_tables(game), mode).holds(state, prices)


@both_modes
@pytest.mark.parametrize("seeds", [range(12), pytest.param(range(12, 200), marks=pytest.mark.slow)])
def test_the_change_is_the_least_and_makes_today_stable(seeds, mode):
    changed = 0
    for seed in seeds:
        rng = random.Random(seed)
        wide = scattered(rng, 6, 5, lambda rng=rng: rng.randint(0, 20))
        game, brute = pair(wide if seed % 2 else small(seed, mode), mode)
        state = some_state(brute, seed)
        found = calibrate(game, plain(state), mode)
        assert found.change == pytest.approx(nearest(brute, state), rel=1e-7) and found.proven
        assert found.change == pytest.approx(sum(abs(row.after - row.before) for row in found.changes))
        idle = [
            (i, k)
            for i in state
            for k in state[i]
            if brute.own(state, i, state[i] - {k}) + brute.connection[i, k] == brute.own(state, i)
        ]
        assert {(row.agent, row.facility) for row in found.unexplained} == set(idle)
        assert_stable(found.game, mode, state)
        assert (found.game.pair_cost == game.pair_cost).all()
        assert not any(cost_tables(found.game)[1][key] for key in idle)
        changed += found.change > 0
    assert changed > len(seeds) / 2


SPLIT = (
    {"f": 5, "g": 1, "h": 1, "idle": 2},
    {("a", "f"): 4, ("a", "g"): 1.5, ("a", "h"): 1.5, ("b", "f"): 2, ("c", "f"): 2}
    | {("b", "g"): 1, ("d", "g"): 1, ("c", "h"): 1, ("e", "h"): 1},
    {("a", "b"): 4, ("a", "c"): 4, ("b", "d"): 3, ("c", "e"): 3},
)
"""In multi mode a could leave f for both g and h, a deviation that the linear program must find by itself."""
TWO = (
    {"f": 3, "g": 2},
    {("a", "f"): 3, ("a", "g"): 1, ("b", "f"): 1, ("c", "g"): 2, ("d", "g"): 1, ("e", "g"): 1},
    {("a", "b"): 5, ("a", "c"): 3, ("c", "d"): 3, ("d", "e"): 2},
)


def test_the_least_change_allows_for_joining_several_facilities_at_once():
    game, brute = pair(SPLIT, "multi")
    state = {i: frozenset(joined) for i, joined in {"a": "f", "b": "fg", "c": "fh", "d": "g", "e": "h"}.items()}
    assert calibrate(game, plain(state)).change == pytest.approx(nearest(brute, state)) == pytest.approx(2)


def test_a_pickled_result_keeps_its_game():
    found = calibrate(Game.from_costs(*TWO), {"a": "f", "b": "f"})
    assert cost_tables(pickle.loads(pickle.dumps(found)).game) == cost_tables(found.game)


@both_modes
def test_odd_games_give_plain_json(mode):
    for costs in EDGE_CASES.values():
        game, brute = pair(costs, mode)
        state = {i: options[-1] for i, options in brute.strategies.items()}
        found = calibrate(game, plain(state), mode)
        assert json.loads(json.dumps(found, allow_nan=False)) == found and repr(found) and found.to_frames()
        assert_stable(found.game, mode, state)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"assignment": {"b": "g"}}, "'b' has no connection to facility 'g'"),
        ({"assignment": {"a": ["f", "g"]}, "mode": "single"}, "joins several"),
        ({"mode": "both"}, "mode"),
    ],
)
def test_bad_arguments_name_their_cause(arguments, cause):
    with pytest.raises(InputError, match=cause):
        calibrate(Game.from_costs(*TWO), **({"assignment": {}} | arguments))
