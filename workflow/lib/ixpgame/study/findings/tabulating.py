"""Estimates as the rows of a table to read."""

from collections.abc import Iterable, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR
from typing import Any, NamedTuple

from ixpgame.study.findings.estimates import COUNTS
from ixpgame.study.findings.experiments import Experiment
from ixpgame.study.findings.quantities import Quantity
from ixpgame.study.findings.wording import INTERVALS, Table, decimals, fixed
from ixpgame.support.tolerances import AUDIT_SLACK

_COUNTED = {
    "unproven": INTERVALS,
    "infinite": "Games with an infinite value are counted apart, and enter no other figure.",
    "missing": "Games without a value are counted as missing, and enter no other figure.",
}


class Line(NamedTuple):
    """A row of a table: the cells that say which games it covers, and an estimate of a quantity over them."""

    names: Sequence[str]
    quantity: Quantity
    found: Any


class Column:
    """Writes a quantity's means, intervals and largest values with one number of decimals, which suits the `means`."""

    def __init__(self, quantity: Quantity, means: Iterable[float]) -> None:
        self._scale, self._unit = (100, "%") if quantity.percent else (1, "")
        self._places = decimals((self._scale * mean for mean in means), 4 if _is_ratio(quantity) else 3)

    def cell(self, found: Any, figure: str = "mean") -> str:
        """An estimate's `mean`, `ci` or `max`."""
        return self.between(getattr(found, f"{figure}_lower"), getattr(found, f"{figure}_upper"))

    def between(self, lower: float, upper: float) -> str:
        """A value, or an interval rounded outwards."""
        lower, upper = self._scale * lower, self._scale * upper
        if not (text := fixed(lower, self._places)):
            return ""
        if lower != upper:
            text = f"[{fixed(lower, self._places, ROUND_FLOOR)}, {fixed(upper, self._places, ROUND_CEILING) or '∞'}]"
        return text + self._unit


def _is_ratio(quantity: Quantity) -> bool:
    return quantity.walls[0] == 1


def _kind(quantity: Quantity) -> str:
    """Shares have the same decimals in a table, and so have ratios. Each measure has its own."""
    return "a share" if quantity.percent else "a ratio" if _is_ratio(quantity) else quantity.name


def overall_lines(experiment: Experiment, mode: str, quantity: Quantity, *names: str) -> list[Line]:
    """The line of a whole experiment in one mode, or none if the quantity has no rows there."""
    found = experiment.overall(quantity, mode)
    return [] if found is None else [Line([experiment.name, mode, *names], quantity, found)]


def estimates_table(title: str, about: str, names: Sequence[str], lines: Iterable[Line]) -> Table:
    """`names` head the lines' own cells. A count that is 0 in every line gets no column."""
    lines = list(lines)
    counts = [name for name in COUNTS if name == "games" or any(getattr(line.found, name) for line in lines)]
    columns = {
        kind: Column(quantity, (line.found.mean_lower for line in lines if _kind(line.quantity) == kind))
        for kind, quantity in {_kind(line.quantity): line.quantity for line in lines}.items()
    }
    rows = [
        [
            *line.names,
            *(f"{getattr(line.found, name):,}" for name in counts),
            *(columns[_kind(line.quantity)].cell(line.found, figure) for figure in ("mean", "ci", "max")),
        ]
        for line in lines
    ]
    about = " ".join([about, *(_COUNTED[name] for name in counts[1:])])
    return Table(title, about, heading([*names, *counts, "mean", "95% CI", "largest"]), rows)


def spelled(quantity: Quantity, found: Any, figure: str = "mean", digits: int | None = None) -> str:
    """An estimate's `mean`, `ci` or `max`."""
    return quantity.spelled(getattr(found, f"{figure}_lower"), getattr(found, f"{figure}_upper"), digits)


def said(quantity: Quantity, found: Any, figure: str = "mean", digits: int = 3) -> str:
    """The same for a sentence, where an interval is put in words, and no number is rounded to a natural limit."""
    limits, value = [quantity.spelled(wall, wall) for wall in quantity.walls], getattr(found, f"{figure}_lower")
    is_limit = any(abs(value - wall) <= AUDIT_SLACK for wall in quantity.walls)
    while (text := spelled(quantity, found, figure, digits)) in limits and not is_limit and digits < 8:
        digits += 1
    if not text.startswith("["):
        return text
    unit = "%" if quantity.percent else ""
    lower, upper = text.strip("[]%").split(", ")
    return f"at least {lower}{unit}" if upper == "∞" else f"between {lower}{unit} and {upper}{unit}"


def digits_apart(quantity: Quantity, low: Any, high: Any, most: int = 3) -> int:
    """The fewest digits at which the printed bounds of two means have none in common, or else three.

    Ask for more than three only where a test has shown that the means differ.
    """
    for digits in range(2 if quantity.percent else 3, most + 1):
        one, other = (set(spelled(quantity, found, digits=digits).strip("[]%").split(", ")) for found in (low, high))
        if one.isdisjoint(other):
            return digits
    return 3


def heading(names: Iterable[str]) -> str:
    return "; ".join(name.replace("; ", ", ") for name in names)
