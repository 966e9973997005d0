"""Reductions that keep both the optimum and the value of the linear program."""

from dataclasses import replace

import numpy as np

from ixpgame.game.costs import stakes
from ixpgame.game.model import Game, Mode, once_per_game
from ixpgame.solving.search.problem import Problem
from ixpgame.support.arrays import Floats, Mask, some, total, totals
from ixpgame.support.tolerances import PROVEN_GAP, VERIFICATION

DEAR = 1.25
"""A capped pair still costs this much more than mending it, so that no optimum of the capped problem cuts it."""
DOMINANCE_SIZE = 2_000_000
"""Agents times facilities up to which the facilities are compared."""


@once_per_game
def _stakes(game: Game) -> Floats:
    """Twice each agent's pair costs: the most that its variable can save society."""
    graph = game.adjacency
    return 2 * totals(graph.partner, graph.partner_cost, len(game.agents))


@once_per_game
def sufficient(game: Game) -> Mask:
    """The connections to a facility that is for everybody at least as cheap as each other one, or else all.

    Moving everybody there, and letting in whoever then wants to join, raises neither the social cost nor the subsidy.
    So they suffice for the optimum, its least subsidy, the best stable state and every budget.
    """
    facility, agent = game.connection_facility, game.connection_agent
    cheapest = np.full(len(game.agents), np.inf)
    np.minimum.at(cheapest, agent, game.connection_cost)
    served = totals(facility, game.connection_cost == cheapest[agent], len(game.facilities))
    best = served == np.count_nonzero(np.isfinite(cheapest))
    if some(best):
        best &= game.opening_cost == game.opening_cost.min()
    return facility == best.argmax() if some(best) else ~game.empty_assignment()


@once_per_game
def undominated(game: Game) -> Mask:
    """The connections to the facilities that no other dominates, by being as cheap to open and for each agent.

    They contain an optimum. They need not contain the best stable state, as a merged facility tempts others' members.
    """
    kept = np.ones(len(game.facilities), np.bool_)
    if len(game.agents) * len(kept) <= DOMINANCE_SIZE:
        cost = np.full((len(game.agents) + 1, len(kept)), np.inf)
        cost[0], cost[game.connection_agent + 1, game.connection_facility] = game.opening_cost, game.connection_cost
        for k in reversed(range(len(kept))):
            rows, rivals = (cost[:, k] < np.inf).nonzero()[0][:, None], kept.nonzero()[0]
            for tried in (rows[:20], rows[20:]):
                if len(rivals) > 1:
                    rivals = rivals[(cost[tried, rivals] <= cost[tried, k]).all(axis=0)]
            kept[k] = len(rivals) == 1
    return kept[game.connection_facility]


def without_useless_connections(game: Game, mode: Mode, among: Mask | None = None, *, ties: bool = False) -> Problem:
    """Drop the connections that cost at least what they could save, as long as that finds many.

    With `ties` those stay that may save just what they cost, unless that is nothing. Every optimum then remains, apart
    from its memberships that meet no partner, and these never lower a subsidy.
    """

    def pays(cost: Floats, saving: Floats) -> Mask:
        return cost < saving * (1 + VERIFICATION * ties)

    among = sufficient(game) if among is None else among
    among = among & pays(game.connection_cost, _stakes(game)[game.connection_agent])
    while True:
        useful = pays(game.connection_cost, 2 * stakes(game, among))
        if np.count_nonzero(useful) >= 0.98 * np.count_nonzero(among):
            return Problem.of(game, mode, among)
        among = useful


def with_capped_pairs(game: Game, problem: Problem) -> Problem:
    """Lower the weight of each pair that is too dear ever to cut, to a little more than it costs to connect it."""
    arrays = problem.arrays
    if not len(arrays.weight):
        return problem
    first, second, head = arrays.meeting_first, arrays.meeting_second, arrays.meeting_start[:-1]
    meeting = arrays.cost[first] + arrays.cost[second] + arrays.opening[arrays.facility[first]]
    mending = np.minimum.reduceat(meeting, head)
    if not arrays.multi:  # moving both agents may cut all their other pairs
        stake = _stakes(game)[game.connection_agent[problem.connection]]
        both = stake[first[head]] + stake[second[head]]
        mending += np.maximum(both - 2 * arrays.weight, 0.0) + PROVEN_GAP * both
    floor = total(mending) / len(mending) or np.inf  # a weight near 0 would hardly move the iteration
    return replace(problem, arrays=arrays._replace(weight=np.minimum(arrays.weight, np.maximum(DEAR * mending, floor))))
