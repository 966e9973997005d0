"""Rounds a generated game's costs, which keeps them easy to read and lets the solver round its bounds."""

import numpy as np
from numpy.typing import ArrayLike

from ixpgame.support.arrays import Floats

TOTAL = 0.01
"""The share by which rounding may change the sum of the costs."""
EACH = 0.05
"""The share of that sum to which the single changes may add up, whatever their signs."""


def rounded(costs: ArrayLike, *, keep_positive: bool = False) -> Floats:
    """Costs of one kind as whole numbers, or with the fewest decimals that keep them true to their formula.

    With `keep_positive`, a positive cost is at least one unit of the last digit.
    """
    exact = np.asarray(costs, dtype=np.float64)
    for decimals in range(16):
        near = np.round(exact, decimals)
        if keep_positive:
            near[(near == 0) & (exact > 0)] = 1 / 10**decimals
        errors = near - exact
        if abs(errors.sum()) <= TOTAL * exact.sum() and np.abs(errors).sum() <= EACH * exact.sum():
            return near
    return exact
