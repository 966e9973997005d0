"""Of several equally good stable states, one that is near today."""

import numpy as np
from scipy.optimize import linear_sum_assignment

from ixpgame.game.costs import open_facilities, social_cost
from ixpgame.game.deviations import Incentives
from ixpgame.game.model import Assignment, Game, Mode
from ixpgame.solving.dynamics import settle
from ixpgame.solving.policy.transition.least import pair_changes
from ixpgame.support.arrays import Ints, totals
from ixpgame.support.tolerances import TIE


def nearest_tie(game: Game, mode: Mode, stable: Assignment, today: Assignment) -> Assignment:
    """A stable state that costs no more than this one, and differs from today in as few memberships as we can find.

    It tries where play from today ends, the same groups of members at other facilities, and single agents that stay
    as they are today. So it is the nearest of these, and not always of all ties.
    """
    ceiling = social_cost(game, stable) * (1 + TIE)

    def ties(other: Assignment) -> bool:
        return social_cost(game, other) <= ceiling and Incentives(game, mode, other).is_stable()

    found = [stable, *filter(ties, [_relabelled(game, stable, today), settle(game, mode, today)])]
    best = min(found, key=lambda other: int((other != today).sum()))
    for agent in _indifferent(game, best, today).tolist():
        if ties(staying := np.where(game.connection_agent == agent, today, best)):
            best = staying
    return best


def _indifferent(game: Game, state: Assignment, today: Assignment) -> Ints:
    """The agents that could each go back to today without raising the costs of connections and pairs."""
    agents, movers = len(game.agents), np.unique(game.connection_agent[state != today])
    pairs = totals(np.concatenate([game.pair_first, game.pair_second]), pair_changes(game, state, today)[0], agents)
    rise = totals(game.connection_agent, game.connection_cost * (1.0 * today - state), agents) + 2 * pairs
    return movers[rise[movers] <= TIE * social_cost(game, state)]


def _relabelled(game: Game, state: Assignment, today: Assignment) -> Assignment:
    """Each facility's members moved together to one that costs them as much, keeping the most of today's."""
    count, opened = len(game.facilities), np.flatnonzero(open_facilities(game, state))
    agent, facility = game.connection_agent, game.connection_facility
    members = [np.isin(agent, agent[state & (facility == own)]) for own in opened]
    kept = np.zeros((len(opened), count))
    for row, (own, theirs) in enumerate(zip(opened, members, strict=True)):
        size = totals(facility, theirs, count)
        cost = game.opening_cost + totals(facility, game.connection_cost * theirs, count)
        alike = (size == size[own]) & (cost <= cost[own] * (1 + TIE))
        kept[row] = np.where(alike, totals(facility, today & theirs, count), -np.inf)
    moved = game.empty_assignment()
    for row, target in zip(*linear_sum_assignment(kept, maximize=True), strict=True):
        moved |= members[row] & (facility == target)
    return moved
