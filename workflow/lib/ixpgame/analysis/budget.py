"""What a budget buys: points of the budget curve, with their records and rows."""

import math
import re
from collections.abc import Iterable, Sequence
from numbers import Real
from typing import Any, NamedTuple

from ixpgame.analysis.case import Case
from ixpgame.analysis.known import Known
from ixpgame.analysis.named import membership_rows
from ixpgame.analysis.optimum import bounds_record, ratio_row
from ixpgame.game.costs import social_cost
from ixpgame.game.deviations import Incentives
from ixpgame.solving.dynamics import settle
from ixpgame.solving.payments.subsidy import subsidy_needed
from ixpgame.solving.policy.curve import Curve, Point, recovered
from ixpgame.solving.records import Record, amount_rows
from ixpgame.solving.search.incumbent import Bounded
from ixpgame.support.errors import InputError

STEPS_UP_TO = 200
"""Connections up to which the whole step curve is tried."""
GRID = (0.0, 0.05, 0.1, 0.25, 0.5, 0.75, 1.0)
"""Shares of Δ, where the whole curve is out of reach. They are closer where it is steep."""


class Asked(NamedTuple):
    """A budget as an amount, or as a share of the cost of the `optimum` or of its subsidy `delta`."""

    value: float
    basis: str = "amount"


def asked_budgets(at: Any) -> list[Asked]:
    """From a number, text such as `0,1%,250`, or several of either."""
    given = list(at) if isinstance(at, Iterable) and not isinstance(at, str | bytes) else [at]
    parts = [part for item in given for part in (item.split(",") if isinstance(item, str) else [item])]
    if not parts:
        raise InputError("no budget was given")
    return [_asked(part) for part in parts]


def _asked(given: object) -> Asked:
    text = given.strip() if isinstance(given, str) else ""
    if re.match(r"0\d", text):
        raise InputError(f"the budget {text!r} looks like part of a number; a comma separates budgets, as in 1000,1.5%")
    value = math.nan
    if re.fullmatch(r"\+?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?\s*%?", text, re.ASCII | re.IGNORECASE):
        value = float(text.removesuffix("%"))
    elif isinstance(given, Real) and not isinstance(given, bool) and 0 <= float(given) < math.inf:
        value = abs(float(given))
    if not math.isfinite(value):
        raise InputError(f"a budget is a number from 0, or a share of the optimum's cost such as 1%, not {given!r}")
    return Asked(value / 100, "optimum") if text.endswith("%") else Asked(value)


def budget_curve(case: Case, known: Known) -> Curve:
    """The curve between the best stable state and the optimum, before any budget is searched.

    Short of a true optimum somebody may gain by joining, and in multi mode no subsidy stops that: so they move first.
    """
    game, found = case.game, known.optimum()
    settled = settle(game.doubled, case.mode, found.assignment)
    cost = social_cost(game, settled)
    found = Bounded(settled, cost, min(found.lower_bound, cost), cut_short=found.cut_short)
    return Curve(game, case.mode, found, known.best_stable(), case.limits)


def curve_record(curve: Curve, asked: Sequence[Asked] | None) -> Record:
    """The JSON of `budget`. Without budgets it has every step of a small game's curve, or else a grid up to Δ."""
    game = curve.game
    steps = curve.steps() if asked is None and len(game.connection_cost) <= STEPS_UP_TO else None
    delta = _delta(curve)
    grid = [Asked(share, "delta") for share in (GRID if delta else GRID[:1])]
    points = [
        {"budget": point.budget, **bounds_record(point), "assignment": game.memberships(point.assignment)}
        | {"subsidy": point.subsidy.record(game)}
        | _recovered(curve, point)
        for point in steps or _points(curve, asked or grid, delta)
    ]
    return {
        "mode": curve.mode,
        "optimum": bounds_record(curve.optimum),
        "best_stable": bounds_record(curve.stable),
        "delta": _delta(curve),  # a budget's search may have bettered an unproven optimum
        "complete": steps is not None,
        "points": points,
        "warnings": list(game.warnings),
    }


def curve_rows(curve: Curve, asked: Sequence[Asked]) -> list[Record]:
    """A study's row for each budget."""
    game, delta = curve.game, _delta(curve)
    points, optimum = _points(curve, asked, delta), curve.optimum
    return [
        {
            "basis": budget.basis,
            "share": budget.value,
            "budget": point.budget,
            "delta_share": point.budget / delta if delta else None,
            **bounds_record(point),
            "subsidy": point.subsidy.total,
            **_recovered(curve, point),
            **ratio_row("ratio", point.cost if point.proven else point.lower_bound, point.cost, optimum),
            "assignment": membership_rows(game, point.assignment),
            "payments": point.subsidy.rows(game),
            "prices": amount_rows(game, point.subsidy.prices),
        }
        for budget, point in zip(asked, points, strict=True)
    ]


def _delta(curve: Curve) -> float:
    return subsidy_needed(Incentives(curve.game, curve.mode, curve.optimum.assignment))


def _points(curve: Curve, asked: Sequence[Asked], delta: float) -> list[Point]:
    whole = {"amount": 1.0, "optimum": curve.optimum.cost, "delta": delta}
    budgets = [budget.value * whole[budget.basis] for budget in asked]
    if not all(map(math.isfinite, budgets)):
        raise InputError("a budget is too large to be a number")
    return curve.at(budgets)


def _recovered(curve: Curve, point: Bounded) -> Record:
    lower, upper = recovered(point, curve.optimum, curve.stable) or (None, None)
    return {"recovered": lower if lower == upper else None, "recovered_lower": lower, "recovered_upper": upper}
