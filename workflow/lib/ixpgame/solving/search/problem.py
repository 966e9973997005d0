"""What is still open in a search, as the paper's program has it, in one form for both modes.

A *group* takes at most one of its connections, or exactly one if it is `required`. In single mode a group is an agent,
and in multi mode one connection. A *meeting* is two partners' connections to one facility. A pair pays its weight
unless both ends of one of its meetings are taken. Once one end is settled, both ends name the other.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ixpgame.game.costs import meetings
from ixpgame.game.model import Assignment, Game, Mode
from ixpgame.support.arrays import Floats, Ints, Mask, some, total, totals
from ixpgame.support.tolerances import EPSILON, SUM_ERROR


class Arrays(NamedTuple):
    group_start: Ints
    required: Mask
    facility: Ints
    cost: Floats
    opening: Floats
    weight: Floats
    """What each pair adds to the social cost if it is cut: twice its pair cost."""
    meeting_start: Ints
    meeting_first: Ints
    meeting_second: Ints
    multi: bool


class Kept(NamedTuple):
    """Which connections, pairs and meetings of a problem are in its restriction."""

    variables: Ints
    pairs: Ints
    meetings: Ints


@dataclass(frozen=True, eq=False)
class Problem:
    arrays: Arrays
    group: Ints
    """Of each variable."""
    meeting_pair: Ints
    connection: Ints
    """Each variable's connection in the game."""
    taken: Assignment
    """The connections that are settled as joined."""
    constant: float
    """The cost of what is settled, rounded down."""

    @classmethod
    def of(cls, game: Game, mode: Mode, among: Mask | None = None) -> Problem:
        """The whole problem, or the one in which only the given connections exist."""
        among = ~game.empty_assignment() if among is None else among
        connection, index = among.nonzero()[0], _ranks(among)
        pair, first, second = meetings(game, among)
        group, group_start = _renumbered(connection if mode == "multi" else game.connection_agent[connection])
        meeting_pair, meeting_start = _renumbered(pair)
        can_meet = pair[meeting_start[:-1]]
        apart = np.bincount(can_meet, minlength=len(game.pair_cost)) == 0
        arrays = Arrays(
            group_start,
            np.zeros(len(group_start) - 1, dtype=np.bool_),
            game.connection_facility[connection],
            game.connection_cost[connection],
            game.opening_cost.copy(),  # a read-only array is another type to numba, and would be compiled for again
            2 * game.pair_cost[can_meet],
            meeting_start,
            index[first],
            index[second],
            mode == "multi",
        )
        constant = 2 * total(game.pair_cost[apart]) * (1 - SUM_ERROR)
        return cls(arrays, group, meeting_pair, connection, game.empty_assignment(), constant)

    @property
    def size(self) -> int:
        return len(self.connection) + len(self.meeting_pair)

    def assignment(self, chosen: Mask) -> Assignment:
        assignment = self.taken.copy()
        assignment[self.connection[chosen]] = True
        return assignment

    def possible(self) -> Mask:
        possible = self.taken.copy()
        possible[self.connection] = True
        return possible

    def restrict(self, keep: Mask, required: Mask, opened: int | Ints | None = None) -> tuple[Problem, Kept] | None:
        """Keep some connections, require some groups and open facilities. None if a required group is left empty."""
        old = self.arrays
        variables = np.bincount(self.group[keep], minlength=len(required))
        if some(required & (variables == 0)):
            return None
        settled = keep & (required & (variables == 1))[self.group]
        free = keep & ~settled
        paid = np.zeros(len(old.opening), dtype=np.bool_)
        paid[old.facility[settled]] = True
        if opened is not None:
            paid[opened] = True

        first, second = old.meeting_first, old.meeting_second
        met = np.zeros(len(old.weight), dtype=np.bool_)
        met[self.meeting_pair[settled[first] & settled[second]]] = True
        live = (keep[first] & keep[second] & ~met[self.meeting_pair]).nonzero()[0]
        meeting_pair, meeting_start = _renumbered(self.meeting_pair[live])
        pairs = self.meeting_pair[live[meeting_start[:-1]]]
        met[pairs] = True  # what is unmet after this is cut for good
        first, second = first[live], second[live]
        index = _ranks(free)

        variables = free.nonzero()[0]
        group, group_start = _renumbered(self.group[variables])
        arrays = Arrays(
            group_start,
            required[self.group[variables[group_start[:-1]]]],
            old.facility[variables],
            old.cost[variables],
            old.opening * ~paid,
            old.weight[pairs],
            meeting_start,
            index[np.where(free[first], first, second)],
            index[np.where(free[second], second, first)],
            old.multi,
        )
        added = total(old.cost[settled]) + total(old.opening[paid]) + total(old.weight[~met])
        constant = (self.constant + added * (1 - SUM_ERROR)) * (1 - EPSILON)
        problem = Problem(arrays, group, meeting_pair, self.connection[variables], self.assignment(settled), constant)
        return problem, Kept(variables, pairs, live)

    def stake(self) -> Floats:
        """For each connection, the weight of the pairs that it could connect."""
        first, second, count = self.arrays.meeting_first, self.arrays.meeting_second, len(self.connection)
        weight = self.arrays.weight[self.meeting_pair]
        return totals(first, weight, count) + totals(second, weight * (first != second), count)


class Domain(NamedTuple):
    """The connections that may be joined and that are, and the agents that must join something (single mode)."""

    possible: Mask
    sure: Mask
    busy: Mask

    @classmethod
    def of(cls, game: Game, possible: Mask) -> Domain:
        return cls(possible, game.empty_assignment(), np.zeros(len(game.agents), np.bool_))


def domain_of(game: Game, problem: Problem) -> Domain:
    busy = np.zeros(len(game.agents), dtype=np.bool_)
    if not problem.arrays.multi:
        busy[game.connection_agent[problem.assignment(problem.arrays.required[problem.group])]] = True
    return Domain(problem.possible(), problem.taken.copy(), busy)


def _renumbered(labels: Ints) -> tuple[Ints, Ints]:
    """Sorted labels as consecutive numbers from 0, and where each begins."""
    begins = np.empty(len(labels) + 1, dtype=np.bool_)
    begins[0] = begins[-1] = True
    begins[1:-1] = labels[1:] != labels[:-1]
    return _ranks(begins[:-1]), begins.nonzero()[0]


def _ranks(chosen: Mask) -> Ints:
    """For each entry, the position among the chosen ones of the last that is not after it."""
    return np.add.accumulate(chosen.astype(np.int64)) - 1
