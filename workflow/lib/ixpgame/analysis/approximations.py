"""The linear program and every rounding of its point (section 7)."""

from dataclasses import dataclass, replace

import numpy as np

from ixpgame.analysis.case import Case
from ixpgame.analysis.known import rounded_up
from ixpgame.analysis.named import assignment_of, membership_rows
from ixpgame.analysis.optimum import search_optimum
from ixpgame.game.model import Game
from ixpgame.game.ratios import ratio
from ixpgame.solving.approximations.methods import Rounding, roundings
from ixpgame.solving.approximations.relaxation import Relaxation, relax
from ixpgame.solving.records import Record
from ixpgame.solving.search.incumbent import Bounded
from ixpgame.support.arrays import some, total
from ixpgame.support.limits import FAST
from ixpgame.support.registry import ALGORITHMS
from ixpgame.support.tolerances import PROVEN_GAP, SOLVED_GAP


@dataclass(frozen=True, eq=False)
class Approximations:
    """The linear program's point, and its roundings by the name of their method."""

    relaxation: Relaxation
    roundings: dict[str, Rounding]

    def record(self, game: Game) -> Record:
        methods = {
            name: {
                "cost": float(rounding.costs[0]),
                "assignment": game.memberships(rounding.assignment),
                "draws": len(rounding.costs),
                "mean_cost": rounding.mean,
                "guarantee": rounding.guarantee,
                "cut_short": rounding.cut_short,
            }
            for name, rounding in self.roundings.items()
        }
        return {"relaxation": relaxation_record(self.relaxation), "approximations": methods}

    def optimum(self, case: Case) -> Bounded:
        """The cheapest draw if the linear program proves it optimal, and otherwise what a search finds."""
        cheapest = min(self.roundings.values(), key=lambda rounding: rounding.costs.min())
        drawn = Bounded(cheapest.best, float(cheapest.costs.min()), 0.0).above(self.relaxation.lower_bound)
        drawn = rounded_up(case.game, drawn)
        return drawn if drawn.proven and case.limits.solver == FAST else search_optimum(case, ties=False)

    def rows(self, game: Game, optimum: Bounded) -> list[Record]:
        """For each rounding, how its draws compare with the optimum, the linear program and its guarantee."""
        linear, point = self.relaxation, self.relaxation.point
        if not optimum.proven:
            cost = min(optimum.cost, *(float(rounding.costs.min()) for rounding in self.roundings.values()))
            optimum = replace(optimum, cost=cost).above(linear.lower_bound)
        ceiling = total(game.opening_cost) + total(game.connection_cost[point > 0]) + 2 * total(game.pair_cost)
        shared = {
            "relaxation": linear.value,
            "relaxation_lower_bound": linear.lower_bound,
            "relaxation_solved": linear.gap <= SOLVED_GAP,
            "fractional": some(point % 1),
            "cost_ceiling": ceiling,
        }
        rows = []
        for name, rounding in self.roundings.items():
            guarantee, expected = rounding.guarantee, name in ALGORITHMS and ALGORITHMS[name].facts.get("expected_cost")
            allowed = (guarantee or 0) * max(optimum.cost, linear.value) * (1 + PROVEN_GAP)
            own = {
                "expected_cost": expected(game, point) if expected and guarantee else None,
                "relaxation_ratio": ratio(rounding.mean, linear.lower_bound),
                "successes": int(np.count_nonzero(rounding.costs <= allowed)) if guarantee else None,
            }
            rows.append(draws_row(game, name, rounding, optimum) | shared | own)
        return rows


def approximate(case: Case, rng: np.random.Generator) -> Approximations:
    """Solve the linear program and round its point. The gap does not apply, as the algorithms need an optimal point.

    Where the clock stopped the linear program, every rounding of its point counts as cut short.
    """
    linear = relax(case.game, case.mode, replace(case.limits, gap=0.0) if case.limits.gap else case.limits)
    found = roundings(case.game, case.mode, linear.point, rng, case.draws, case.limits, linear.lower_bound)
    if linear.cut_short:
        found = {name: replace(rounding, cut_short=True) for name, rounding in found.items()}
    return Approximations(linear, found)


def draws_row(game: Game, method: str, rounding: Rounding, optimum: Bounded) -> Record:
    """How one method's draws compare with the optimum. An unproven optimum may lie above one of them."""
    costs = rounding.costs.tolist()
    best, mean, worst = min(costs), rounding.mean, max(costs)
    above = optimum.cost if optimum.proven else min(optimum.cost, best)
    below = optimum.cost if optimum.proven else min(optimum.lower_bound, above)
    return {
        "method": method,
        "opening_costs": some(game.opening_cost),
        "optimum": above,
        "optimum_proven": optimum.proven,
        "draws": len(rounding.costs),
        "cost": float(rounding.costs[0]),
        "assignment": membership_rows(game, rounding.assignment),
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


def record_of_rows(game: Game, rows: list[Record]) -> Record:
    """`Approximations.record` from the stored rows, which keep neither the point nor the cost of each draw."""
    own = [row for row in rows if row["opening_costs"] == game.opening_cost.any()]
    linear = Relaxation(np.empty(0), own[0]["relaxation"], own[0]["relaxation_lower_bound"], own[0]["cut_short"])
    methods = {
        row["method"]: {"cost": row["cost"], "assignment": game.memberships(assignment_of(game, row["assignment"]))}
        | {name: row[name] for name in ("draws", "mean_cost", "guarantee", "cut_short")}
        for row in own
    }
    return {"relaxation": relaxation_record(linear), "approximations": methods}


def relaxation_record(linear: Relaxation) -> Record:
    return {"cost": linear.value, "lower_bound": linear.lower_bound, "gap": linear.gap, "cut_short": linear.cut_short}
