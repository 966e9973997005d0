"""`compare` from today against the definitions, and that it never lists what a search chose between equals."""

import json
import random
from dataclasses import replace

import pytest

from brute import Brute
from ixpgame import (
    Game,
    InputError,
    calibrate,
    check,
    compare,
    dynamics,
    generate,
    import_peeringdb,
    solve,
    transition,
)
from samples import EDGE_CASES, ROOT, both_modes, pair, scattered, small

DUMP = ROOT / "data" / "invented_dump.json"
TOWN = Game.from_costs(
    {"east": 2, "west": 2, "empty": 1},
    {(i, k): 3 for i in "abcd" for k in ("east", "west", "empty")} | {("a", "west"): 4, ("b", "west"): 9},
    {("a", "b"): 6, ("a", "c"): 4, ("c", "d"): 6},
)
TODAY = {"a": "east", "b": "east", "c": "west", "d": "west"}


def test_a_closure_worked_by_hand():
    found = compare(TOWN, start=TODAY, without="east", scale={"pairs": 1.5})
    assert set(found) == {"mode", "stranded", "from_today", "warnings"} and found.mode == "single"
    # a and b each save 3 and pay 9 for their pair. The pair of a and c rises from 4 to 6, and east's 2 are saved.
    assert found.from_today == {
        "cost_before": 24,
        "cost_at_first": 38,
        "cost_change_at_first": 14,
        "opening_change_at_first": -2,
        "memberships": 4,
        "memberships_lost": 2,
        "agents": [
            {"agent": "c", "cost_before": 7, "cost_at_first": 9, "gain_at_first": -2},
            {"agent": "b", "cost_before": 3, "cost_at_first": 9, "gain_at_first": -6},
            {"agent": "a", "cost_before": 7, "cost_at_first": 15, "gain_at_first": -8},
        ],
        "agents_added": [],
        "agents_removed": [],
    }


def changes(costs, seed):
    """Each kind of change, as the arguments of `compare` and as the tables of the game afterwards."""
    opening, connections, pairs = costs

    def times(table, factor, chosen=lambda key: True):
        return {key: cost * factor if chosen(key) else cost for key, cost in table.items()}

    closed = {k: cost for k, cost in opening.items() if k != "f0"}
    yield {"without": "f0"}, (closed, {key: cost for key, cost in connections.items() if key[1] != "f0"}, pairs)
    halved = times(opening, 0.5, lambda k: k == "f1"), times(connections, 0.5, lambda key: key[1] == "f1")
    yield {"scale": {"f1": 0.5, "pairs": 3}}, (*halved, times(pairs, 3))
    yield {"scale": {"opening": 0, "connections": 2}}, (times(opening, 0), times(connections, 2), pairs)
    yield {"add": "new", "add_opening": 1, "add_connection": 0}, costs
    rng = random.Random(seed)
    other = (
        dict(reversed(opening.items())),
        {key: cost + rng.randint(0, 1) for key, cost in reversed(connections.items()) if rng.random() < 0.8},
        {key: cost for key, cost in pairs.items() if rng.random() < 0.8} | {("newcomer", next(iter(pairs))[0]): 5},
    )
    yield {"other": Game.from_costs(*other)}, other


@both_modes
def test_the_effect_at_first_is_that_of_the_definitions(mode):
    affected = 0
    for seed in range(30):
        costs, rng = small(seed, mode), random.Random(seed)
        if not costs[2]:
            continue
        game, before = pair(costs, mode)
        today = {i: rng.choice(before.strategies[i]) for i in before.agents}
        for arguments, tables in changes(costs, seed):
            found = compare(game, mode=mode, start={i: sorted(own) for i, own in today.items()}, **arguments).from_today
            after = Brute(*tables, mode)
            kept = {i: frozenset(k for k in today.get(i, ()) if (i, k) in after.connection) for i in after.agents}
            assert found.cost_before == pytest.approx(float(before.cost(today)), rel=1e-14)
            assert found.cost_at_first == pytest.approx(float(after.cost(kept)), rel=1e-14)
            assert found.cost_change_at_first == float(after.cost(kept) - before.cost(today))
            gains = {i: float(before.own(today, i) - after.own(kept, i)) for i in today if i in kept}
            listed = {row.agent: row.gain_at_first for row in found.agents if row.agent in kept}
            assert listed == {i: gain for i, gain in gains.items() if gain}
            assert found.memberships_lost == sum(map(len, today.values())) - sum(map(len, kept.values()))
            assert found.agents_added == (["newcomer"] if "other" in arguments else [])
            affected += bool(listed)
    assert affected > 90


@pytest.mark.slow
def test_the_loss_follows_the_price_of_transit():
    for price in (0.1, 1, 5):
        game, today, _ = import_peeringdb(DUMP, "Arcadia", transit_price=price)
        _, connections, pairs = game.to_frames()
        parted = [cost for a, b, cost in pairs.itertuples(index=False) if {*today[a]} & {*today[b]} == {"Arcadia IX"}]
        ports = [cost for a, k, cost in connections.itertuples(index=False) if k == "Arcadia IX" and k in today[a]]
        found = compare(game, start=today, without="Arcadia IX").from_today
        assert found.cost_change_at_first == 2 * sum(parted) - sum(ports) - 1000
        assert found.cost_before == check(game, today).cost and sum(parted) > 10_000 * price


@both_modes
@pytest.mark.parametrize("opening", [0, 1e9])
def test_a_new_facility_changes_nothing_at_first(mode, opening):
    game = Game.from_costs({"F": 1}, {("a", "F"): 2, ("b", "F"): 2}, {("a", "b"): 10})
    found = compare(game, mode=mode, start={"a": "F", "b": "F"}, add="X", add_opening=opening, add_connection=1)
    assert (found.from_today.cost_before, found.from_today.cost_change_at_first, found.from_today.agents) == (5, 0, [])


def test_the_mode_follows_from_the_start_and_searches_run_when_asked():
    found = compare(TOWN, start=TODAY | {"a": ["east", "west"]}, without="empty", solve=True)
    assert found.mode == "multi" and found.before == solve(TOWN, "multi") and "from_today" in found


def test_a_new_facility_has_the_costs_of_the_others():
    found = compare(TOWN, add="new", scale={"new": 0.5}, without=["east", "west", "empty"])
    assert found.after.optimum.cost == 0.5 * (2 + 4 * 3)


@both_modes
def test_odd_games_give_plain_json(mode):
    for costs in EDGE_CASES.values():
        game, brute = pair(costs, mode)
        today = {i: sorted(options[-1]) for i, options in brute.strategies.items()}
        new = {"add": "new", "add_opening": 1, "add_connection": 1}
        for change in (new, {"without": game.facilities}, {"other": Game.from_costs({}, {}, {})}):
            found = compare(game, mode=mode, start=today, solve=True, **change)
            assert json.loads(json.dumps(found, allow_nan=False)) == found and repr(found) and found.to_frames()


@both_modes
def test_closing_an_unused_facility_changes_nothing_whatever_the_ties(mode):
    for seed in range(25):
        rng = random.Random(seed)
        game = Game.from_costs(*scattered(rng, 7, 4, lambda rng=rng: rng.randint(1, 2), 0.3, 2))
        before = solve(game, mode)
        used = {k for state in (before.optimum, before.best_stable) for own in state.assignment.values() for k in own}
        for name in sorted(set(game.facilities) - used)[:1]:
            changes = compare(game, mode=mode, without=name).changes
            if changes.subsidy.direction == changes.best_stable.direction == "unchanged":
                assert changes.in_optimum.agents == changes.in_best_stable.agents == [], seed


def test_a_tie_in_one_town_is_no_effect_of_a_change_in_another():
    connections = {(i, k): 1 + (i + k in ("af", "bg")) for i in "ab" for k in "fg"} | {("c", "h"): 1, ("d", "h"): 1}
    pairs = {("a", "b"): 9, ("c", "d"): 9}
    game = Game.from_costs({"f": 1, "g": 1, "h": 1}, connections, pairs)
    for closed in "fg":
        shift = compare(game, without=closed, scale={"h": 2}).changes.in_optimum
        assert [row.agent for row in shift.agents] == ["c", "d"] and shift.opened == shift.closed == []


def test_prices_are_not_shared_anew_where_nothing_that_is_paid_changes():
    game = Game.from_costs({"f": 3}, {("a", "f"): 1, ("b", "f"): 4}, {("a", "b"): 20})
    assert compare(game, scale={"pairs": 0.5}).changes.in_optimum.agents == []


def test_unproven_states_name_no_winners():
    game = generate("random", 1, agents=60, facilities=6, peering=1.3)
    shift = compare(game, scale={"pairs": 1.01}, time_limit=1e-9).changes.in_optimum
    assert not shift.proven and shift.agents == shift.opened == shift.closed == []


def test_pairs_that_lose_their_last_meeting_place_are_counted():
    game = Game.from_costs(
        {"f": 0, "g": 0}, {("a", "f"): 1, ("b", "f"): 1, ("a", "g"): 1}, {("a", "b"): 5, ("a", "c"): 7}
    )
    found = compare(game, without="f", strict=True)
    assert found.stranded == {"pairs": 1, "cost": 10} and found.warnings == []
    assert compare(game, start={}, without="g").stranded == {"pairs": 0, "cost": 0}


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"start": {"a": "north"}}, "facility 'north'"),
        ({"start": {"a": ["east", "west"]}, "mode": "single"}, "joins several"),
        ({"add": " East"}, "'east' is taken"),
        ({"add": "east", "without": "east"}, "is taken"),
        ({"add": ""}, "needs a name"),
        ({"add": "new", "add_opening": -1}, "opening cost"),
        ({"add_connection": 1}, "need its name"),
        ({"without": "EAST"}, "did you mean 'east'"),
        ({"scale": {"eastt": 2}}, "did you mean 'east'"),
        ({"scale": {"east": float("inf")}}, "factor for east"),
        ({"scale": {"east": 2}, "without": "east"}, "is removed"),
        ({"other": Game.from_costs({"f": 1}, {("x", "f"): 1, ("y", "f"): 1}, {("x", "y"): 1})}, "no agent in common"),
        ({"other": replace(TOWN, agents=("a", "B", "c", "d"))}, "agent 'b' is only in the game before, and 'B'"),
        ({"other": replace(TOWN, facilities=("Éast", "west", "empty"))}, "facility 'east' is only in the game before"),
        ({"mode": "both"}, "mode"),
    ],
)
def test_bad_arguments_name_their_cause(arguments, cause):
    with pytest.raises(InputError, match=cause):
        compare(TOWN, **({"start": TODAY} | arguments))


def test_games_in_two_units_are_refused():
    with pytest.raises(InputError, match="'EUR' and the other in 'USD'"):
        compare(replace(TOWN, unit="EUR"), replace(TOWN, unit="USD"), start=TODAY)


def test_a_metro_is_in_multi_mode_though_nobody_is_at_two_exchanges():
    game, observed, _ = import_peeringdb(DUMP, "Arcadia")
    today = {agent: joined[:1] for agent, joined in observed.items()}
    found = [compare(game, start=today), calibrate(game, today), transition(game, today, today), check(game, today)]
    assert {one.mode for one in [*found, compare(game, without="Hilltop IX")]} == {"multi"}
    assert calibrate(game, today, "single").mode == compare(game, mode="single", start=today).mode == "single"


def test_an_assignment_may_be_a_path(tmp_path):
    (path := tmp_path / "today.csv").write_text("agent,facility\n" + "".join(f"{a},{f}\n" for a, f in TODAY.items()))
    for given in (path, str(path)):
        assert compare(TOWN, start=given, without="east") == compare(TOWN, start=TODAY, without="east")
        assert dynamics(TOWN, start=given, runs=1) == dynamics(TOWN, start=TODAY, runs=1)
        assert check(TOWN, given) == check(TOWN, TODAY) and calibrate(TOWN, given) == calibrate(TOWN, TODAY)
        assert transition(TOWN, {}, given) == transition(TOWN, {}, TODAY)
