"""How much an algorithm loses on one game. The construction and the fractional point are those of `solve`."""

from collections.abc import Callable
from fractions import Fraction

import numpy as np

from ixpgame.frontier.exact import WholeGame
from ixpgame.frontier.expectations import Shares, exact_shares
from ixpgame.solving.approximations.relaxation import relax
from ixpgame.solving.approximations.threshold import round_by_threshold
from ixpgame.solving.equilibrium.construction import construct
from ixpgame.solving.optimum.social_optimum import find_optimum
from ixpgame.support.tolerances import FRONTIER_RELAXATION_GAP


def construction_loss(whole: WholeGame) -> Fraction | None:
    """The cost of the state that the construction reaches from the only optimum, over the best stable cost."""
    figures = whole.solve()
    if not figures.unique or not figures.optimum:
        return None
    game = whole.to_game()
    reached = whole.state(construct(game, whole.mode, find_optimum(game, whole.mode).assignment).assignment)
    return Fraction(whole.social_cost(reached), figures.best_stable)


def rounding_loss(rounded_cost: Callable[[WholeGame, Shares], Fraction], whole: WholeGame) -> Fraction | None:
    """The expected cost of a rounding over the optimum. None without an optimal point of simple fractions."""
    game = whole.to_game()
    relaxation = relax(game, whole.mode)
    if relaxation.gap > FRONTIER_RELAXATION_GAP or (shares := exact_shares(whole, relaxation.point)) is None:
        return None
    if np.isin(relaxation.point, (0, 1)).all() and relaxation.value - relaxation.lower_bound < 1:
        return Fraction(1)  # the point is an optimum, and every rounding keeps it
    optimum = whole.social_cost(whole.state(find_optimum(game, whole.mode).assignment))
    return rounded_cost(whole, shares) / optimum if optimum else None


def threshold_cost(whole: WholeGame, shares: Shares) -> Fraction:
    point = np.array([float(shares[agent][facility]) for agent, facility in sorted(whole.connections)])
    return Fraction(whole.social_cost(whole.state(round_by_threshold(whole.to_game(), point))))
