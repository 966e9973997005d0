"""What the search looks for, and how far the proofs allow each figure to go. Each goal is declared here alone."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Literal

from ixpgame.frontier import rules
from ixpgame.frontier.bounds import TRADEOFF_CONSTANT, subsidy_limit
from ixpgame.frontier.climbing import Hill
from ixpgame.frontier.exact import Figures, WholeGame
from ixpgame.frontier.expectations import expected_correlated_cost, expected_kleinberg_tardos_cost
from ixpgame.frontier.losses import construction_loss, rounding_loss, threshold_cost
from ixpgame.frontier.shapes import covering, labelling, market, scattered
from ixpgame.game.model import MODES, Mode
from ixpgame.solving.approximations import kleinberg_tardos, threshold

BAND_WIDTH = Fraction(1, 10)
BANDS = {f"band_1.{tenth}": 1 + tenth * BAND_WIDTH for tenth in range(10)}
"""The lower end of each band of the price of stability. Only the last band includes its upper end."""


@dataclass(frozen=True)
class Goal:
    kind: Literal["tradeoff", "subsidy", "band", "construction", "rounding", "rule", "own"]
    description: str
    limit: Callable[[WholeGame], Fraction | None] = lambda _: None
    """The figure that no game of this mode and size can pass, or None where no constant is proven."""
    hill: Hill | None = None
    """How a goal about an algorithm is scored and climbed. Goals about Δ have linear programs instead."""
    modes: tuple[Mode, ...] = MODES


def _band(start: Fraction) -> Goal:
    description = f"Largest Δ/optimum at a PoS from {float(start):.1f} to {float(start + BAND_WIDTH):.1f}"
    return Goal("band", description, lambda game: subsidy_limit(game.mode, start))


def _rule_hill(is_stable: rules.IsStable) -> Hill:
    return Hill(partial(rules.rule_loss, is_stable), (market,))


_KLEINBERG_TARDOS = partial(rounding_loss, expected_kleinberg_tardos_cost)
_COVERS = (covering, covering, labelling)

GOALS = {
    "tradeoff": Goal("tradeoff", "Least (1 − Δ/optimum) / PoS", lambda game: TRADEOFF_CONSTANT[game.mode]),
    "subsidy": Goal("subsidy", "Largest Δ/optimum", lambda game: subsidy_limit(game.mode, 1)),
    **{band: _band(start) for band, start in BANDS.items()},
    "construction": Goal(
        "construction",
        "Construction over best stable state",
        lambda _: Fraction(2),
        Hill(construction_loss, (scattered,)),
    ),
    "kleinberg_tardos": Goal(
        "rounding",
        "Expected Kleinberg–Tardos rounding over optimum, free facilities",
        lambda _: Fraction(kleinberg_tardos.GUARANTEE),
        Hill(_KLEINBERG_TARDOS, (labelling,), opening=False),
        ("single",),
    ),
    "kleinberg_tardos_opening": Goal(
        "rounding",
        "Expected Kleinberg–Tardos rounding over optimum, opening costs",
        hill=Hill(_KLEINBERG_TARDOS, _COVERS),
        modes=("single",),
    ),
    "threshold": Goal(
        "rounding",
        "Threshold rounding over optimum",
        lambda game: Fraction(threshold.guarantee(game.to_game())),
        Hill(partial(rounding_loss, threshold_cost), _COVERS),
        ("multi",),
    ),
    "correlated": Goal(
        "rounding",
        "Expected correlated rounding over optimum",
        hill=Hill(partial(rounding_loss, expected_correlated_cost), _COVERS),
        modes=("multi",),
    ),
    "equal_shares": Goal("rule", "PoS under equal shares", rules.equal_shares_limit, _rule_hill(rules.equal_shares)),
    "traffic_shares": Goal("rule", "PoS under shares by traffic", hill=_rule_hill(rules.traffic_shares)),
    "pairwise": Goal("rule", "PoS under pairwise stability", hill=_rule_hill(rules.pairwise)),
    "any_deviation": Goal("rule", "PoS under any deviation", hill=_rule_hill(rules.any_deviation), modes=("multi",)),
}
SUBSIDY_GOALS = tuple(name for name, goal in GOALS.items() if goal.hill is None)


def goals(mode: Mode) -> tuple[str, ...]:
    return tuple(name for name, goal in GOALS.items() if mode in goal.modes)


def sense(goal: str) -> int:
    """-1 where a smaller figure is more extreme, and 1 where a larger one is."""
    return -1 if goal == "tradeoff" else 1


def band_of(pos: Fraction) -> str:
    return max(band for band, start in BANDS.items() if start <= pos)


def subsidy_value(goal: str, figures: Figures) -> Fraction | None:
    """A game's figure for one of `SUBSIDY_GOALS`. None if it lies in another band or has several optima.

    With one optimum its Δ is the least over all optima, which is what `solve` reports.
    """
    if not figures.unique or (goal in BANDS and band_of(figures.pos) != goal):
        return None
    return figures.tradeoff if goal == "tradeoff" else figures.subsidy_ratio
