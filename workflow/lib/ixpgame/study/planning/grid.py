"""An experiment's parameters, multiplied out into points."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import product
from types import UnionType
from typing import Any, Union, get_args, get_origin

from pydantic import ValidationError

from ixpgame.study.planning.bulk import Choice, Folders, matches, table_choices
from ixpgame.study.planning.config import described
from ixpgame.study.planning.families import Family, Point, spelled
from ixpgame.study.planning.values import unsigned_zero
from ixpgame.support.errors import InputError

MOST_POINTS = 100_000
Axes = Mapping[str, list[Choice]]


def grid_axes(family: Family, parameters: Mapping[str, Any], place: str, folders: Folders) -> Axes:
    """The values of each parameter. `place` is that of the parameters in the config."""
    axes = {key: _choices(family, key, value, folders) for key, value in parameters.items()}
    if empty := [key for key, choices in axes.items() if not choices]:
        raise InputError(*(f"config: {place}.{key}: the list is empty" for key in empty))
    if grid_size(axes) > MOST_POINTS:
        raise InputError(f"config: {place}: the grid has more than {MOST_POINTS:,} points")
    return axes


def grid_size(axes: Axes) -> int:
    return math.prod(map(len, axes.values()))


def grid_points(family: Family, axes: Axes, place: str, folders: Folders) -> dict[str, Point]:
    """Every combination of the values, by the name that its games carry."""
    points: dict[str, Point] = {}
    problems: dict[str, None] = {}  # each once, however many points have it
    for choices in product(*axes.values()):
        given = [item for choice in choices for item in choice.given.items()]
        row = next((choice for choice in choices if choice.source), Choice({}))
        if twice := [key for key in row.given if key in axes]:
            raise InputError(f"config: {place}.{twice[0]}: the table has this column too; keep one of the two")
        try:
            found = _points(family, dict(given), row.labels, folders)
        except ValidationError as error:
            lines = described(error, f"config: {place}.", [*family.parameters, *["table"] * bool(family.files)])
            problems |= dict.fromkeys(f"{line} ({row.source})" if row.source else line for line in lines)
            continue
        for point in found:
            if point.name in points and row.source:
                problems[f"{row.source}: the game {point.name!r} is listed twice"] = None
            elif points.setdefault(point.name, point).values != point.values:
                problems[f"config: {place}: two different points are both called {point.name!r}"] = None
    if problems:
        raise InputError(*problems)
    return points


def _points(family: Family, given: dict[str, Any], labels: dict[str, Any], folders: Folders) -> list[Point]:
    """One point, or one for each game that an importer finds in its source."""
    labels = {key: unsigned_zero(value) for key, value in labels.items()}
    point = replace(family.point(given), labels=labels)
    parts = (
        family.parts(folders.locate(point.stated["path"]), family.model.model_validate(given)) if family.parts else []
    )
    return [
        replace(family.point(given | part.options), labels=part.labels | labels, size=part.size) for part in parts
    ] or [point]


def grid_places(points: Mapping[str, Point]) -> dict[str, dict[str, Any]]:
    """Where figures put each point: the numeric parameter with the most values is the x-axis, the others the series.

    Games that a table describes lie where its other columns put them, whatever their files are called.
    """
    rows = [point.values | point.labels for point in points.values()]
    keys = dict.fromkeys(key for row in rows for key in row)
    counts = {key: len({str(row.get(key)) for row in rows}) for key in keys}
    hidden = ("path", "assignment") if any(point.labels for point in points.values()) else ()
    varying = [key for key, count in counts.items() if count > 1 and key not in hidden]
    numeric = [key for key in varying if all(_fits_an_axis(row.get(key)) for row in rows)]
    axis = max(numeric, key=counts.__getitem__, default=None)
    orders: dict[str, int] = {}
    return {
        name: {
            "order": orders.setdefault(repr([row.get(key) for key in varying]), len(orders)),
            "parameter": axis,
            "value": row[axis] if axis else None,
            "series": " ".join(f"{key}={spelled(row.get(key))}" for key in varying if key != axis),
            "values": row,
        }
        for name, row in zip(points, rows, strict=True)
    }


def _fits_an_axis(value: Any) -> bool:
    """Larger whole numbers would run together as floats."""
    return type(value) is float or (type(value) is int and abs(value) <= 2**53)


def _choices(family: Family, key: str, value: Any, folders: Folders) -> list[Choice]:
    values = _values(family.parameters.get(key), value)
    if family.files and key == "table":
        return [row for name in values for row in table_choices(str(name), family.parameters, folders)]
    if family.files and key == "path":
        values = [path for name in values for path in (matches(name, folders) if isinstance(name, str) else [name])]
    return [Choice({key: value}) for value in values]


def _values(kind: Any, value: Any) -> list[Any]:
    """A list is a grid, unless the parameter itself takes a list: then only a list of such lists is."""
    if not isinstance(value, list | tuple):
        return [value]
    return list(value) if _depth(value) > _nesting(kind) else [value]


def _depth(value: Any) -> int:
    return 1 + max(map(_depth, value), default=0) if isinstance(value, list | tuple) else 0


def _nesting(kind: Any) -> int:
    """How many lists deep a value of the type is."""
    inner, outer = max(map(_nesting, get_args(kind)), default=0), get_origin(kind) or kind
    if outer in (Union, UnionType):
        return inner
    return 1 + inner if outer in (list, tuple, set, frozenset, Sequence) else 0
