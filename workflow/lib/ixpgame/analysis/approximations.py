"""The linear program, every rounding of its point, and a user's algorithms beside them."""

from dataclasses import replace

import numpy as np

from ixpgame.analysis.case import Case, step
from ixpgame.analysis.optimum import searched
from ixpgame.game.model import Assignment, Game
from ixpgame.game.ratios import ratio
from ixpgame.solving.approximations.methods import Rounding, roundings
from ixpgame.solving.approximations.relaxation import Relaxation, relax
from ixpgame.solving.records import Record
from ixpgame.solving.search.incumbent import Bounded
from ixpgame.support.registry import ALGORITHMS
from ixpgame.support.tolerances import PROVEN_GAP, SOLVED_GAP


@step
def _generator(case: Case) -> np.random.Generator:
    return np.random.default_rng(case.entropy)


@step
def relaxed(case: Case) -> Relaxation:
    """The gap does not apply, as the algorithms round an optimal point."""
    found = relax(case.game, case.mode, replace(case.limits, gap=0.0))
    case.bound = max(case.bound, found.lower_bound)
    return found


@step
def rounded(case: Case) -> dict[str, Rounding]:
    """Where the clock stopped the linear program, every rounding of its point counts as cut short."""
    linear = relaxed(case)
    found = roundings(case.game, case.mode, linear.point, _generator(case), case.draws, case.limits)
    return {name: replace(one, cut_short=one.cut_short or linear.cut_short) for name, one in found.items()}


def approximations_assignments(case: Case) -> list[Assignment]:
    return [rounding.best for rounding in rounded(case).values()]


def approximations_record(case: Case) -> Record:
    point = relaxed(case)
    methods = {
        name: {
            "cost": float(rounding.costs[0]),
            "assignment": case.game.memberships(rounding.assignment),
            "draws": len(rounding.costs),
            "mean_cost": float(rounding.costs.mean()),
            "guarantee": rounding.guarantee,
            "cut_short": rounding.cut_short,
        }
        for name, rounding in rounded(case).items()
    }
    relaxation = {"cost": point.value, "lower_bound": point.lower_bound, "gap": point.gap, "cut_short": point.cut_short}
    return {"relaxation": relaxation, "approximations": methods}


def without_opening_costs(case: Case) -> Case:
    """The case of Theorem 7.1. Its draws go on from where the game's own ended."""
    rounded(case)
    free = replace(case, game=case.game.scaled(opening=0.0), parts=frozenset({"optimum"}))
    free.done[_generator] = _generator(case)
    return free


def rounding_figures(case: Case) -> dict[str, Record]:
    """For each rounding, how its draws compare with the optimum, the linear program and its guarantee."""
    game, found, linear, methods = case.game, searched(case), relaxed(case), rounded(case)
    if not found.proven:
        cost = min(found.cost, *(float(rounding.costs.min()) for rounding in methods.values()))
        found = Bounded(found.assignment, cost, min(max(found.lower_bound, linear.lower_bound), cost))
    point = linear.point
    shared = {
        "relaxation": linear.value,
        "relaxation_lower_bound": linear.lower_bound,
        "relaxation_solved": linear.gap <= SOLVED_GAP,
        "fractional": bool((point % 1).any()),
        "cost_ceiling": float(
            game.opening_cost.sum() + game.connection_cost[point > 0].sum() + 2 * game.pair_cost.sum()
        ),
    }
    rows = {}
    for name, rounding in methods.items():
        guarantee, expected = rounding.guarantee, name in ALGORITHMS and ALGORITHMS[name].facts.get("expected_cost")
        allowed = (guarantee or 0) * max(found.cost, linear.value) * (1 + PROVEN_GAP)
        rows[name] = draw_figures(game, name, rounding, found) | shared
        rows[name] |= {
            "expected_cost": expected(game, point) if expected and guarantee else None,
            "relaxation_ratio": ratio(float(rounding.costs.mean()), linear.lower_bound),
            "successes": int((rounding.costs <= allowed).sum()) if guarantee else None,
        }
    return rows


def draw_figures(game: Game, method: str, rounding: Rounding, optimum: Bounded) -> Record:
    """How one method's draws compare with the optimum. An unproven optimum may lie above one of them."""
    best, mean, worst = (float(figure(rounding.costs)) for figure in (np.min, np.mean, np.max))
    above = optimum.cost if optimum.proven else min(optimum.cost, best)
    below = optimum.cost if optimum.proven else min(optimum.lower_bound, above)
    return {
        "method": method,
        "opening_costs": bool(game.opening_cost.any()),
        "optimum": above,
        "optimum_proven": optimum.proven,
        "draws": len(rounding.costs),
        "cost": float(rounding.costs[0]),
        "best_cost": best,
        "mean_cost": mean,
        "worst_cost": worst,
        "ratio_lower": ratio(mean, above),
        "ratio_upper": ratio(mean, below),
        "worst_ratio_lower": ratio(worst, above),
        "worst_ratio_upper": ratio(worst, below),
        "guarantee": rounding.guarantee,
        "cut_short": rounding.cut_short,
    }
