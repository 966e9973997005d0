"""The paper's linear program as the relaxation of a branch and bound."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ixpgame.solving.search.meeting_graph import MeetingGraph, with_facilities
from ixpgame.solving.search.node import Node
from ixpgame.solving.search.primal_dual import Iterate
from ixpgame.solving.search.relaxation import Expired, Relaxation
from ixpgame.solving.search.root import Propagate
from ixpgame.support.arrays import Floats, Ints, Mask, totals

EPOCH, SMALL_SIZE = 80, 30_000
"""Steps in a round. A program below this size settles in half as many."""


@dataclass(eq=False)
class PaperRelaxation(Relaxation):
    graph: MeetingGraph
    node: Node
    propagate: Propagate = lambda node: node
    lower: float = 0.0
    value: float = math.inf
    work: float = 0.0

    @property
    def room(self) -> int:
        return 80 * self.node.problem.size

    def copy(self) -> Self:
        node = replace(self.node, iterate=Iterate(*(part.copy() for part in self.node.iterate)))
        return replace(self, node=node, work=0.0)

    def decide(self, variables: Ints, taken: bool) -> None:
        problem, count = self.node.problem, len(self.graph.cost)
        connections, facilities = (
            self.graph.connection[variables[variables < count]],
            variables[variables >= count] - count,
        )
        chosen, closed = np.zeros(len(problem.taken), np.bool_), np.zeros(len(self.graph.opening), np.bool_)
        chosen[connections] = closed[facilities] = True
        these, required = chosen[problem.connection], problem.arrays.required
        if taken:
            placed = totals(problem.group, these, len(required)) > 0
            possible = np.count_nonzero(these) + np.count_nonzero(problem.taken[connections]) == len(connections)
            self._restrict(possible, these | ~placed[problem.group], required | placed, facilities)
        else:
            self._restrict(not problem.taken[connections].any(), ~these & ~closed[problem.arrays.facility], required)

    def _restrict(self, possible: bool, keep: Mask, required: Mask, opened: Ints | None = None) -> None:
        self.work += self.node.epoch_work(0)
        node = self.node.restrict(keep, required, opened) if possible else None
        if node := node and self.propagate(node):
            self.node = node
        else:
            self.lower = math.inf

    def tighten(self, cutoff: float, expired: Expired) -> None:
        node, problem = self.node, self.node.problem
        if not problem.size or self.lower > cutoff:
            self.lower = self.value = max(self.lower, problem.constant)
            return
        length = EPOCH // 2 if problem.size < SMALL_SIZE else EPOCH
        node.run(length, expired)
        self.work += node.epoch_work(length)
        bound = node.bound()
        self.lower = max(self.lower, node.lower)
        self.value = node.value()
        keep, required = bound.taking <= cutoff - bound.value, bound.idling > cutoff - bound.value
        if self.lower <= cutoff and np.count_nonzero(~keep) > 0.05 * len(keep):
            self._restrict(True, keep, problem.arrays.required | required)

    def falls_short(self, cutoff: float) -> bool:
        return self.value < cutoff and self.node.problem.size < SMALL_SIZE

    def shares(self) -> Floats:
        problem = self.node.problem
        point = problem.taken.astype(np.float64)
        point[problem.connection] = self.node.iterate.point
        return with_facilities(self.graph, point[self.graph.connection])

    def undecided(self) -> Mask:
        problem = self.node.problem
        free, arrays = np.zeros(len(problem.taken), np.bool_), problem.arrays
        free[problem.connection] = True
        unpaid = arrays.opening * np.bincount(arrays.facility, minlength=len(arrays.opening)) > 0
        return np.concatenate([free[self.graph.connection], unpaid])
