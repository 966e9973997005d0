"""The root of a search: the paper's linear program, which is rounded and shrunk as it is solved."""

import math
from collections.abc import Callable, Generator

import numpy as np

from ixpgame.solving.search.branches import FRACTIONAL
from ixpgame.solving.search.incumbent import Incumbent
from ixpgame.solving.search.node import Node, epochs
from ixpgame.solving.search.primal_dual import nearest
from ixpgame.support.arrays import totals

DIVE_STEPS = 60
STALLED = 0.03
"""The program counts as solved once its bound can close no more than this share of the gap."""
Propagate = Callable[[Node], Node | None]
"""Removes from a node what a search does not admit. None if nothing is left."""


def solve_root(
    best: Incumbent, start: Node, iterations: int = 5_000, propagate: Propagate = lambda node: node
) -> Generator[None, None, Node | None]:
    """Iterate, and rule out connections by their reduced costs, until the bound has little more to give.

    Returns what is left, which contains every assignment as cheap as the incumbent, or None if the search is over.
    """
    node = propagate(start)
    for length in epochs(iterations):
        if node is None or not node.problem.size or best.finished():
            break
        node.cap(best.upper)
        node.spend(length, best.meter)
        bound, problem, point = node.bound(), node.problem, node.iterate.point
        best.prove(node.lower)  # a rounding that meets it needs no local search
        best.consider(problem.assignment(nearest(problem.arrays, point, 0.5)))
        best.prove(node.lower)
        yield
        if best.finished():
            break
        stalled = node.value() - node.lower < STALLED * (best.cutoff - node.lower)
        slack = max(best.upper, best.cutoff) - bound.value
        keep, required = bound.taking <= slack, problem.arrays.required | (bound.idling > slack)
        fixed = np.count_nonzero(~keep) + np.count_nonzero(required != problem.arrays.required)
        if fixed > (0 if stalled else 0.1 * len(keep)) and not best.finished():
            node = node.restrict(keep, required)
            node = node and propagate(node)
        if stalled and fixed <= 0.1 * len(keep):
            break
    if node is not None and not node.problem.size:
        best.consider(node.problem.taken)
    if node is None or not node.problem.size:
        best.prove(math.inf)
    return None if best.finished() else node


def dive(best: Incumbent, root: Node) -> Generator[None, None, None]:
    """Look for a good assignment by settling, round after round, the connections that are nearest to settled."""
    node: Node | None = root
    while node is not None and node.lower <= best.cutoff and not best.finished():
        problem, point = node.problem, node.iterate.point
        best.consider(problem.assignment(nearest(problem.arrays, point, 0.5)))
        best.report()
        yield
        chosen = nearest(problem.arrays, point, 0.0)
        unsettled = np.sort(point[chosen & (point > FRACTIONAL) & (point < 1 - FRACTIONAL)])
        if not len(unsettled):
            return
        level = unsettled[int(0.85 * len(unsettled))]
        settle = chosen & (point > level)
        settle[np.flatnonzero(chosen & (point == level))[: max(1, len(unsettled) // 7)]] = True
        settled = totals(problem.group, settle, len(problem.arrays.required)) > 0
        node = node.restrict(settle | ~settled[problem.group], problem.arrays.required | settled)
        if node and node.problem.size:
            node.spend(DIVE_STEPS, best.meter)
            node.bound()


def dive_by_facilities(best: Incumbent, root: Node) -> Generator[None, None, None]:
    """A slower dive, and often a better one, that first decides which facilities open, the clearest first."""
    node: Node | None = root
    while node is not None and node.lower <= best.cutoff and not best.finished():
        arrays, unpaid = node.problem.arrays, np.flatnonzero(node.problem.arrays.opening > 0)
        opened = node.opened()
        fraction = np.minimum(opened, 1 - opened)[unpaid]
        if not (fraction > FRACTIONAL).any():
            yield from dive(best, node)
            return
        decided = unpaid[fraction <= np.quantile(fraction[fraction > FRACTIONAL], 0.3)]
        keep = ~np.isin(arrays.facility, decided[opened[decided] < 0.5])
        node = node.restrict(keep, arrays.required, decided[opened[decided] >= 0.5])
        if node and node.problem.size:
            node.spend(40, best.meter)
        best.report()
        yield
