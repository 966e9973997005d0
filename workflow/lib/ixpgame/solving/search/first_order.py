"""Compiled steps of the primal–dual iteration on a linear program with rows of any kind.

It is the method of `primal_dual`, which is quicker on the paper's program because it knows that program's form.
"""

from typing import NamedTuple

import numpy as np

from ixpgame.support.arrays import Floats, Index, Ints, Mask
from ixpgame.support.kernels import kernel


class Linear(NamedTuple):
    """Minimise `cost · x` over [0, 1], with `x[low] ≤ x[high]` for each *order* and `value · x ≤ limit` for each row.

    The columns from `group_start` to `group_end` add up to at most 1, or to exactly 1 if the group is `required`.
    """

    cost: Floats
    step: Floats
    group_start: Index
    group_end: Index
    required: Mask
    low: Index
    high: Index
    order_step: Floats
    row_start: Index
    column: Index
    value: Floats
    limit: Floats
    row_step: Floats


class Estimate(NamedTuple):
    """A point, and the multipliers of the orders and rows."""

    point: Floats
    order: Floats
    row: Floats


@kernel(fastmath=True, inline=True)
def _project(program: Linear, new: Floats) -> None:
    """Each group onto its simplex, in the metric of the steps, by Michelot's method."""
    step = program.step
    for group in range(len(program.required)):
        begin, end = program.group_start[group], program.group_end[group]
        mass, slope, count = 0.0, 0.0, 0
        for c in range(begin, end):
            above = new[c] > 0
            mass += above * new[c]
            slope += above * step[c]
            count += above
        if mass <= 1:
            if not program.required[group]:
                continue
            mass, slope, count = 0.0, 0.0, 0
            for c in range(begin, end):
                mass += new[c]
                slope += step[c]
                count += 1
        while True:
            level, before = (mass - 1) / slope, count
            if count == 1:
                break
            mass, slope, count = 0.0, 0.0, 0
            for c in range(begin, end):
                above = new[c] > level * step[c]
                mass += above * new[c]
                slope += above * step[c]
                count += above
            if count >= before or count == 0:
                break
        for c in range(begin, end):
            new[c] -= level * step[c]


@kernel(fastmath=True)
def advance(program: Linear, balance: float, now: Estimate, anchor: Estimate, begin: int, end: int, last: int) -> None:
    """Run steps `begin` to `end` of an epoch. Step `last` is a plain one, so that it ends on a feasible estimate."""
    point, order, row = now
    home_point, home_order, home_row = anchor
    cost, step, low, high, order_step = program.cost, program.step, program.low, program.high, program.order_step
    start, column, value, limit = program.row_start, program.column, program.value, program.limit
    gradient, ahead = np.empty(len(cost)), np.empty(len(cost))
    for c in range(len(cost)):
        gradient[c] = cost[c]
    for r in range(len(order)):
        gradient[low[r]] += order[r]
        gradient[high[r]] -= order[r]
    for r in range(len(row)):
        for entry in range(start[r], start[r + 1]):
            gradient[column[entry]] += row[r] * value[entry]
    for turn in range(begin, end):
        home = 1 / (turn + 2)
        forward, back = 2 * (1 - home), home - 1
        if turn == last:
            forward, back, home = 1.0, 0.0, 0.0
        for c in range(len(cost)):
            ahead[c] = point[c] - step[c] * gradient[c] / balance
        _project(program, ahead)
        for c in range(len(cost)):
            plain = min(max(ahead[c], 0.0), 1.0)
            ahead[c] = 2 * plain - point[c]
            point[c] = forward * plain + back * point[c] + home * home_point[c]
            gradient[c] = cost[c]
        for r in range(len(order)):
            one, other = low[r], high[r]
            plain = max(order[r] + balance * order_step[r] * (ahead[one] - ahead[other]), 0.0)
            order[r] = pull = forward * plain + back * order[r] + home * home_order[r]
            gradient[one] += pull
            gradient[other] -= pull
        for r in range(len(row)):
            excess = -limit[r]
            for entry in range(start[r], start[r + 1]):
                excess += value[entry] * ahead[column[entry]]
            plain = max(row[r] + balance * program.row_step[r] * excess, 0.0)
            row[r] = pull = forward * plain + back * row[r] + home * home_row[r]
            if pull != 0:
                for entry in range(start[r], start[r + 1]):
                    gradient[column[entry]] += pull * value[entry]


@kernel(brief=True)
def reduced_costs(program: Linear, now: Estimate, margin: float) -> tuple[Floats, Floats, Floats]:
    """Each column's reduced cost less `margin` times the size of its terms, for any multipliers at all.

    Also returns what each group's cheapest variable costs, by column, and the columns' terms in the lower bound.
    """
    reduced, cheapest = np.empty(len(program.cost)), np.empty(len(program.cost))
    for c in range(len(reduced)):
        reduced[c] = program.cost[c] - margin * abs(program.cost[c])
    for r in range(len(now.order)):
        pull = max(now.order[r], 0.0)
        reduced[program.low[r]] += pull * (1 - margin)
        reduced[program.high[r]] -= pull * (1 + margin)
    for r in range(len(now.row)):
        if now.row[r] > 0:
            for entry in range(program.row_start[r], program.row_start[r + 1]):
                term = now.row[r] * program.value[entry]
                reduced[program.column[entry]] += term - margin * abs(term)
    terms = np.empty(len(reduced))
    for c in range(len(reduced)):
        terms[c] = cheapest[c] = min(reduced[c], 0.0)
    for group in range(len(program.required)):
        least = np.inf if program.required[group] else 0.0
        for c in range(program.group_start[group], program.group_end[group]):
            least = min(least, reduced[c])
        for c in range(program.group_start[group], program.group_end[group]):
            cheapest[c], terms[c] = least, 0.0
        terms[program.group_start[group]] = least
    return reduced, cheapest, terms


@kernel(brief=True)
def restricted_rows(
    start: Ints, column: Ints, value: Floats, limit: Floats, place: Ints, fixed: Floats, margin: float
) -> tuple[Ints, Index, Index, Floats, Floats, bool]:
    """The rows that still bind, over the free columns, and whether each can be met at all.

    `place` is a free column's new number, and -1 for one that has the value `fixed`.
    """
    kept, new_start = np.empty(len(limit), np.int64), np.zeros(len(limit) + 1, np.uint32)
    new_column, new_value, new_limit = np.empty(len(column), np.uint32), np.empty(len(column)), np.empty(len(limit))
    rows, size, feasible = 0, 0, True
    for r in range(len(limit)):
        room, least, most, end, scale = limit[r], 0.0, 0.0, size, abs(limit[r])
        for entry in range(start[r], start[r + 1]):
            c, amount = column[entry], value[entry]
            scale += abs(amount)
            if place[c] < 0:
                room -= amount * fixed[c]
            else:
                new_column[end], new_value[end] = place[c], amount
                least, most, end = least + min(amount, 0.0), most + max(amount, 0.0), end + 1
        room += margin * scale
        feasible &= least <= room
        if most > room and end > size:
            kept[rows], new_limit[rows], size = r, room, end
            rows += 1
            new_start[rows] = size
    return kept[:rows], new_start[: rows + 1], new_column[:size], new_value[:size], new_limit[:rows], feasible
