"""The best assignment and the best bound of a search, and what they prove."""

import hashlib
import math
from collections.abc import Callable, Iterable
from contextlib import closing
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from ixpgame.game.costs import social_cost, worst_stable_cost
from ixpgame.game.deviations import check_mode
from ixpgame.game.model import Assignment, Game, Mode
from ixpgame.solving.dynamics import clean_up
from ixpgame.solving.search.meeting_graph import MeetingGraph
from ixpgame.solving.search.node import Node
from ixpgame.solving.search.problem import Problem
from ixpgame.solving.search.units import in_units
from ixpgame.support.arrays import Floats
from ixpgame.support.limits import Limits, Meter
from ixpgame.support.mip.backends import Hints
from ixpgame.support.mip.program import Program
from ixpgame.support.mip.run import solve_program
from ixpgame.support.tolerances import PROVEN_GAP, SEARCH_GAP, SOLVER_ERROR, UNIT_NOISE


@dataclass(frozen=True, eq=False)
class Bounded:
    """An assignment, its social cost, and a bound below which no admissible assignment lies."""

    assignment: Assignment
    cost: float
    lower_bound: float
    cut_short: bool = field(default=False, kw_only=True)
    """Whether the clock stopped the search, so that another run may give other numbers."""

    @property
    def gap(self) -> float:
        return 1 - self.lower_bound / self.cost if self.cost > 0 else 0.0

    @property
    def proven(self) -> bool:
        return self.gap <= PROVEN_GAP

    def above(self, bound: float) -> Self:
        """With another valid bound, if that is higher."""
        bound = min(max(self.lower_bound, bound), self.cost)
        return self if bound == self.lower_bound else replace(self, lower_bound=bound)


@dataclass(frozen=True, eq=False)
class BestStable(Bounded):
    """A stable assignment, the prices by connection that make it so, and a bound below every stable state."""

    prices: Floats


def check_work(game: Game, mode: Mode) -> float:
    """Nanoseconds for the agents to respond to one assignment."""
    return 250e3 + (30 if mode == "multi" else 8) * game.layout.visits


class Incumbent:
    """The state of a search for the optimum. A subclass may admit only some assignments.

    It works on `game`, which is the original in whole units where it has any.
    """

    budget: float | None = None
    """The most subsidy that an admissible assignment may need."""
    sharing = False
    """Whether other searches take turns with this one."""
    rest: Node | None = None
    """A remainder of the game that contains every optimum, less its memberships that meet no partner."""

    def __init__(self, name: str, original: Game, mode: Mode, limits: Limits, meter: Meter | None = None) -> None:
        check_mode(mode)
        self.name, self.original, self.mode, self.limits = name, original, mode, limits
        self.meter = meter or Meter(limits)
        self.game, self.unit, self._whole = in_units(original)
        self.assignment = original.empty_assignment()
        self.upper, self.lower = worst_stable_cost(self.game), 0.0
        self.check_work = check_work(original, mode)
        self._considered: set[bytes] = set()

    def for_part(self, part: Game) -> "Incumbent":
        """The same kind of search on an independent part of the game, within the same limits."""
        return type(self)(self.name, part, self.mode, replace(self.limits, progress=None), self.meter)

    def as_felt(self, graph: MeetingGraph, _shares: Floats) -> MeetingGraph:
        """The graph with the costs to which agents respond near a fractional point, for the local search."""
        return graph

    def admit(self, assignment: Assignment) -> Assignment | None:
        """An admissible assignment, no dearer than the given one if that is admissible. Any thread may call this."""
        if social_cost(self.game, assignment) <= self.lower:
            return assignment
        return clean_up(self.game, self.mode, assignment)

    def consider(self, assignment: Assignment) -> None:
        """Make what can be made of any candidate."""
        if (key := hashlib.blake2b(np.packbits(assignment).tobytes()).digest()) not in self._considered:
            self._considered.add(key)
            self.take([self.admit(assignment)], self.check_work)

    def take(self, admitted: Iterable[Assignment | None], work: float) -> None:
        """What a step has found, and the nanoseconds that it took."""
        self.meter.charge(work)
        for assignment in admitted:
            if assignment is not None:
                self.offer(assignment)

    def offer(self, assignment: Assignment) -> None:
        """Keep an admissible assignment if it is better. Its cost is always computed here, from the game."""
        cost = social_cost(self.game, assignment)
        if cost < self.upper:
            self.assignment, self.upper = assignment, cost

    @property
    def resolution(self) -> float:
        """The least improvement worth looking for."""
        return max(0.999 * self._whole, SEARCH_GAP * self.upper)

    @property
    def cutoff(self) -> float:
        """Assignments that cost more than this need not be searched."""
        return self.upper - self.resolution

    def prove(self, bound: float) -> None:
        """Take in a bound on the assignments up to the cutoff: infinite if there are none."""
        if bound >= self.cutoff:
            bound = self.upper if self.resolution == 0.999 else self.cutoff
        self.lower = max(self.lower, math.ceil(bound) if self._whole and bound > 0 else float(bound))
        self.report()

    def report(self) -> None:
        if self.limits.progress is not None:
            self.limits.progress(self.name, self.lower * self.unit, self.upper * self.unit)

    def finished(self) -> bool:
        return self.lower >= min(self.cutoff, self.upper * (1 - self.limits.gap)) or self.meter.spent()

    def run_program(
        self,
        problem: Problem,
        build: Callable[[], Program],
        take: Callable[[Assignment], None],
        *,
        reduced: bool = False,
    ) -> None:
        """Solve a program whose first variables are the problem's connections, passing what it finds to `take`.

        The solver's tolerances are shares of the incumbent's cost, so it starts again if that falls a long way.
        """
        while not self.finished():
            upper, step = self.upper, self.resolution
            ceiling = upper - problem.constant
            if ceiling <= step:
                self.prove(problem.constant)
                return
            start = self.assignment[problem.connection]
            known = np.array_equal(problem.assignment(start), self.assignment)
            hints = Hints(start.astype(np.float64) if known else None, reduced)
            gap = max(step / 2, 0.999 * self.limits.gap * upper)
            reports = solve_program(build, self.limits.solver, meter=self.meter, ceiling=ceiling, gap=gap, hints=hints)
            with closing(reports):
                for point, bound in reports:
                    if point is not None:
                        take(problem.assignment(point[: len(problem.connection)] > 0.5))
                    self.prove(problem.constant + bound - SOLVER_ERROR * ceiling)
                    if self.lower >= self.cutoff:  # a wider gap is the solver's to notice, as reports come by the clock
                        return
            if self.finished() or self.upper == upper or self.lower >= self.upper * (1 - PROVEN_GAP):
                return

    def result(self) -> Bounded:
        cost = social_cost(self.original, self.assignment)
        if self.lower >= self.upper:
            return Bounded(self.assignment, cost, cost)
        found = Bounded(self.assignment, cost, self.lower * self.unit * (1 - 2 * UNIT_NOISE * (self.unit != 1)))
        return replace(found, cut_short=self.meter.cut_short and not found.proven)
