"""Kleinberg–Tardos rounding, for single mode (J. Kleinberg and É. Tardos, JACM 49(5), 2002).

Joining nothing is one more label, which connects nobody. With free facilities the expected cost is at most twice the
point's (Theorem 7.1). Opening costs grow by O(log n) in expectation, as there are O(m log n) phases of which each
opens facility k with probability at most x(k) / (m + 1).
"""

import numpy as np

from ixpgame.game.costs import meetings
from ixpgame.game.model import Assignment, Game
from ixpgame.support.arrays import Floats, Ints, dot, some, starts, totals
from ixpgame.support.kernels import kernel
from ixpgame.support.registry import algorithm
from ixpgame.support.tolerances import PROBABILITY_NOISE

GUARANTEE = 2.0


def guarantee(game: Game) -> float | None:
    """Return the factor 2 of Theorem 7.1, or None if a facility has an opening cost."""
    return None if some(game.opening_cost) else GUARANTEE


def _idle(game: Game, point: Floats) -> Floats:
    """Return each agent's fraction of the label that joins nothing."""
    return np.maximum(1 - totals(game.connection_agent, point, len(game.agents)), 0.0)


@kernel
def _phases(start: Ints, agent: Ints, mass: Floats, labels: Ints, thresholds: Floats, given: Ints) -> None:
    for phase in range(len(labels)):
        for entry in range(start[labels[phase]], start[labels[phase] + 1]):
            if given[agent[entry]] < 0 and mass[entry] > thresholds[phase]:
                given[agent[entry]] = entry


def expected_cost(game: Game, point: Floats) -> float:
    """Compute the exact expectation of the rounding's cost, apart from opening costs.

    The first phase that labels either agent of a pair labels both, or one; the other then follows its own marginals.
    """
    idle, pairs = _idle(game, point), len(game.pair_cost)
    pair, first, second = meetings(game, point > 0)
    one, other = point[first], point[second]
    both = np.minimum(one, other)
    either = 2 - totals(pair, both, pairs) - np.minimum(idle[game.pair_first], idle[game.pair_second])
    apart = 1 - totals(pair, both + (one - both) * other + (other - both) * one, pairs) / either
    return dot(game.connection_cost, point) + 2 * dot(game.pair_cost, np.where(apart > PROBABILITY_NOISE, apart, 0.0))


@algorithm(name="kleinberg_tardos", modes=("single",), guarantee=guarantee, random=True, expected_cost=expected_cost)
def round_kleinberg_tardos(game: Game, point: Floats, rng: np.random.Generator) -> Assignment:
    """Round in phases. Each draws a label and a threshold, and gives the label to every unlabelled agent above it."""
    agents, none = len(game.agents), len(game.facilities)
    mass = np.concatenate([point, _idle(game, point)])
    label = np.concatenate([game.connection_facility, np.full(agents, none)])
    agent = np.concatenate([game.connection_agent, np.arange(agents)])
    entries = mass.nonzero()[0]
    entries = entries[label[entries].argsort(kind="stable")]
    start, agent, mass = starts(label[entries], none + 1), agent[entries], mass[entries]
    given = np.full(agents, -1, dtype=np.int64)
    while some(given < 0):
        batch = 8 * (none + 1)
        _phases(start, agent, mass, rng.integers(0, none + 1, batch), rng.random(batch), given)
    chosen, assignment = entries[given], game.empty_assignment()
    assignment[chosen[chosen < len(point)]] = True
    return assignment
