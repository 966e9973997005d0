"""The relaxations that give the one tree its bounds under any built-in rule. Both peel after every decision."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ixpgame.game.costs import cut_pairs
from ixpgame.solving.equilibrium.cut_relaxation import CutRelaxation
from ixpgame.solving.rules.peeling import Peeling
from ixpgame.solving.search.branches import FRACTIONAL
from ixpgame.solving.search.meeting_graph import MeetingGraph, with_facilities
from ixpgame.solving.search.relaxation import Expired, Relaxation
from ixpgame.solving.search.rows import rows_from
from ixpgame.support.arrays import Floats, Ints, Mask, totals
from ixpgame.support.tolerances import SUM_ERROR, VERIFICATION

LEVELS = 256
"""The loads at which a branch may be split lie a factor of 2 ** (1 / LEVELS) apart."""
SPLIT = 0.3
"""The share of its doubt about the prices that the half with the fractional point keeps."""
SETTLED = 0.1
"""A doubt that is not worth a branch."""


@dataclass(eq=False)
class PeeledCuts(Relaxation):
    """The linear program with cuts, which are as strong as the prices are known.

    So under shares, to branch on a facility that is open is to split the range of its load. The *question* is whether
    the load lies on the same side of some level as the fractional point's does.
    """

    cuts: CutRelaxation
    peeling: Peeling
    lower: float = 0.0
    value: float = math.inf
    work: float = 0.0

    @classmethod
    def of(cls, graph: MeetingGraph, peeling: Peeling) -> Self:
        relaxation = cls(CutRelaxation.of(peeling.game, graph, 0.0, peeling.domain), peeling)
        relaxation._peel()
        return relaxation

    @property
    def room(self) -> int:
        return self.cuts.room + 20 * len(self.peeling.weight)

    def copy(self) -> Self:
        return replace(self, cuts=self.cuts.copy(), work=0.0)

    def decide(self, variables: Ints, taken: bool) -> None:
        count, facilities = len(self.cuts.graph.cost), len(self.peeling.least)
        self.cuts.decide(variables[variables < count + facilities], taken)
        for question in variables[variables >= count + facilities].tolist():
            code, facility = divmod(question - count - facilities, facilities)
            level = self._whole_load(facility) * 2 ** -((code // 2 + 0.5) / LEVELS)
            least, most = self.peeling.least.copy(), self.peeling.most.copy()
            whole = (self.peeling.weight == np.round(self.peeling.weight)).all()
            if taken == code % 2:
                least[facility] = max(least[facility], np.ceil(level) if whole else level)
                self.cuts.decide(np.array([count + facility]), True)
            else:
                most[facility] = min(most[facility], np.floor(level) if whole else level)
            self.peeling = replace(self.peeling, least=least, most=most)
        self._peel()

    def _whole_load(self, facility: int) -> float:
        return float(self.peeling.weight[self.peeling.game.connection_facility == facility].sum())

    def _peel(self) -> None:
        """Hand what the program has ruled out to the peeling, and back."""
        cuts, program, connection = self.cuts, self.cuts.program, self.cuts.graph.connection
        count = len(connection)
        peeling = self.peeling.deciding(connection[~program.possible[:count]], False)
        peeling = peeling.deciding(connection[program.sure[:count]], True)
        peeled, work = replace(peeling, domain=peeling.domain._replace(busy=program.busy.copy())).peeled()
        self.work += work
        if peeled is None:
            self.lower = self.value = math.inf
            return
        self.peeling = peeled
        program.possible[:count], program.sure[:count] = (
            peeled.domain.possible[connection],
            peeled.domain.sure[connection],
        )
        program.busy[:] = peeled.domain.busy
        program.settle()
        cuts.terms = cuts.terms._replace(staying=peeled.staying()[connection], joining=peeled.joining()[connection])

    def tighten(self, cutoff: float, expired: Expired) -> None:
        if self.lower > cutoff or self.lower == math.inf:
            return
        cuts, program = self.cuts, self.cuts.program
        cuts.work, undecided = 0.0, np.count_nonzero(cuts.undecided())
        cuts.tighten(cutoff, expired)
        self.lower, self.value, self.work = cuts.lower, cuts.value, self.work + cuts.work
        if self.lower > cutoff:
            return
        if np.count_nonzero(cuts.undecided()) < undecided:
            self._peel()
        opened, load = self._loads()
        graph, weight = cuts.graph, self.peeling.weight[cuts.graph.connection]
        for sign, level in ((1.0, self.peeling.most), (-1.0, self.peeling.least)):
            level = np.where(np.isfinite(level) & (level > 0) & (graph.opening > 0), level, np.nan)
            broken = np.flatnonzero(sign * (load - level * opened) > 0.01 * level)
            if len(broken):
                members = np.flatnonzero(np.isin(graph.facility, broken))
                scale = graph.opening / level
                row = np.append(broken.searchsorted(graph.facility[members]), np.arange(len(broken)))
                column = np.append(members, program.columns.facilities + broken)
                value = np.append((weight * scale[graph.facility])[members], -graph.opening[broken])
                program.add(rows_from(row, column, sign * value, VERIFICATION * graph.opening[broken]))

    def _loads(self) -> tuple[Floats, Floats]:
        """How far the point opens each facility, and the load that it puts there."""
        graph, shares = self.cuts.graph, self.cuts.shares()
        count = len(graph.cost)
        load = totals(graph.facility, self.peeling.weight[graph.connection] * shares[:count], len(graph.opening))
        return shares[count:], load

    def _doubts(self) -> tuple[Floats, Floats, Floats]:
        """Each facility's load if it is open, and how far the range lets its prices lie above and below the point's."""
        opened, load = self._loads()
        least, most = self.peeling.least, self.peeling.most
        known = (opened > 1 - FRACTIONAL) & (load > 0) & (self.cuts.graph.opening > 0)
        load = np.where(known, np.clip(load, least, most), 1.0)
        return load, np.where(known, 1 - least / load, 0.0), np.where(known, 1 - load / np.maximum(most, load), 0.0)

    def shares(self) -> Floats:
        shares = self.cuts.shares()
        _, above, below = self._doubts()
        shares[len(self.cuts.graph.cost) :] -= 0.5 * np.maximum(above**2, below)
        return shares

    def undecided(self) -> Mask:
        undecided = self.cuts.undecided()
        _, above, below = self._doubts()
        undecided[len(self.cuts.graph.cost) :] |= np.maximum(above**2, below) > SETTLED
        return undecided

    def question(self, variable: int) -> int:
        count, facilities = len(self.cuts.graph.cost), len(self.peeling.least)
        if variable < count:
            return variable
        facility = variable - count
        load, above, below = (float(part[facility]) for part in self._doubts())
        if max(above**2, below) <= SETTLED:
            return variable
        at_least = above**2 > below
        level = load * (1 - SPLIT * above) if at_least else load / (1 - SPLIT * below)
        steps = max(int(LEVELS * math.log2(self._whole_load(facility) / level)), 0)
        return count + facilities * (1 + 2 * steps + at_least) + facility


@dataclass(eq=False)
class Peeled(Relaxation):
    """Peeling alone, with a simple bound. For the `dearest` state the bound is one on the cost's negative."""

    graph: MeetingGraph
    peeling: Peeling
    dearest: bool
    lower: float = -math.inf
    value: float = math.inf
    work: float = 0.0

    @property
    def room(self) -> int:
        return 3 * len(self.peeling.weight)

    def copy(self) -> Self:
        return replace(self, work=0.0)

    def decide(self, variables: Ints, taken: bool) -> None:
        peeled, work = self.peeling.deciding(self.graph.connection[variables], taken).peeled()
        self.peeling, self.work = peeled or self.peeling, self.work + work
        self.lower = math.inf if peeled is None else self.lower
        self.value = math.inf

    def tighten(self, cutoff: float, expired: Expired) -> None:
        if self.value != self.lower:
            self.lower = self.value = max(self.lower, -self._most() if self.dearest else self._least())
            self.work += self.peeling.round_work

    def _least(self) -> float:
        game, (possible, sure, _) = self.peeling.game, self.peeling.domain
        opened = game.opening_cost[np.unique(game.connection_facility[sure])].sum()
        cost = opened + game.connection_cost[sure].sum() + 2 * game.pair_cost[cut_pairs(game, possible)].sum()
        return float(cost) * (1 - SUM_ERROR)

    def _most(self) -> float:
        """Under shares. Each agent pays no more than alone, nor more than with all it may join and may be cut from."""
        peeling, game, agents = self.peeling, self.peeling.game, len(self.peeling.game.agents)
        charge = game.connection_cost + peeling.share(peeling.least[game.connection_facility])
        charges = np.zeros(agents)
        (np.add if peeling.multi else np.maximum).at(charges, game.connection_agent, charge * peeling.domain.possible)
        alone, apart = (
            totals(game.pair_first, weight, agents) + totals(game.pair_second, weight, agents)
            for weight in (game.pair_cost, game.pair_cost * cut_pairs(game, peeling.domain.sure))
        )
        return float(np.minimum(alone, charges + apart).sum()) * (1 + VERIFICATION)

    def shares(self) -> Floats:
        possible, sure, _ = self.peeling.domain
        return with_facilities(
            self.graph, np.where(sure, 1.0, possible * (0.4 if self.dearest else 0.5))[self.graph.connection]
        )

    def undecided(self) -> Mask:
        possible, sure, _ = self.peeling.domain
        return np.append((possible & ~sure)[self.graph.connection], np.zeros(len(self.graph.opening), np.bool_))
