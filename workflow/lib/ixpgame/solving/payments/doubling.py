"""The check of Theorem 5.2: with doubled pair costs, an optimum is stable without any payment."""

import numpy as np

from ixpgame.game.costs import open_facilities
from ixpgame.game.deviations import Incentives
from ixpgame.game.model import Assignment, Game, Mode
from ixpgame.support.arrays import Floats, totals


def _worst(needed: Floats, available: Floats) -> float:
    """Return the largest ratio of a need to what is available for it, or 0 if nothing is needed."""
    with np.errstate(divide="ignore"):
        return float((needed[needed > 0] / available[needed > 0]).max(initial=0.0))


def doubling_strain(game: Game, mode: Mode, assignment: Assignment) -> float:
    """Measure how near the assignment is to being unstable in the doubled game. At most 1 means that it is stable.

    This is the largest ratio of a member's own cost to its cost after leaving, of a facility's cost with its members'
    own costs to their costs after leaving, and of the cost of an agent that gains by joining to its cost after that.
    """
    state = Incentives(game.doubled, mode, assignment)
    own, joining, leaving = state.outlook[:3]
    staying, going = own[game.connection_agent[assignment]], leaving[assignment]
    facility, facilities = game.connection_facility[assignment], len(game.facilities)
    due = game.opening_cost * open_facilities(game, assignment)
    return _worst(
        np.concatenate([staying, due + totals(facility, staying, facilities), own * (joining < own)]),
        np.concatenate([going, totals(facility, going, facilities), joining]),
    )
