"""What memberships are worth (the Q of section 3.1), and prices in proportion to that, compiled."""

import numpy as np

from ixpgame.game.model import Assignment
from ixpgame.support.arrays import Floats, Ints
from ixpgame.support.kernels import kernel
from ixpgame.support.tolerances import TIE


@kernel(brief=True)
def worth(
    agent: Ints, facility: Ints, opening: Floats, joined: Assignment, own: Floats, leaving: Floats, alpha: float
) -> tuple[Floats, Floats, Floats]:
    """Each membership's Q and its rounding error, and by how much its members' Q falls short of each facility."""
    value, error = np.zeros(len(joined)), np.zeros(len(joined))
    income, allowance, deficit = np.zeros(len(opening)), np.zeros(len(opening)), np.zeros(len(opening))
    for c in range(len(joined)):
        if joined[c]:
            before, after, k = own[agent[c]], alpha * leaving[c], facility[c]
            error[c] = TIE * max(before, after)
            if abs(after - before) > error[c]:
                value[c] = after - before
            income[k] += value[c]
            allowance[k] += error[c]
            short = opening[k] - income[k]
            deficit[k] = short if short > allowance[k] else 0.0
    return value, error, deficit


@kernel(brief=True)
def proportional_prices(facility: Ints, opening: Floats, joined: Assignment, capacity: Floats, error: Floats) -> Floats:
    """Split each opening cost by the members' capacities, and what these leave uncovered by their errors."""
    prices, available, allowance = np.zeros(len(joined)), np.zeros(len(opening)), np.zeros(len(opening))
    for c in range(len(joined)):
        if joined[c] and capacity[c] > 0:
            available[facility[c]] += capacity[c]
        allowance[facility[c]] += error[c]
    for c in range(len(joined)):
        k = facility[c]
        covered = min(available[k], opening[k])
        if joined[c] and capacity[c] > 0:
            prices[c] = capacity[c] / available[k] * covered
        if error[c] > 0:
            prices[c] += error[c] / allowance[k] * (opening[k] - covered)
    return prices
