"""Threshold rounding, the paper's Algorithm 1, for multi mode.

It costs at most m + 1 times the fractional point, for m facilities (Theorem 7.2).
"""

from ixpgame.game.model import Assignment, Game
from ixpgame.support.arrays import Floats
from ixpgame.support.registry import algorithm
from ixpgame.support.tolerances import POINT_SLACK


def guarantee(game: Game) -> float:
    """Return the factor m + 1 of Theorem 7.2."""
    return len(game.facilities) + 1.0


@algorithm(name="threshold", modes=("multi",), guarantee=guarantee, random=False)
def round_by_threshold(game: Game, point: Floats, rng: object = None) -> Assignment:
    """Join wherever the point is at least 1 / (m + 1)."""
    return point * guarantee(game) >= 1 - POINT_SLACK
