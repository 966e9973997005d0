"""Every figure as a function that draws on matplotlib axes, and returns them. Without `ax` it makes a new figure.

A study's figures take what `read_results` returns, or the table that they name, which may be filtered. Each draws one
`mode`, by default the first that the data has. Inside `with ixpgame.plot.style():` they look as they do in a study.
"""

from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager
from functools import partial
from typing import TYPE_CHECKING, Any, TypeAlias

import pandas as pd
import polars as pl
from matplotlib import rc_context, rcParams
from matplotlib.axes import Axes

from ixpgame.api.read_results import Results
from ixpgame.charts.budget import draw_budget
from ixpgame.charts.compare import draw_changes, draw_gains
from ixpgame.charts.dynamics import draw_path, draw_spread
from ixpgame.charts.fonts import font_families
from ixpgame.charts.maps import draw_state
from ixpgame.charts.style import paper_style
from ixpgame.study.figures import sweeps
from ixpgame.study.figures.approximation import draw_approximation
from ixpgame.study.figures.extremes import draw_frontier
from ixpgame.study.figures.marks import keys_of
from ixpgame.study.figures.policy import draw_alpha, draw_budgets, draw_endings, draw_savings
from ixpgame.study.figures.rules import draw_rules
from ixpgame.study.figures.tradeoff import draw_tradeoff
from ixpgame.study.findings.experiments import (
    Experiment,
    Tables,
    collected,
    experiments_of,
    given_tables,
    stored_tables,
)
from ixpgame.study.findings.quantities import DELTA, POS, Quantity, measure
from ixpgame.study.findings.questions import each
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
    "rules",
    "savings",
    "state",
    "style",
    "sweep",
    "tradeoff",
]

Data: TypeAlias = Results | pd.DataFrame


def __dir__() -> list[str]:
    return __all__


def style() -> AbstractContextManager[None]:
    """The fonts, sizes and colours of a study's figures, for use in a `with` statement."""
    return paper_style()


def sweep(
    results: Data,
    quantity: str,
    parameter: str | Sequence[str] | None = None,
    experiment: str | None = None,
    *,
    ax: Axes | None = None,
    mode: str | None = None,
) -> Axes:
    """A quantity's mean against a parameter, with 95% confidence intervals, in one experiment.

    The other parameters that vary get a line for each combination, up to sixteen. With a list of two or more
    parameters it is a heat map. A parameter that is not shown is averaged over, and the title says so.

    Args:
        results: What `read_results` returns, or rows of its summary.
        quantity: A quantity of the table `statistics`, such as `"pos"` or one of your measures, or another numeric
            column of the summary.
        parameter: By default, the numeric one with the most values.
        experiment: By default, the first that varies the parameter.
        ax: The axes to draw on.
        mode: By default, the first that has the quantity.
    """
    found, _ = _experiments(results, "summary", mode)
    wanted = [parameter] if isinstance(parameter, str) else list(dict.fromkeys(parameter or ()))
    if experiment is not None:
        found = [_named({one.name: one for one in found}, experiment)]
    if not (varied := [one for one in found if one.grid.parameters and set(wanted) <= set(one.grid.parameters)]):
        have = "; ".join(f"{one.name} varies {', '.join(one.grid.parameters) or 'nothing'}" for one in found)
        raise InputError(f"no experiment varies {' and '.join(wanted) or 'a parameter'}: {have}")
    names: dict[str, None] = {}
    for one, own_mode in each(varied):
        if mode in (None, own_mode):
            names |= dict.fromkeys(known := _quantities(one, own_mode))
            if quantity in known and one.cells(known[quantity], own_mode, ()).games.any():
                along = wanted or one.grid.parameters[:1]
                return _drawn(partial(sweeps.draw_sweep, one, known[quantity], own_mode, along), ax)
    if quantity in names:
        raise InputError(f"no game of {', '.join(one.name for one in varied)} has a finite value of {quantity!r}")
    raise InputError(f"there is no quantity {quantity!r} here; choose from {', '.join(names)}")


def growth(summary: Data, ax: Axes | None = None, *, mode: str | None = None) -> Axes:
    """The mean price of stability against the number of agents, for each experiment that varies it."""
    return _drawn(partial(sweeps.draw_growth, *_experiments(summary, "summary", mode)), ax)


def peak(summary: Data, ax: Axes | None = None, *, mode: str | None = None) -> Axes:
    """The mean price of stability against `peering`, for the first experiment that varies it."""
    return _drawn(partial(sweeps.draw_first, *_experiments(summary, "summary", mode), "threshold", POS), ax)


def pos(statistics: Data, ax: Axes | None = None, *, mode: str | None = None, experiment: str | None = None) -> Axes:
    """The mean price of stability against the parameter of one experiment, by default the first."""
    table = _tables(statistics, "statistics")("statistics").filter(pl.col("parameters") != "all", quantity="pos")
    rows = collected(table.filter(mode=_mode(table, "statistics", mode)))
    points = {str(name): part for (name,), part in rows.partition_by("experiment", as_dict=True).items()}
    return _drawn(partial(sweeps.draw_statistics, _named(points, experiment or next(iter(points))).to_pandas()), ax)


def tradeoff(summary: Data, ax: Axes | None = None, *, mode: str | None = None) -> Axes:
    """Each game's least Δ / optimum against its price of stability, under the mode's proven limit."""
    return _drawn(partial(draw_tradeoff, *_experiments(summary, "summary", mode)), ax)


def approximation(roundings: Data, ax: Axes | None = None, *, mode: str | None = None) -> Axes:
    """Each rounding's cost over the optimum, on the games whose relaxation is fractional, and each of yours on all."""
    return _drawn(partial(draw_approximation, *_experiments(roundings, "roundings", mode)), ax)


def alpha(constructions: Data, ax: Axes | None = None, *, mode: str | None = None) -> Axes:
    """Each experiment's mean cost of the α-stable construction, under the bound of 2/α."""
    return _drawn(partial(draw_alpha, *_experiments(constructions, "constructions", mode)), ax)


def rules(results: Results, ax: Axes | None = None, *, mode: str | None = None) -> Axes:
    """Each game's PoS under the rules of stability that the study lists, beside the paper's, by experiment."""
    return _drawn(partial(draw_rules, *_experiments(results, "summary", mode)), ax)


def savings(summary: Data, ax: Axes | None = None) -> Axes:
    """The share of each game's cost that multi mode saves, by experiment."""
    return _drawn(partial(draw_savings, _experiments(summary, "summary", None)[0]), ax)


def prices(summary: Data, ax: Axes | None = None, *, mode: str | None = None, quantity: str = "pos") -> Axes:
    """`pos` or `delta_ratio` against a modelled price, for the first experiment on data that varies one."""
    if quantity not in ("pos", "delta_ratio"):
        raise InputError(f"the quantity is 'pos' or 'delta_ratio', not {quantity!r}")
    chosen = POS if quantity == "pos" else DELTA
    return _drawn(partial(sweeps.draw_first, *_experiments(summary, "summary", mode), "prices", chosen), ax)


def budgets(budgets: Data, ax: Axes | None = None, *, mode: str | None = None) -> Axes:
    """The share of the loss recovered against the share of Δ spent, for each experiment."""
    return _drawn(partial(draw_budgets, *_experiments(budgets, "budgets", mode)), ax)


def dynamics(result: Results | Mapping[str, Any], ax: Axes | None = None, *, mode: str | None = None) -> Axes:
    """Where selfish play ends: in each game of a study, or in each run of a result of `ixpgame.dynamics`."""
    if isinstance(result, Mapping):
        return _drawn(partial(draw_spread, _result(result, "runs", "dynamics")), ax)
    return _drawn(partial(draw_endings, *_experiments(result, "dynamics", mode)), ax)


def frontier(results: Results, ax: Axes | None = None, *, mode: str | None = None) -> Axes:
    """The extreme games under the mode's proven limit, beside the study's games."""
    games = _tables(results, "frontier")("summary")
    if (finds := results.frontier).empty:
        raise InputError(f"{results.folder}: has no extreme games; run the target frontier")
    chosen: Any = _mode(pl.LazyFrame({"mode": list(finds["mode"])}), "frontier", mode)
    return _drawn(lambda ax: draw_frontier(finds, ax, chosen, games), ax)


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


def _tables(data: Any, name: str) -> Tables:
    if isinstance(data, Results):
        return stored_tables(data.folder)
    if _MARKS.get(name) not in getattr(data, "columns", ()):
        table = f", or its table {name}" if name in _MARKS else ""
        raise InputError(f"this figure needs what read_results returns{table}")
    return given_tables({name: data})


def _mode(rows: pl.LazyFrame, name: str, mode: str | None) -> str:
    """The mode that is asked for, or else the first that has rows."""
    modes = sorted(collected(rows.select(pl.col("mode").unique())).to_series(), reverse=True)
    if not modes or (mode and mode not in modes):
        raise InputError(f"the table {name} has no rows" + (f" in {mode} mode" if mode else ""))
    return mode or modes[0]


def _experiments(data: Any, name: str, mode: str | None) -> tuple[list[Experiment], str]:
    tables = _tables(data, name)
    chosen = _mode(tables(name), name, mode)
    return experiments_of(tables, name), chosen


def _named(experiments: Mapping[str, Any], name: str) -> Any:
    if name not in experiments:
        raise InputError(f"there is no experiment {name!r} here; choose from {', '.join(experiments)}")
    return experiments[name]


def _quantities(experiment: Experiment, mode: str) -> dict[str, Quantity]:
    named = {one.name: one for one in experiment.quantities(mode)}
    columns = experiment.tables("summary").collect_schema()
    return named | {name: measure(name) for name in columns if name not in named and columns[name].is_numeric()}


def _drawn(draw: Callable[[Axes], object], ax: Axes | None) -> Axes:
    fonts = [*rcParams["font.family"], *font_families()]
    with rc_context({"text.parse_math": False, "font.family": fonts}):  # users' names are text
        if ax is None:
            from matplotlib import pyplot

            ax = pyplot.figure(layout="constrained").subplots()
        draw(ax)
        if not ax.get_legend() and (keys := keys_of([ax])):
            place = _BESIDE | {"ncols": -(-len(keys) // 20)} if len(keys) > 5 else {}
            ax.legend(list(keys.values()), list(keys), fontsize="small", handlelength=3, **place)
    return ax
