"""The form of a question's answer, and numbers and intervals in the short form that tables need."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Decimal
from statistics import median_high
from typing import Any

import pandas as pd

from ixpgame.support import wording

INTERVALS = "A figure that is not proven is given as the interval that contains it."
NOTHING_SHOWN = "So there is nothing to show."
"""It ends the caption of an empty figure, which the report leaves out."""


@dataclass(frozen=True)
class Table:
    title: str
    about: str
    heading: str
    """The columns' names, with `; ` between them."""
    rows: Sequence[Sequence[Any]] = field(default_factory=list)


@dataclass(frozen=True)
class Answer:
    question: str
    findings: Sequence[str]
    """Plain sentences, each about one experiment or a comparison of several. One that says nothing is left out."""
    table: Table
    """It has no rows if the study has no data for the question."""
    headlines: int = 0
    """So many of the first findings open the report."""


def number(value: Any, digits: int = 4, rounding: str = ROUND_HALF_EVEN) -> str:
    if pd.isna(value):
        return ""
    return "∞" if math.isinf(value) else wording.number(value, digits, rounding)


def interval(lower: Any, upper: Any, digits: int = 4) -> str:
    """Rounded outwards, so that the printed interval still holds."""
    if pd.isna(lower) or lower == upper:
        return number(lower, digits)
    return f"[{number(lower, digits, ROUND_FLOOR)}, {number(upper, digits, ROUND_CEILING) or '∞'}]"


def decimals(values: Iterable[float], digits: int) -> int | None:
    """For a column or a panel: enough for so many digits of the largest value, and one less of the middle one.

    None if the values are so large or small that they need exponents.
    """
    if not (sizes := [abs(value) for value in values if math.isfinite(value) and value]):
        return 0
    largest, middle = (Decimal(f"{size:.12g}").adjusted() for size in (max(sizes), median_high(sizes)))
    middle = max(middle, largest - 4)  # what is smaller still may be noise
    return max(digits - 1 - largest, digits - 2 - middle, 0) if -5 <= largest < 9 else None


def fixed(value: float, places: int | None, rounding: str = ROUND_HALF_EVEN) -> str:
    """With the places that `decimals` gives."""
    if places is None or not abs(value) < 1e15:
        return number(value, 3, rounding)
    return f"{Decimal(f'{value:.15g}').quantize(Decimal(10) ** -places, rounding) + 0:f}"


def percent(lower: Any, upper: Any = None, places: int = 1) -> str:
    """A share, or an interval of shares rounded outwards."""

    def end(value: float, rounding: str) -> str:
        if not abs(value) < 1e9:
            return number(100 * value, 3, rounding)
        return f"{Decimal(f'{100 * value:.10f}').quantize(Decimal(10) ** -places, rounding) + 0}".replace("-", "−")

    if pd.isna(lower):
        return ""
    if upper is None or lower == upper:
        return f"{end(lower, ROUND_HALF_EVEN)}%"
    return f"[{end(lower, ROUND_FLOOR)}, {end(upper, ROUND_CEILING)}]%"


def rough(share: float, rounding: str = ROUND_HALF_EVEN) -> str:
    """A share for a sentence, with two digits, or three from 95%."""
    if 0 < round(share, 9) < 1e-4:
        return {ROUND_FLOOR: "0%", ROUND_CEILING: "0.01%"}.get(rounding, "less than 0.01%")
    return f"{number(100 * round(share, 9) + 0.0, 3 if share >= 0.95 else 2, rounding)}%"


def bounded(side: str, lower: float, upper: float, spell: Callable[..., str] = rough) -> str:
    """`at least` the lower end or `at most` the upper one, rounded so that it stays true. Equal ends are one number."""
    if lower == upper:
        return spell(lower)
    return f"{side} {spell(lower, ROUND_FLOOR) if side == 'at least' else spell(upper, ROUND_CEILING)}"


def listed(parts: Sequence[str]) -> str:
    return " and ".join(parts) if len(parts) < 3 else f"{', '.join(parts[:-1])} and {parts[-1]}"
