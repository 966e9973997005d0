"""A limit in work gives the same result whatever the clock and the threads do."""

import itertools
import random

import pytest

from ixpgame import Game, budget, generate, solve
from ixpgame.support import limits
from samples import both_modes, hard_cover, medium, pair, small

HARD = generate("preferential", 1, agents=200, facilities=10, peering=1.3)
PARTS = ["pos", "subsidy", "potential_minimiser"]


def jumping(seed):
    rng = random.Random(seed)
    return itertools.accumulate(iter(lambda: rng.choice([0, 1e-3, 1e4]), None)).__next__


@pytest.mark.parametrize(
    "run",
    [
        lambda **options: solve(HARD, "multi", only=PARTS, work_limit=0.15, **options),
        lambda **options: budget(HARD, "multi", at="1%", work_limit=0.1, **options),
        pytest.param(  # it ends inside the integer program
            lambda **options: solve(
                Game.from_costs(*hard_cover(1, 150, 60)), "multi", only="optimum", work_limit=2, **options
            ),
            marks=pytest.mark.slow,
        ),
    ],
)
def test_an_unproven_result_repeats(run, monkeypatch):
    plain = run(threads=1)
    assert not plain.optimum.proven and not plain.optimum["cut_short"] and plain.optimum.lower_bound > 0
    monkeypatch.setattr(limits, "clock", jumping(1))
    assert run(threads=2) == plain


def test_more_work_gives_a_narrower_interval():
    little, more = (solve(HARD, "multi", only="pos", work_limit=work) for work in (0.02, 0.3))
    assert more.pos_upper - more.pos_lower < 0.7 * (little.pos_upper - little.pos_lower)


@pytest.mark.parametrize("limit", ["time_limit", "total_time"])
def test_a_result_that_the_clock_stopped_says_so(limit):
    found = solve(HARD, "multi", only=PARTS, **{limit: 1e-6})
    assert all(found[part]["cut_short"] for part in ("optimum", "best_stable", "subsidy", "potential_minimiser"))
    assert budget(HARD, "multi", at="1%", **{limit: 1e-6}).points[0]["cut_short"]


@both_modes
def test_searches_that_take_turns_prove_what_brute_force_finds(mode):
    for seed in range(25):
        game, brute = pair(small(seed, mode, "whole" if seed % 2 else "frustrated"), mode)
        found = solve(game, mode, only=["pos", "subsidy"], total_time=600)
        assert found.pos is not None and not found.optimum["cut_short"]
        wanted = brute.optimum(), brute.best_stable(), min(brute.optimal_subsidies())
        assert (found.optimum.cost, found.best_stable.cost, found.subsidy.total) == pytest.approx(wanted), seed


@both_modes
def test_a_deadline_ends_the_whole_call_with_valid_bounds(mode, monkeypatch):
    """The clock counts its own readings, so that the deadline strikes at many different points."""
    game, struck = Game.from_costs(*medium({"single": 9, "multi": 11}[mode])), 0
    exact = solve(game, mode, only="pos")
    for readings in range(1, 90, 4):
        clock = itertools.count().__next__
        monkeypatch.setattr(limits, "clock", clock)
        found = solve(game, mode, only="pos", total_time=readings)
        assert found.pos_lower <= exact.pos * (1 + 1e-12) and exact.pos <= found.pos_upper * (1 + 1e-12)
        assert found.pos is not None or found.optimum["cut_short"] or found.best_stable["cut_short"]
        struck += found.pos is None
    assert struck >= 5


def test_the_stable_state_does_not_wait_for_the_optimum():
    seen = []

    def progress(name, lower, upper):
        seen.append(name)
        if [name for name, _ in itertools.groupby(seen)].count("best stable state") > 2:
            raise InterruptedError

    with pytest.raises(InterruptedError):
        solve(HARD, "multi", only="pos", total_time=600, progress=progress)
    assert "optimum" in seen[seen.index("best stable state") :]
