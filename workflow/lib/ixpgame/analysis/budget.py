"""What a budget buys: points of the budget curve, and their record."""

import math
import re
from collections.abc import Iterable, Sequence
from numbers import Real
from typing import Any, NamedTuple

from ixpgame.analysis.case import Case, step
from ixpgame.analysis.optimum import bounds_record, optimum
from ixpgame.analysis.results import Bounds, Subsidy, bounded
from ixpgame.analysis.stable_states import best_stable
from ixpgame.analysis.views import Memberships, Result, Rows
from ixpgame.game.costs import social_cost
from ixpgame.game.deviations import Incentives
from ixpgame.solving.dynamics import settle
from ixpgame.solving.payments.subsidy import subsidy_needed
from ixpgame.solving.policy.curve import Curve, Point, recovered
from ixpgame.solving.records import Record
from ixpgame.solving.search.incumbent import Bounded
from ixpgame.support.errors import InputError
from ixpgame.support.wording import amount, outwards, percent

STEPS_UP_TO = 200
"""Connections up to which the whole step curve is tried."""
GRID = (0.0, 0.05, 0.1, 0.25, 0.5, 0.75, 1.0)
"""Shares of Δ, where the whole curve is out of reach. They are closer where it is steep."""


class BudgetPoint(Bounds):
    """The cheapest assignment found that `budget` can stabilise, and the least subsidy that does so."""

    budget: float
    assignment: Memberships
    subsidy: Subsidy
    recovered: float | None
    """The share won back of the loss, best stable state minus optimum. None unless it is proven and there is a loss."""
    recovered_lower: float | None
    recovered_upper: float | None


class BudgetCurve(Result):
    """What `budget` returns."""

    mode: str
    optimum: Bounds
    best_stable: Bounds
    delta: float
    """The subsidy that stabilises the optimum, or the best assignment found."""
    complete: bool
    """Whether the points are all the corners of the curve, so that between two the cost is that of the first."""
    points: Rows[BudgetPoint]

    def figures(self) -> list[tuple[str, str]]:
        rows = [("Optimum", bounded(self["optimum"])), ("Best stable state", bounded(self["best_stable"]))]
        return rows + [(f"Budget {amount(point['budget'])}", _described(point)) for point in self["points"]]


def recovered_text(point: Record) -> str:
    if point["recovered"] is not None:
        return percent(point["recovered"])
    if point["recovered_lower"] is None:
        return ""
    return "{}% to {}%".format(*outwards(100 * point["recovered_lower"], 100 * point["recovered_upper"], 3))


def _described(point: Record) -> str:
    share = recovered_text(point)
    return bounded(point) + (f", recovers {share} of the loss" if share else "")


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


@step
def curve(case: Case) -> Curve:
    """Short of a true optimum somebody may gain by joining, and in multi mode no subsidy stops that: so they move."""
    with case.sharing(0.4):
        game, stable, found = case.game, best_stable(case), optimum(case)
    settled = settle(game.doubled, case.mode, found.assignment)
    cost = social_cost(game, settled)
    found = Bounded(settled, cost, min(found.lower_bound, cost), cut_short=found.cut_short)
    return Curve(game, case.mode, found, stable, case.limits)


def delta(case: Case) -> float:
    return subsidy_needed(Incentives(case.game, case.mode, curve(case).optimum.assignment))


def points_at(case: Case, asked: Sequence[Asked]) -> list[Point]:
    whole = {"amount": 1.0, "optimum": curve(case).optimum.cost, "delta": delta(case)}
    budgets = [budget.value * whole[budget.basis] for budget in asked]
    if not all(map(math.isfinite, budgets)):
        raise InputError("a budget is too large to be a number")
    return curve(case).at(budgets)


def recovered_record(case: Case, point: Bounded) -> Record:
    lower, upper = recovered(point, curve(case).optimum, curve(case).stable) or (None, None)
    return {"recovered": lower if lower == upper else None, "recovered_lower": lower, "recovered_upper": upper}


def budget_curve(case: Case, asked: Sequence[Asked] | None) -> BudgetCurve:
    """Without budgets: every step of a small game's curve, or else a grid up to Δ."""
    game = case.game
    steps = curve(case).steps() if asked is None and len(game.connection_cost) <= STEPS_UP_TO else None
    grid = [Asked(share, "delta") for share in (GRID if delta(case) else GRID[:1])]
    points = [
        {"budget": point.budget, **bounds_record(point), "assignment": game.memberships(point.assignment)}
        | {"subsidy": point.subsidy.record(game)}
        | recovered_record(case, point)
        for point in steps or points_at(case, asked or grid)
    ]
    return BudgetCurve(
        mode=case.mode,
        optimum=bounds_record(curve(case).optimum),
        best_stable=bounds_record(curve(case).stable),
        delta=delta(case),
        complete=steps is not None,
        points=points,
        warnings=list(game.warnings),
    )
