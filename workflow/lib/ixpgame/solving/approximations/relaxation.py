"""The linear program of the paper's section 7.2, whose fractional point Theorems 7.1 to 7.3 round.

A primal–dual iteration solves it, so the point comes with a lower bound.
"""

from dataclasses import dataclass

import numpy as np

from ixpgame.game.costs import meetings
from ixpgame.game.deviations import check_mode
from ixpgame.game.model import Game, Mode
from ixpgame.solving.search.node import Node, epochs
from ixpgame.solving.search.presolve import with_capped_pairs, without_useless_connections
from ixpgame.solving.search.primal_dual import objective
from ixpgame.solving.search.problem import Problem
from ixpgame.solving.search.units import in_units
from ixpgame.support.arrays import Floats, dot, totals
from ixpgame.support.limits import Limits, Meter, stated_limits
from ixpgame.support.tolerances import POINT_SLACK, RELAXATION_GAP, UNIT_NOISE

ITERATIONS = 10_000
STEP_NANOSECONDS = 5
DENOMINATORS = (1, 2, 12, 840)
"""The denominators of the fractions to which the point is also rounded, as the iteration only approaches a vertex."""


@dataclass(frozen=True, eq=False)
class Relaxation:
    """A feasible point by connection, its objective, and a bound below the linear program's optimum."""

    point: Floats
    value: float
    lower_bound: float
    cut_short: bool = False

    @property
    def gap(self) -> float:
        """The share of the point's value by which the linear program's optimum may be lower."""
        return max(0.0, 1 - self.lower_bound / self.value) if self.value > 0 else 0.0


def fractional_cost(game: Game, point: Floats) -> float:
    """Compute the linear program's objective at a point."""
    opened = np.zeros(len(game.facilities))
    np.maximum.at(opened, game.connection_facility, point)
    pair, first, second = meetings(game, point > 0)
    apart = 1 - totals(pair, np.minimum(point[first], point[second]), len(game.pair_cost))
    apart[apart < UNIT_NOISE] = 0.0  # thirds add up to 1
    return dot(game.opening_cost, opened) + dot(game.connection_cost, point) + 2 * dot(game.pair_cost, apart)


def relax(game: Game, mode: Mode, limits: Limits | None = None) -> Relaxation:
    """Solve the linear program. No variable is fixed by reduced cost, as that would strengthen it."""
    check_mode(mode)
    limits = limits or stated_limits()
    meter = Meter(limits)
    scaled, unit, _ = in_units(game)
    problem = without_useless_connections(scaled, mode)
    node, best = Node.of(with_capped_pairs(scaled, problem)), np.zeros(len(problem.connection))
    value = problem.constant + objective(problem.arrays, best)
    for length in epochs(ITERATIONS):
        if not problem.size or value - node.lower <= max(RELAXATION_GAP, limits.gap) * value or meter.spent():
            break
        node.cap(value)
        node.run(length, meter.out_of_time)
        meter.charge((length + 40) * problem.size * STEP_NANOSECONDS)
        node.bound()
        for point, favour in _candidates(problem, node.iterate.point):
            candidate = problem.constant + objective(problem.arrays, point)
            if candidate < value * (1 + favour):
                best, value = point, candidate
        if limits.progress is not None:
            limits.progress("relaxation", node.lower * unit, value * unit)
    point = np.zeros(len(game.connection_cost))
    point[problem.connection] = best
    value = fractional_cost(game, point)
    lower = min(value, max(node.lower, problem.constant) * unit * (1 - 2 * UNIT_NOISE))
    return Relaxation(point, value, lower, meter.cut_short)


def _candidates(problem: Problem, point: Floats) -> list[tuple[Floats, float]]:
    """List the point and its distinct roundings, coarsest last, with the share by which each may be worse and win."""
    found = [(point, 0.0), *[(np.rint(point * parts) / parts, POINT_SLACK) for parts in reversed(DENOMINATORS)]]
    groups, distinct = len(problem.arrays.required), {x.tobytes(): (x, favour) for x, favour in found}
    return [
        (x / np.maximum(totals(problem.group, x, groups), 1.0)[problem.group], favour)
        for x, favour in distinct.values()
    ]
