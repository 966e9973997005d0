"""The circulation networks in the proof of Theorem 5.1, one for each facility.

Only a pair that shares no other facility gets an edge. So its payments stay within its cost in all, which the paper's
network does not ensure in multi mode (Theorem 6.5). The proof carries over, as a departure hurts only such pairs.
"""

import hashlib
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ixpgame.game.costs import meetings
from ixpgame.game.deviations import Incentives
from ixpgame.support.arrays import Floats, Ints, starts


class Edges(NamedTuple):
    """A network's edges: the two ends of each, as positions among the members, and its pair cost."""

    first: Ints
    second: Ints
    capacity: Floats


@dataclass(frozen=True, eq=False)
class FacilityNetwork:
    """One facility's members as nodes, and the pairs among them as edges that carry payments either way."""

    members: Ints
    """The members' connections to the facility."""
    supply: Floats
    """Each member's Q. A negative one is a demand."""
    error: Floats
    """The rounding error to allow for in each supply."""
    edges: Edges

    @cached_property
    def digest(self) -> bytes:
        """A digest of all that the network's flow depends on."""
        return hashlib.sha256(b"|".join(part.tobytes() for part in (self.supply, self.error, *self.edges))).digest()


def members_of(state: Incentives, facilities: Ints) -> list[Ints]:
    """List the connections in use at each of these facilities."""
    facility, joined = state.game.connection_facility, state.assignment.nonzero()[0]
    start = starts(facility[joined], len(state.game.facilities))
    joined = joined[facility[joined].argsort(kind="stable")]
    return [joined[start[k] : start[k + 1]] for k in facilities.tolist()]


def facility_networks(state: Incentives, value: Floats, error: Floats) -> list[FacilityNetwork]:
    """Build the network of each facility at which some member must be paid to stay, from `state.values()`."""
    game, facility = state.game, state.game.connection_facility
    needy = np.bincount(facility[value < 0]).nonzero()[0]
    if not len(needy):
        return []
    pair, first, second = meetings(game, state.assignment)
    sole = ((np.bincount(pair)[pair] == 1) & (game.pair_cost[pair] > 0)).nonzero()[0]
    sole = sole[facility[first[sole]].argsort(kind="stable")]
    start = starts(facility[first[sole]], len(game.facilities))
    networks = []
    for k, members in zip(needy.tolist(), members_of(state, needy), strict=True):
        here = sole[start[k] : start[k + 1]]
        edges = Edges(members.searchsorted(first[here]), members.searchsorted(second[here]), game.pair_cost[pair[here]])
        networks.append(FacilityNetwork(members, value[members], error[members], edges))
    return networks
