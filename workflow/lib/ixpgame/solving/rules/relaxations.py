"""The relaxations that give the one tree its bounds under any built-in rule. Both peel after every decision."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ixpgame.game.costs import cut_pairs
from ixpgame.solving.equilibrium.cut_relaxation import CutRelaxation
from ixpgame.solving.rules.peeling import Peeling
from ixpgame.solving.search.meeting_graph import MeetingGraph, with_facilities
from ixpgame.solving.search.relaxation import Expired, Relaxation
from ixpgame.support.arrays import Floats, Ints, Mask, totals
from ixpgame.support.tolerances import SUM_ERROR, VERIFICATION


@dataclass(eq=False)
class PeeledCuts(Relaxation):
    """The linear program with cuts. Under shares they grow stronger as peeling narrows the prices."""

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
        self.cuts.decide(variables, taken)
        self._peel()

    def _peel(self) -> None:
        """Hand what the program has ruled out to the peeling, and back."""
        cuts, program, connection = self.cuts, self.cuts.program, self.cuts.graph.connection
        count = len(connection)
        peeling = self.peeling.deciding(connection[~program.possible[:count]], False)
        peeling = peeling.deciding(connection[program.sure[:count]], True)
        peeled, work = replace(peeling, domain=peeling.domain._replace(busy=program.busy.copy())).peeled()
        self.work += work + 100e3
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
        cuts = self.cuts
        cuts.work, undecided = 0.0, np.count_nonzero(cuts.undecided())
        cuts.tighten(cutoff, expired)
        self.lower, self.value, self.work = cuts.lower, cuts.value, self.work + cuts.work
        if self.lower <= cutoff and np.count_nonzero(cuts.undecided()) < undecided:
            self._peel()

    def shares(self) -> Floats:
        return self.cuts.shares()

    def undecided(self) -> Mask:
        return self.cuts.undecided()


@dataclass(eq=False)
class Peeled(Relaxation):
    """Peeling alone, with a simple bound. For the `dearest` state the bound is one on the cost's negative."""

    graph: MeetingGraph
    peeling: Peeling
    dearest: bool
    hopeless: Callable[[Peeling], bool]
    """Whether the rule knows by other means that no state of a branch is stable."""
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
        self.peeling, self.work = peeled or self.peeling, self.work + work + self.peeling.round_work
        self.lower = math.inf if peeled is None or self.hopeless(peeled) else self.lower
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
