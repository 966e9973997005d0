"""The minimiser of the potential Φ, which is stable and costs at most twice the optimum (Theorems 4.1 and 6.1).

The theorems are for free facilities. With opening costs it holds too, as each step of Theorem 4.3 would lower Φ.
"""

from dataclasses import dataclass

from ixpgame.game.model import Game, Mode
from ixpgame.game.states import StableState
from ixpgame.solving.equilibrium.construction import construct
from ixpgame.solving.optimum.social_optimum import find_optimum
from ixpgame.support.limits import Limits


@dataclass(frozen=True, eq=False)
class PotentialMinimiser(StableState):
    """The stable state of least potential that was found."""

    potential: float
    lower_bound: float
    """A lower bound on the potential of every assignment."""
    proven: bool
    descent: float
    """How far Φ fell after the search. By the theorems it cannot fall from a proven minimum."""
    cut_short: bool


def minimise_potential(game: Game, mode: Mode, limits: Limits | None = None) -> PotentialMinimiser:
    """Find the assignment of least Φ, which is the optimum of the game with halved pair costs, and price it.

    The construction runs from there, so the state is stable even if a limit stops the search.
    """
    found = find_optimum(game.halved, mode, limits, "potential")
    state = construct(game, mode, found.assignment)
    value = state.trace[-1].potential
    lower_bound, descent = min(found.lower_bound, value), state.trace[0].potential - value
    return PotentialMinimiser(
        state.assignment, state.prices, state.cost, value, lower_bound, found.proven, descent, found.cut_short
    )
