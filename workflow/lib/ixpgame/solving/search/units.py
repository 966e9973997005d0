"""Restating a game in whole units, where its costs have a common one.

Bounds can then be rounded up, and a game gives the very same search whatever its costs are multiplied by.
"""

from fractions import Fraction

import numpy as np

from ixpgame.game.model import Game, once_per_game, with_costs
from ixpgame.support.arrays import some
from ixpgame.support.tolerances import UNIT_NOISE

LARGEST_MULTIPLE = 1e13
LARGEST_DENOMINATOR = 10**7


def in_units(game: Game) -> tuple[Game, float, bool]:
    """The game divided by a unit, that unit, and whether all costs are now whole."""
    restated, unit, whole = _restate(game)
    return game if restated is None else restated, unit, whole


@once_per_game
def _restate(game: Game) -> tuple[Game | None, float, bool]:
    """None stands for the game itself, which would otherwise never be freed."""
    costs = np.concatenate([game.opening_cost, game.connection_cost, game.pair_cost])
    costs = costs[costs > 0]
    if not len(costs):
        return None, 1.0, True
    smallest, largest, parts = float(costs.min()), float(costs.max()), 1
    if largest < LARGEST_DENOMINATOR and not some((halves := (2 * costs).astype(np.int64)) != 2 * costs):
        unit = int(np.gcd.reduce(halves)) / 2  # most games have whole costs, and the potential halves some
        return None if unit == 1 else _divided(game, unit), unit, True
    while largest / smallest * parts < LARGEST_MULTIPLE:
        multiple = costs / smallest * parts
        broken = multiple[np.abs(multiple - np.round(multiple)) > UNIT_NOISE * multiple]
        if not len(broken):
            unit = smallest / parts
            return None if unit == 1 and not some(costs % 1) else _divided(game, unit), unit, True
        denominator = Fraction(float(broken.min())).limit_denominator(LARGEST_DENOMINATOR).denominator
        if denominator == 1:
            break
        parts *= denominator
    return None, 1.0, False


def _divided(game: Game, unit: float) -> Game:
    return with_costs(
        game,
        opening_cost=np.rint(game.opening_cost / unit),
        connection_cost=np.rint(game.connection_cost / unit),
        pair_cost=np.rint(game.pair_cost / unit),
    )
