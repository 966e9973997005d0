"""The largest Δ / optimum that a price of stability allows. docs/tradeoff.md proves these curves, and that no
lower ones hold. They are this project's results and have not been peer reviewed.
"""

from __future__ import annotations

from fractions import Fraction
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ixpgame.game.model import Mode

TRADEOFF_CONSTANT: dict[Mode, Fraction] = {"single": Fraction(3, 7), "multi": Fraction(2, 7)}
"""The largest constant with Δ / optimum ≤ 1 − constant × PoS in every game."""


def subsidy_limit(mode: Mode, pos: Fraction | float) -> Fraction:
    """What Δ / optimum cannot pass at this price of stability. It never rises, so a lower bound on PoS will do."""
    pos = Fraction(pos)
    if mode == "single":
        return min((3 - pos) / 4, (2 - pos) * 2 / 3)
    return min(Fraction(1, 2), Fraction(9, 4) - pos)
