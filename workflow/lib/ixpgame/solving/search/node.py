"""A problem together with the state of the iteration on its linear program."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from ixpgame.solving.search.primal_dual import Iterate, StepSizes, advance, dual_terms, objective
from ixpgame.solving.search.problem import Problem
from ixpgame.support.arrays import Floats, Ints, Mask, some, total
from ixpgame.support.limits import Meter
from ixpgame.support.tolerances import SUM_ERROR

SHARE_STEP = 0.25
"""The step of an opening cost's share, relative to those of the connection's pairs together."""
SLICE = 20_000_000
"""Connections and meetings to visit in one call of compiled code, which cannot be interrupted."""


def epochs(iterations: int) -> Iterator[int]:
    """Epoch lengths that grow by half, up to a limit, and add up to about this many iterations."""
    length = 20
    while iterations > 0:
        yield length
        iterations -= length
        length = min(length * 3 // 2, 400)


@dataclass(frozen=True, eq=False)
class Bound:
    """A valid lower bound, and by how much at least it rises if a connection is taken or a group takes none."""

    value: float
    taking: Floats
    idling: Floats


@dataclass(eq=False)
class Node:
    problem: Problem
    iterate: Iterate
    balance: float = 1.0
    lower: float = 0.0
    _steps: StepSizes | None = None

    @classmethod
    def of(cls, problem: Problem) -> Node:
        arrays, variables = problem.arrays, len(problem.connection)
        amount = arrays.weight * (0.5 if arrays.multi else 1.0)
        return cls(
            problem, Iterate(np.zeros(variables), np.zeros(variables), amount, np.zeros(len(problem.meeting_pair)))
        )

    def restrict(self, keep: Mask, required: Mask, opened: int | Ints | None = None) -> Node | None:
        restricted = self.problem.restrict(keep, required, opened)
        if restricted is None:
            return None
        problem, kept = restricted
        point, share, amount, tilt = self.iterate
        share = share[kept.variables] * (problem.arrays.opening[problem.arrays.facility] > 0)
        iterate = Iterate(point[kept.variables], share, amount[kept.pairs], tilt[kept.meetings])
        return Node(problem, iterate, self.balance, self.lower)

    def cap(self, ceiling: float) -> None:
        """Lower the costs that no assignment below the ceiling pays. Bounds stay valid, and lose less to rounding."""
        arrays, limit = self.problem.arrays, 2 * ceiling
        if some(np.concatenate([arrays.weight, arrays.cost, arrays.opening]) > 4 * limit):
            cost, opening, weight = (np.minimum(part, limit) for part in (arrays.cost, arrays.opening, arrays.weight))
            self.problem = replace(self.problem, arrays=arrays._replace(cost=cost, opening=opening, weight=weight))
            self.iterate, self.balance, self._steps = Node.of(self.problem).iterate, 1.0, None

    @property
    def step_work(self) -> float:
        """Nanoseconds for one step of the iteration."""
        return 100 + (7 if self.problem.arrays.multi else 4) * self.problem.size

    def epoch_work(self, length: int) -> float:
        """The same for an epoch, with its bound and a restriction."""
        return 200e3 + 60 * self.problem.size + length * self.step_work

    def steps(self) -> StepSizes:
        if self._steps is None:
            arrays = self.problem.arrays
            stake = self.problem.stake()
            opening = arrays.opening[arrays.facility]
            share = np.minimum(SHARE_STEP * np.maximum(stake, arrays.cost), opening)
            share = np.where(share > 0, share, SHARE_STEP * opening)
            load = np.maximum(stake * (1.5 if arrays.multi else 1.0) + share, 0.01 * arrays.cost)
            load = np.maximum.reduceat(load, arrays.group_start[:-1])
            indices = arrays.facility, arrays.meeting_first, arrays.meeting_second, self.problem.meeting_pair
            self._steps = StepSizes(
                1 / np.where(load > 0, load, 1.0)[self.problem.group],
                share,
                arrays.weight[self.problem.meeting_pair],
                *[index.astype(np.uint32) for index in indices],
            )
        return self._steps

    def run(self, length: int, expired: Callable[[], bool]) -> None:
        """One epoch of the iteration, cut short if time is up. It then adapts the balance of primal and dual steps."""
        steps, now = self.steps(), self.iterate
        anchor = Iterate(*map(np.ndarray.copy, now))
        done, stride = 0, max(1, SLICE // self.problem.size)
        while done < length:
            if done and expired():
                length = done + 1
            until = min(done + stride, length)
            primal, dual = advance(self.problem.arrays, steps, self.balance, now, anchor, done, until, length)
            done = until
        if dual > 0 and primal > 0:
            wanted = math.sqrt(self.balance * math.sqrt(dual / primal))
            self.balance = min(max(wanted, self.balance / 2, 1e-4), self.balance * 2, 30.0)

    def spend(self, length: int, meter: Meter) -> None:
        """An epoch that is charged to the meter, and shortened to what that has left."""
        length = max(1, int(min(length, 1e9 * meter.work_left / self.step_work)))
        self.run(length, meter.out_of_time)
        meter.charge(self.epoch_work(length))

    def value(self) -> float:
        """What the point costs, which is about as far as the bound can rise."""
        return self.problem.constant + objective(self.problem.arrays, self.iterate.point)

    def opened(self) -> Floats:
        """How far the point opens each facility."""
        opened = np.zeros(len(self.problem.arrays.opening))
        np.maximum.at(opened, self.problem.arrays.facility, self.iterate.point)
        return opened

    def bound(self) -> Bound:
        amounts, cheapest, lacking, taking = dual_terms(self.problem.arrays, self.iterate)
        credit, overshared = self.problem.constant + total(amounts), total(lacking)
        value = credit + total(cheapest) + overshared
        value -= SUM_ERROR * (credit + total(np.abs(cheapest)) - overshared)
        self.lower = max(self.lower, value)
        return Bound(value, taking, -cheapest)
