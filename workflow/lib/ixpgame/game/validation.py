"""The checks that a game's arrays are an instance of the model: costs in range, and each connection and pair once."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from ixpgame.support.arrays import Floats, Ints, some
from ixpgame.support.errors import InputError
from ixpgame.support.read_only import numbers

LARGEST_COST = 1e100
SMALLEST_COST = 1e-100
"""The limits of a cost other than 0, so that no sum, product or ratio of costs leaves the range of a float."""


def checked_indices(values: ArrayLike, count: int) -> Ints:
    """The values as indices below `count`."""
    index = np.asarray(values)
    if index.ndim != 1 or not (index.dtype.kind in "iu" or (index.dtype.kind == "f" and (index % 1 == 0).all())):
        raise InputError("indices must be a list of whole numbers")
    if len(index) and not (index.min() >= 0 and index.max() < count):
        raise InputError("an index names no agent or facility")
    return index.astype(np.int64, copy=False)


def checked_costs(values: ArrayLike, count: int, kind: str, owner: Callable[[int], str]) -> Floats:
    """The values as costs within the limits. `owner` says whose a row is, for the error."""
    costs = numbers(values, f"{kind} costs")
    if costs.shape != (count,):
        raise InputError(f"expected {count} {kind} costs")
    valid = (costs == 0) | ((costs >= SMALLEST_COST) & (costs <= LARGEST_COST))
    if some(~valid):
        row = int(valid.argmin())
        raise InputError(
            f"{kind} cost {costs[row]} is not 0 or between {SMALLEST_COST} and {LARGEST_COST}: that of {owner(row)}"
        )
    return costs + 0.0 if some(np.signbit(costs)) else costs  # turns -0.0 into 0.0


def checked_rows(
    columns: Sequence[ArrayLike], left_names: Sequence[str], right_names: Sequence[str], kind: str
) -> tuple[Ints, Ints, Floats]:
    """The checked columns of connections or pairs: two of indices and one of costs."""
    left, right = checked_indices(columns[0], len(left_names)), checked_indices(columns[1], len(right_names))
    if len(left) != len(right):
        raise InputError(f"the columns of the {kind}s differ in length")
    if kind == "pair" and some(left == right):
        raise InputError(f"agent {left_names[left[left == right][0]]!r} is paired with itself")

    def owner(row: int) -> str:
        return f"{left_names[left[row]]!r} and {right_names[right[row]]!r}"

    return left, right, checked_costs(columns[2], len(left), kind, owner)


def sorted_rows(
    left: Ints, right: Ints, cost: Floats, left_names: Sequence[str], right_names: Sequence[str], kind: str
) -> tuple[Ints, Ints, Floats]:
    """The rows in the order of their indices. A row that is repeated with the same cost counts once."""
    order = np.argsort(left * len(right_names) + right, kind="stable")
    left, right, cost = left[order], right[order], cost[order]
    repeat = np.flatnonzero((left[1:] == left[:-1]) & (right[1:] == right[:-1])) + 1
    for row in repeat[cost[repeat] != cost[repeat - 1]]:
        raise InputError(f"the {kind} of {left_names[left[row]]!r} and {right_names[right[row]]!r} has two costs")
    if not len(repeat):
        return left, right, cost
    return np.delete(left, repeat), np.delete(right, repeat), np.delete(cost, repeat)


def is_sorted(left: Ints, right: Ints, width: int) -> bool:
    """Whether the rows are in order, with none repeated."""
    key = left * width + right
    return bool((key[1:] > key[:-1]).all())
