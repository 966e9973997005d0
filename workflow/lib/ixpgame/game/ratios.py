"""The price of stability, and other ratios to an optimum that may be 0 or known only within bounds."""

import math


def ratio(cost: float, reference: float) -> float:
    """The ratio of a cost to a reference, where 0 / 0 is 1 and anything else over 0 is infinite."""
    if reference > 0:
        return cost / reference
    return math.inf if cost > 0 else 1.0


def pos_interval(optimum: tuple[float, float], best_stable: tuple[float, float]) -> tuple[float, float]:
    """Bounds on the price of stability from (lower, upper) bounds on its terms, within the theorems' [1, 2]."""
    lower = max(1.0, ratio(best_stable[0], optimum[1]))
    return lower, max(lower, min(2.0, ratio(best_stable[1], optimum[0])))
