"""What was read from a game's files."""

from pathlib import Path
from typing import Any

import numpy as np

from ixpgame.data.files.reader import read_with_tables
from ixpgame.data.tables.currencies import mentions
from ixpgame.data.tables.table import Table, name_in
from ixpgame.game.sizes import sizes, unmatched_counts
from ixpgame.support.arrays import Floats, Ints


def describe(
    path: str | Path, *, decimal: str | None = None, encoding: str | None = None, strict: bool = False
) -> dict[str, Any]:
    """Read a game as `read_game` does, and say what was found. The result equals the JSON of `ixpgame describe`.

    It has the counts, the range of each kind of cost, each table's shape, units and columns, the agents that have no
    pairs or can join nothing, the facilities that nobody can join, and the warnings.
    """
    game, tables = read_with_tables(Path(path), decimal, encoding, strict)
    costs = {"opening": game.opening_cost, "connections": game.connection_cost, "pairs": game.pair_cost}
    return {
        "name": game.name,
        **sizes(game),
        "costs": {kind: _spread(values) for kind, values in costs.items()},
        "coordinates": game.positions and ("geographic" if game.positions.geographic else "plane"),
        "tables": {name: _table(table) for name, table in tables.items()},
        "unit": game.unit,
        **unmatched_counts(game),
        "agents_that_have_no_pairs": _unused(game.agents, np.concatenate([game.pair_first, game.pair_second])),
        "agents_that_can_join_nothing": _unused(game.agents, game.connection_agent),
        "facilities_that_nobody_can_join": _unused(game.facilities, game.connection_facility),
        "warnings": list(game.warnings),
    }


def _spread(costs: Floats) -> dict[str, float] | None:
    if not len(costs):
        return None
    measures = {"min": costs.min(), "median": np.median(costs), "max": costs.max(), "total": costs.sum()}
    return {name: float(value) for name, value in measures.items()}


def _table(table: Table) -> dict[str, Any]:
    header = table.header
    others = [] if header.shape == "matrix" else header.others
    return {
        "source": table.where,
        "shape": header.shape,
        "rows": len(set(table.rows)) if header.shape == "matrix" else len(table.rows),
        "used": {column: name_in(header.headings[position]) for column, position in header.positions.items()},
        "ignored": [heading for position in others if (heading := name_in(header.headings[position]))],
        "units": [mention.text for mention in mentions(table)] if "cost" in table.columns else [],
    }


def _unused(names: tuple[str, ...], used: Ints) -> list[str]:
    return [names[index] for index in np.flatnonzero(np.bincount(used, minlength=len(names)) == 0).tolist()]
