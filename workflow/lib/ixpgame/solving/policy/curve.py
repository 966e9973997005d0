"""The budget curve: for each budget, the least social cost among the assignments that it can stabilise."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from ixpgame.game.costs import social_cost
from ixpgame.game.deviations import Incentives
from ixpgame.game.model import Assignment, Game, Mode
from ixpgame.solving.equilibrium.best_stable import StableIncumbent, stable_steps
from ixpgame.solving.payments.subsidy import Subsidy, least_subsidy
from ixpgame.solving.policy.budget_units import BudgetUnits
from ixpgame.solving.search.incumbent import Bounded
from ixpgame.solving.search.turns import run
from ixpgame.support.arrays import same
from ixpgame.support.limits import Limits, Meter
from ixpgame.support.tolerances import PROVEN_GAP, SEARCH_GAP
from ixpgame.support.wording import number


@dataclass(frozen=True, eq=False)
class Point(Bounded):
    budget: float
    subsidy: Subsidy


class _Found(NamedTuple):
    """In the whole units of the searches."""

    cost: float
    needed: float
    assignment: Assignment


class Curve:
    """All that is known of the curve. An assignment serves every larger budget, and a bound every smaller one."""

    def __init__(self, game: Game, mode: Mode, optimum: Bounded, stable: Bounded, limits: Limits) -> None:
        self.game, self.mode, self.limits, self._units = game, mode, limits, BudgetUnits(game, mode)
        self._found: list[_Found] = []
        self._stages: dict[tuple[bytes, bool], list[Assignment]] = {}
        self._subsidies: dict[bytes, Subsidy] = {}
        self._bounds = {math.inf: optimum.lower_bound, 0.0: stable.lower_bound}
        self._cut_short = optimum.cut_short or stable.cut_short
        self._keep(optimum.assignment)
        self._keep(stable.assignment)

    def _keep(self, assignment: Assignment) -> None:
        if not any(same(assignment, one.assignment) for one in self._found):
            needed = self._units.needed(assignment)
            self._found.append(_Found(social_cost(self._units.game, assignment), needed, assignment))

    def _best(self, limit: float) -> _Found:
        return min((one for one in self._found if one.needed <= limit), key=lambda one: one[:2])

    def known(self, budget: float) -> Bounded:
        """The best that is known for the budget."""
        limit = self._units.limit(budget)
        assignment = self._best(limit).assignment
        cost = social_cost(self.game, assignment)
        bound = max(bound for searched, bound in self._bounds.items() if searched >= limit)
        found = Bounded(assignment, cost, min(bound, cost))
        return replace(found, cut_short=True) if self._cut_short and not found.proven else found

    @property
    def optimum(self) -> Bounded:
        return self.known(math.inf)

    @property
    def stable(self) -> Bounded:
        return self.known(0.0)

    def _search(self, budget: float, meter: Meter) -> None:
        limit, known = self._units.limit(budget), self.known(budget)
        if limit in self._bounds or known.gap <= max(self.limits.gap, PROVEN_GAP):
            return
        cheapest = self.optimum
        if known.cost == cheapest.cost:  # the search for the optimum has done what can be done
            return
        best = StableIncumbent(f"budget {number(budget)}", self.game, self.mode, self.limits, meter)
        best.budget = limit
        best.start(known, [known.assignment])
        best.approach(cheapest.assignment, self._stages.setdefault((cheapest.assignment.tobytes(), limit > 0), []))
        run(best, stable_steps(best))
        found = best.result().above(known.lower_bound)
        self._cut_short |= found.cut_short
        self._keep(found.assignment)
        self._bounds[limit] = found.lower_bound

    def _point(self, budget: float) -> Point:
        found = self.known(budget)
        if (key := found.assignment.tobytes()) not in self._subsidies:
            self._subsidies[key] = least_subsidy(Incentives(self.game, self.mode, found.assignment))
        subsidy = self._subsidies[key]
        return Point(found.assignment, found.cost, found.lower_bound, budget, subsidy, cut_short=found.cut_short)

    def at(self, budgets: Sequence[float]) -> list[Point]:
        """A verified point for each budget. The limits apply to each, and they share the time to a deadline."""
        for done, budget in enumerate(sorted(budgets, reverse=True)):
            self._search(budget, Meter(self.limits.share(1 / (len(budgets) - done))))
        return [self._point(budget) for budget in budgets]

    def steps(self) -> list[Point] | None:
        """Every corner of the curve by rising budget, or None if the limit of one search cannot prove them all."""
        meter, units = Meter(self.limits.share(0.5)), self._units
        corners = [self._best(math.inf)]
        if not self.optimum.proven:
            return None
        while corners[-1].needed > 0:
            budget = units.just_below(corners[-1].needed)
            self._search(budget, meter)
            if not self.known(budget).proven:
                self._cut_short |= meter.cut_short
                return None
            corner = self._best(units.limit(budget))
            if corner.cost <= corners[-1].cost * (1 + SEARCH_GAP):
                corners.pop()
            corners.append(corner)
        points = [self._point(corner.needed * units.unit) for corner in reversed(corners)]
        return [replace(point, budget=point.subsidy.total) for point in points]


def recovered(point: Bounded, optimum: Bounded, stable: Bounded) -> tuple[float, float] | None:
    """Bounds on the share of the loss, best stable state minus optimum, that the point wins back. None if none is."""
    if stable.cost <= optimum.lower_bound * (1 + PROVEN_GAP) or (optimum.proven and stable.cost <= optimum.cost):
        return None
    (point_low, point_high), (least_low, least_high), (stable_low, stable_high) = (
        (found.cost if found.proven else found.lower_bound, found.cost) for found in (point, optimum, stable)
    )
    lower = (stable_low - point_high) / (stable_low - least_low) if stable_low > least_low else 0.0
    upper = (stable_high - point_low) / (stable_high - least_high) if stable_high > least_high else 1.0
    return min(max(lower, 0.0), 1.0), min(max(upper, 0.0), 1.0)
