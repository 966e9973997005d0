"""The witness states s⁰, s¹ and s² from the proof of Theorem 5.3, in single mode.

One of them has a small potential, which bounds the price of stability by the subsidy (Lemma 5.3.1).
"""

from dataclasses import dataclass

import numpy as np

from ixpgame.game.costs import potential
from ixpgame.game.deviations import Incentives
from ixpgame.game.model import Assignment, Game
from ixpgame.support.arrays import totals


@dataclass(frozen=True, eq=False)
class Witnesses:
    """The three states, their potentials without opening costs, and B: the sum of the best-response own costs."""

    assignments: tuple[Assignment, ...]
    potentials: tuple[float, ...]
    response_cost: float


def witness_states(game: Game, optimum: Assignment) -> Witnesses:
    """Build the three states from an optimum.

    In s⁰ all agents play their best responses, in s¹ those that move to a later facility, and in s² the others.
    """
    state = Incentives(game, "single", optimum)
    own, joining, leaving = state.outlook[:3]
    best_cost, responses = np.minimum(own, joining), optimum.copy()
    for connection in np.flatnonzero(state.values()[0] < 0).tolist():
        agent = int(game.connection_agent[connection])
        found = state.responses(agent)
        responses[found.connections], best_cost[agent] = found.leaving(connection), leaving[connection]

    before, after = (
        totals(game.connection_agent, (game.connection_facility + 1.0) * joined, len(game.agents))
        for joined in (optimum, responses)
    )
    rising = (after > before)[game.connection_agent]
    states = (responses, np.where(rising, responses, optimum), np.where(rising, optimum, responses))
    free = game.rescaled(opening=0.0)
    return Witnesses(states, tuple(potential(free, joined) for joined in states), float(best_cost.sum()))
