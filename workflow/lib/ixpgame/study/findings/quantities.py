"""The numbers that a study has for each game, as queries of its tables. docs/outputs.md lists their names.

A name with a space in it cannot be that of a user's measure or algorithm.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from math import inf

import polars as pl

from ixpgame.study.findings.wording import interval
from ixpgame.study.summary.columns import NOTABLE_POS, NOTABLE_SHARE
from ixpgame.support.tolerances import AUDIT_SLACK

ROUNDINGS = {"kleinberg_tardos": "Kleinberg–Tardos", "threshold": "threshold", "correlated": "correlated"}
"""The paper's roundings: those of Theorem 7.1, Algorithm 1 and Algorithm 2."""
CLEANED = "_cleaned"
STARTS = {
    "today": "today's assignment",
    "random": "random states",
    "cheapest": "cheapest facilities",
    "together": "one facility for all",
    "optimum": "the optimum",
    "empty": "nobody joined",
}


@dataclass(frozen=True, eq=False)
class Quantity:
    """A number that lies between two bounds in each game. Where `lower` is null, the game has none."""

    name: str
    label: str
    lower: pl.Expr
    upper: pl.Expr
    walls: tuple[float, ...] = (0, 1)
    """Its natural limits. A confidence interval crosses none of these that the experiment's values keep within."""
    percent: bool = False
    table: str = "summary"
    rows: Callable[[pl.LazyFrame], pl.LazyFrame] = lambda rows: rows
    """Picks its rows from those of one experiment and mode."""
    inexact: pl.Expr = field(default_factory=lambda: pl.lit(value=False))
    """True for a game that is unproven although its bounds agree."""
    binary: bool = False
    ceiling: pl.Expr = field(default_factory=lambda: pl.lit(inf))
    """The most that it can be in a game, where that depends on the game."""
    of_runs: bool = False
    """Whether a game has several rows, whose mean is its value."""
    of_assignment: bool = False
    """Whether it belongs to an observed assignment, so that a game counts once for each that it is listed with."""

    def spelled(self, lower: float, upper: float, digits: int | None = None) -> str:
        """A value, or an interval rounded outwards."""
        if not self.percent:
            return interval(lower, upper, digits or 4)
        text = interval(100 * lower, 100 * upper, digits or 3)
        return f"{text}%" if text else ""


def bounds(column: str) -> tuple[pl.Expr, pl.Expr]:
    return pl.col(f"{column}_lower"), pl.col(f"{column}_upper")


POS = Quantity("pos", "PoS", *bounds("pos"), (1, 2))
DELTA = Quantity("delta_ratio", "Δ / optimum", *bounds("delta_ratio"), (0, 0.5), percent=True)
CONSTRUCTION = Quantity("equilibrium_ratio", "construction / optimum", *bounds("equilibrium_ratio"), (1, 2))
SAVING = Quantity("saving", "saving of multi mode", *bounds("saving"), percent=True)
NOTABLE = Quantity(
    NOTABLE_SHARE,
    f"share with PoS above {NOTABLE_POS}",
    POS.lower > NOTABLE_POS,
    POS.upper > NOTABLE_POS,
    percent=True,
    binary=True,
)
OF_SUMMARY = (POS, CONSTRUCTION, SAVING, DELTA, NOTABLE)
UNPROVEN = pl.col("pos").is_null() | pl.col("delta_ratio").is_null()
BEST_POS = pl.coalesce("pos", (pl.col("best_stable") / pl.col("optimum")).clip(1, 2).fill_nan(1))
BEST_DELTA = pl.coalesce("delta_ratio", (pl.col("delta") / pl.col("held")).fill_nan(0))
"""In an unproven game, these are the figures of the best assignments found."""
_COUNTED = {"facilities_opened": "facilities", "agents_in_several": "agents"}
"""What each built-in measure counts some of."""


def measure(name: str) -> Quantity:
    """A column of the summary. In an unproven game, it is that of the best states found."""
    ceiling = pl.col(_COUNTED[name]) if name in _COUNTED else pl.lit(inf)
    return Quantity(name, name, pl.col(name), pl.col(name), inexact=UNPROVEN, ceiling=ceiling)


# The first format has no column `fractional`. A relaxation that costs less than the optimum is fractional for certain.
_FRACTIONAL = pl.col("fractional").fill_null(
    pl.col("optimum_proven") & (pl.col("relaxation") < pl.col("optimum") * (1 - AUDIT_SLACK))
)


def rounding(method: str, *, free: bool = False, fractional: bool = False) -> Quantity:
    """The mean cost of a method's draws over the optimum.

    With `free` it is that of the games without their opening costs. With `fractional` only the games count whose
    relaxation needs rounding.
    """

    def rows(all_rows: pl.LazyFrame) -> pl.LazyFrame:
        own, game = all_rows.filter(pl.col("method") == method), pl.col("instance").hash().alias("game")
        paid, unpaid = own.filter("opening_costs"), own.filter(~pl.col("opening_costs"))
        if not free:  # a game without opening costs has only the one row
            only = unpaid.with_columns(game).join(paid.select(game), on="game", how="anti", maintain_order="left")
            unpaid = pl.concat([paid, only.drop("game")])
        return unpaid.filter(_FRACTIONAL) if fractional else unpaid

    name = f"{method}{'_free' if free else ''}{' where fractional' if fractional else ''}"
    label = ROUNDINGS.get(plain := method.removesuffix(CLEANED), method)
    label += " + local search" if plain != method and plain in ROUNDINGS else ""
    inexact = ~pl.col("relaxation_solved").fill_null(value=True) | pl.col("cut_short").fill_null(value=False)
    label += ", free facilities" if free else ""
    return Quantity(name, label, *bounds("ratio"), (1,), table="roundings", rows=rows, inexact=inexact)


def whole(method: str) -> Quantity:
    """Whether the relaxation that the method rounds is already an assignment."""
    rows, label = rounding(method).rows, "share of whole relaxations"
    return Quantity(
        "whole relaxation", label, ~_FRACTIONAL, ~_FRACTIONAL, percent=True, table="roundings", rows=rows, binary=True
    )


def recovered(basis: str, share: float) -> Quantity:
    """The share of the loss that a budget recovers. A game without a loss has none."""
    return Quantity(
        f"recovered_at_{share:g}_{basis}",
        "loss recovered",
        *bounds("recovered"),
        percent=True,
        table="budgets",
        rows=lambda rows: rows.filter(basis=basis, share=share),
    )


def under_rule(rule: str, ratio: str = "pos") -> Quantity:
    """`pos` or `poa` under a rule of stability. A game in which no state is stable has none."""
    label = f"{'PoS' if ratio == 'pos' else 'PoA'} under {rule}"
    return Quantity(
        f"{ratio} under {rule}", label, *bounds(ratio), (1,), table="rules", rows=lambda rows: rows.filter(rule=rule)
    )


def ending(start: str) -> Quantity:
    """The cost at which selfish play from one kind of start ends, over the optimum."""
    return Quantity(
        "final_ratio" if start == "random" else f"final_ratio from {start}",
        f"play from {STARTS[start]}",
        *bounds("ratio"),
        (1,),
        table="dynamics",
        rows=lambda rows: rows.filter(start=start),
        of_runs=start == "random",
        of_assignment=start == "today",
    )


OVER_BEST_STABLE = replace(
    ending("random"),
    name="over_best_stable",
    label="end of play / best stable state",
    lower=pl.col("over_best_stable_lower"),
    upper=pl.col("over_best_stable_upper"),
)


def _observed(name: str, label: str, lower: pl.Expr, upper: pl.Expr, *, percent: bool = True) -> Quantity:
    return Quantity(name, label, lower, upper, (0, 1), percent, "memberships", of_assignment=True)


_PAYING = pl.col("paying") / pl.col("memberships")
OF_TODAY = (
    _observed("today paying", "memberships worth their cost", _PAYING, _PAYING),
    _observed("today over best stable", "today's cost / best stable state", *bounds("over_best_stable"), percent=False),
    _observed("today move", "payments / today's cost", *(end / pl.col("cost") for end in bounds("move_cost"))),
)
