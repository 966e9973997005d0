"""`states`, `is_stable`, and `solve` and `check` under other rules, a user's among them."""

import json

import pytest

import ixpgame
from brute import named
from brute_rules import RULES, BruteRules
from ixpgame import Game, InputError
from ixpgame.support import registry
from rule_samples import ROOMMATES, SPREAD_OUT, priced, two_for_one
from samples import both_modes

PAIR = Game.from_costs({"f": 3}, {("a", "f"): 0, ("b", "f"): 1}, {("a", "b"): 2}, name="pair")
BOTH = {"a": "f", "b": "f"}


@pytest.fixture
def forgetting():
    yield
    for name in registry.RULES.users():
        registry.RULES.forget(name)


def test_a_list_is_cut_by_cost_or_by_number_and_says_if_it_is_complete():
    game = Game.from_costs(*two_for_one(7, 1))
    costs = [state.cost for state in ixpgame.states(game, "multi").states]
    assert len(set(costs)) > 2
    for within in (0, costs[-1] / costs[0] - 1, 0.2):
        near = [cost for cost in costs if cost <= costs[0] * (1 + within)]
        for limit in (None, 1, len(near), len(near) + 1):
            found = ixpgame.states(game, "multi", within=within, limit=limit)
            assert [state.cost for state in found.states] == near[:limit]
            assert found.complete == (near[:limit] == near)
    assert [ixpgame.states(game, "multi", limit=len(costs) - n).complete for n in (0, 1)] == [True, False]


def test_a_list_that_a_limit_ends_lacks_nothing_below_its_bound():
    game = ixpgame.generate("regional", 1, agents=14, facilities=4, peering=4)
    whole, part = (ixpgame.states(game, rule="equal_shares", work_limit=work) for work in (10, 0.05))
    assert whole.complete and not part.complete and 0 < len(part.states) < len(whole.states)
    assert all(state in part.states for state in whole.states if state.cost < part.complete_below)


def test_is_stable_at_given_prices():
    rows = ixpgame.check(PAIR, BOTH).prices
    assert all(ixpgame.is_stable(PAIR, BOTH, prices=form) for form in (rows, {"a": {"f": 2}, "b": {"f": 1}}))
    halves = {("a", "f"): 1.5, ("b", "f"): 1.5}
    for rule in RULES:
        assert [ixpgame.is_stable(PAIR, BOTH, "single", rule, halves, alpha) for alpha in (1, 1.25)] == [False, True]
        assert not ixpgame.is_stable(PAIR, BOTH, rule=rule, prices={})
    assert not ixpgame.is_stable(PAIR, BOTH, rule="equal_shares", prices=rows, alpha=2)


def test_any_deviation_weighs_the_prices_of_several_facilities_together():
    game = Game.from_costs(*two_for_one(6.75, 1, 9.5))
    prices = dict.fromkeys([("a", "X"), ("a", "Y"), ("b", "X"), ("c", "Y")], 0.5)
    verdicts = [ixpgame.is_stable(game, SPREAD_OUT, "multi", rule, prices) for rule in ("paper", "any_deviation")]
    assert verdicts == [True, False]
    verdict = ixpgame.check(game, SPREAD_OUT, rule="any_deviation")
    assert (verdict.stable, verdict.moves, verdict.deficits) == (False, [], [])
    found = ixpgame.check(Game.from_costs(*two_for_one(7, 1, 9.5)), SPREAD_OUT, rule="any_deviation").prices
    assert {(row.agent, row.facility): row.amount for row in found} == pytest.approx(prices)
    (move,) = ixpgame.check(Game.from_costs(*two_for_one()), SPREAD_OUT, rule="any_deviation").moves
    assert move == {"agent": "a", "leaves": ["X", "Y"], "joins": ["Z"], "gain": 1}


def test_check_under_shares_counts_the_shares():
    verdict = ixpgame.check(PAIR, BOTH, rule="equal_shares")
    assert verdict.moves == [{"agent": "b", "leaves": ["f"], "joins": [], "gain": 0.5}]
    assert (verdict.stable, verdict.subsidy, verdict.best_stable.cost) == (False, None, 4)


def test_results_say_that_no_state_is_stable():
    game = Game.from_costs(*ROOMMATES)
    solution, verdict = ixpgame.solve(game, rule="pairwise"), ixpgame.check(game, {}, rule="pairwise")
    for result in (solution, verdict):
        assert result.stable_exists is False and "no state is stable" in repr(result)
        assert json.loads(json.dumps(result, allow_nan=False)) == result
    assert (len(verdict.joint_moves), verdict.moves, solution.optimum.cost) == (3, [], 43)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (
            lambda: ixpgame.solve(PAIR, rule="equal_share"),
            "unknown rule 'equal_share'; choose from " + ", ".join(RULES),
        ),
        (lambda: ixpgame.states(PAIR, rule=len), "unknown rule 'len'.*@ixpgame.rule"),
        (lambda: ixpgame.solve(PAIR, rule="pairwise", only=["subsidy"]), "subsidy belongs to the rule 'paper'"),
        (lambda: ixpgame.solve(PAIR, rule="pairwise", alpha=1.5), "alpha belongs to the rule 'paper'"),
        (lambda: ixpgame.states(PAIR, within=-1), "within must be a share"),
        (lambda: ixpgame.states(PAIR, limit=0), "whole number from 1"),
        (lambda: ixpgame.is_stable(PAIR, BOTH, "many", "equal_shares"), "single or multi"),
        (lambda: ixpgame.is_stable(PAIR, BOTH, prices={("a", "g"): 1}), "no such connection"),
        (lambda: ixpgame.is_stable(PAIR, BOTH, prices={("a", "f"): -1}), "at least 0"),
        (lambda: ixpgame.is_stable(PAIR, BOTH, prices={"a": 1}), "prices must be rows"),
    ],
)
def test_bad_arguments(call, message):
    with pytest.raises(InputError, match=message):
        call()


@both_modes
def test_a_users_rule_is_solved_by_enumeration(mode, forgetting):
    def crowded(assignment):
        return sum(map(len, assignment.values())) in (2, 3)

    ixpgame.rule(lambda game, mode, assignment: crowded(assignment), name="crowded")
    ixpgame.rule(lambda game, mode, assignment: False, name="never")
    game, brute = Game.from_costs(*priced(1, mode)), BruteRules(*priced(1, mode), mode)
    costs = [cost for cost, s in brute.ranked() if crowded(s)]
    found = ixpgame.solve(game, mode, rule="crowded")
    assert (found.pos, found.poa) == (costs[0] / brute.optimum(), costs[-1] / brute.optimum())
    assert brute.cost(named(found.worst_stable_assignment)) == costs[-1]
    assert [state.cost for state in ixpgame.states(game, mode, rule="crowded").states] == costs
    assert ixpgame.check(game, found.best_stable.assignment, mode, rule="crowded").stable
    assert ixpgame.solve(game, mode, rule="never").stable_exists is False


def test_a_game_too_large_to_enumerate_is_refused_before_anything_is_tried(forgetting):
    calls = []
    ixpgame.rule(lambda *arguments: calls.append(arguments) is None, name="any")
    game = ixpgame.generate("regional", 0, agents=12, facilities=3)
    for call in (ixpgame.solve, ixpgame.states):
        with pytest.raises(InputError, match="16,777,216 assignments in single mode, and the limit is 5,000,000"):
            call(game, rule="any", progress=lambda *step: calls.append(step))
    with pytest.raises(InputError, match=r"about 3\.0e722 assignments"):
        ixpgame.solve(ixpgame.generate("regional", 0, agents=300, facilities=8), "multi", rule="any")
    assert not calls and ixpgame.is_stable(game, {}, rule="any")


def test_a_users_rule_that_fails_is_reported_with_its_line_and_the_game(forgetting):
    @ixpgame.rule
    def faulty(game, mode, assignment):
        return 1 / len(assignment["a"]) > 0

    line = faulty.__code__.co_firstlineno + 2
    with pytest.raises(InputError, match=f"line {line}: the rule 'faulty' failed on the game 'pair': ZeroDiv") as error:
        ixpgame.solve(PAIR, rule=faulty)
    assert "faulty(game, 'single', {'a': [], 'b': []})" in str(error.value)
    ixpgame.rule(lambda *_: None, name="silent")
    with pytest.raises(InputError, match="must return True or False, not None"):
        ixpgame.states(PAIR, rule="silent")
