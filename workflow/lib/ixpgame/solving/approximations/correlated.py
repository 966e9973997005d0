"""Correlated rounding, the paper's Algorithm 2, for multi mode.

With probability at least 0.7 it costs at most 20 ln(10n) times the fractional point, for n agents (Theorem 7.3).
"""

import math

import numpy as np

from ixpgame.game.model import Assignment, Game
from ixpgame.support.arrays import Floats
from ixpgame.support.registry import algorithm

SUCCESS_RATE = 0.7


def _logarithm(game: Game) -> float:
    return math.log(10 * max(len(game.agents), 1))


def guarantee(game: Game) -> float:
    """Return the factor 20 ln(10n) from the proof of Theorem 7.3."""
    return 20 * _logarithm(game)


@algorithm(name="correlated", modes=("multi",), guarantee=guarantee, random=True)
def round_correlated(game: Game, point: Floats, rng: np.random.Generator) -> Assignment:
    """Join what any of ⌈4 ln(10n)⌉ rounds joins. In each, a facility draws a threshold and takes all above it."""
    thresholds = rng.random((math.ceil(4 * _logarithm(game)), len(game.facilities)))
    return point > thresholds.min(axis=0)[game.connection_facility]
