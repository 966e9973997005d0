"""Dictionaries and frames as the tables that files give too. pandas is imported only where a frame is involved."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ixpgame.data.tables.shapes import oriented, table_of_columns
from ixpgame.data.tables.table import ASSIGNMENT, Header, Layout, Table
from ixpgame.game.parts import Parts
from ixpgame.support.errors import InputError
from ixpgame.support.names import as_name, distinct_names, is_missing

if TYPE_CHECKING:
    from pandas import DataFrame

UNLISTED = "agents_without_rows"
"""In `connections.attrs`: the agents that have no connection and no pair, for whom three tables have no place."""
VOUCHED = "names_in_game"
"""In the attributes of a game's frames and graph: its names, which are thus no slips. As JSON, which copies fast."""


class Frames(NamedTuple):
    """The three tables of a game."""

    facilities: DataFrame
    connections: DataFrame
    pairs: DataFrame


def name_cells(values: Sequence[Any], kind: str) -> list[str | None]:
    """Text, with None for a gap. 7, 7.0 and "7" are one name, as they are in a file."""
    try:
        names = {value: None if is_missing(value) else as_name(value) for value in dict.fromkeys(values)}
    except TypeError as error:
        raise InputError(f"a name in the column {kind!r} is not a single value ({error})") from None
    distinct_names((value for value, name in names.items() if name and not isinstance(value, str | bytes)), kind)
    return list(map(names.__getitem__, values))


def cost_cells(values: Any) -> list[Any]:
    """Python's floats, with None for a gap. What is no number is left for the check to read or to reject."""
    if isinstance(values, np.ndarray) and values.dtype.kind in "fiu":
        short = values.dtype in (np.float16, np.float32)  # these go by their digits, so that 0.1 stays 0.1
        return (values.astype(str) if short else values).astype(np.float64).tolist()
    return [value if type(value) in (float, int) else _cost_cell(value) for value in values]


def _cost_cell(value: Any) -> Any:
    if value is False or value is np.False_:  # which may mean "impossible" as well as "free"
        return False
    if is_missing(value):
        return None
    if isinstance(value, str | bytes):
        return as_name(value)
    with suppress(TypeError, ValueError, OverflowError):
        if not isinstance(value, complex | np.complexfloating | np.datetime64 | np.timedelta64):
            return float(str(value) if isinstance(value, np.floating) else value)
    return value


def names_text(game: Parts) -> str:
    return json.dumps([*game.agents, *game.facilities])


def vouched_names(*attributes: Mapping[str, Any]) -> set[str]:
    return {name for text in {own.get(VOUCHED, "[]") for own in attributes} for name in json.loads(text)}


def keyed_table(layout: Layout, rows: Sequence[Sequence[Any]]) -> Table:
    """From rows that have the layout's columns in its order."""
    cells = {name: [row[at] for row in rows] for at, name in enumerate(layout.required)}
    columns = {name: cost_cells(own) if name == "cost" else name_cells(own, name) for name, own in cells.items()}
    return Table(layout.name, columns, (), "given")


def table_of(source: Any, layout: Layout) -> Table:
    """From a frame, from a dictionary or Series whose keys are names, or from a list of agents."""
    if is_frame(source) or _is_by_column(source, layout):
        return _table_of_frame(as_pandas(source, layout.name), layout)
    if "cost" not in layout.required:
        if isinstance(source, str) or not np.iterable(source):
            raise InputError(f"{layout.name} must be a list of names, not {type(source).__name__}")
        return keyed_table(layout, [(name,) for name in source])
    key = layout.names[0] if len(layout.names) == 1 else f"({', '.join(layout.names)})"
    if not hasattr(source, "items"):
        raise InputError(f"{layout.name} must be a DataFrame or {{{key}: cost}}, not {type(source).__name__}")
    if len(layout.names) == 1:
        distinct_names(source if isinstance(source, Mapping) else (), "facility")
        return keyed_table(layout, _items(source))
    rows = []
    for names, cost in _items(source):
        if isinstance(cost, Mapping):
            rows += [(names, other, own) for other, own in cost.items()]
        elif isinstance(names, tuple) and len(names) == 2:
            rows.append((*names, cost))
        else:
            raise InputError(f"a key of {layout.name} must be {key}, not {names!r}")
    table = keyed_table(layout, rows)
    stacked = getattr(source, "name", "") is None and source.hasnans  # `stack` keeps the gaps of a matrix
    return replace(table, header=Header(shape="melted matrix")) if stacked else table


def table_of_memberships(memberships: Any, game: Parts) -> Table:
    """From a frame, or from each agent's facilities. A part of a result stands for its assignment."""
    known = {"agent": set(game.agents), "facility": set(game.facilities)}
    layout = replace(ASSIGNMENT, known=lambda: known["facility"])
    if isinstance(memberships, dict):
        memberships = getattr(memberships, "assignment", memberships)
    if is_frame(memberships):
        table = oriented(table_of(memberships, layout), layout)
    elif hasattr(memberships, "items"):
        distinct_names(memberships if isinstance(memberships, Mapping) else (), "agent")
        rows = [row for agent, own in _items(memberships) for row in _memberships(agent, own, known)]
        table = keyed_table(layout, rows)
        table = replace(table, columns={**table.columns, "joined": cost_cells([row[2] for row in rows])})
    else:
        form = "{agent: [facility, ...]} or a DataFrame of agent and facility"
        raise InputError(f"an assignment must be {form}, not {type(memberships).__name__}")
    names = {kind: [name and as_name(name) for name in table.columns[kind]] for kind in known}
    return replace(table, columns={**table.columns, **names})


def _memberships(agent: Any, own: Any, known: Mapping[str, set[str]]) -> list[tuple[Any, Any, Any]]:
    """Rows of agent, facility, and whether it is joined."""
    if isinstance(agent, tuple) and len(agent) == 2 and as_name(agent) not in known["agent"]:
        return [(*agent, own)]  # a solver's variables, or a stacked matrix
    labelled = hasattr(own, "iloc") and (own.dtype.kind == "b" or set(own.index) <= known["facility"])
    if isinstance(own, Mapping) or labelled:
        rows = [(agent, facility, joined) for facility, joined in own.items()]
    elif (
        isinstance(own, str | bytes)
        or not np.iterable(own)
        or (type(own) is tuple and as_name(own) in known["facility"])
    ):
        rows = [(agent, own, 1)]
    else:
        rows = [(agent, facility, 1) for facility in own]
        named = {as_name(row[1]) for row in rows}
        if len(named) < len(rows) == len(known["facility"]) and named <= {"0", "1"}:
            raise InputError(
                f"assignment[{agent!r}]: 0 and 1 may be flags or names of facilities; "
                "give flags as {facility: 1}, and name each facility once"
            )
    return rows or [(agent, None, 1)]


def _items(source: Any) -> list[tuple[Any, Any]]:
    """A Series would widen its float32 values."""
    return list(zip(source.index, _values(source), strict=True) if hasattr(source, "iloc") else source.items())


def _values(column: Any) -> Any:
    """Of a pandas column: numpy's array where that keeps every value, and else the values themselves."""
    return column.to_numpy() if column.dtype.kind == "f" else column.tolist()


def is_frame(source: Any) -> bool:
    """Of pandas, polars or pyarrow, or numpy's array of records."""
    kind = type(source)
    return hasattr(kind, "columns") or bool(isinstance(source, np.ndarray) and source.dtype.names)


def _is_by_column(source: Any, layout: Layout) -> bool:
    """`{"agent": [...], ...}` or `[{"agent": ...}, ...]`."""
    if isinstance(source, Mapping):
        return all(isinstance(source.get(name), list | tuple | np.ndarray) for name in layout.required)
    return isinstance(source, list) and all(isinstance(row, Mapping) for row in source)


def as_pandas(frame: Any, what: str) -> DataFrame:
    """Other libraries' frames come by Arrow's interface, so none of them is imported."""
    import pandas as pd

    try:
        if hasattr(type(frame), "collect"):
            frame = frame.collect()
        if hasattr(frame, "iloc") or not hasattr(frame, "__arrow_c_stream__"):
            return pd.DataFrame(frame)
        import pyarrow as pa

        return pa.table(frame).to_pandas(integer_object_nulls=True)
    except (TypeError, ValueError, NotImplementedError) as error:
        raise InputError(f"{what} cannot be read as a table: {error}") from None


def flat_headings(frame: DataFrame) -> list[Any]:
    """`unstack` and `pivot` put one more level, such as `cost`, above the names."""
    top = frame.columns.get_level_values(0)
    spare = frame.columns.nlevels == 2 and set(top) <= {"cost", "weight", "value", "joined"}
    return list(frame.columns.droplevel(0) if spare and top.nunique() == 1 else frame.columns)


def _table_of_frame(frame: DataFrame, layout: Layout) -> Table:
    """The levels of the index count as columns, as `to_csv` would write them."""
    if not len(frame):
        return keyed_table(layout, [])
    index, headings = frame.index, list(map(as_name, flat_headings(frame)))
    numbered = index.nlevels == 1 and index.name is None and index.dtype.kind in "iu"
    levels = [at for at, name in enumerate(index.names) if name not in headings]
    if numbered and any(name in layout.names for name in map(str.lower, headings)):
        levels = []
    kept = np.flatnonzero(frame.notna().any(axis=1) | (bool(levels) and not numbered))
    columns = [*map(index.get_level_values, levels), *(frame.iloc[:, at] for at in range(len(headings)))]
    headings = [*("" if index.names[at] is None else as_name(index.names[at]) for at in levels), *headings]

    def column(position: int, *, priced: bool = False, rows: int | None = None) -> Sequence[Any]:
        values = _values(columns[position].take(kept[:rows]))
        if priced:
            return cost_cells(values)
        return name_cells(list(values if rows is None else map(as_name, values)), headings[position])

    numbers = index[kept] if numbered and index.is_unique else kept
    return table_of_columns(headings, column, numbers.tolist(), layout, layout.name, "given")


def as_frames(game: Parts) -> Frames:
    import pandas as pd

    agents, sites = pd.array(game.agents, dtype="str"), pd.array(game.facilities, dtype="str")
    (agent, facility, cost), (one, other, pair_cost) = game.connections, game.pairs
    connections = pd.DataFrame({"agent": agents[agent], "facility": sites[facility], "cost": cost})
    if len(unlisted := np.setdiff1d(np.arange(len(agents)), np.concatenate([agent, one, other]))):
        connections.attrs[UNLISTED] = agents[unlisted].tolist()
    pairs = pd.DataFrame({"agent": agents[one], "other": agents[other], "cost": pair_cost})
    frames, names = (
        Frames(pd.DataFrame({"facility": sites, "cost": game.opening}), connections, pairs),
        names_text(game),
    )
    for frame in frames:
        frame.attrs[VOUCHED] = names
    return frames
