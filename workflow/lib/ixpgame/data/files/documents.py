"""JSON and YAML documents, and the lists of rows in them."""

import json
import re
from collections.abc import Callable
from contextlib import suppress
from itertools import chain
from pathlib import Path
from typing import Any

from ixpgame.data.files.sources import form_of
from ixpgame.data.files.text import read_text
from ixpgame.data.tables.shapes import table_of_columns, table_of_grid
from ixpgame.data.tables.table import Layout, NoHeaderError, Number, Table, label
from ixpgame.support.errors import InputError
from ixpgame.support.input_limits import MAX_YAML_BYTES, check_rows
from ixpgame.support.problems import Problems, shown

_FRACTION = re.compile(r"[-+]?[0-9]*\.[0-9]+")


def read_document(path: Path, encoding: str | None) -> Any:
    """Dictionaries, lists and text. Numbers stay as written, since they may be names."""
    if form_of(path) != ".json":
        from ixpgame.data.files.yaml_document import parse_yaml

        return parse_yaml(read_text(path, encoding, MAX_YAML_BYTES), path, _bare)

    return parse_json(read_text(path, encoding), path, str, Number)


def _bare(text: str) -> str:
    return Number(text) if _FRACTION.fullmatch(text) else text


def parse_json(text: str, path: Path, whole: Callable[[str], Any], fraction: Callable[[str], Any]) -> Any:
    """The document, with its numbers made by `whole` and `fraction`. A key may not have two values."""

    def without_conflicts(items: list[tuple[str, Any]]) -> dict[str, Any]:
        result = dict(items)
        if len(result) < len(items):
            for key, value in items:
                if value != result[key]:
                    context = ", ".join(f"{name}: {shown(cell)}" for name, cell in items[:6])
                    raise InputError(f"{path}: the key {shown(key)} has two values in {{{context}}}")
        return result

    try:
        return json.loads(
            text, parse_int=whole, parse_float=fraction, parse_constant=fraction, object_pairs_hook=without_conflicts
        )
    except (json.JSONDecodeError, RecursionError) as error:
        raise invalid_json(path, error) from None


def invalid_json(path: Path, error: Exception) -> InputError:
    if isinstance(error, json.JSONDecodeError):
        found = error.doc[error.pos : error.pos + 20].split("\n")[0]
        at = shown(found) if found else "the end"
        return InputError(f"{path}, line {error.lineno}, column {error.colno}: not valid JSON: {error.msg} ({at})")
    return InputError(f"{path}: not usable JSON: {'nested too deeply' if isinstance(error, RecursionError) else error}")


def find_key(document: dict[str, Any], name: str, path: Path) -> str | None:
    """The key that spells `name`, in whatever case."""
    keys = [key for key in document if label(key) == name]
    if len(keys) > 1:
        raise InputError(f"{path}: the keys {keys[0]!r} and {keys[1]!r} mean the same; keep one")
    return keys[0] if keys else None


def table_of_rows(rows: Any, layout: Layout, where: str, problems: Problems) -> Table:
    example = "{" + ", ".join(f'"{column}": ...' for column in layout.required) + "}"
    if rows is None:
        rows = []
    if isinstance(rows, dict) or (isinstance(rows, list) and set(map(type, rows)) == {list}):
        with suppress(NoHeaderError):
            if isinstance(rows, list):
                return table_of_grid(rows, layout, where, problems, first=2)
            return table_of_grid(_grid_of_mapping(rows, layout, where), layout, where, problems)
    if not isinstance(rows, list):
        raise InputError(f"{where}: expected a list of rows like {example}")
    check_rows(where, len(rows))
    wrong = [number for number, row in enumerate(rows, 1) if not isinstance(row, dict | None)]
    problems.add_rows(where, wrong, lambda number: f"{where}, row {number}: expected a row like {example}")
    numbers = [number for number, row in enumerate(rows, 1) if row and isinstance(row, dict)]
    if not numbers:
        return Table(where, {column: [] for column in layout.required}, (), "exact")
    return _table_of_records([rows[number - 1] for number in numbers], numbers, layout, where)


def _table_of_records(records: list[dict[str, Any]], numbers: list[int], layout: Layout, where: str) -> Table:
    keys = list(dict.fromkeys(chain.from_iterable(records)))

    def column(position: int, *, priced: bool = False, rows: int | None = None) -> list[Any]:
        check_rows(where, len(records[:rows]) * (len(keys) // 10) if rows else 0)
        return [record.get(keys[position]) for record in records[:rows]]

    return table_of_columns(keys, column, numbers, layout, where, "exact")


def _grid_of_records(records: list[dict[str, Any]], where: str) -> list[list[Any]]:
    keys = list(dict.fromkeys(key for record in records for key in record))
    check_rows(where, len(records) * (len(keys) // 10))
    return [keys, *(list(map(record.get, keys)) for record in records)]


def _grid_of_mapping(mapping: dict[str, Any], layout: Layout, where: str) -> list[list[Any]]:
    """A header and rows from the mappings that people type, and that pandas and networkx write."""
    values = list(mapping.values())
    if isinstance(data := mapping.get("data"), list) and isinstance(columns := mapping.get("columns"), list):
        index = mapping["index"] if isinstance(mapping.get("index"), list) else []
        if len(index) == len(data) and all(isinstance(row, list) for row in data):
            return [["", *columns], *([name, *row] for name, row in zip(index, data, strict=True))]
        return [columns, *data] if all(isinstance(row, list) for row in data) else [[]]
    if values and all(isinstance(cells, list) and len(cells) == len(values[0]) for cells in values):
        return [list(mapping), *map(list, zip(*values, strict=True))]
    if not values or not all(isinstance(cells, dict) for cells in values):
        return [list(layout.required), *map(list, mapping.items())] if len(layout.required) == 2 else [[]]
    if {"cost", "weight", "facility"} & set(map(label, mapping)):  # a mapping for each column
        by_column = _grid_of_records(values, where)
        return [["", *mapping], *map(list, zip(*by_column, strict=True))]
    if len(layout.names) == 1:
        keys, *rows = _grid_of_records(values, where)
        return [[*layout.names, *keys], *([name, *row] for name, row in zip(mapping, rows, strict=True))]
    entries = [
        {"source": name, "target": other, "value": cell}
        for name, cells in mapping.items()
        for other, cell in cells.items()
    ]
    for entry in entries:
        if isinstance(cell := entry["value"], dict):
            entry |= {key: own for key, own in cell.items() if key not in ("cost", "weight", *entry)}
            entry["value"] = cell.get("cost", cell.get("weight", cell))
    return _grid_of_records(entries, where) if entries else [["source", "target", "value"]]
