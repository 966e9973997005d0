"""The result of `budget`."""

from ixpgame.api.results.solution import BoundsView, SubsidyView, bounded
from ixpgame.api.results.views import Memberships, Result, Rows
from ixpgame.solving.records import Record
from ixpgame.support.wording import amount, outwards, percent


class BudgetPointView(BoundsView):
    """The cheapest assignment found that `budget` can stabilise, and the least subsidy that does so."""

    budget: float
    assignment: Memberships
    subsidy: SubsidyView
    recovered: float | None
    """The share won back of the loss, best stable state minus optimum. None unless it is proven and there is a loss."""
    recovered_lower: float | None
    recovered_upper: float | None


class BudgetCurve(Result):
    """What `budget` returns."""

    mode: str
    optimum: BoundsView
    best_stable: BoundsView
    delta: float
    """The subsidy that stabilises the optimum, or the best assignment found."""
    complete: bool
    """Whether the points are all the corners of the curve, so that between two the cost is that of the first."""
    points: Rows[BudgetPointView]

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
