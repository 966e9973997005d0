"""Reads the stages' tables a few shards at a time, and only the columns that the summary needs."""

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ixpgame.study.storage.columns import TEXT
from ixpgame.study.storage.layout import shard_path
from ixpgame.study.storage.policy_tables import CHECK_FIGURES
from ixpgame.study.storage.stage_tables import ROUNDING_FIGURES
from ixpgame.study.storage.tables import read_table
from ixpgame.study.summary.columns import COLUMNS, PARAMETER_PREFIX, WORKING, complete, ratios
from ixpgame.study.summary.schemas import KEY, PLACE, SCHEMAS, parameter_types
from ixpgame.support.errors import InputError

BATCH_GAMES = 20_000
MOST_SORTED = 50_000
"""Shards of several grid points are not in order. So many of their games are held at once, to sort them."""
_ROW = ["instance", "mode"]
_CARRIED = [*KEY, *PLACE, "seed"]
"""The columns of a game that each of its rows in a longer table repeats."""


@dataclass(frozen=True)
class Batch:
    """Some games of one experiment. In the longer tables, `row` is the game's position in `summary`."""

    summary: pd.DataFrame
    roundings: pd.DataFrame
    constructions: pd.DataFrame
    memberships: pd.DataFrame
    budgets: pd.DataFrame
    dynamics: pd.DataFrame
    rules: pd.DataFrame
    claims: pd.DataFrame
    warnings: list[str]


def read_batches(results: Path, manifest: Mapping[str, Any]) -> Iterator[Batch]:
    """Rows come in the order of the config's grid, however it was cut into shards, up to `MOST_SORTED` at a time."""
    types, in_order, games = parameter_types(manifest), 0, 0
    waiting: list[dict[str, Any]] = []
    for shard in manifest["shards"]:
        is_full = in_order >= BATCH_GAMES or games >= MOST_SORTED
        if waiting and (is_full or shard["experiment"] != waiting[0]["experiment"]):
            yield _Shards(results, waiting).batch(types, manifest.get("measures", []))
            waiting, in_order, games = [], 0, 0
        waiting.append(shard)
        seeds = len(range(*shard["seeds"])) if shard["seeds"] else 1
        games += seeds * len(shard["places"])
        if shard["seeds"] and len(shard["places"]) == 1:
            in_order += seeds
    if waiting:
        yield _Shards(results, waiting).batch(types, manifest.get("measures", []))


def _compare(rows: pd.DataFrame, games: pd.DataFrame, chosen: pd.Series, **costs: str) -> None:
    """Set the chosen rows' ratios from the best that any stage knows of their game's optimum."""
    own = games[["optimum", "optimum_proven", "below"]].iloc[rows.row[chosen]]
    for name, cost in costs.items():
        rows.loc[chosen, f"{name}_lower"] = np.maximum(ratios(rows[cost][chosen], own.optimum), 1)
        rows.loc[chosen, f"{name}_upper"] = ratios(rows[cost][chosen], own.below)
    for name in {"optimum", "optimum_proven"} & set(rows):
        rows.loc[chosen, name] = own[name].to_numpy()


@dataclass
class _Shards:
    results: Path
    shards: Sequence[dict[str, Any]]

    def batch(self, types: Mapping[str, pa.DataType], measures: Sequence[str]) -> Batch:
        games = self._games(types)
        keys = games[_CARRIED].assign(row=np.arange(len(games)))

        def joined(*parts: pd.DataFrame) -> pd.DataFrame:
            rows = pd.concat([part for part in parts if len(part)] or parts[:1]).merge(keys, on=_ROW)
            return rows.sort_values("row", kind="stable", ignore_index=True)

        stages = ("approximations", "algorithms")
        roundings = joined(*(self._flattened(stage, "roundings", ROUNDING_FIGURES) for stage in stages))
        itself = roundings.opening_costs != games.free_facilities.to_numpy()[roundings.row]  # not its free variant
        games["best_draw"] = roundings[itself].groupby("row").best_cost.min()
        games["relaxation_bound"] = roundings[itself].groupby("row").relaxation_lower_bound.max()
        complete(games)
        _compare(roundings, games, itself & ~roundings.optimum_proven, ratio="mean_cost", worst_ratio="worst_cost")
        built = joined(self._flattened("equilibrium", "constructions", ["alpha", "cost", "potential_falls"]))
        checks = joined(self._checks()).join(games[["agents", "facilities", "cut_short"]], on="row")
        _compare(built, games, built.cost.notna(), ratio="cost")
        if len(checks):
            _compare(checks, games, checks.admissible & ~games.start_proven.to_numpy()[checks.row], ratio="cost")
        budgets, dynamics, rules = (
            joined(self._frame(stage, [*_ROW, *(name for name in SCHEMAS[stage] if name not in _CARRIED)]))
            for stage in ("budgets", "dynamics", "rules")
        )
        if measures:
            measured = self._frame("measures", [*_ROW, *measures])
            games = games.merge(measured, on=_ROW, how="left", validate="1:1")
        claims = joined(self._flattened("claims", "claims", ["claim", "holds"]))
        stored = self._read("instances", ["warnings"])
        warnings = pc.list_flatten(stored["warnings"]).to_pylist() if stored and stored.num_columns else []
        return Batch(games, roundings, built, checks, budgets, dynamics, rules, claims, warnings)

    def _read(self, stage: str, columns: Sequence[str]) -> pa.Table | None:
        """None if the stage did not run on these shards. A column that their format lacks is left out."""
        paths = [shard_path(self.results, stage, shard["key"]) for shard in self.shards if stage in shard["stages"]]
        return pa.concat_tables(read_table(path, columns) for path in paths) if paths else None

    def _frame(self, stage: str, columns: Sequence[str]) -> pd.DataFrame:
        table = self._read(stage, columns)
        return (pd.DataFrame(columns=_ROW) if table is None else table.to_pandas()).reindex(columns=columns)

    def _stored(self, stage: str) -> pd.DataFrame:
        """The columns of the summary that the stage stores, after the row's key."""
        sources = {name: str(column.source).partition(".") for name, column in (COLUMNS | WORKING).items()}
        names = {stored: name for name, (origin, _, stored) in sources.items() if origin == stage}
        names = dict(zip(_ROW, _ROW, strict=True)) | names if stage != "instances" else names
        return self._frame(stage, list(names)).rename(columns=names)

    def _games(self, types: Mapping[str, pa.DataType]) -> pd.DataFrame:
        instances, placed = self._stored("instances"), self._places(types)
        solved = {stage: self._stored(stage) for stage in ("optimum", "equilibrium", "payments")}
        keys = solved["optimum"][_ROW]
        for stage, frame in (solved | {"approximations": self._frame("approximations", _ROW)}).items():
            if not frame[_ROW].equals(keys) or len(instances) != len(placed):
                experiment = self.shards[0]["experiment"]
                raise InputError(f"{self.results / stage}: the games of {experiment} are not those of the plan")
        games = pd.concat([keys, *(frame.drop(columns=_ROW) for frame in solved.values())], axis=1)
        games = games.merge(instances.join(placed), on="instance", how="left", validate="m:1")
        games = games.merge(self._stored("checks"), on=_ROW, how="left", validate="1:1")
        return games.sort_values("order", kind="stable", ignore_index=True)

    def _places(self, types: Mapping[str, pa.DataType]) -> pd.DataFrame:
        """A row for each game: where it lies in the grid, and its parameters."""
        places = [place for shard in self.shards for place in shard["places"]]
        frame = pd.DataFrame(places, columns=["order", "parameter", "value", "series"])
        for name, kind in types.items():
            values = [place.get("values", {}).get(name.removeprefix(PARAMETER_PREFIX)) for place in places]
            if kind == TEXT:
                values = [v if v is None or isinstance(v, str) else json.dumps(v, ensure_ascii=False) for v in values]
            frame[name] = pd.Series(values, dtype=object)
        seeds = [len(range(*shard["seeds"])) if shard["seeds"] else 1 for shard in self.shards for _ in shard["places"]]
        return frame.iloc[np.repeat(np.arange(len(places)), seeds)].reset_index(drop=True)

    def _flattened(self, stage: str, column: str, fields: Any) -> pd.DataFrame:
        if (table := self._read(stage, [*_ROW, *(f"{column}.list.element.{field}" for field in fields)])) is None:
            return pd.DataFrame(columns=[*_ROW, *fields])
        lists = table[column].combine_chunks()
        keys = table.select(_ROW).take(pc.list_parent_indices(lists)).to_pandas()
        return keys.join(pa.Table.from_struct_array(pc.list_flatten(lists)).to_pandas().reindex(columns=list(fields)))

    def _checks(self) -> pd.DataFrame:
        counted = {"restless_agents": ("moves", "gain"), "short_facilities": ("deficits", "shortfall")}
        leaves = [f"{name}.list.element.{leaf}" for name, leaf in counted.values()]
        if (table := self._read("checks", [*_ROW, *CHECK_FIGURES, *leaves])) is None:
            return pd.DataFrame(columns=_ROW)
        for column, (name, _) in counted.items():
            table = table.append_column(column, pc.list_value_length(table[name])).drop_columns(name)
        return table.to_pandas().reindex(columns=[*_ROW, *CHECK_FIGURES, *counted])
