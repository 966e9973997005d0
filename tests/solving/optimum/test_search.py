import random
from itertools import product

import pytest

from ixpgame import Game, generate, solve
from ixpgame.game.costs import social_cost
from ixpgame.solving.approximations.relaxation import relax
from ixpgame.solving.equilibrium.in_turns import find_both
from ixpgame.solving.optimum import social_optimum as search
from ixpgame.solving.optimum.social_optimum import find_optimum
from ixpgame.solving.search import incumbent, root
from ixpgame.solving.search.parts import part_labels
from ixpgame.solving.search.problem import Problem
from ixpgame.support.limits import Limits, solver_name
from samples import both_modes, frustrated, hard_cover, medium, pair, scattered, small

COVER_SIZES = {"single": [(30, 12)], "multi": [(30, 12), (50, 20)]}


@both_modes
@pytest.mark.parametrize("solver", ["HiGHS", "cbc"])
def test_reference_solvers_match_brute_force(mode, solver):
    for seed in range(15):
        game, brute = pair(small(seed, mode), mode)
        found = find_optimum(game, mode, Limits(solver=solver_name(solver)))
        assert found.proven, seed
        assert found.cost == pytest.approx(float(brute.optimum()), rel=1e-9, abs=0)


@both_modes
@pytest.mark.slow
def test_fast_path_matches_the_reference_where_the_bound_does_not_close(mode, monkeypatch):
    games = [Game.from_costs(*medium(seed)) for seed in range(9)]
    games += [Game.from_costs(*hard_cover(seed, *size)) for seed, size in product(range(3), COVER_SIZES[mode])]
    gaps = 0
    for game in games:
        reference = find_optimum(game, mode, Limits(solver="HiGHS"))
        assert reference.proven
        for budget in (float("inf"), -1):  # closed by branching alone, and by the integer program alone
            monkeypatch.setattr(search, "patience", lambda node, budget=budget: budget)
            found = find_optimum(game, mode)
            assert found.cost == found.lower_bound == reference.cost
        gaps += relax(game, mode).value < reference.cost - 1
    assert gaps >= 3


@both_modes
def test_branching_is_exact_without_local_search(mode, monkeypatch):
    monkeypatch.setattr(incumbent, "clean_up", lambda game, mode, assignment: assignment)
    for seed in range(60):
        game, brute = pair(small(seed, mode, "frustrated" if seed % 2 else "mixed"), mode)
        found = find_optimum(game, mode)
        assert found.proven
        assert found.cost == pytest.approx(float(brute.optimum()), rel=1e-9, abs=0)


@both_modes
def test_huge_and_tiny_costs_together(mode):
    for seed in range(12):
        rng = random.Random(seed)
        costs = scattered(rng, 14, 4, lambda rng=rng: rng.random() * rng.choice([1e-9, 1, 1, 1, 1e12]), 0.25)
        game = Game.from_costs(*costs)
        found, reference = find_optimum(game, mode), find_optimum(game, mode, Limits(solver="HiGHS"))
        assert found.proven and reference.proven
        assert found.cost == pytest.approx(reference.cost, rel=1e-9, abs=0)


@both_modes
@pytest.mark.parametrize("solver", ["fast", "HiGHS", "cbc"])
def test_a_time_limit_leaves_a_valid_interval(mode, solver):
    game = Game.from_costs(*hard_cover(1, 600, 200))
    found = find_optimum(game, mode, Limits(seconds=0.3, solver=solver_name(solver)))
    assert not found.proven
    assert found.cost == social_cost(game, found.assignment)
    assert 0 <= found.lower_bound < found.cost


@both_modes
def test_bounds_are_valid_at_every_moment(mode):
    game, seen = Game.from_costs(*hard_cover(2, 50, 20)), []
    found = find_optimum(game, mode, Limits(progress=lambda name, lower, upper: seen.append((lower, upper))))
    assert found.proven and len(set(seen)) > 2
    assert all(lower <= found.cost <= upper for lower, upper in seen)


@both_modes
def test_many_separate_gaps_go_to_the_integer_program(mode, monkeypatch):
    triangles = range(30)  # each is a vertex cover that takes 2 corners, or 1.5 in the linear program
    sides = [(t, side) for t in triangles for side in range(3)]
    game = Game.from_costs(
        {f"f{t}-{corner}": 10 for t, corner in sides},
        {(f"{end}{t}-{side}", f"f{t}-{(side + k) % 3}"): 0 for t, side in sides for end in "ab" for k in (0, 1)},
        {(f"a{t}-{side}", f"b{t}-{side}"): 11 for t, side in sides},
    )
    problem = Problem.of(game, mode)
    assert len(set(part_labels(problem, ~game.empty_assignment()))) == 30
    assert len(set(part_labels(problem, game.connection_facility < 4))) == 2
    monkeypatch.delattr(search, "BranchAndBound")
    found = find_optimum(game, mode)
    assert found.cost == found.lower_bound == 600


@both_modes
@pytest.mark.parametrize("dive", [root.dive, root.dive_by_facilities])
def test_a_dive_beats_plain_rounding_and_claims_no_bound(mode, dive):
    best = incumbent.Incumbent("", Game.from_costs(*hard_cover(1)), mode, Limits(seconds=600))
    with pytest.raises(StopIteration) as ended:
        steps = root.solve_root(best, search.presolved(best, ~best.game.empty_assignment()))
        while True:
            next(steps)
    lower, upper = best.lower, best.upper
    list(dive(best, ended.value.value))
    assert lower == best.lower < best.upper < upper


@pytest.mark.parametrize("solver", ["fast", "HiGHS"])
def test_a_gap_stops_the_search_at_the_same_point_in_every_run(solver):
    game = Game.from_costs(*hard_cover(1, 100, 40))
    found, again = (find_optimum(game, "multi", Limits(gap=0.25, solver=solver)) for _ in range(2))
    assert 0 < found.gap <= 0.25
    assert (found.lower_bound, found.assignment.tolist()) == (again.lower_bound, again.assignment.tolist())


@both_modes
def test_an_unproven_optimum_gives_intervals_and_payments_that_hold(mode):
    costs = frustrated(random.Random(1), 3, 3)
    game, brute = pair(costs, mode)
    result = solve(game, mode, time_limit=1e-9)
    assert not result["optimum"]["proven"]
    assert result["pos"] is None and result["poa"] is None
    assert result["pos_lower"] <= brute.best_stable() / brute.optimum() <= result["pos_upper"]
    assert result["subsidy"]["stabilises"] == "best assignment found"


def test_the_core_of_a_large_game_finds_the_groups_that_move_together_and_proves_nothing(monkeypatch):
    monkeypatch.setattr(search, "CORE_SIZE", 0)
    game, seen = generate("random", 1, agents=1000, facilities=10, peering=1.3, degree=6), []
    found = find_optimum(game, "single", Limits(progress=lambda _, lower, upper: seen.append((lower, upper))))
    gathered, *_, from_core = [upper for lower, upper in seen if lower == 0]
    assert found.proven
    assert 0 <= from_core - found.cost < 0.2 * (gathered - found.cost)


def test_a_stable_state_that_the_optimums_bound_proves_is_reported():
    game, seen = Game.from_costs({"f": 1}, {("a", "f"): 1, ("b", "f"): 1}, {("a", "b"): 10}), {}
    find_both(game, "single", Limits(progress=lambda name, *bounds: seen.update({name: bounds})))
    assert seen["best stable state"] == (3, 3)
