"""The columns of the summary, each with its type and with where it is stored or how it is computed.

A ratio is an interval, `NAME_lower` and `NAME_upper`, which closes where its terms are proven. docs/outputs.md
describes the columns. Planning reads their names, so this module imports no table library.

`_bound`, `_cheapest` and `_best_stable` merge the stages' finds over columns, as `analysis/known.py` does for one game.
"""

from collections.abc import Callable
from math import inf
from typing import Any, Literal, NamedTuple

import numpy as np

from ixpgame.study.findings.curve import subsidy_limits
from ixpgame.support.arrays import Floats
from ixpgame.support.registry import MEASURES
from ixpgame.support.tolerances import AUDIT_SLACK, PROVEN_GAP

PAPER_CONSTANT = 2 / 5
NOTABLE_POS = 1.02
NOTABLE_SHARE = f"pos_above_{NOTABLE_POS}"
PARAMETER_PREFIX = "param_"
ASSIGNMENT_IN_NAME = r" assignment=.*?( \w+=|$)"
"""A file listed with several assignments is one game, named by `instance` with this replaced by its group."""


class Column(NamedTuple):
    kind: Literal["text", "number", "count", "flag"]
    source: str | Callable[[Any], Any]
    """`stage.column` if a stage stores it, "" if `batches` adds it, or a function of the other columns."""
    limits: tuple[float, float] | None = None
    """The range of its values. With one, the interval that the column begins enters the statistics."""


class Games:
    """A frame of games in which a column is computed when it is first asked for."""

    def __init__(self, frame: Any) -> None:
        self._frame = frame

    def __getattr__(self, name: str) -> Any:
        if name not in self._frame:
            source = (COLUMNS | WORKING)[name].source
            self._frame[name] = source(self) if callable(source) else np.nan
        return self._frame[name]


def complete(games: Any) -> Any:
    """Add the columns that the frame lacks. One that its format did not store is NaN."""
    for name in COLUMNS:
        getattr(Games(games), name)
    return games


def ratios(cost: Any, reference: Any) -> Floats:
    """`game.ratios.ratio` for columns: 0 / 0 is 1, and anything else over 0 is infinite."""
    cost, reference = np.asarray(cost, dtype=np.float64), np.asarray(reference, dtype=np.float64)
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where((cost == 0) & (reference == 0), 1.0, cost / reference)


def _closed(cost: Any, bound: Any) -> Any:
    return bound >= cost * (1 - PROVEN_GAP)


def _bound(games: Any) -> Any:
    """Under a time limit the stages search apart, and any of them may have the best bound."""
    best = np.fmax.reduce([games.start_bound, games.held_bound, games.cheapest_bound, games.relaxation_bound])
    return games.start_bound.where(games.start_proven, best)


def _cheapest(games: Any) -> Any:
    """The cheapest assignment that any stage found. One of single mode is also one of multi mode."""
    own = np.fmin(games.held, np.fmin.reduce([games.cheapest, games.stable, games.best_draw]))
    return np.fmin(own, _in_single_mode(games, own))


def _best_stable(games: Any) -> Any:
    """An assignment that needs no subsidy is stable."""
    return games.stable.where(games.stable_proven, np.fmin(games.stable, games.held.where(games.delta == 0)))


def _in_single_mode(games: Any, values: Any) -> Any:
    """On a multi-mode row, the value of the same game's single-mode row."""
    single = games.mode == "single"
    return games.instance.map(values[single].set_axis(games.instance[single])).astype("float64").where(~single)


def _of_optimum(games: Any, amount: Any) -> Any:
    """Null where the optimum is unproven."""
    return (amount / games.optimum).where(games.optimum > 0, 0.0).where(games.optimum_proven)


def _delta_ratio_upper(games: Any) -> Any:
    """The Δ of an unknown optimum is bounded only by the proven curve."""
    return _of_optimum(games, games.delta).where(games.optimum_proven, subsidy_limits(games.mode, games.pos_lower))


def _saving(games: Any, own: Any, other: Any) -> Any:
    """On a multi-mode row: the share of the same game's single-mode optimum that joining several facilities saves."""
    return np.maximum(1 - ratios(own, _in_single_mode(games, other)), 0)


def _cut_short(games: Any) -> Any:
    """Null in a format that did not store it."""
    cut = games.start_cut_short.eq(True) | games.stable_cut_short.eq(True) | games.held_cut_short.eq(True)
    return cut.astype("boolean").where(games.start_cut_short.notna())


_RATIO, _SHARE = (1, inf), (0, 1)
_OBSERVED: dict[str, Literal["number", "count"]] = {
    **dict.fromkeys(("memberships", "worth_nothing", "paying"), "count"),
    **dict.fromkeys(("overlap", "cost", "over_best_stable_lower", "over_best_stable_upper"), "number"),
    **dict.fromkeys(("move_cost_lower", "move_cost_upper"), "number"),
}

COLUMNS = {
    "experiment": Column("text", "instances.experiment"),
    "instance": Column("text", "instances.instance"),
    "family": Column("text", "instances.family"),
    "mode": Column("text", "optimum.mode"),
    "agents": Column("count", "instances.agents"),
    "facilities": Column("count", "instances.facilities"),
    "connections": Column("count", "instances.connections"),
    "pairs": Column("count", "instances.pairs"),
    "free_facilities": Column("flag", "instances.free_facilities"),
    # `held` is the cost of what the payments stabilise: the optimum stage's assignment, unless they improved on it.
    "optimum": Column("number", lambda g: g.held.where(g.optimum_proven, _cheapest(g))),
    "optimum_lower_bound": Column("number", lambda g: np.minimum(g.bound, g.optimum)),
    "optimum_proven": Column("flag", lambda g: _closed(g.held, g.bound)),
    "equilibrium": Column("number", "equilibrium.equilibrium"),
    "equilibrium_ratio_lower": Column("number", lambda g: ratios(g.equilibrium, g.optimum), _RATIO),
    "equilibrium_ratio_upper": Column("number", lambda g: ratios(g.equilibrium, g.below)),
    "potential_minimiser": Column("number", "equilibrium.potential_minimiser"),
    "potential_proven": Column("flag", "equilibrium.potential_proven"),
    "best_stable": Column("number", _best_stable),
    "best_stable_lower_bound": Column("number", lambda g: np.minimum(np.fmax(g.stable_bound, g.below), g.best_stable)),
    "best_stable_proven": Column("flag", lambda g: g.stable_proven | _closed(g.best_stable, g.best_stable_lower_bound)),
    "pos": Column("number", lambda g: g.pos_lower.where(g.optimum_proven & g.best_stable_proven)),
    "pos_lower": Column("number", lambda g: np.maximum(ratios(g.stable_below, g.optimum), 1), (1, 2)),
    "pos_upper": Column("number", lambda g: np.maximum(g.pos_lower, np.minimum(ratios(g.best_stable, g.below), 2))),
    "worst_stable": Column("number", "equilibrium.worst_stable"),
    "poa": Column("number", lambda g: g.poa_lower.where(g.optimum_proven & np.isfinite(g.poa_lower))),
    "poa_lower": Column("number", lambda g: ratios(g.worst_stable, g.optimum)),
    "poa_upper": Column("number", lambda g: ratios(g.worst_stable, g.below)),
    "held": Column("number", "payments.cost"),
    "delta": Column("number", "payments.delta"),
    "delta_ratio": Column("number", lambda g: _of_optimum(g, g.delta).where(g.delta_proven.eq(True))),
    "peering": Column("number", "payments.peering"),
    "doubling_strain": Column("number", "payments.doubling_strain"),
    "saving_lower": Column("number", lambda g: _saving(g, g.optimum, g.below), _SHARE),
    "saving_upper": Column("number", lambda g: _saving(g, g.below, g.optimum)),
    "breaks_tradeoff": Column("flag", lambda g: g.delta_ratio_lower > 1 - PAPER_CONSTANT * g.pos_lower + AUDIT_SLACK),
    "parameters": Column("text", "instances.parameters"),
    "parameter": Column("text", ""),
    "value": Column("number", ""),
    "series": Column("text", ""),
    "seed": Column("count", "instances.seed"),
    "solver": Column("text", "optimum.solver"),
    "delta_lower": Column("number", "payments.delta_lower"),
    "delta_upper": Column("number", "payments.delta_upper"),
    "delta_proven": Column("flag", "payments.delta_proven"),
    "delta_ratio_lower": Column(
        "number", lambda g: _of_optimum(g, g.delta.where(g.delta_proven.eq(True), g.delta_lower)).fillna(0), _SHARE
    ),
    "delta_ratio_upper": Column("number", _delta_ratio_upper),
    **{name: Column("number", f"payments.{name}") for name in MEASURES.sources},
    "cut_short": Column("flag", _cut_short),
    **{f"observed_{name}": Column(kind, f"checks.{name}") for name, kind in _OBSERVED.items()},
}

WORKING = {
    "start": Column("number", "optimum.cost"),
    "start_bound": Column("number", "optimum.lower_bound"),
    "start_proven": Column("flag", "optimum.proven"),
    "start_cut_short": Column("flag", "optimum.cut_short"),
    "stable_cut_short": Column("flag", "equilibrium.cut_short"),
    "held_cut_short": Column("flag", "payments.cut_short"),
    "held_bound": Column("number", "payments.lower_bound"),
    "cheapest": Column("number", "equilibrium.cheapest"),
    "cheapest_bound": Column("number", "equilibrium.cheapest_lower_bound"),
    "best_draw": Column("number", ""),
    "relaxation_bound": Column("number", ""),
    "bound": Column("number", _bound),
    "stable": Column("number", "equilibrium.best_stable"),
    "stable_bound": Column("number", "equilibrium.best_stable_lower_bound"),
    "stable_proven": Column("flag", "equilibrium.best_stable_proven"),
    "potential": Column("number", "equilibrium.potential"),
    "potential_descent": Column("number", "equilibrium.potential_descent"),
    "peering_share": Column("number", "payments.peering_share"),
    "response_cost": Column("number", "payments.response_cost"),
    "witness_potential": Column("number", "payments.witness_potential"),
    "below": Column("number", lambda g: g.optimum.where(g.optimum_proven, g.optimum_lower_bound)),
    "stable_below": Column("number", lambda g: g.best_stable.where(g.best_stable_proven, g.best_stable_lower_bound)),
}
"""What the summary does not show. `start` is what the `optimum` stage found, and `held` what the payments stabilise."""

QUANTITIES = {name.removesuffix("_lower"): column.limits for name, column in COLUMNS.items() if column.limits}
"""Those of the statistics that are columns of the summary, with their ranges."""

LONG_QUANTITIES = ("recovered", "final_ratio", "over_best_stable")
"""Those that come from the budgets and the dynamics."""

TAKEN = frozenset({*COLUMNS, *WORKING, *QUANTITIES, *LONG_QUANTITIES, "order"})
"""Names that a user's measure cannot have."""
