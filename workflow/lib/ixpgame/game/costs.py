"""The social cost of an assignment (section 3), and the potential that differs from it in the weight of cut pairs.

Every figure is a sum of non-negative terms, so none suffers cancellation.
"""

import numpy as np

from ixpgame.game.model import Assignment, Game, once_per_game
from ixpgame.support.arrays import Floats, Ints, Mask, total, totals

REMEMBERED_BYTES = 2_000
"""Of assignments: some dozens of a small game's, and one of a large game's."""


@once_per_game
def _recent(_game: Game) -> dict[bytes, tuple[float, float]]:
    """The sums of a game's latest assignments, as each part of a result asks about the same few."""
    return {}


def meetings(game: Game, among: Mask) -> tuple[Ints, Ints, Ints]:
    """Each way in which a pair meets at a facility over the given connections: the pair, and its two connections."""
    return game.layout.meetings(among)


def stakes(game: Game, among: Mask) -> Floats:
    """For each of the given connections, the pair costs that it could save its agent if there were no others."""
    pair, first, second = meetings(game, among)
    weight = game.pair_cost[pair]
    return totals(first, weight, len(among)) + totals(second, weight, len(among))


def cut_pairs(game: Game, assignment: Assignment) -> Mask:
    """A flag for each pair: whether its agents share no facility, and so both pay its cost."""
    met = np.zeros(len(game.pair_cost), dtype=np.bool_)
    met[meetings(game, assignment)[0]] = True
    return ~met


def open_facilities(game: Game, assignment: Assignment) -> Mask:
    """A flag for each facility: whether it is open, which it is if some agent joins it."""
    is_open = np.zeros(len(game.facilities), dtype=np.bool_)
    is_open[game.connection_facility[assignment]] = True
    return is_open


def potential(game: Game, assignment: Assignment, alpha: float = 1.0) -> float:
    """The potential Φ_α: opening and connection costs, plus α times the cost of each cut pair."""
    key, recent = assignment.tobytes(), _recent(game)
    if (sums := recent.get(key)) is None:
        if len(recent) * len(key) > REMEMBERED_BYTES:
            recent.clear()
        fixed = total(game.opening_cost[open_facilities(game, assignment)]) + total(game.connection_cost[assignment])
        sums = recent[key] = fixed, total(game.pair_cost[cut_pairs(game, assignment)])
    return sums[0] + float(alpha) * sums[1]


def social_cost(game: Game, assignment: Assignment) -> float:
    """The social cost c(s): the opening costs plus every agent's own cost, so that a cut pair counts twice."""
    return potential(game, assignment, 2.0)


def worst_stable_cost(game: Game) -> float:
    """The cost of the worst stable state, which is the empty one: no stable agent pays more than it would alone."""
    return 2 * total(game.pair_cost)
