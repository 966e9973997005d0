"""Every figure as a function that draws on matplotlib axes, and returns them. Without `ax` it makes a new figure.

A study's figures take what `read_results` returns, or the table that they name, which may be filtered. Each draws one
`mode`, by default the first that the data has. Inside `with ixpgame.plot.style():` they look as they do in a study.
"""

from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager
from functools import partial
from typing import TYPE_CHECKING, Any, TypeAlias

import pandas as pd
from matplotlib import rc_context, rcParams
from matplotlib.axes import Axes

from ixpgame.api.read_results import Results
from ixpgame.charts.budget import draw_budget
from ixpgame.charts.compare import draw_changes, draw_gains
from ixpgame.charts.dynamics import draw_path, draw_spread
from ixpgame.charts.fonts import font_families
from ixpgame.charts.maps import draw_state
from ixpgame.charts.style import paper_style
from ixpgame.study.figures.alpha import draw_alpha
from ixpgame.study.figures.excess import draw_approximation
from ixpgame.study.figures.extremes import draw_frontier
from ixpgame.study.figures.growth import draw_growth, draw_peak
from ixpgame.study.figures.marks import keys_of
from ixpgame.study.figures.policy import draw_budgets, draw_endings
from ixpgame.study.figures.pos import draw_pos
from ixpgame.study.figures.prices import draw_prices
from ixpgame.study.figures.savings import draw_savings
from ixpgame.study.figures.tradeoff import draw_tradeoff
from ixpgame.study.findings.play import endings
from ixpgame.study.findings.rows import by_mode, natural
from ixpgame.study.summary.columns import complete
from ixpgame.support.errors import InputError

if TYPE_CHECKING:
    from ixpgame.game.model import Game

__all__ = [
    "alpha",
    "approximation",
    "budget",
    "budgets",
    "compare",
    "dynamics",
    "frontier",
    "gains",
    "growth",
    "path",
    "payments",
    "peak",
    "pos",
    "prices",
    "savings",
    "state",
    "style",
    "tradeoff",
]

Data: TypeAlias = Results | pd.DataFrame


def __dir__() -> list[str]:
    return __all__


def style() -> AbstractContextManager[None]:
    """The fonts, sizes and colours of a study's figures, for use in a `with` statement."""
    return paper_style()


def growth(summary: Data, ax: Axes | None = None, *, mode: str | None = None) -> Axes:
    """The mean price of stability against the number of agents, for each family."""
    return _drawn(partial(draw_growth, _rows(summary, "summary", mode)), ax)


def peak(summary: Data, ax: Axes | None = None, *, mode: str | None = None) -> Axes:
    """The price of stability against `peering` at each size, for the first such sweep in the data."""
    return _drawn(partial(draw_peak, _rows(summary, "summary", mode)), ax)


def pos(statistics: Data, ax: Axes | None = None, *, mode: str | None = None, experiment: str | None = None) -> Axes:
    """The mean price of stability against the parameter of one experiment, by default the first."""
    rows = _rows(statistics, "statistics", mode)
    names = list(rows.experiment.unique())
    if (experiment or names[0]) not in names:
        raise InputError(f"there is no experiment {experiment!r} in this mode; choose from {', '.join(names)}")
    return _drawn(partial(draw_pos, rows[rows.experiment == (experiment or names[0])]), ax)


def tradeoff(summary: Data, ax: Axes | None = None, *, mode: str | None = None) -> Axes:
    """Each game's least Δ / optimum against its price of stability, under the mode's proven limit."""
    return _drawn(partial(draw_tradeoff, _rows(summary, "summary", mode)), ax)


def approximation(roundings: Data, ax: Axes | None = None, *, mode: str | None = None) -> Axes:
    """Each rounding's cost above the optimum, on the games whose relaxation is fractional."""
    return _drawn(partial(draw_approximation, _rows(roundings, "roundings", mode)), ax)


def alpha(constructions: Data, ax: Axes | None = None, *, mode: str | None = None) -> Axes:
    """The cost of the α-stable construction, under the bound of 2/α."""
    return _drawn(partial(draw_alpha, _rows(constructions, "constructions", mode)), ax)


def savings(summary: Data, ax: Axes | None = None) -> Axes:
    """The share of each game's cost that multi mode saves, by experiment."""
    return _drawn(partial(draw_savings, _table(summary, "summary")), ax)


def prices(summary: Data, ax: Axes | None = None, *, mode: str | None = None, quantity: str = "pos") -> Axes:
    """`pos` or `delta_ratio` against the modelled prices, for the first data set that has several."""
    if quantity not in ("pos", "delta_ratio"):
        raise InputError(f"the quantity is 'pos' or 'delta_ratio', not {quantity!r}")
    return _drawn(partial(draw_prices, _rows(summary, "summary", mode), quantity=quantity), ax)


def budgets(budgets: Data, ax: Axes | None = None, *, mode: str | None = None) -> Axes:
    """The share of the loss recovered against the share of Δ spent, for each experiment."""
    return _drawn(partial(draw_budgets, natural(_rows(budgets, "budgets", mode))), ax)


def dynamics(result: Results | Mapping[str, Any], ax: Axes | None = None, *, mode: str | None = None) -> Axes:
    """Where selfish play ends: in each game of a study, or in each run of a result of `ixpgame.dynamics`."""
    if isinstance(result, Mapping):
        return _drawn(partial(draw_spread, _result(result, "runs", "dynamics")), ax)
    played = endings(_rows(result, "dynamics", mode), _table(result, "summary"))
    return _drawn(partial(draw_endings, natural(played)), ax)


def frontier(results: Results, ax: Axes | None = None, *, mode: str | None = None) -> Axes:
    """The extreme games under the mode's proven limit, beside the study's games."""
    if _table(results, "frontier").empty:
        raise InputError(f"{results.folder}: has no extreme games; run the target frontier")
    finds: Any = _rows(results, "frontier", mode)
    return _drawn(lambda ax: draw_frontier(finds, ax, finds["mode"].iloc[0], _table(results, "summary")), ax)


def path(result: Mapping[str, Any], ax: Axes | None = None) -> Axes:
    """The cost and the potential along one run of a result of `ixpgame.dynamics`."""
    return _drawn(partial(draw_path, _result(result, "path", "dynamics")), ax)


def budget(result: Mapping[str, Any], ax: Axes | None = None) -> Axes:
    """The cost that each budget buys, from a result of `ixpgame.budget`."""
    return _drawn(partial(draw_budget, _result(result, "points", "budget")), ax)


def compare(result: Mapping[str, Any], ax: Axes | None = None) -> Axes:
    """The costs before and after, or with a start today's and at first, from a result of `ixpgame.compare`."""
    return _drawn(partial(draw_changes, _result(result, "changes", "compare", "from_today")), ax)


def gains(result: Mapping[str, Any], ax: Axes | None = None) -> Axes:
    """Who gains and who loses most, from a result of `ixpgame.compare`."""
    return _drawn(partial(draw_gains, _result(result, "changes", "compare", "from_today")), ax)


def state(game: "Game", assignment: Mapping[Any, Any], ax: Axes | None = None) -> Axes:
    """A game in one state, with its cost: on its map if it has coordinates, and otherwise as the sheet of its costs.

    `assignment` is `{agent: [facility, ...]}`, or a part of a result that has one, such as `solution.optimum`.
    """
    if isinstance(inner := assignment.get("assignment"), Mapping):
        assignment = inner
    joined: Mapping[str, Sequence[str]] = game.memberships(game.assignment(assignment))
    return _drawn(partial(draw_state, game, joined), ax)


def payments(game: "Game", solution: Mapping[str, Any], ax: Axes | None = None) -> Axes:
    """The optimum of a result of `solve` as `state` draws it, with its subsidy and, on a map, its paid peering."""
    if missing := [part for part in ("optimum", "subsidy", "peering") if part not in solution]:
        raise InputError(f"the solution lacks {', '.join(missing)}; solve the game without `only`")
    return _drawn(partial(draw_state, game, solution["optimum"]["assignment"], result=solution), ax)


_BESIDE: dict[str, Any] = {"loc": "upper left", "bbox_to_anchor": (1, 1)}
_MARKS = {
    "summary": "pos_lower",
    "statistics": "quantity",
    "roundings": "method",
    "constructions": "alpha",
    "budgets": "budget",
}
"""A column by which each table is known."""


def _result(data: Any, key: str, function: str, other_key: str | None = None) -> Mapping[str, Any]:
    if not isinstance(data, Mapping) or (key not in data and other_key not in data):
        raise InputError(f"this figure needs what ixpgame.{function} returns")
    return data


def _table(data: Any, name: str) -> pd.DataFrame:
    table = getattr(data, name) if isinstance(data, Results) else data
    if not isinstance(data, Results) and _MARKS.get(name) not in getattr(table, "columns", ()):
        raise InputError("this figure needs what read_results returns" + f", or its table {name}" * (name in _MARKS))
    return complete(table.copy(deep=False)) if name == "summary" else table


def _rows(data: Any, name: str, mode: str | None) -> pd.DataFrame:
    modes = dict(by_mode(_table(data, name)))
    if not modes or (mode and mode not in modes):
        raise InputError(f"the table {name} has no rows" + f" in {mode} mode" * bool(mode))
    return modes[mode or next(iter(modes))]


def _drawn(draw: Callable[[Axes], object], ax: Axes | None) -> Axes:
    fonts = [*rcParams["font.family"], *font_families()]
    with rc_context({"text.parse_math": False, "font.family": fonts}):  # users' names are text
        if ax is None:
            from matplotlib import pyplot

            ax = pyplot.figure(layout="constrained").subplots()
        draw(ax)
        if not ax.get_legend() and (keys := keys_of([ax])):
            ax.legend(list(keys.values()), list(keys), fontsize="small", **(_BESIDE if len(keys) > 5 else {}))
    return ax
