"""The optional coordinate columns. They only serve the map, so a fault in them is a warning."""

import math
import unicodedata
from typing import Any

import numpy as np

from ixpgame.data.tables.numbers import plain_number
from ixpgame.data.tables.table import Table, is_blank
from ixpgame.support.arrays import Floats, Ints
from ixpgame.support.geometry import Positions
from ixpgame.support.input_limits import MAX_COST_LENGTH
from ixpgame.support.input_warnings import warn

AXES = {True: ("longitude", "latitude"), False: ("x", "y")}
"""The columns of geographic and of plane coordinates."""


def read_positions(
    agents: tuple[Table, Ints] | None, facilities: tuple[Table, Ints], agent_count: int, facility_count: int
) -> Positions | None:
    """Positions from each table and the index of the agent or facility in each of its rows."""
    for geographic in AXES:
        found = _points(agents, agent_count, geographic), _points(facilities, facility_count, geographic)
        if any(np.isfinite(points).any() for points in found):
            return Positions(*found, geographic)
    return None


def _points(source: tuple[Table, Ints] | None, count: int, geographic: bool) -> Floats:
    points = np.full((count, 2), np.nan)
    if source is None or not all(axis in source[0].columns for axis in AXES[geographic]):
        return points
    table, index = source
    cells = list(zip(*(table.columns[axis] for axis in AXES[geographic]), strict=True))
    values = np.array([(_coordinate(x), _coordinate(y)) for x, y in cells]).reshape(-1, 2)
    valid = (np.abs(values) <= ((180, 90) if geographic else 1e100)).all(axis=1)
    faulty = [row for row in np.flatnonzero(~valid).tolist() if not all(map(is_blank, cells[row]))]
    if faulty:
        warn(
            f"{table.at(faulty[0])}: not a valid {AXES[geographic][0]} and {AXES[geographic][1]}, "
            f"so the position is left out (rows like this: {len(faulty)})"
        )
    points[index[valid]] = values[valid]
    return points


def _coordinate(cell: Any) -> float:
    if isinstance(cell, str) and len(cell) <= MAX_COST_LENGTH:
        cell = unicodedata.normalize("NFKC", cell).replace(",", ".").replace("\u2212", "-").strip().strip("'°")
    return math.nan if isinstance(cell, bool) else plain_number(cell)
