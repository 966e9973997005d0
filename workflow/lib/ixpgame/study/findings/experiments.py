"""A study as its experiments. Every statistic and figure comes from here, so none pools the games of two.

The tables stay on disk. Polars streams through them, and hands over sums whose size does not grow with the seeds.
"""

import json
from collections.abc import Callable, Mapping, Sequence
from functools import cache, cached_property, lru_cache
from math import inf
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import polars as pl

from ixpgame.study.findings import quantities as known
from ixpgame.study.findings.estimates import COUNTS, MOST_UNITS, Sample, limits_of
from ixpgame.study.findings.grid import Grid
from ixpgame.study.findings.quantities import CLEANED, ROUNDINGS, Quantity
from ixpgame.study.storage.tables import open_table
from ixpgame.study.summary.columns import ASSIGNMENT_IN_NAME, COLUMNS, PARAMETER_PREFIX
from ixpgame.study.summary.schemas import empty_table
from ixpgame.support.registry import MEASURES

Tables = Callable[[str], pl.LazyFrame]
"""Gives a study's table by its name."""

_GAME_NAME = pl.col("instance").str.replace(ASSIGNMENT_IN_NAME, "${1}")
"""A file that is listed with several assignments is one game."""
_POINT_TEXT = pl.col("parameters").cast(pl.String).fill_null("{}")


def stored_tables(results: Path) -> Tables:
    @cache
    def table(name: str) -> pl.LazyFrame:
        if not (path := results / f"{name}.parquet").exists():
            return _with_all_columns(name, None)
        with open_table(path) as file:  # polars does not verify the pages' checksums
            for _ in file.iter_batches(use_threads=False):
                pass
        return _with_all_columns(name, pl.scan_parquet(path, glob=False))

    return table


def given_tables(frames: Mapping[str, pd.DataFrame]) -> Tables:
    """Some tables that are in memory. The others are empty."""
    return cache(lambda name: _with_all_columns(name, pl.from_pandas(frames[name]).lazy() if name in frames else None))


def _with_all_columns(name: str, rows: pl.LazyFrame | None) -> pl.LazyFrame:
    """A column that an earlier format lacks is null."""
    empty = pl.DataFrame(empty_table(name))
    if rows is None:
        return empty.lazy()
    present = rows.collect_schema()
    return rows.with_columns(
        (pl.col(column) if column in present else pl.lit(None)).cast(kind).alias(column)
        for column, kind in empty.schema.items()
        if present.get(column) != kind
    )


def collected(query: pl.LazyFrame) -> pl.DataFrame:
    return query.collect(engine="streaming")


def experiments_of(tables: Tables, table: str = "summary") -> list["Experiment"]:
    """The experiments that have rows in the table, in the config's order."""
    columns = tables(table).collect_schema().names()
    facts = [name for name in columns if name in ("family", "parameter", "value", "series")]
    facts += [name for name in columns if name.startswith(PARAMETER_PREFIX)]
    points = (
        tables(table)
        .with_columns(pl.lit(None).alias(name) for name in ("parameters", "seed") if name not in columns)
        .with_row_index("first row")
        .group_by("experiment", _POINT_TEXT, "mode")
        .agg(pl.col("first row").min(), pl.col(facts).first(), pl.col("seed").max())
    )
    parts = collected(points).sort("first row").partition_by("experiment")
    return [Experiment(part, tables, table) for part in parts]


def modes_of(experiments: Sequence["Experiment"]) -> list[str]:
    return [mode for mode in ("single", "multi") if any(mode in one.modes for one in experiments)]


class Experiment:
    """The games of one experiment. `rows` has a row for each of its grid points and modes in `table`."""

    def __init__(self, rows: pl.DataFrame, tables: Tables, table: str) -> None:
        self.name: str = rows["experiment"][0]
        self.family: str = rows["family"][0]
        self.modes = [mode for mode in ("single", "multi") if mode in rows["mode"]]
        self.points = rows.unique("parameters", keep="first", maintain_order=True)
        last_seed: Any = rows["seed"].max()
        self.seeds: int = 0 if last_seed is None else last_seed + 1
        self.tables, self._table = tables, table
        self._overall: dict[tuple[str, str], Any] = {}
        self._kinds: dict[tuple[str, ...], list[tuple[Any, ...]]] = {}

    @cached_property
    def grid(self) -> Grid:
        """A reader's `parameters` leave out its defaults, which the summary has in columns."""
        points = [json.loads(text) for text in self.points["parameters"]]
        for name in dict.fromkeys(name for point in points for name in point):
            if PARAMETER_PREFIX + name in self.points:
                for point, value in zip(points, self.points[PARAMETER_PREFIX + name], strict=True):
                    point.setdefault(name, value)
        return Grid(points)

    def rows(self, table: str = "summary", mode: str | None = None) -> pl.LazyFrame:
        rows = self.tables(table).filter(experiment=self.name)
        return rows.filter(mode=mode) if mode else rows

    def games(self, mode: str, table: str = "summary", *apart: str) -> pl.LazyFrame:
        """Its rows of a table, with each game once for each value of the columns `apart`."""
        rows = self.rows(table, mode)
        return rows if self.seeds else rows.filter(pl.struct(_GAME_NAME, *apart).is_first_distinct())

    def count(self, condition: pl.Expr) -> int:
        """The number of its games that meet the condition in some mode."""
        keys = [self._point, self._game] if self.seeds else [self._game]
        return int(collected(self.rows().filter(condition).select(keys).unique().select(pl.len())).item())

    def worst_game(self) -> dict[str, Any]:
        """The summary's row with the largest PoS, by its lower bound. Of equal ones it is the first."""
        largest = collected(self.rows().select(pl.col("pos_lower").max())).item()
        return collected(self.rows().filter(pos_lower=largest).head(1)).row(0, named=True)

    def kinds(self, table: str, mode: str, *columns: str) -> list[tuple[Any, ...]]:
        """The combinations of values that these columns have, in the order in which they appear."""
        if (key := (table, *columns)) not in self._kinds:
            self._kinds[key] = collected(self.rows(table).select("mode", *columns).unique(maintain_order=True)).rows()
        return [row[1:] for row in self._kinds[key] if row[0] == mode]

    def methods(self, mode: str, *, free: bool = False) -> list[str]:
        """The roundings and then the user's algorithms. With `free`, those that ran without opening costs."""
        ran = [name for name, paid in self.kinds("roundings", mode, "method", "opening_costs") if not (free and paid)]
        ours = [name + suffix for name in ROUNDINGS for suffix in ("", CLEANED) if name + suffix in ran]
        return list(dict.fromkeys([*ours, *ran]))

    def rules(self, mode: str) -> list[str]:
        return [name for (name,) in self.kinds("rules", mode, "rule")]

    def algorithms(self, mode: str) -> list[str]:
        return [name for name in self.methods(mode) if name.removesuffix(CLEANED) not in ROUNDINGS]

    @cached_property
    def measures(self) -> list[str]:
        """The user's, which are the summary's further columns."""
        columns = self.tables("summary").collect_schema()
        own = [name for name in columns if name not in COLUMNS and not name.startswith(PARAMETER_PREFIX)]
        return [name for name in own if columns[name].is_numeric() or columns[name] == pl.Boolean]

    def quantities(self, mode: str) -> list[Quantity]:
        """All that the table `statistics` has of it."""
        methods, starts = self.methods(mode), [start for (start,) in self.kinds("dynamics", mode, "start")]
        ours = [name for name in methods if name not in self.algorithms(mode)]
        free = self.methods(mode, free=True)
        return [
            *(one for one in known.OF_SUMMARY if one is not known.SAVING or mode == "multi"),
            *map(known.measure, [*self.measures, *MEASURES.sources]),
            *map(known.rounding, methods),
            *(known.rounding(name, free=True) for name in free),
            *map(known.whole, ours[:1]),
            *(known.rounding(name, fractional=True) for name in ours),
            *(known.rounding(name, free=True, fractional=True) for name in ours if name in free and mode == "single"),
            *(known.recovered(*budget) for budget in self.kinds("budgets", mode, "basis", "share")),
            *(known.under_rule(name, ratio) for name in self.rules(mode) for ratio in ("pos", "poa")),
            *map(known.ending, starts),
            *([known.OVER_BEST_STABLE] if "random" in starts else []),
            *(known.OF_TODAY if (True,) in self.kinds("memberships", mode, "admissible") else ()),
        ]

    def overall(self, quantity: Quantity, mode: str) -> Any:
        """The estimate over all its grid points, as a row of `cells`. None if the quantity has no rows."""
        if (key := (quantity.name, mode)) not in self._overall:
            self._overall[key] = next(self.cells(quantity, mode, ()).itertuples(), None)
        return self._overall[key]

    def cells(self, quantity: Quantity, mode: str, parameters: Sequence[str]) -> pd.DataFrame:
        """The estimate for each combination of these parameters, over all values of the others.

        A row's index is its number in `grid.cells(parameters)`.
        """
        return self.sample(quantity, mode).estimates(self.grid.cells(parameters)[1])

    def sample(self, quantity: Quantity, mode: str) -> Sample:
        return _sample(self, quantity, mode)

    def values(self, quantity: Quantity, mode: str, *, by_point: bool = False) -> pl.LazyFrame:
        """A row for each game, with `point`, `game`, `lower`, `upper`, `unproven` and `ceiling`.

        With `by_point`, a game that several grid points list has a row for each.
        """
        lower, upper = (end.cast(pl.Float64).fill_nan(None) for end in (quantity.lower, quantity.upper))
        rows = quantity.rows(self.rows(quantity.table, mode)).select(
            self._point,
            self._game,
            lower=lower,
            upper=upper.fill_null(inf),
            unproven=quantity.inexact,
            ceiling=quantity.ceiling.cast(pl.Float64).fill_null(inf),
        )
        rows = rows.drop_nulls(["point", "game"])  # those that the experiment's own table lacks
        if quantity.of_runs:
            rows = rows.group_by("point", "game").agg(
                pl.col("lower", "upper").mean(), pl.col("unproven", "ceiling").max()
            )
        if not self.seeds and not quantity.of_assignment:
            rows = rows.unique(["point", "game"] if by_point else "game", keep="first", maintain_order=True)
        return rows.with_columns(unproven=pl.col("unproven") | (pl.col("lower") != pl.col("upper")))

    @cached_property
    def _point(self) -> pl.Expr:
        return (
            _POINT_TEXT.cast(pl.Enum(self.points["parameters"]), strict=False)
            .to_physical()
            .cast(pl.Int32)
            .alias("point")
        )

    @cached_property
    def _game(self) -> pl.Expr:
        """The seed, or a number for each game of an experiment that has none."""
        if self.seeds:
            return pl.col("seed").alias("game")
        names = collected(self.rows(self._table).select(_GAME_NAME.unique(maintain_order=True))).to_series()
        return _GAME_NAME.cast(pl.Enum(names), strict=False).to_physical().cast(pl.Int64).alias("game")


@lru_cache(maxsize=2)
def _sample(experiment: Experiment, quantity: Quantity, mode: str) -> Sample:
    finite = pl.col("lower").is_finite().fill_null(value=False)
    lower, upper = (pl.when(finite).then(end) for end in ("lower", "upper"))
    width = max(-(-experiment.seeds // MOST_UNITS), 1)
    totals = collected(
        experiment.values(quantity, mode, by_point=True)
        .group_by("point", unit=pl.col("game") // width)
        .agg(
            games=finite.sum(),
            unproven=(finite & pl.col("unproven")).sum(),
            infinite=pl.col("lower").is_infinite().sum(),
            missing=pl.col("lower").is_null().sum(),
            lower=lower.sum(),
            upper=upper.sum(),
            max_lower=lower.max(),
            max_upper=upper.max(),
            ceiling=pl.col("ceiling").max(),
            least=lower.min(),
            other=((lower != upper) | ((lower != 0) & (lower != 1))).any(),
        )
    )
    tops = totals.select("max_lower", "max_upper", "ceiling").to_numpy()
    least, most = np.nanmin(totals["least"].to_numpy(), initial=inf), np.nanmax(tops[:, 1], initial=-inf)
    return Sample(
        totals["point"].to_numpy(),
        totals["unit"].to_numpy(),
        totals.select(pl.col(*COUNTS, "lower", "upper").cast(pl.Float64)).to_numpy(),
        tops,
        (0, 1) if quantity.binary else limits_of(quantity.walls, least, most),
        random=bool(experiment.seeds) or experiment.family == "files",
        binary=quantity.binary or (least < most and not totals["other"].any()),
        seeds_in_unit=width,
        repeats=not experiment.seeds and not quantity.of_assignment,
    )
