"""The largest Δ / optimum that a price of stability allows. docs/tradeoff.md proves these curves, and that no
lower ones hold. They are this project's results and have not been peer reviewed.
"""

from fractions import Fraction

from ixpgame.game.model import Mode

TRADEOFF_CONSTANT: dict[Mode, Fraction] = {"single": Fraction(3, 7), "multi": Fraction(2, 7)}
"""The largest constant with Δ / optimum ≤ 1 − constant × PoS in every game."""


def subsidy_limit(mode: Mode, pos: Fraction | float) -> Fraction:
    """The least upper bound of Δ / optimum over the games with this price of stability, for 1 < PoS < 2."""
    pos = Fraction(pos)
    if mode == "single":
        return min((3 - pos) / 4, (2 - pos) * 2 / 3)
    return min(Fraction(1, 2), Fraction(9, 4) - pos)
