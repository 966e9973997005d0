"""Reductions that keep both the optimum and the value of the linear program."""

from dataclasses import replace

import numpy as np

from ixpgame.game.model import Game, Mode, totals
from ixpgame.optimum.problem import Problem

DEAR = 1.25
"""A capped pair still costs this much more than mending it, so that no optimum of the capped problem cuts it."""


def presolve(game: Game, mode: Mode) -> Problem:
    """Drop connections that cost more than they could save, and cap the pairs that are too dear ever to cut."""
    agents = len(game.agents)
    stake = totals(game.pair_first, game.pair_cost, agents) + totals(game.pair_second, game.pair_cost, agents)
    problem = Problem.of(game, mode, game.connection_cost < 2 * stake[game.connection_agent])
    while True:
        useful = problem.arrays.cost < problem.reach()
        if useful.mean() > 0.98 if len(useful) else True:
            break
        restricted = problem.restrict(useful, problem.arrays.required)
        assert restricted is not None  # nothing is required yet
        problem = restricted[0]
    arrays = problem.arrays
    if not len(arrays.weight):
        return problem

    first, second = arrays.link_first, arrays.link_second
    meeting = arrays.cost[first] + arrays.cost[second] + arrays.opening[arrays.facility[first]]
    mending = np.minimum.reduceat(meeting, arrays.link_start[:-1])
    if mode == "single":  # moving both agents may cut all their other pairs
        agent = game.connection_agent[problem.connection]
        one, other = agent[first[arrays.link_start[:-1]]], agent[second[arrays.link_start[:-1]]]
        both = 2 * (stake[one] + stake[other])
        mending += np.maximum(both - 2 * arrays.weight, 0.0) + 1e-9 * both
    cap = np.where(mending > 0, DEAR * mending, arrays.weight.min())
    return replace(problem, arrays=arrays._replace(weight=np.minimum(arrays.weight, cap)))
