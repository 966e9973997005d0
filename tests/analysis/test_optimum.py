"""The optimum that is reported needs the least subsidy, and is no worse than anything else in the same run."""

from itertools import permutations

import pytest

from brute import named
from ixpgame import Game, check, generate, read_game, solve
from ixpgame.analysis import optimum, stable_states
from ixpgame.analysis.known import Known
from ixpgame.analysis.parts import PARTS
from ixpgame.game.costs import social_cost
from ixpgame.solving.optimum.tied_optima import LeastOptimum
from ixpgame.solving.search.incumbent import BestStable, Bounded
from ixpgame.support.limits import Limits
from samples import DATA, both_modes, hard_cover, pair, small
from studies import run_in_process, table


@pytest.fixture
def idle_searches(monkeypatch):
    """Both searches stop before they have found anything, so that every other part can beat them."""

    def nothing(game, *_, **named):
        return Bounded(game.empty_assignment(), social_cost(game, game.empty_assignment()), 0.0)

    def nothing_stable(game, *_):
        found = nothing(game)
        return BestStable(found.assignment, found.cost, 0.0, found.assignment * 0.0)

    monkeypatch.setattr(optimum, "find_optimum", nothing)
    monkeypatch.setattr(stable_states, "find_best_stable", nothing_stable)


@both_modes
def test_a_stopped_search_yields_to_the_other_parts(mode, idle_searches):
    beaten = 0
    for seed in range(40):
        game, brute = pair(small(seed, mode, "frustrated" if seed % 2 else "whole"), mode)
        found = solve(game, mode, only=[part for part in PARTS if part != "witnesses"])
        stable = [found.equilibrium, found.potential_minimiser]
        others = [*stable, found.best_stable, *found.approximations.values()]
        assert found.optimum.cost <= min(min(one.cost, one.get("mean_cost", one.cost) + 1e-9) for one in others)
        assert found.relaxation.lower_bound <= found.optimum.lower_bound + 1e-9 <= brute.optimum() + 2e-9
        assert not found.optimum.proven or found.optimum.cost == brute.optimum()
        stable += [one for one in (found.optimum, *others) if brute.stable(named(one.assignment))]
        assert found.best_stable.cost == min(one.cost for one in stable)
        assert brute.holds(named(found.best_stable.assignment), found.best_stable.prices)
        assert brute.holds(named(found.optimum.assignment), found.subsidy.prices, found.subsidy.payments)
        assert found.optimum.lower_bound <= found.best_stable.lower_bound <= brute.best_stable()
        assert found.pos_lower - 1e-9 <= (brute.best_stable() / brute.optimum() if brute.optimum() else 1)
        assert found.pos_upper + 1e-9 >= (brute.best_stable() / brute.optimum() if brute.optimum() else 1)
        beaten += found.best_stable.cost < found.worst_stable
    assert beaten >= 10


def test_in_a_study_too(idle_searches, tmp_path):
    experiment = {"family": "random", "parameters": {"agents": 12, "facilities": 3, "peering": 2}, "seeds": 6}
    games = run_in_process({"experiments": {"e": experiment}, "budgets": False, "dynamics": False}, tmp_path)
    rounded = table(tmp_path, "roundings").query("opening_costs").merge(games, on=["instance", "mode"])
    assert (rounded.optimum_y <= rounded.best_cost).all() and (rounded.optimum_x == rounded.optimum_y).all()
    assert (games.optimum <= games.best_stable).all() and (games.optimum < games.worst_stable).any()
    assert (games.best_stable <= games[["equilibrium", "potential_minimiser"]].min(axis=1)).all()
    by_mode = games.pivot(index="instance", columns="mode", values="optimum")
    assert (by_mode.multi <= by_mode.single).all()
    for game in games.itertuples():
        assert 1 <= game.pos_lower <= game.pos_upper <= max(1, game.best_stable / game.optimum_lower_bound) + 1e-9


def test_multi_mode_is_no_worse_than_single_mode(idle_searches, monkeypatch):
    game = Game.from_costs({"f": 1}, {("a", "f"): 1, ("b", "f"): 1}, {("a", "b"): 5})
    nobody, both = game.empty_assignment(), game.assignment({"a": ["f"], "b": ["f"]})
    found = {"single": BestStable(both, 3.0, 0.0, both / 2), "multi": BestStable(nobody, 10.0, 0.0, nobody * 0.0)}
    monkeypatch.setattr(stable_states, "find_best_stable", lambda game, mode, *_: found[mode])
    monkeypatch.setattr("ixpgame.analysis.approximations.roundings", lambda *_: {})
    monkeypatch.setattr("ixpgame.solving.equilibrium.potential.find_optimum", optimum.find_optimum)
    alone, consulting = solve(game, "multi"), solve(game, "multi", gap=0.01)
    assert (alone.best_stable.cost, consulting.best_stable.cost, consulting.optimum.cost) == (10, 3, 3)


def test_asking_for_the_optimum_early_changes_no_answer(monkeypatch):
    game = generate("geometric", 0, agents=20, facilities=4, peering=1)
    expected, offer = solve(game, work_limit=1e-5), Known.offer
    assert round(expected.optimum.cost) == 10_009
    assert round(solve(game, only="optimum", work_limit=1e-5).optimum.cost) == 26_114

    def ask_and_offer(known, *assignments):
        known.optimum()
        offer(known, *assignments)

    monkeypatch.setattr(Known, "offer", ask_and_offer)
    assert solve(game, work_limit=1e-5) == expected


def test_the_order_of_the_offers_changes_no_answer():
    connections = {(agent, facility): 1 for agent in "ab" for facility in "fg"}
    game = Game.from_costs({"f": 1, "g": 1}, connections, {("a", "b"): 5})
    nobody, answers = game.empty_assignment(), set()
    offers = [
        lambda known: known.offer(game.assignment({"a": "f", "b": "f"})),
        lambda known: known.offer(game.assignment({"a": "g", "b": "g"})),
        lambda known: known.offer(game.assignment({"a": "f", "b": "g"})),
        lambda known: known.offer_bound(1.5),
        lambda known: known.offer_stable(BestStable(nobody, 10.0, 1.0, nobody * 0.0)),
    ]
    for order in permutations(offers):
        known = Known(game, "single", LeastOptimum(nobody, 10.0, 0.0, 0.0))
        for offer in order:
            offer(known)
            known.optimum()
        answers |= {(at.cost, at.lower_bound, at.assignment.tobytes()) for at in (known.optimum(), known.best_stable())}
    assert [answer[:2] for answer in answers] == [(3, 1.5)]


@both_modes
@pytest.mark.parametrize("only", [None, ["subsidy"], ["pos"]])
def test_of_tied_optima_that_without_a_subsidy_is_reported(mode, only):
    game = read_game(DATA / "cases" / "tied_optimum.json")
    assert check(game, solve(game, mode, only=only).optimum.assignment, mode).stable
    subsidy = solve(game, mode, only=["subsidy"]).subsidy
    assert (subsidy.total, subsidy.lower_bound, subsidy.upper_bound, subsidy.proven) == (0, 0, 0, True)


def test_the_optimum_alone_does_not_search_among_ties(monkeypatch):
    monkeypatch.setattr("ixpgame.analysis.optimum.least_subsidised", None)
    assert solve(read_game(DATA / "cases" / "tied_optimum.json"), only=["optimum", "poa"]).optimum.proven


def test_without_a_proven_optimum_the_least_subsidy_has_only_bounds():
    found = solve(Game.from_costs(*hard_cover(0)), only=["subsidy"], time_limit=1e-6)
    assert (found.subsidy.proven, found.subsidy.lower_bound) == (False, 0)
    assert found.subsidy.upper_bound > 0 and "over all optima (not proven)" in repr(found)


def test_the_threads_reach_the_searches(monkeypatch):
    seen, search = [], optimum.find_optimum
    monkeypatch.setattr(optimum, "find_optimum", lambda *given: seen.append(given[2]) or search(*given))
    solve(Game.from_costs(*small(0, "single")), only=["optimum"], threads=3)
    monkeypatch.setattr("os.sched_getaffinity", lambda _: range(5), raising=False)
    solve(Game.from_costs(*small(0, "single")), only=["optimum"])
    assert seen == [Limits(threads=3, work=60), Limits(threads=5, work=60)]


@pytest.mark.parametrize(("saving", "stands"), [(1e-13, True), (1e-3, False)])
def test_what_the_payments_stabilise_yields_only_to_a_really_cheaper_assignment(saving, stands):
    connections = {(agent, facility): 1 for agent in "ab" for facility in "fg"}
    game = Game.from_costs({"f": 1, "g": 1 - saving}, connections, {("a", "b"): 5})
    paid, other = (game.assignment({"a": facility, "b": facility}) for facility in "fg")
    known = Known(game, "single", LeastOptimum(game.empty_assignment(), 10.0, 0.0, 0.0))
    known.offer(other)
    known.offer_paid(Bounded(paid, 3.0, 0.0))
    assert (known.optimum().assignment == (paid if stands else other)).all()
