"""Compiled steps of the primal–dual iteration on the linear program, and the bound that any dual point gives.

The dual charges each pair an amount of at most its weight (in single mode, all of it). At each meeting, half of that
plus a `tilt` is credited to the first connection and the rest to the second. Each opening cost is split into `share`s.
The iteration is the diagonally preconditioned method of Pock and Chambolle (2011), reflected and anchored as in Lu
and Yang's restarted Halpern scheme (2024). A step takes time in proportion to the connections and meetings.
"""

from typing import NamedTuple

import numpy as np

from ixpgame.solving.search.problem import Arrays
from ixpgame.support.arrays import Floats, Index, Ints, Mask
from ixpgame.support.kernels import kernel
from ixpgame.support.tolerances import EPSILON, LEVEL_CHANGE, SUM_ERROR


class Iterate(NamedTuple):
    point: Floats
    share: Floats
    amount: Floats
    tilt: Floats


class StepSizes(NamedTuple):
    """Step sizes before the balance between primal and dual is applied, and the indices in their quickest form."""

    variable: Floats
    share: Floats
    meeting: Floats
    """The weight of the meeting's pair, which is also its step."""
    facility: Index
    first: Index
    second: Index
    pair: Index


@kernel(allocates=False)
def _onto_simplices(start: Ints, required: Mask, new: Floats) -> None:
    """Project each group onto its simplex, by Michelot's method."""
    for group in range(len(required)):
        low, high = np.uint64(start[group]), np.uint64(start[group + 1])
        top, mass = -np.inf, 0.0
        for c in range(low, high):
            top = max(top, new[c])
            mass += max(new[c], 0.0)
        level = 0.0
        if mass > 1 or required[group]:
            level, size = top - 1, 1
            while True:
                mass, count = 0.0, 0
                for c in range(low, high):
                    above = new[c] > level
                    mass += above * new[c]
                    count += above
                if count <= 1 or (size > 1 and count >= size):
                    break
                level, size = (mass - 1) / count, count
        for c in range(low, high):
            new[c] = max(new[c] - level, 0.0)


@kernel
def share_levels(opening: Floats, facility: Index, steps: Floats, wanted: Floats, level: Floats, live: Index) -> None:
    """Newton's method for the levels at which the shares `wanted − step · level` add up to each opening cost."""
    total, slope, count = np.empty(len(level)), np.empty(len(level)), 0
    for c in range(len(wanted)):
        live[count] = c
        count += wanted[c] > 0
    for _ in range(50):
        for k in range(len(level)):
            total[k] = slope[k] = 0.0
        for entry in range(count):
            c = live[entry]
            above = wanted[c] > steps[c] * level[facility[c]]
            total[facility[c]] += above * wanted[c]
            slope[facility[c]] += above * steps[c]
        moved = False
        for k in range(len(level)):
            new = max((total[k] - opening[k]) / slope[k], 0.0) if slope[k] > 0 else 0.0
            moved = moved or abs(new - level[k]) > LEVEL_CHANGE * new
            level[k] = new
        if not moved:
            return


@kernel(allocates=False)
def _amounts(start: Ints, weight: Floats, pull: Floats, amounts: Floats) -> None:
    """Multi mode: project each pair's wanted amount and tilts onto |tilt| ≤ amount / 2, again by Newton's method."""
    for pair in range(len(weight)):
        low, high = np.uint64(start[pair]), np.uint64(start[pair + 1])
        size, target = start[pair + 1] - start[pair], amounts[pair]
        amount, before = target, size + 1
        while amount < weight[pair]:
            excess, count = 0.0, 0
            for meeting in range(low, high):
                outside = 2 * abs(pull[meeting]) > amount
                excess += outside * abs(pull[meeting])
                count += outside
            if count == 0 or count >= before:
                break
            amount, before = (size * target + excess) / (size + count / 2), count
        amounts[pair] = min(max(amount, 0.0), weight[pair])


@kernel
def advance(
    problem: Arrays, steps: StepSizes, balance: float, now: Iterate, anchor: Iterate, begin: int, end: int, length: int
) -> tuple[float, float]:
    """Run steps `begin` to `end` of an epoch. Its final step is a plain one, so that it ends on a feasible iterate.

    Returns how far the primal and the dual variables are from the anchor, as squares that are weighed by their steps.
    """
    point, share, amount, tilt = now
    home_point, home_share, home_amount, home_tilt = anchor
    variable_step, share_step, meeting_weight, facility, first, second, pair = steps
    cost, weight, meeting_start, multi = problem.cost, problem.weight, problem.meeting_start, problem.multi
    variables, meetings, pairs = len(cost), len(tilt), len(weight)
    gradient, new, ahead, wanted = np.empty(variables), np.empty(variables), np.empty(variables), np.empty(variables)
    pull, allowed, level = np.empty(meetings), np.empty(pairs), np.zeros(len(problem.opening))
    live, shared = np.empty(variables, np.uint32), False
    for c in range(variables):
        gradient[c] = cost[c] + share[c]
        shared |= share_step[c] > 0
    for meeting in range(meetings):
        gradient[first[meeting]] -= amount[pair[meeting]] / 2 + tilt[meeting]
        gradient[second[meeting]] -= amount[pair[meeting]] / 2 - tilt[meeting]

    for step in range(begin, end):
        # The next iterate is: forward · (the plain step) + back · (this iterate) + home · (the anchor).
        home = 1 / (step + 2)
        forward, back = 2 * (1 - home), home - 1
        if step == length - 1:
            forward, back, home = 1.0, 0.0, 0.0
        for c in range(variables):
            new[c] = point[c] - variable_step[c] / balance * gradient[c]
        if multi:  # every group has one connection
            required = problem.required
            for c in range(variables):
                new[c] = min(max(new[c], 1.0 * required[c]), 1.0)
        else:
            _onto_simplices(problem.group_start, problem.required, new)
        for c in range(variables):
            ahead[c] = 2 * new[c] - point[c]
            point[c] = forward * new[c] + back * point[c] + home * home_point[c]
            gradient[c] = cost[c]
        if shared:
            for c in range(variables):
                wanted[c] = (share_step[c] > 0) * (share[c] + balance * share_step[c] * ahead[c])
            share_levels(problem.opening, facility, share_step, wanted, level, live)
            for c in range(variables):
                plain = max(wanted[c] - share_step[c] * level[facility[c]], 0.0)
                share[c] = forward * plain + back * share[c] + home * home_share[c]
                gradient[c] += share[c]

        if not multi:
            for meeting in range(meetings):
                half, one, other = meeting_weight[meeting] / 2, first[meeting], second[meeting]
                plain = min(max(tilt[meeting] - balance * half * (ahead[one] - ahead[other]), -half), half)
                tilt[meeting] = leaning = forward * plain + back * tilt[meeting] + home * home_tilt[meeting]
                gradient[one] -= half + leaning
                gradient[other] -= half - leaning
            continue
        for p in range(pairs):
            allowed[p] = 1.0
        for meeting in range(meetings):
            here, there = ahead[first[meeting]], ahead[second[meeting]]
            pull[meeting] = tilt[meeting] - balance * meeting_weight[meeting] / 2 * (here - there)
            allowed[pair[meeting]] -= (here + there) / 2
        for p in range(pairs):
            allowed[p] = amount[p] + balance * weight[p] * allowed[p] / (meeting_start[p + 1] - meeting_start[p])
        _amounts(meeting_start, weight, pull, allowed)
        for p in range(pairs):
            amount[p] = forward * allowed[p] + back * amount[p] + home * home_amount[p]
        for meeting in range(meetings):
            most, half = allowed[pair[meeting]] / 2, amount[pair[meeting]] / 2
            leaning = forward * min(max(pull[meeting], -most), most) + back * tilt[meeting] + home * home_tilt[meeting]
            tilt[meeting] = leaning
            gradient[first[meeting]] -= half + leaning
            gradient[second[meeting]] -= half - leaning

    primal = dual = 0.0
    for c in range(variables):
        moved, shifted = point[c] - home_point[c], share[c] - home_share[c]
        primal += moved * moved / variable_step[c]
        dual += shifted * shifted / share_step[c] if share_step[c] > 0 else 0.0
    for meeting in range(meetings):
        moved, shifted = tilt[meeting] - home_tilt[meeting], amount[pair[meeting]] - home_amount[pair[meeting]]
        dual += (
            (2 * moved * moved + shifted * shifted) / meeting_weight[meeting] if meeting_weight[meeting] > 0 else 0.0
        )
    return primal, dual


@kernel(brief=True)
def dual_terms(problem: Arrays, now: Iterate) -> tuple[Floats, Floats, Floats, Floats]:
    """The terms of the lower bound, each rounded down by its worst-case error, from any iterate at all.

    Returns the pairs' amounts, each group's cheapest variable, each opening cost less its shares where that is
    negative, and what taking each connection adds at least. The bound is the sum of the first three.
    """
    variables = len(problem.cost)
    credit, terms, amounts = np.zeros(variables), np.zeros(variables), np.empty(len(problem.weight))
    for pair in range(len(problem.weight)):
        amounts[pair] = min(max(now.amount[pair], 0.0), problem.weight[pair])
        half = amounts[pair] / 2
        for meeting in range(problem.meeting_start[pair], problem.meeting_start[pair + 1]):
            tilt = min(max(now.tilt[meeting], -half), half)
            credit[problem.meeting_first[meeting]] += half + tilt
            credit[problem.meeting_second[meeting]] += half - tilt
            terms[problem.meeting_first[meeting]] += 1
            terms[problem.meeting_second[meeting]] += 1
    reduced, cheapest = np.empty(variables), np.empty(len(problem.required))
    unshared, members = np.zeros(len(problem.opening)), np.zeros(len(problem.opening))
    for group in range(len(problem.required)):
        cheapest[group] = np.inf if problem.required[group] else 0.0
        for c in range(problem.group_start[group], problem.group_start[group + 1]):
            share = max(now.share[c], 0.0)
            unshared[problem.facility[c]] += share
            members[problem.facility[c]] += 1
            reduced[c] = (problem.cost[c] + share) * (1 - 4 * EPSILON) - credit[c] * (1 + (terms[c] + 4) * EPSILON)
            cheapest[group] = min(cheapest[group], reduced[c])
    for k in range(len(unshared)):
        unshared[k] = problem.opening[k] - unshared[k] * (1 + (members[k] + 4) * EPSILON)
    for group in range(len(problem.required)):
        for c in range(problem.group_start[group], problem.group_start[group + 1]):
            reduced[c] = (reduced[c] - cheapest[group] + max(unshared[problem.facility[c]], 0.0)) * (1 - SUM_ERROR)
    for k in range(len(unshared)):
        unshared[k] = min(unshared[k], 0.0)
    return amounts, cheapest, unshared, reduced


@kernel(brief=True)
def objective(problem: Arrays, point: Floats) -> float:
    """The linear program's objective at a feasible point, without the problem's constant."""
    opened, total = np.zeros(len(problem.opening)), 0.0
    for c in range(len(point)):
        total += problem.cost[c] * point[c]
        opened[problem.facility[c]] = max(opened[problem.facility[c]], point[c])
    for k in range(len(opened)):
        total += problem.opening[k] * opened[k]
    for pair in range(len(problem.weight)):
        met = 0.0
        for meeting in range(problem.meeting_start[pair], problem.meeting_start[pair + 1]):
            met += min(point[problem.meeting_first[meeting]], point[problem.meeting_second[meeting]])
        total += problem.weight[pair] * max(1 - met, 0.0)
    return total


@kernel(brief=True)
def nearest(problem: Arrays, point: Floats, threshold: float) -> Mask:
    """Each group's heaviest connection, if the group is required or holds more than the threshold."""
    chosen = np.zeros(len(point), np.bool_)
    for group in range(len(problem.required)):
        best, mass = problem.group_start[group], 0.0
        for c in range(problem.group_start[group], problem.group_start[group + 1]):
            mass += point[c]
            if point[c] > point[best]:
                best = c
        chosen[best] = problem.required[group] or mass > threshold
    return chosen
