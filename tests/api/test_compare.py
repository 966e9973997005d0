"""`compare` from today, and that it never lists what a search chose between equals."""

import json
import random
from dataclasses import replace
from statistics import median

import numpy as np
import pytest

from ixpgame import (
    Game,
    InputError,
    InputWarning,
    calibrate,
    check,
    compare,
    dynamics,
    generate,
    social_cost,
    solve,
    transition,
)
from ixpgame.cli.compare_summary import compare_summary
from ixpgame.families.gravity import sampled_pairs
from ixpgame.support.provenance import Provenance
from samples import EDGE_CASES, both_modes, pair, scattered

pytestmark = pytest.mark.filterwarnings("ignore::ixpgame.InputWarning")

TOWN = Game.from_costs(
    {"east": 2, "west": 2, "empty": 1},
    {(i, k): 3 for i in "abcd" for k in ("east", "west", "empty")} | {("a", "west"): 4, ("b", "west"): 9},
    {("a", "b"): 6, ("a", "c"): 4, ("c", "d"): 6},
)
TODAY = {"a": "east", "b": "east", "c": "west", "d": "west"}


def metro(partners=6, size=40):
    """A game as the importer models it, and memberships that its costs do not explain."""
    rng, agents = np.random.default_rng(3), [f"n{i}" for i in range(size)]
    traffic = rng.lognormal(6, 1, size)
    connections = np.repeat(np.arange(size), 3), np.tile(np.arange(3), size), np.repeat(traffic.round() / 8, 3)
    game = Game.from_arrays(agents, ["f", "g", "h"], [50] * 3, connections, sampled_pairs(traffic, partners, 1.0))
    origin = Provenance("peeringdb", "Town", partners, 1.0, dict(zip(agents, traffic.tolist(), strict=True)))
    today = {agent: [["f"], ["f"], ["g"], ["f", "g"], ["f", "h"]][i % 5] for i, agent in enumerate(agents)}
    return replace(game, provenance=origin), today


def test_a_closure_worked_by_hand():
    found = compare(TOWN, start=TODAY, without="east", scale={"pairs": 1.5})
    assert set(found) == {"mode", "from_today", "warnings"} and found.mode == "single"
    # a gains 6 by meeting c, for 4. b would then gain 9 for 9, which is a tie.
    effects, end = found.from_today, {"a": "west", "c": "west", "d": "west"}
    assert effects.cost_before.median == 24 and effects.draws == 1
    assert effects.cost_change.median == social_cost(TOWN.scaled(pairs=1.5), end) - 24 == 6
    assert effects.cost_change_at_first.median == 14 and effects.movers.median == 2
    agents = {row.agent: row for row in effects.agents}
    assert (agents["a"].leaves, agents["a"].joins, agents["b"].joins) == ({"east": 1}, {"west": 1}, {})
    assert (agents["a"].gain_at_first.median, agents["b"].gain.median, agents["c"].moves) == (-8, -5, 0)
    members = {row.facility: (row.today, row.members.median, row.open) for row in effects.facilities}
    assert members == {"east": (2, 0, 0), "west": (2, 3, 1), "empty": (0, 0, 0)}


@both_modes
@pytest.mark.parametrize("spread", [0, 0.6])
def test_without_a_change_nobody_moves_and_gains_add_up_with_one(mode, spread):
    moved = 0
    for seed in range(8):
        rng = random.Random(seed)
        costs = scattered(rng, 7, 3, lambda rng=rng: rng.randint(0, 12))
        game, brute = pair(({**costs[0], "unused": 1}, costs[1] | {("a0", "unused"): 1}, costs[2]), mode)
        today = {i: sorted(rng.choice(brute.strategies[i]) - {"unused"}) for i in brute.agents}
        settings = {"mode": mode, "start": today, "spread": spread, "seed": seed}
        for change in ({}, {"other": game}, {"without": "unused"}, {"scale": {"pairs": 1, "unused": 0.5}}):
            same = compare(game, **settings, **change, draws=2).from_today
            assert same.agents == [] and same.cost_change == same.movers == {"median": 0, "low": 0, "high": 0}
        found = compare(game, **settings, without="f0", scale={"f1": 0.5}, draws=1).from_today
        assert sum(row.gain.median for row in found.agents) == pytest.approx(-found.cost_change.median)
        moved += found.movers.median > 0
    assert moved >= 6


def test_the_draws_are_those_of_calibrate_and_another_game_changes_them_by_its_factors():
    settings = {"spread": 0.4, "draws": 5, "seed": 3}
    costs = [social_cost(game, TODAY) for game in calibrate(TOWN, TODAY, **settings).drawn]
    found = compare(TOWN, start=TODAY, scale={"connections": 0.25}, **settings)
    assert found.from_today.cost_before == {"median": median(costs), "low": min(costs), "high": max(costs)}
    assert found == compare(TOWN, TOWN.scaled(connections=0.25), start=TODAY, **settings)
    assert found.from_today.varied == ["costs"] and found.from_today.cost_change.high < 0


def test_the_mode_follows_from_the_start_and_searches_run_when_asked():
    found = compare(TOWN, start=TODAY | {"a": ["east", "west"]}, without="empty", solve=True)
    assert found.mode == "multi" and found.before == solve(TOWN, "multi") and "from_today" in found
    hurried = compare(TOWN, start=TODAY, spread=1, total_time=1e-9).from_today
    assert hurried.cut_short and hurried.draws == 1


@both_modes
def test_a_new_facility_is_viable_only_if_its_members_can_pay_for_it(mode):
    game = Game.from_costs({"old": 1}, {(i, "old"): 5 for i in "abc"}, {("a", "b"): 8, ("b", "c"): 8, ("a", "c"): 8})
    settings = {"mode": mode, "start": dict.fromkeys("abc", "old"), "add": "new", "add_connection": 1}
    found = compare(game, **settings).from_today
    assert found.viable == {"new": 1} and found.cost_change.median == -12
    # The first to move loses 16 and saves 4. The second trades one partner for the other.
    assert (found.founding.total.median, found.founding.lower_bound.median, len(found.founding.anchors)) == (12, 12, 1)
    dear = compare(game, **settings, add_opening=46).from_today
    assert dear.viable == {"new": 0} and dear.founding is None


def test_a_new_facility_has_the_costs_of_the_others():
    found = compare(TOWN, add="new", scale={"new": 0.5}, without=["east", "west", "empty"])
    assert found.after.optimum.cost == 0.5 * (2 + 4 * 3)


def test_a_modelled_game_also_draws_traffic_and_partners():
    game, today = metro()
    same = compare(game, start=today, draws=3).from_today
    assert same.spread > 0 and same.varied == ["costs", "traffic", "partners"] and same.agents == []
    assert same.traffic_factor.low < same.traffic_factor.high
    few, many = (compare(metro(count)[0], start=today, without="f", draws=6).from_today for count in (6, 12))
    for key in ("cost_change", "cost_change_at_first"):
        assert few[key]["low"] < many[key]["high"] and many[key]["low"] < few[key]["high"]
    assert compare(game.scaled(pairs=2), start=today, draws=1).from_today.varied == ["costs", "traffic"]


@both_modes
def test_odd_games_give_plain_json(mode):
    for costs in EDGE_CASES.values():
        game, brute = pair(costs, mode)
        today = {i: sorted(options[-1]) for i, options in brute.strategies.items()}
        new = {"add": "new", "add_opening": 1, "add_connection": 1}
        for change in (new, {"without": game.facilities}, {"other": TOWN}):
            found = compare(game, mode=mode, start=today, spread=0.5, draws=2, solve=True, **change)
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


def test_pairs_that_lose_their_last_meeting_place_are_a_warning():
    game = Game.from_costs(
        {"f": 0, "g": 0}, {("a", "f"): 1, ("b", "f"): 1, ("a", "g"): 1}, {("a", "b"): 5, ("a", "c"): 7}
    )
    with pytest.warns(InputWarning, match="1 pair has no facility left .* costs 10 "):
        assert len(compare(game, without="f").warnings) == 1
    with pytest.raises(InputError, match="no facility left"):
        compare(game, start={}, without="f", strict=True)
    assert compare(game, without="g", strict=True).warnings == []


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
        ({"scale": {"eastt": 2}}, "did you mean 'east'"),
        ({"scale": {"east": float("inf")}}, "factor for east"),
        ({"scale": {"east": 2}, "without": "east"}, "is removed"),
        ({"other": Game.from_costs({}, {}, {("x", "y"): 1}), "strict": True}, "no agent in common"),
        ({"start": None, "without": "east", "spread": 1}, "need today"),
    ],
)
def test_bad_arguments_name_their_cause(arguments, cause):
    with pytest.raises(InputError, match=cause):
        compare(TOWN, **({"start": TODAY} | arguments))


def test_a_metro_is_in_multi_mode_though_nobody_is_at_two_exchanges():
    game, today = metro(size=6)[0], {"n0": "f", "n1": "f"}
    found = [compare(game, start=today, draws=1), calibrate(game, today, draws=1), transition(game, today, {})]
    assert {one.mode for one in [*found, check(game, today)]} == {"multi"}
    assert calibrate(game, today, "single", draws=1).mode == compare(game, without="h").mode == "single"


def test_the_nudge_does_not_depend_on_the_change():
    game, today = metro()
    changes = {"without": "f"}, {"scale": {"f": 0.5}}, {"add": "new"}
    found = [compare(game, start=today, draws=6, **change).from_today.nudged_movers for change in changes]
    assert found[0] == found[1] == found[2] and found[0].high > 0


@pytest.mark.parametrize(("opening", "locked"), [(1, False), (9, True)])
def test_an_entrant_that_makes_the_market_dearer_survives_by_lock_in(opening, locked):
    game = Game.from_costs({"f": 2}, {("a", "f"): 1, ("b", "f"): 1}, {("a", "b"): 20})
    found = compare(game, start={"a": "f", "b": "f"}, add="new", add_opening=opening)
    assert found.from_today.viable == {"new": 1} and found.from_today.locked_in == locked
    assert ("only by lock-in" in compare_summary(game, None, [], ["new"], {}, found)) == locked


def test_the_summary_marks_a_facility_made_free_and_a_transfer():
    game = Game.from_costs(
        {"f": 2, "g": 2}, {("a", "f"): 1, ("b", "f"): 1, ("b", "g"): 0, ("c", "g"): 0, ("a", "g"): 2}, {("a", "b"): 20}
    )
    found = compare(game, mode="multi", start={"a": "f", "b": ["f", "g"], "c": "g"}, scale={"g": 0.1})
    assert {row.facility: row.free for row in found.from_today.facilities} == {"f": 0, "g": 1}
    text = compare_summary(game, None, [], [], {"g": 0.1}, found)
    assert "*100%" in text and "made it free" in text and "is a transfer" in text.split("\n\n")[1]


def test_an_assignment_may_be_a_path(tmp_path):
    (path := tmp_path / "today.csv").write_text("agent,facility\n" + "".join(f"{a},{f}\n" for a, f in TODAY.items()))
    for given in (path, str(path)):
        assert compare(TOWN, start=given, without="east") == compare(TOWN, start=TODAY, without="east")
        assert dynamics(TOWN, start=given, runs=1) == dynamics(TOWN, start=TODAY, runs=1)
        assert check(TOWN, given) == check(TOWN, TODAY) and calibrate(TOWN, given) == calibrate(TOWN, TODAY)
        assert transition(TOWN, {}, given) == transition(TOWN, {}, TODAY)


def test_messages_name_the_nearest_facility_and_the_costs_meant():
    with pytest.raises(InputError, match="did you mean 'east'"):
        compare(TOWN, without="EAST")
    (warning,) = compare(TOWN, start=TODAY, without=TOWN.facilities).warnings
    assert "at the game's costs as given" in warning
