"""What the search looks for, and which of two figures is the more extreme."""

from fractions import Fraction

from ixpgame.frontier.exact import Figures
from ixpgame.game.model import Mode

BANDS = {f"band_1.{tenth}": Fraction(10 + tenth, 10) for tenth in range(10)}
"""The lower end of each band of the price of stability. A band is a tenth wide, and only the last includes its end."""

SUBSIDY_GOALS = ("tradeoff", "subsidy", *BANDS)
RATIO_GOALS: dict[Mode, tuple[str, ...]] = {
    "single": ("construction", "kleinberg_tardos", "kleinberg_tardos_opening"),
    "multi": ("construction", "threshold", "correlated"),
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
