"""Compiled steps of the primal–dual iteration on the linear program, and the bound that any dual point gives.

The dual charges each pair an amount of at most its weight (in single mode, all of it). At each link, half of that
plus a `tilt` is credited to the first option and the rest to the second. Each opening cost is split into `share`s.
The iteration is the diagonally preconditioned method of Pock and Chambolle (2011), reflected and anchored as in Lu
and Yang's restarted Halpern scheme (2024). A step takes time in proportion to the options and links.
"""

from typing import NamedTuple

import numpy as np

from ixpgame.game.compiled import kernel
from ixpgame.game.model import Floats, Mask
from ixpgame.optimum.problem import Arrays

EPSILON = 2.0**-52


class Iterate(NamedTuple):
    point: Floats
    share: Floats
    amount: Floats
    tilt: Floats


class Steps(NamedTuple):
    """Step sizes before the balance between primal and dual is applied."""

    group: Floats
    share: Floats
    pair: Floats


@kernel
def _primal_step(problem: Arrays, steps: Floats, balance: float, point: Floats, gradient: Floats, new: Floats) -> None:
    """Descend, then project each group onto its simplex."""
    for group in range(len(problem.required)):
        low, high = problem.group_start[group], problem.group_start[group + 1]
        step, top, mass = steps[group] / balance, -np.inf, 0.0
        for c in range(low, high):
            new[c] = point[c] - step * gradient[c]
            top = max(top, new[c])
            mass += max(new[c], 0.0)
        level = 0.0
        if mass > 1 or problem.required[group]:
            level, size = top - 1, 1
            while high - low > 1:
                mass, count = 0.0, 0
                for c in range(low, high):
                    if new[c] > level:
                        mass += new[c]
                        count += 1
                if count <= 1 or (size > 1 and count >= size):
                    break
                level, size = (mass - 1) / count, count
        for c in range(low, high):
            new[c] = max(new[c] - level, 0.0)


@kernel
def _share_levels(problem: Arrays, steps: Floats, wanted: Floats, level: Floats) -> None:
    """Newton's method for the levels at which the shares `wanted − step · level` add up to each opening cost."""
    total, slope = np.empty(len(level)), np.empty(len(level))
    for _ in range(50):
        for k in range(len(level)):
            total[k] = slope[k] = 0.0
        for c in range(len(wanted)):
            k = problem.facility[c]
            if wanted[c] > steps[c] * level[k]:
                total[k] += wanted[c]
                slope[k] += steps[c]
        moved = False
        for k in range(len(level)):
            new = max((total[k] - problem.opening[k]) / slope[k], 0.0) if slope[k] > 0 else 0.0
            moved = moved or abs(new - level[k]) > 1e-12 * new
            level[k] = new
        if not moved:
            return


@kernel
def advance(
    problem: Arrays, steps: Steps, balance: float, now: Iterate, anchor: Iterate, first: int, last: int, length: int
) -> None:
    """Run steps `first` to `last` of an epoch. Its final step is a plain one, so that it ends on a feasible iterate."""
    options = len(problem.cost)
    gradient, new, ahead, wanted = np.empty(options), np.empty(options), np.empty(options), np.empty(options)
    level, pull = np.zeros(len(problem.opening)), np.empty(len(problem.opening))
    shared = False
    for c in range(options):
        gradient[c] = problem.cost[c] + now.share[c]
        shared = shared or steps.share[c] > 0
    for pair in range(len(problem.weight)):
        for link in range(problem.link_start[pair], problem.link_start[pair + 1]):
            gradient[problem.link_first[link]] -= now.amount[pair] / 2 + now.tilt[link]
            gradient[problem.link_second[link]] -= now.amount[pair] / 2 - now.tilt[link]

    for step in range(first, last):
        # The next iterate is: forward · (the plain step) + back · (this iterate) + home · (the anchor).
        home = 1 / (step + 2)
        forward, back = 2 * (1 - home), home - 1
        if step == length - 1:
            forward, back, home = 1.0, 0.0, 0.0
        _primal_step(problem, steps.group, balance, now.point, gradient, new)
        for c in range(options):
            ahead[c] = 2 * new[c] - now.point[c]
            now.point[c] = forward * new[c] + back * now.point[c] + home * anchor.point[c]
            wanted[c] = now.share[c] + balance * steps.share[c] * ahead[c] if steps.share[c] > 0 else 0.0
            gradient[c] = problem.cost[c]
        if shared:
            _share_levels(problem, steps.share, wanted, level)
            for c in range(options):
                share = max(wanted[c] - steps.share[c] * level[problem.facility[c]], 0.0)
                now.share[c] = forward * share + back * now.share[c] + home * anchor.share[c]
                gradient[c] += now.share[c]

        for pair in range(len(problem.weight)):
            low, high = problem.link_start[pair], problem.link_start[pair + 1]
            size, amount, present, widest = balance * steps.pair[pair], problem.weight[pair], 0.0, 0.0
            for link in range(low, high):
                one, other = ahead[problem.link_first[link]], ahead[problem.link_second[link]]
                pull[link - low] = now.tilt[link] - size / 2 * (one - other)
                present += one + other
                widest = max(widest, abs(pull[link - low]))
            if problem.multi:  # project onto |tilt| ≤ amount / 2, again by Newton's method
                target = now.amount[pair] + size * (1 - present / 2) / (high - low)
                amount, before = target, -1
                while 2 * widest > amount and amount < problem.weight[pair]:
                    excess, count = 0.0, 0
                    for j in range(high - low):
                        outside = 2 * abs(pull[j]) > amount
                        excess += outside * abs(pull[j])
                        count += outside
                    if 0 <= before <= count:
                        break
                    amount, before = ((high - low) * target + excess) / (high - low + count / 2), count
                amount = min(max(amount, 0.0), problem.weight[pair])
                now.amount[pair] = forward * amount + back * now.amount[pair] + home * anchor.amount[pair]
            half = now.amount[pair] / 2
            for link in range(low, high):
                tilt = min(max(pull[link - low], -amount / 2), amount / 2)
                tilt = forward * tilt + back * now.tilt[link] + home * anchor.tilt[link]
                now.tilt[link] = tilt
                gradient[problem.link_first[link]] -= half + tilt
                gradient[problem.link_second[link]] -= half - tilt


@kernel
def dual_terms(problem: Arrays, now: Iterate) -> tuple[Floats, Floats, Floats, Floats]:
    """The terms of the lower bound, each rounded down by its worst-case error, from any iterate at all.

    Returns the pairs' amounts, each group's cheapest choice, what each opening cost exceeds its shares by, and each
    option's reduced cost. The bound is the sum of the first two and of the negative entries of the third.
    """
    options = len(problem.cost)
    credit, terms, amounts = np.zeros(options), np.zeros(options), np.empty(len(problem.weight))
    for pair in range(len(problem.weight)):
        amounts[pair] = min(max(now.amount[pair], 0.0), problem.weight[pair])
        half = amounts[pair] / 2
        for link in range(problem.link_start[pair], problem.link_start[pair + 1]):
            tilt = min(max(now.tilt[link], -half), half)
            credit[problem.link_first[link]] += half + tilt
            credit[problem.link_second[link]] += half - tilt
            terms[problem.link_first[link]] += 1
            terms[problem.link_second[link]] += 1
    reduced, cheapest = np.empty(options), np.empty(len(problem.required))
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
    return amounts, cheapest, unshared, reduced


@kernel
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
        for link in range(problem.link_start[pair], problem.link_start[pair + 1]):
            met += min(point[problem.link_first[link]], point[problem.link_second[link]])
        total += problem.weight[pair] * max(1 - met, 0.0)
    return total


@kernel
def nearest(problem: Arrays, point: Floats, threshold: float) -> Mask:
    """Each group's heaviest option, if the group is required or holds more than the threshold."""
    chosen = np.zeros(len(point), np.bool_)
    for group in range(len(problem.required)):
        best, mass = problem.group_start[group], 0.0
        for c in range(problem.group_start[group], problem.group_start[group + 1]):
            mass += point[c]
            if point[c] > point[best]:
                best = c
        chosen[best] = problem.required[group] or mass > threshold
    return chosen
