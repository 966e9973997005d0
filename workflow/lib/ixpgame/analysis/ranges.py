"""A figure over the draws."""

import numpy as np
from numpy.typing import ArrayLike

from ixpgame.solving.records import Record

SURE = 0.9
"""Summaries and figures name an agent as a winner or a loser only if it is one in this share of the draws."""


def range_of(values: ArrayLike) -> Record:
    low, middle, high = np.quantile(np.asarray(values, dtype=np.float64), [0, 0.5, 1]).tolist()
    return {"median": middle, "low": low, "high": high}
