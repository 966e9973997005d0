"""What the search looks for, and how far the proofs allow each figure to go."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from ixpgame.approximations import kleinberg_tardos, threshold
from ixpgame.frontier.bounds import TRADEOFF_CONSTANT, subsidy_limit
from ixpgame.frontier.exact import Figures, WholeGame
from ixpgame.game.model import Mode

BAND_WIDTH = Fraction(1, 10)
BANDS = {f"band_1.{tenth}": 1 + tenth * BAND_WIDTH for tenth in range(10)}
"""The lower end of each band of the price of stability. Only the last band includes its upper end."""

SUBSIDY_GOALS = ("tradeoff", "subsidy", *BANDS)
RATIO_GOALS: dict[Mode, tuple[str, ...]] = {
    "single": ("construction", "kleinberg_tardos", "kleinberg_tardos_opening"),
    "multi": ("construction", "threshold", "correlated"),
}


@dataclass(frozen=True)
class Label:
    kind: Literal["tradeoff", "subsidy", "band", "construction", "rounding"]
    description: str


LABELS = {
    "tradeoff": Label("tradeoff", "Least (1 − Δ/optimum) / PoS"),
    "subsidy": Label("subsidy", "Largest Δ/optimum"),
    **{
        band: Label("band", f"Largest Δ/optimum at a PoS from {float(start):.1f} to {float(start + BAND_WIDTH):.1f}")
        for band, start in BANDS.items()
    },
    "construction": Label("construction", "Construction over best stable state"),
    "kleinberg_tardos": Label("rounding", "Expected Kleinberg–Tardos rounding over optimum, free facilities"),
    "kleinberg_tardos_opening": Label("rounding", "Expected Kleinberg–Tardos rounding over optimum, opening costs"),
    "threshold": Label("rounding", "Threshold rounding over optimum"),
    "correlated": Label("rounding", "Expected correlated rounding over optimum"),
}


def goals(mode: Mode) -> tuple[str, ...]:
    return SUBSIDY_GOALS + RATIO_GOALS[mode]


def sense(goal: str) -> int:
    """-1 where a smaller figure is more extreme, and 1 where a larger one is."""
    return -1 if goal == "tradeoff" else 1


def band_of(pos: Fraction) -> str:
    return max(band for band, start in BANDS.items() if start <= pos)


def subsidy_value(goal: str, figures: Figures) -> Fraction | None:
    """A game's figure for one of `SUBSIDY_GOALS`. None if it lies in another band or has several optima."""
    if not figures.unique or (goal in BANDS and band_of(figures.pos) != goal):
        return None
    return figures.tradeoff if goal == "tradeoff" else figures.subsidy_ratio


def proven_limit(goal: str, game: WholeGame) -> Fraction | None:
    """The figure that no game of this mode and size can pass, or None where no constant is proven."""
    match goal:
        case "tradeoff":
            return TRADEOFF_CONSTANT[game.mode]
        case "construction":
            return Fraction(2)
        case "kleinberg_tardos":
            return Fraction(kleinberg_tardos.GUARANTEE)
        case "threshold":
            return Fraction(threshold.guarantee(game.to_game()))
        case "kleinberg_tardos_opening" | "correlated":
            return None
        case _:
            return subsidy_limit(game.mode, BANDS.get(goal, 1))
