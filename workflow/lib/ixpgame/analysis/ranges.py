"""A figure over the draws, and its text."""

import numpy as np
from numpy.typing import ArrayLike

from ixpgame.analysis.views import View
from ixpgame.solving.records import Record
from ixpgame.support.wording import amount, number

SURE = 0.9
"""Summaries and figures name an agent as a winner or a loser only if it is one in this share of the draws."""


class Range(View):
    """Over the draws: the median, the least and the greatest."""

    median: float
    low: float
    high: float


def ranged(found: Record, plus: str = "") -> str:
    """The median, with the range if there is one. Figures that differ between draws are whole or get three digits."""
    values = [found[key] for key in ("median", "low", "high")]
    if found["low"] != found["high"]:
        values = [round(value) if 100 <= abs(value) < 1e4 else float(number(value, 3)) for value in values]
    middle, low, high = (plus * (value > 0) + amount(value) for value in values)
    return middle if found["low"] == found["high"] else f"{middle} ({low} to {high})"


def range_of(values: ArrayLike) -> Record:
    low, middle, high = np.quantile(np.asarray(values, dtype=np.float64), [0, 0.5, 1]).tolist()
    return {"median": middle, "low": low, "high": high}
