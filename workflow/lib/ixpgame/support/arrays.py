"""Types of arrays, and sums over groups of their entries."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Index: TypeAlias = NDArray[np.uint32]
"""Quicker than `Ints` in compiled code, which need not look for negative ones."""
Mask: TypeAlias = NDArray[np.bool_]


def starts(group: Ints, groups: int) -> Ints:
    """Where each group begins once the entries are sorted by group, followed by the number of entries."""
    start = np.zeros(groups + 1, dtype=np.int64)
    np.add.accumulate(np.bincount(group, minlength=groups), out=start[1:])
    return start


def total(values: Floats) -> float:
    """The same as `values.sum()`, whose detour through Python takes longer than a small game's sum."""
    return float(np.add.reduce(values))


def some(values: NDArray[Any]) -> bool:
    """The same as `values.any()`, in a third of the time for a small game."""
    return bool(np.count_nonzero(values))


def same(one: Mask, other: Mask) -> bool:
    """Whether two masks are equal."""
    return one.tobytes() == other.tobytes()


def totals(group: Ints | Index, values: Floats | Mask, groups: int) -> Floats:
    """The sum of the values in each group."""
    return np.bincount(group, values, groups).astype(np.float64, copy=False)


def dot(one: Floats, other: Floats) -> float:
    """On one thread. numpy's own product uses every core, and its rounding depends on their number."""
    return total(one * other)


def typical(values: Floats | Ints) -> float:
    """The median of the positive values, or 1 if there is none."""
    return float(np.median(values[values > 0])) if values.any() else 1.0
