"""What a search under a rule keeps: its cheapest stable state, its dearest, or a list of them."""

import math
from bisect import insort
from dataclasses import replace

import numpy as np

from ixpgame.game.costs import social_cost
from ixpgame.game.deviations import Incentives
from ixpgame.game.model import Assignment, Game, Mode
from ixpgame.solving.equilibrium.best_stable import StableIncumbent
from ixpgame.solving.rules.rule import Rule
from ixpgame.solving.search.meeting_graph import MeetingGraph
from ixpgame.support.arrays import Floats, totals
from ixpgame.support.limits import Limits, Meter
from ixpgame.support.tolerances import PROVEN_GAP, SEARCH_GAP, UNIT_ERROR, VERIFICATION


class Cheapest(StableIncumbent):
    """Until a stable state is `found`, `upper` lies above the cost of every one.

    It keeps to one thread, as a rule charges the meter for the work of settling.
    """

    def __init__(self, name: str, game: Game, mode: Mode, limits: Limits, rule: Rule, meter: Meter | None = None):
        super().__init__(name, game, mode, replace(limits, threads=1), meter)
        self.rule, self.found = rule, rule.empty_is_stable
        self._interrupted = False
        """Whether a limit ended the check of a candidate. That may have been stable, so no later bound counts."""
        if not self.found:
            self.upper = rule.ceiling(self.game) * (1 + 10 * PROVEN_GAP) + self._whole or 1.0

    def for_part(self, part: Game) -> "Cheapest":
        return Cheapest(self.name, part, self.mode, replace(self.limits, progress=None), self.rule, self.meter)

    def as_felt(self, graph: MeetingGraph, shares: Floats) -> MeetingGraph:
        """Under shares, the prices at the point's loads take the place of the opening costs."""
        if (weights := self.rule.weights(self.game)) is None:
            return graph
        weight, facility, opened = weights[graph.agent], graph.facility, np.zeros(len(graph.opening))
        np.maximum.at(opened, facility, shares)
        load = (totals(facility, weight * shares, len(opened)) / np.maximum(opened, 0.5))[facility]
        load = load + weight * (1 - shares)
        price = graph.opening[facility] * (weight / np.where(load > 0, load, 1.0))
        return graph._replace(cost=graph.cost + price, opening=self.game.rescaled(opening=0.0).opening_cost)

    def fits(self, state: Incentives) -> bool:
        return self.rule.is_stable(self.original, self.mode, state.assignment)

    def admit(self, assignment: Assignment) -> Assignment | None:
        settled = self.rule.settle(self.original, self.mode, assignment, self.meter)
        self._interrupted = self._interrupted or (settled is None and self.meter.spent())
        return settled

    def prove(self, bound: float) -> None:
        if not self._interrupted:
            super().prove(bound)

    def offer(self, assignment: Assignment) -> None:
        self.found = True
        super().offer(assignment)

    def finished(self) -> bool:
        return super().finished() if self.found else self.exhausted or self.meter.spent()

    @property
    def exhausted(self) -> bool:
        """Whether nothing below the cutoff is left to find."""
        return self.lower >= self.cutoff

    def bound(self) -> float:
        """`lower` in the game's own units."""
        return self.lower * self.unit * (1 - math.copysign(UNIT_ERROR, self.lower) * (self.unit != 1))


class Dearest(Cheapest):
    """It minimises the cost's negative, so `lower` and `upper` are negative too."""

    def __init__(self, name: str, game: Game, mode: Mode, limits: Limits, rule: Rule) -> None:
        super().__init__(name, game, mode, limits, rule)
        self.found, self.lower, self.upper = False, -rule.ceiling(self.game) * (1 + VERIFICATION), 2.0

    def offer(self, assignment: Assignment) -> None:
        if (value := -social_cost(self.game, assignment)) < self.upper:
            self.found, self.assignment, self.upper = True, assignment, value

    @property
    def resolution(self) -> float:
        return max(0.999 * self._whole, SEARCH_GAP * abs(self.upper))

    def finished(self) -> bool:
        return self.exhausted or self.upper <= self.lower * (1 - self.limits.gap) or self.meter.spent()

    def report(self) -> None:
        if self.limits.progress is not None:
            self.limits.progress(self.name, max(-self.upper, 0.0) * self.unit, max(-self.lower, 0.0) * self.unit)


class Listing(Cheapest):
    """Keeps every stable state, and seeks those `within` a share of the cheapest, up to `count` of them."""

    def __init__(
        self, game: Game, mode: Mode, limits: Limits, rule: Rule, within: float | None, count: int | None
    ) -> None:
        super().__init__("stable states", game, mode, replace(limits, gap=0.0), rule)
        self.within, self.count = within, count
        self.states: list[tuple[float, bytes]] = []
        """Cheapest first: the cost, and the assignment's bytes."""
        self._kept: set[bytes] = set()
        self._ceiling = rule.ceiling(self.game) * (1 + PROVEN_GAP)

    def offer(self, assignment: Assignment) -> None:
        if (key := assignment.tobytes()) not in self._kept:
            self._kept.add(key)
            insort(self.states, (social_cost(self.game, assignment), key))
            super().offer(assignment)

    @property
    def reach(self) -> float:
        """The most that a state of the list may cost, as far as is known."""
        if self.within is None or not self.states:
            return self._ceiling
        return min(self._ceiling, self.states[0][0] * (1 + self.within) * (1 + VERIFICATION))

    @property
    def cutoff(self) -> float:
        """One state more than `count` shows that the list is cut off. With `within` it must be the very next one."""
        if self.count is None or len(self.states) <= self.count:
            return self.reach
        last = self.states[self.count - (self.within is None)][0]
        return self.reach if last > self.reach else last - max(0.999 * self._whole, SEARCH_GAP * last)

    @property
    def exhausted(self) -> bool:
        return self.lower > self.cutoff

    def prove(self, bound: float) -> None:
        if not self._interrupted:
            self.lower = max(self.lower, min(bound, math.nextafter(self.cutoff, math.inf)))
        if self.limits.progress is not None:
            self.limits.progress(self.name, min(self.lower, self.reach) * self.unit, self.reach * self.unit)

    def finished(self) -> bool:
        return self.exhausted or self.meter.spent()
