"""The schemas of the tables that the summary writes. docs/outputs.md describes them."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd
import pyarrow as pa

from ixpgame.study.storage import policy_tables, stage_tables
from ixpgame.study.storage.columns import COUNT, FLAG, NUMBER, TEXT
from ixpgame.study.summary.columns import COLUMNS, PARAMETER_PREFIX

_TYPES = {"text": TEXT, "number": NUMBER, "count": COUNT, "flag": FLAG}
KEY = {"experiment": TEXT, "instance": TEXT, "family": TEXT, "mode": TEXT}
PLACE = {"parameters": TEXT, "parameter": TEXT, "value": NUMBER, "series": TEXT}


def _numbers(names: str) -> dict[str, pa.DataType]:
    return dict.fromkeys(names.split(), NUMBER)


def _flat(stage: pa.Schema) -> dict[str, pa.DataType]:
    """A stage's figures, without its assignments and times."""
    return {field.name: field.type for field in stage if not pa.types.is_list(field.type) and field.name != "seconds"}


SCHEMAS = {
    "summary": {name: _TYPES[column.kind] for name, column in COLUMNS.items()},
    "roundings": {**KEY, **stage_tables.ROUNDING_FIGURES, **PLACE, "seed": COUNT},
    "constructions": {**KEY, **_numbers("alpha cost ratio_lower ratio_upper")},
    "memberships": {
        **KEY,
        **policy_tables.CHECK_FIGURES,
        **dict.fromkeys(("restless_agents", "short_facilities", "agents", "facilities"), COUNT),
        "parameters": TEXT,
        "cut_short": FLAG,
    },
    "budgets": {**KEY, **_flat(policy_tables.BUDGETS), **PLACE, "seed": COUNT},
    "dynamics": {**KEY, **_flat(policy_tables.DYNAMICS), **PLACE, "seed": COUNT},
    "rules": {**KEY, **_flat(stage_tables.RULES), **PLACE, "seed": COUNT},
    "statistics": {
        **dict.fromkeys(("experiment", "family", "mode"), TEXT),
        **PLACE,
        "quantity": TEXT,
        "games": COUNT,
        "unproven": COUNT,
        **_numbers("mean mean_lower mean_upper ci_lower ci_upper max_lower max_upper"),
        "infinite": COUNT,
        "missing": COUNT,
    },
    "audit": {
        **dict.fromkeys(("theorem", "mode", "claim"), TEXT),
        "enforced": FLAG,
        **dict.fromkeys(("games", "unproven", "broken"), COUNT),
        **_numbers("closest bound"),
        **dict.fromkeys(("experiment", "instance", "note", "kind", "counterexample"), TEXT),
        "doubtful": COUNT,
    },
}


def schemas(manifest: Mapping[str, Any]) -> dict[str, pa.Schema]:
    """The summary has a column for each of the study's measures and parameters."""
    summary = SCHEMAS["summary"] | dict.fromkeys(manifest.get("measures", ()), NUMBER) | parameter_types(manifest)
    return {name: pa.schema(fields) for name, fields in (SCHEMAS | {"summary": summary}).items()}


def parameter_types(manifest: Mapping[str, Any]) -> dict[str, pa.DataType]:
    """The narrowest type that fits a parameter's values in every experiment. For lists and mixtures that is text."""
    values: dict[str, list[Any]] = {}
    for shard in manifest["shards"]:
        for place in shard["places"]:
            for name, value in place.get("values", {}).items():
                values.setdefault(PARAMETER_PREFIX + name, []).append(value)
    return {name: _common_type(given) for name, given in values.items()}


def _common_type(values: Sequence[Any]) -> pa.DataType:
    """A whole number that the type would not hold exactly is kept as text."""
    kinds = set(map(type, values)) - {type(None)}
    if any(type(value) is int and abs(value) >= (2**53 if float in kinds else 2**63) for value in values):
        return TEXT
    for allowed, kind in (({bool}, FLAG), ({int}, COUNT), ({int, float}, NUMBER)):
        if kinds and kinds <= allowed:
            return kind
    return TEXT


def empty_table(name: str) -> pa.Table:
    return pa.schema(SCHEMAS[name]).empty_table()


def migrated(name: str, table: pa.Table) -> pa.Table:
    """A table of any format with the columns of the present one. Those that it did not store are null."""
    for column, kind in SCHEMAS.get(name, {}).items():
        if column not in table.column_names:
            table = table.append_column(column, pa.nulls(len(table), kind))
    return table


def as_frame(table: pa.Table) -> pd.DataFrame:
    """A parameter that some games lack keeps its type, where pandas would make it a float or an object."""
    frame, kinds = table.to_pandas(), {COUNT: pd.Int64Dtype(), FLAG: pd.BooleanDtype()}
    for name in table.column_names:
        if name.startswith(PARAMETER_PREFIX) and table[name].null_count and table[name].type in kinds:
            frame[name] = table[name].to_pandas(types_mapper=kinds.get)
    return frame
