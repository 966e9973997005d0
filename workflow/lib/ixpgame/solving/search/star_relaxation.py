"""The bound from stars as a search's relaxation, in multi mode. It is stronger than the paper's linear program."""

import math
from copy import deepcopy
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ixpgame.solving.search.meeting_graph import MeetingGraph, with_facilities
from ixpgame.solving.search.primal_dual import share_levels
from ixpgame.solving.search.relaxation import Expired, Relaxation
from ixpgame.solving.search.star_steps import Mixture, Stars, blank_scratch, improve, reprice
from ixpgame.support.arrays import Floats, Ints, Mask, starts, totals, typical
from ixpgame.support.tolerances import EPSILON

PASSES = 20
STEP = 0.2
"""Of the credits, relative to the penalty."""
SHARE_STEP = 0.03
MOST_PLANS = 300
STAR_WORK = 3_000_000
"""Steps of one star's exact search, after which its bound stands in for its profit."""


@dataclass(eq=False)
class StarRelaxation(Relaxation):
    """`share` is each connection's part of its opening cost."""

    graph: MeetingGraph
    stars: Stars
    mixture: Mixture
    share: Floats
    possible: Mask
    sure: Mask
    """By variable, as `possible` is."""
    point: Floats
    lower: float = 0.0
    value: float = math.inf
    work: float = 0.0

    @classmethod
    def of(cls, graph: MeetingGraph, share: Floats, sure: Mask) -> Self:
        agents, sides, pairs = len(graph.connection_start) - 1, len(graph.side_partner), len(graph.weight)
        owner = np.repeat(np.arange(len(graph.cost)), np.diff(graph.side_start))
        keys, partner = np.unique(graph.agent[owner] * pairs + graph.side_pair, return_inverse=True)
        partner_start = starts(keys // pairs, agents)
        by_meeting, twin, degree = (
            np.argsort(graph.side_meeting, kind="stable"),
            np.full(sides + 1, sides),
            np.diff(partner_start),
        )
        twin[by_meeting[::2]], twin[by_meeting[1::2]] = by_meeting[1::2], by_meeting[::2]
        plans, weight = np.minimum(6 * degree + 8, MOST_PLANS), np.append(graph.capped[graph.side_pair], 0.0)
        plan_start, entry_start = (np.append(0, np.cumsum(sizes)) for sizes in (plans, plans * degree))
        stars = Stars(
            graph.connection_start,
            graph.cost,
            graph.side_start.astype(np.uint32),
            owner.astype(np.uint32),
            (partner - partner_start[graph.agent[owner]]).astype(np.uint32),
            twin.astype(np.uint32),
            degree,
            weight,
            plan_start,
            entry_start,
        )
        mixed = np.zeros(plan_start[-1])
        mixed[plan_start[:-1]] = 1.0
        mixture = Mixture(
            weight.copy(),
            np.zeros(sides + 1),
            np.zeros(sides + 1),
            np.ones(agents, np.int64),
            mixed,
            np.zeros(len(mixed)),
            np.full(entry_start[-1], sides, np.uint32),
            np.ones(1, np.uint64),
        )
        variables = np.ones(len(graph.cost) + len(graph.opening), np.bool_)
        relaxation = cls(graph, stars, mixture, np.maximum(share, 0.0), variables, ~variables, share)
        relaxation.decide(sure.nonzero()[0], True)
        return relaxation

    @property
    def room(self) -> int:
        return sum(part.nbytes for part in self.mixture)

    def copy(self) -> Self:
        mixture = deepcopy(self.mixture)
        return replace(self, mixture=mixture, possible=self.possible.copy(), sure=self.sure.copy(), work=0.0)

    def decide(self, variables: Ints, taken: bool) -> None:
        """What is sure is paid for apart and then free, and what is impossible is too dear to take."""
        graph, count = self.graph, len(self.graph.cost)
        (self.sure if taken else self.possible)[variables] = taken
        self.sure[count + graph.facility[self.sure[:count]]] = True
        self.possible[:count] &= self.possible[count + graph.facility]
        if (self.sure & ~self.possible).any():
            self.lower = math.inf
        self._reprice()

    def _reprice(self) -> None:
        graph, count = self.graph, len(self.graph.cost)
        cost = graph.cost * ~self.sure[:count] + self.share * ~self.sure[count + graph.facility]
        dear = 4 * totals(self.stars.owner, self.stars.stiffness[:-1], count) + graph.cost
        self.stars = self.stars._replace(cost=np.where(self.possible[:count], cost, dear + cost))
        self.point = np.empty(count)
        reprice(self.stars, self.mixture, np.empty(count, np.int64), self.point)

    def _shift_shares(self) -> None:
        """Move each opening cost towards the connections that are joined most."""
        graph, level = self.graph, np.zeros(len(self.graph.opening))
        step = SHARE_STEP * np.minimum(graph.opening[graph.facility], typical(graph.capped))
        wanted, scratch = self.share + step * self.point, np.empty(len(step), np.uint32)
        share_levels(graph.opening, graph.facility.astype(np.uint32), step, wanted, level, scratch)
        self.share = np.maximum(wanted - step * level[graph.facility], 0.0)
        self._reprice()

    def tighten(self, cutoff: float, expired: Expired) -> None:
        graph, mixture, count, pad = self.graph, self.mixture, len(self.graph.cost), blank_scratch(self.stars)
        credit = mixture.credit.copy()
        for done in range(PASSES // 2):  # the average of the credits gives a much better bound than the last
            self.work += 2.5 * improve(self.stars, mixture, pad, 2, 0, STEP, np.zeros(0))
            credit += (mixture.credit - credit) * 2 / (done + 2)
            if done % 10 == 9:
                self._shift_shares()
            if expired():
                break
        stars, profits = self.stars, np.zeros(len(self.stars.degree))
        credit += (2 * stars.stiffness - credit - credit[stars.twin]) / 2  # rounding must not lose any weight
        size = np.abs(credit).sum() + stars.cost.sum()
        self.work += 2.5 * improve(stars, mixture._replace(credit=credit), pad, 0, STAR_WORK, 0.0, profits)

        unshared = graph.opening - totals(graph.facility, self.share, len(graph.opening))
        opening = np.where(self.sure[count:], graph.opening, np.minimum(unshared, 0.0))
        constant = float(2 * graph.capped.sum() + graph.cost[self.sure[:count]].sum() + opening.sum())
        terms = int(np.diff(graph.side_start[graph.connection_start]).max()) + len(stars.degree) + 200
        self.lower = max(self.lower, constant - profits.sum() - 4 * terms * EPSILON * (size + abs(constant)))
        plan = np.arange(len(mixture.share)) - np.repeat(stars.plan_start[:-1], np.diff(stars.plan_start))
        live = plan < np.repeat(mixture.plans, np.diff(stars.plan_start))
        self.value = constant + (mixture.share * mixture.plan_cost)[live].sum() - (mixture.used * credit).sum()

    def shares(self) -> Floats:
        count = len(self.graph.cost)
        return with_facilities(self.graph, np.clip(self.point, self.sure[:count], self.possible[:count]))

    def undecided(self) -> Mask:
        return self.possible & ~self.sure & np.append(np.ones(len(self.graph.cost), np.bool_), self.graph.opening > 0)
