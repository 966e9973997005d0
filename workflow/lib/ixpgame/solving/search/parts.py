"""Splitting what is left of a game into independent parts. Searching them together would multiply their trees."""

from collections.abc import Callable

import numpy as np

from ixpgame.game.costs import meetings
from ixpgame.game.model import Game
from ixpgame.solving.search.incumbent import Incumbent
from ixpgame.solving.search.problem import Problem
from ixpgame.solving.search.turns import Steps, take_turns
from ixpgame.support.arrays import Ints, Mask
from ixpgame.support.tolerances import UNIT_ERROR

SMALL_PART = 60
"""Connections below which a part is not worth a search of its own. Such parts stay together."""
MOST_PARTS = 64


def components(vertices: int, one: Ints, other: Ints) -> Ints:
    """A label for each vertex, which those of one component share."""
    from scipy.sparse import coo_array, csgraph  # slow to import, and not needed by easy games

    graph = coo_array((np.ones(len(one), np.bool_), (one, other)), shape=(vertices, vertices))
    return csgraph.connected_components(graph, directed=False)[1].astype(np.int64)


def part_labels(problem: Problem, among: Mask) -> Ints:
    """A label for each of these connections. Two share one if a group, a pair or an unpaid facility joins them."""
    arrays, variables = problem.arrays, among.nonzero()[0]
    paying = variables[arrays.opening[arrays.facility[variables]] > 0]
    meetings = (among[arrays.meeting_first] & among[arrays.meeting_second]).nonzero()[0]
    groups, facilities = len(arrays.required), len(arrays.opening)
    pair = groups + facilities + problem.meeting_pair[meetings]  # the vertices are the groups, facilities and pairs
    one = problem.group[np.concatenate([arrays.meeting_first[meetings], arrays.meeting_second[meetings], paying])]
    other = np.concatenate([pair, pair, groups + arrays.facility[paying]])
    return components(groups + facilities + len(arrays.weight), one, other)[problem.group[variables]]


def independent_parts(problem: Problem) -> list[Mask]:
    """Sets of the problem's connections, or none if one set would have nearly all of them."""
    count = len(problem.connection)
    if count < 2 * SMALL_PART:
        return []
    label = part_labels(problem, np.ones(count, np.bool_))
    label[np.bincount(label)[label] < max(SMALL_PART, count / MOST_PARTS)] = -1
    labels, sizes = np.unique(label, return_counts=True)
    return [label == one for one in labels] if sizes.max() < 0.9 * count else []


def part_game(game: Game, problem: Problem, part: Mask) -> tuple[Game, Ints]:
    """A part as a game of its own, and its connections in the whole game. What is settled costs nothing in it."""
    free = game.empty_assignment()
    free[problem.connection[part]] = True
    pair, first, second = meetings(game, free | problem.taken)
    pairs = np.setdiff1d(pair[free[first] | free[second]], pair[~(free[first] | free[second])])
    agents = np.unique(np.concatenate([game.pair_first[pairs], game.pair_second[pairs], game.connection_agent[free]]))
    kept = np.flatnonzero(free | (problem.taken & np.isin(game.connection_agent, agents)))
    small = Game(
        tuple(game.agents[agent] for agent in agents.tolist()),
        game.facilities,
        game.opening_cost * (problem.arrays.opening > 0),
        agents.searchsorted(game.connection_agent[kept]),
        game.connection_facility[kept],
        (game.connection_cost * free)[kept],
        agents.searchsorted(game.pair_first[pairs]),
        agents.searchsorted(game.pair_second[pairs]),
        game.pair_cost[pairs],
        game.name,
    )
    return small, kept


def search_parts(best: Incumbent, problem: Problem, parts: list[Mask], search: Callable[[Incumbent], Steps]) -> Steps:
    """The parts take turns. Their costs add up, and so do their bounds."""
    searches = []
    for part in parts:
        game, connections = part_game(best.game, problem, part)
        one = best.for_part(game)
        one.consider((best.assignment | problem.taken)[connections])
        searches.append((one, connections))
    offered = np.inf
    for _ in take_turns([(one, search(one)) for one, _ in searches], best.sharing):
        if (cost := sum(one.upper * one.unit for one, _ in searches)) < offered:
            offered, assignment = cost, problem.taken.copy()
            for one, connections in searches:
                assignment[connections] |= one.assignment
            best.consider(assignment)
        best.prove((problem.constant + sum(one.lower * one.unit for one, _ in searches)) * (1 - UNIT_ERROR))
        if best.finished():
            return
        yield
