"""How much an algorithm loses on one game. The algorithms are the library's own."""

from collections.abc import Callable
from fractions import Fraction

import numpy as np

from ixpgame.approximations.kleinberg_tardos import expected_cost
from ixpgame.approximations.threshold import round_by_threshold
from ixpgame.equilibrium.construction import construct
from ixpgame.frontier.exact import WholeGame
from ixpgame.frontier.expectations import expected_correlated_cost, expected_opening_cost
from ixpgame.game.model import Floats, Game
from ixpgame.optimum.relaxation import relax
from ixpgame.optimum.search import find_optimum

LARGEST_GAP = 1e-4
PARTS = 10**9
"""Expected costs come from a point in floats, so they are rounded to this many parts before they are compared."""


def construction_ratio(whole: WholeGame) -> Fraction | None:
    """The cost of the state that the construction reaches from the only optimum, over the best stable cost."""
    figures = whole.solve()
    if not figures.unique or not figures.optimum:
        return None
    start = np.array(whole.joined(figures.state), dtype=np.bool_)
    reached = whole.state(construct(whole.to_game(), whole.mode, start).assignment)
    return Fraction(whole.social_cost(reached), figures.best_stable)


def kleinberg_tardos_ratio(whole: WholeGame) -> Fraction | None:
    """The expected cost of the rounding over the optimum."""
    return _rounding_ratio(whole, lambda game, point: expected_cost(game, point) + expected_opening_cost(whole, point))


def threshold_ratio(whole: WholeGame) -> Fraction | None:
    return _rounding_ratio(whole, lambda game, point: whole.social_cost(whole.state(round_by_threshold(game, point))))


def correlated_ratio(whole: WholeGame) -> Fraction | None:
    """The expected cost of the union of all rounds over the optimum."""
    return _rounding_ratio(whole, lambda _, point: expected_correlated_cost(whole, point))


def _rounding_ratio(whole: WholeGame, rounded_cost: Callable[[Game, Floats], float]) -> Fraction | None:
    """None where the relaxation is not solved, as the loss would then not be the rounding's."""
    game = whole.to_game()
    optimum = whole.social_cost(whole.state(find_optimum(game, whole.mode).assignment))
    if not optimum:
        return None
    relaxation = relax(game, whole.mode)
    if relaxation.value - relaxation.lower_bound > LARGEST_GAP * relaxation.value:
        return None
    return Fraction(round(rounded_cost(game, relaxation.point) * PARTS / optimum), PARTS)


RATIOS = {
    "construction": construction_ratio,
    "kleinberg_tardos": kleinberg_tardos_ratio,
    "kleinberg_tardos_opening": kleinberg_tardos_ratio,
    "threshold": threshold_ratio,
    "correlated": correlated_ratio,
}
