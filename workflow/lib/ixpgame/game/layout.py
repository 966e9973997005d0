"""Who can meet whom, and where: the indices that follow from a game's connections and pairs, whatever they cost."""

from functools import cached_property

import numpy as np

from ixpgame.support.arrays import Ints, Mask, starts
from ixpgame.support.kernels import kernel
from ixpgame.support.read_only import frozen

FEW_VISITS = 4_000
"""Up to this many `visits`, picking from a list of all meetings is quicker than finding the wanted ones afresh."""


@kernel
def _shared(start: Ints, facility: Ints, first: Ints, second: Ints) -> tuple[Ints, Ints, Ints]:
    """The facilities that each pair shares, by merging the two agents' sorted lists."""
    room = 0
    for pair in range(len(first)):
        room += min(start[first[pair] + 1] - start[first[pair]], start[second[pair] + 1] - start[second[pair]])
    pairs, lefts, rights = np.empty(room, np.int64), np.empty(room, np.int64), np.empty(room, np.int64)
    count = 0
    for pair in range(len(first)):
        left, right = start[first[pair]], start[second[pair]]
        while left < start[first[pair] + 1] and right < start[second[pair] + 1]:
            here, there = facility[left], facility[right]
            if here == there:
                pairs[count], lefts[count], rights[count] = pair, left, right
                count += 1
            left += here <= there
            right += there <= here
    return pairs[:count], lefts[:count], rights[:count]


class Layout:
    """Agent i's connections are the range `connection_start[i:i+2]`, and its partners that of `partner_start`."""

    def __init__(self, agents: int, agent: Ints, facility: Ints, first: Ints, second: Ints) -> None:
        self._facility, self._first, self._second = facility, first, second
        owner = np.concatenate([second, first])
        order = owner.argsort(kind="stable")
        self.connection_start, self.partner_start = frozen(starts(agent, agents)), frozen(starts(owner, agents))
        self.partner = frozen(np.concatenate([first, second])[order])
        self.partner_pair = order % max(len(first), 1)
        self.visits = int((self.connection_start[1:] - self.connection_start[:-1])[self.partner].sum())
        """The connections of each agent's partners, over all agents. The work of a pass over the game grows with it."""

    def meetings(self, among: Mask) -> tuple[Ints, Ints, Ints]:
        """Each way in which a pair meets at a facility over the given connections: the pair and its two connections."""
        if self.visits > FEW_VISITS:
            return self._found(among)
        pair, left, right = self._all
        chosen = (among[left] & among[right]).nonzero()[0]
        return pair[chosen], left[chosen], right[chosen]

    @cached_property
    def _all(self) -> tuple[Ints, Ints, Ints]:
        return self._found(np.ones(len(self._facility), np.bool_))

    def _found(self, among: Mask) -> tuple[Ints, Ints, Ints]:
        chosen = among.nonzero()[0]
        start = chosen.searchsorted(self.connection_start)
        pair, left, right = _shared(start, self._facility[chosen], self._first, self._second)
        return pair, chosen[left], chosen[right]
