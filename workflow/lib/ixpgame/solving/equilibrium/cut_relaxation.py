"""The linear program with the conditions of stability as cuts: a search's relaxation, with or without a budget."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ixpgame.game.model import Game
from ixpgame.solving.equilibrium.cuts import Terms, moving_cuts, sharing_cuts, staying_cuts, swapping_cuts
from ixpgame.solving.equilibrium.knapsacks import blank_items
from ixpgame.solving.search.cut_program import Columns, CutProgram
from ixpgame.solving.search.meeting_graph import MeetingGraph
from ixpgame.solving.search.problem import Domain
from ixpgame.solving.search.relaxation import Expired, Relaxation
from ixpgame.solving.search.rows import Rows, blank_rows, first_rows, joined_rows, rows_from
from ixpgame.support.arrays import Floats, Ints, Mask, totals, typical
from ixpgame.support.tolerances import VERIFICATION

SINGLE_EPOCH, MULTI_EPOCH = 80, 120
"""Steps between two searches for cuts."""
PAYMENT = 0.3
"""A typical payment, as a share of a typical connection cost."""
UNCAP = 0.01
"""A point that is within this share of the bound has settled enough to show which pairs it cuts."""


@dataclass(eq=False)
class CutRelaxation(Relaxation):
    graph: MeetingGraph
    terms: Terms
    program: CutProgram
    lower: float = 0.0
    value: float = math.inf
    work: float = 0.0

    @classmethod
    def of(cls, game: Game, graph: MeetingGraph, budget: float, domain: Domain) -> Self:
        """A budget brings a column for the share of it paid to each connection, agent and facility, in this order."""
        budget *= 1 + VERIFICATION
        payees = len(graph.cost) + len(game.agents) + len(graph.opening) if budget else 0
        span = min(PAYMENT * typical(graph.cost) / budget, 1.0) if budget else 1.0
        columns = Columns(graph, sole=graph.multi, extra=payees, span=span)
        terms = Terms(columns.sole, columns.extra if budget else -1, budget, graph.cost, graph.cost)
        relaxation = cls(graph, terms, CutProgram.of(columns, _facility_rows(graph, columns, terms)))
        relaxation.decide(np.flatnonzero(~domain.possible[graph.connection]), False)
        relaxation.decide(np.flatnonzero(domain.sure[graph.connection]), True)
        return relaxation

    @property
    def room(self) -> int:
        return self.program.room

    def copy(self) -> Self:
        return replace(self, program=self.program.copy(), work=0.0)

    def decide(self, variables: Ints, taken: bool) -> None:
        program = self.program
        (program.sure if taken else program.possible)[program.columns.variables[variables]] = taken
        program.settle()

    def tighten(self, cutoff: float, expired: Expired) -> None:
        program, graph = self.program, self.graph
        length = MULTI_EPOCH if graph.multi else SINGLE_EPOCH
        self.lower = max(self.lower, program.run(length, cutoff, expired))
        self.value = program.objective()
        self.work += 2 * (length + 25) * program.size + 500_000
        if self.lower > cutoff or expired():
            return
        found, items = [], blank_items(2 * int(np.diff(graph.side_start).max(initial=0)) + 1)
        for separate in (staying_cuts, swapping_cuts, sharing_cuts) if graph.multi else (staying_cuts, moving_cuts):
            out = blank_rows(
                len(graph.cost) + len(graph.weight), 2 * (len(graph.side_partner) + len(graph.cost)) + 1000
            )
            found.append(first_rows(out, separate(graph, self.terms, items, program.point, out)))
        program.add(joined_rows(*found))
        if self.value - self.lower < UNCAP * self.lower:
            program.uncap()

    def shares(self) -> Floats:
        program = self.program
        return np.clip(program.point, program.sure, program.possible)[program.columns.variables]

    def undecided(self) -> Mask:
        program, graph = self.program, self.graph
        matters = np.append(np.ones(len(graph.cost), np.bool_), graph.opening > 0)
        return (program.possible & ~program.sure)[program.columns.variables] & matters


def _facility_rows(graph: MeetingGraph, columns: Columns, terms: Terms) -> Rows:
    """What a facility saves its members covers its cost. No partner counts for more than that and the connection."""
    count, facilities = len(graph.cost), np.arange(len(graph.opening))
    owner = np.repeat(np.arange(count), np.diff(graph.side_start))
    worth = np.minimum(graph.side_weight, (graph.cost + graph.opening[graph.facility])[owner])
    meetings, loose = len(graph.meeting_first), 1 - VERIFICATION
    parts = [
        (graph.facility, np.arange(count), graph.cost * loose),
        (
            graph.facility[graph.meeting_first],
            terms.sole + np.arange(meetings),
            -totals(graph.side_meeting, worth, meetings) / loose,
        ),
        (facilities, columns.facilities + facilities, graph.opening * loose),
    ]
    if terms.paid >= 0:
        paid = np.append(terms.paid + np.arange(count), len(columns.cost) - len(facilities) + facilities)
        parts.append((np.append(graph.facility, facilities), paid, np.full(len(paid), -terms.budget)))
    row, column, value = map(np.concatenate, zip(*parts, strict=True))
    keep = graph.opening[row] > 0
    return rows_from(row[keep], column[keep], 0.1 * value[keep], np.zeros(len(facilities)))
