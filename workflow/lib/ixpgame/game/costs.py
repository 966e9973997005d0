"""The social cost of an assignment (section 3), and the potential that differs from it in the weight of cut pairs.

Every figure is a sum of non-negative terms, so none suffers cancellation.
"""

import numpy as np

from ixpgame.game.model import Assignment, Game
from ixpgame.support.arrays import Ints, Mask
from ixpgame.support.kernels import kernel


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


def meetings(game: Game, among: Mask) -> tuple[Ints, Ints, Ints]:
    """Each way in which a pair meets at a facility over the given connections: the pair, and its two connections."""
    chosen = among.nonzero()[0]
    start = chosen.searchsorted(game.adjacency.connection_start)
    pair, left, right = _shared(start, game.connection_facility[chosen], game.pair_first, game.pair_second)
    return pair, chosen[left], chosen[right]


def cut_pairs(game: Game, assignment: Assignment) -> Mask:
    """A flag for each pair: whether its agents share no facility, and so both pay its cost."""
    cut = np.ones(len(game.pair_cost), dtype=np.bool_)
    cut[meetings(game, assignment)[0]] = False
    return cut


def open_facilities(game: Game, assignment: Assignment) -> Mask:
    """A flag for each facility: whether it is open, which it is if some agent joins it."""
    is_open = np.zeros(len(game.facilities), dtype=np.bool_)
    is_open[game.connection_facility[assignment]] = True
    return is_open


def potential(game: Game, assignment: Assignment, alpha: float = 1.0) -> float:
    """The potential Φ_α: opening and connection costs, plus α times the cost of each cut pair."""
    return float(
        game.opening_cost[open_facilities(game, assignment)].sum()
        + game.connection_cost[assignment].sum()
        + alpha * game.pair_cost[cut_pairs(game, assignment)].sum()
    )


def social_cost(game: Game, assignment: Assignment) -> float:
    """The social cost c(s): the opening costs plus every agent's own cost, so that a cut pair counts twice."""
    return potential(game, assignment, 2.0)


def worst_stable_cost(game: Game) -> float:
    """The cost of the worst stable state, which is the empty one: no stable agent pays more than it would alone."""
    return 2 * float(game.pair_cost.sum())
