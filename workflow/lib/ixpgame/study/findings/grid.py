"""The parameters that vary in an experiment, and where each of its points lies along them."""

import json
import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np


class Grid:
    """`points` has the parameters of each grid point."""

    def __init__(self, points: Sequence[Mapping[str, Any]]) -> None:
        self.size = len(points)
        self.levels: dict[str, list[Any]] = {}
        """The values of each parameter that varies. Numbers ascend, and names keep the config's order."""
        self.fixed: dict[str, str] = {}
        """The value of each other parameter that is set, as text."""
        self._places: dict[str, list[int]] = {}
        self._cells: dict[tuple[str, ...], tuple[Any, Any]] = {}
        for name in dict.fromkeys(name for point in points for name in point):
            keys = [json.dumps(point.get(name)) for point in points]
            values = {key: json.loads(key) for key in dict.fromkeys(keys)}
            if len(values) > 1:
                order = sorted(values, key=values.__getitem__) if _numbers(list(values.values())) else list(values)
                places = {key: place for place, key in enumerate(order)}
                self.levels[name], self._places[name] = [values[key] for key in order], [places[key] for key in keys]
            elif (value := values[keys[0]]) is not None:
                self.fixed[name] = _spelled(value)
        self.parameters = sorted(self.levels, key=lambda name: (not self.is_numeric(name), -len(self.levels[name])))
        """Those that vary. The one that suits an x-axis best comes first."""

    def is_numeric(self, name: str) -> bool:
        return _numbers(self.levels[name])

    def combinations(self, parameters: Sequence[str]) -> int:
        return math.prod(len(self.levels[name]) for name in parameters)

    @property
    def is_full(self) -> bool:
        """Whether most combinations of the values occur. In a table of games they often do not."""
        return 2 * self.size > self.combinations(self.parameters)

    def labels(self, name: str) -> list[str]:
        """Its values as text. Where two would read alike, as 1 and "1" do, all are given as JSON."""
        labels = [_spelled(value) for value in self.levels[name]]
        if len(set(labels)) == len(labels) and all(labels):
            return labels
        return [json.dumps(value, ensure_ascii=False) for value in self.levels[name]]

    def cells(self, parameters: Sequence[str]) -> tuple[Any, Any]:
        """The combinations of these parameters that occur, as rows of places in `levels`, and each point's row."""
        if not parameters:
            return np.zeros((1, 0), np.int64), np.zeros(self.size, np.int64)
        if (key := tuple(parameters)) not in self._cells:
            places = np.column_stack([self._places[name] for name in parameters])
            self._cells[key] = np.unique(places, axis=0, return_inverse=True)
        return self._cells[key]


def _numbers(values: Sequence[Any]) -> bool:
    """Whether they fit an axis. Larger whole numbers would run together as floats, and larger floats overflow."""
    return all(
        type(value) in (int, float) and abs(value) <= (2**53 if type(value) is int else 1e100) for value in values
    )


def _spelled(value: Any) -> str:
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return value if isinstance(value, str) else "none" if value is None else json.dumps(value, ensure_ascii=False)
