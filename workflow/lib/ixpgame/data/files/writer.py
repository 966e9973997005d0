"""Writes a game so that `read_game` gives it back exactly."""

import json
import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from ixpgame.data.files.delimited import delimited_text
from ixpgame.data.files.replacing import write_folder
from ixpgame.data.tables.coordinates import AXES
from ixpgame.data.tables.name_checks import facility_doubts
from ixpgame.data.tables.spreadsheet import as_text
from ixpgame.data.tables.table import Table
from ixpgame.game.model import Game
from ixpgame.support.arrays import Floats, Ints
from ixpgame.support.atomic import write_text
from ixpgame.support.errors import InputError

_as_json = json.JSONEncoder(ensure_ascii=False).encode


def write_game(game: Game, path: str | Path) -> None:
    """Write one JSON file if the path ends in `.json`, and otherwise a folder of CSV files."""
    path = Path(path)
    with reporting_unwritable(path):
        if path.suffix.lower() == ".json":
            write_text(path, _json_text(game))
        else:
            write_folder(path, game_notes(game), csv_files(game), owner="write_game")


def game_notes(game: Game) -> dict[str, Any]:
    """What a game has besides its tables."""
    known = {"unit": game.unit, "provenance": game.provenance and asdict(game.provenance)}
    return {"name": game.name} | {key: value for key, value in known.items() if value}


def csv_files(game: Game, *, older: bool = False) -> dict[str, str]:
    """The name and text of each table's file, or with `older` as releases 1 to 3 wrote them."""
    return {
        f"{table}.csv": delimited_text(list(columns), zip(*columns.values(), strict=True))
        for table, columns in _tables(game, as_text, older=older).items()
    }


def is_older_folder(game: Game, tables: Mapping[str, Table], noted: list[str]) -> bool:
    """Whether releases 1 to 3 wrote these tables: its notes list them in their order, and the names are in theirs."""
    written = _tables(game, as_text, older=True)
    return noted[: len(tables)] == [f"{name}.csv" for name in tables] and all(
        list(table.columns[column]) == written[name][column]
        for name, table in tables.items()
        for column in written[name].keys() & {"agent", "facility", "other"}
    )


def is_older_json(game: Game, text: str, *, lists_agents: bool) -> bool:
    """Whether the tables in the text are exactly as releases 1 to 3 wrote them."""
    parts = _json_tables(game, older=True)
    return text.replace("\r\n", "\n").endswith(",\n" + ",\n".join(parts if lists_agents else parts[:-1]) + "\n}\n")


@contextmanager
def reporting_unwritable(path: Path) -> Iterator[None]:
    """Turn a path that cannot be written to into an InputError. A full disk is not the input's fault."""
    try:
        yield
    except (PermissionError, IsADirectoryError, NotADirectoryError, FileExistsError, FileNotFoundError) as error:
        raise InputError(f"{path}: cannot write here: {error.strerror}") from None


def _tables(game: Game, spell: Callable[[str], str], *, older: bool = False) -> dict[str, dict[str, list[Any]]]:
    """The columns of each table. They confirm every name that would otherwise be refused as a mistake.

    Releases 1 to 3 confirmed none. They are known by having the agents last, or not at all.
    """
    agents, facilities = list(map(spell, game.agents)), list(map(spell, game.facilities))
    tables: dict[str, dict[str, list[Any]]] = {
        "facilities": {"facility": facilities, "cost": _numbers(game.opening_cost)},
        "connections": {
            "agent": _named(game.connection_agent, agents),
            "facility": _named(game.connection_facility, facilities),
            "cost": _numbers(game.connection_cost),
        },
        "pairs": {
            "agent": _named(game.pair_first, agents),
            "other": _named(game.pair_second, agents),
            "cost": _numbers(game.pair_cost),
        },
    }
    tables = tables | {"agents": {"agent": agents}} if older else {"agents": {"agent": agents}} | tables
    unconfirmed = np.zeros(len(facilities), np.bool_)
    if not older and facility_doubts(game.facilities, game.opening_cost, game.connection_facility, unconfirmed):
        tables["facilities"]["meant"] = [spell("yes")] * len(facilities)
    if game.positions:
        for table, points in (("facilities", game.positions.facilities), ("agents", game.positions.agents)):
            tables[table].update(zip(AXES[game.positions.geographic], map(_numbers, points.T), strict=True))
    return tables


def _named(indices: Ints, names: Sequence[str]) -> list[str]:
    return [names[index] for index in indices.tolist()]


def _numbers(values: Floats) -> list[float | None]:
    floats: Iterable[float] = values.astype(np.float64).tolist()
    return [int(v) if v.is_integer() and abs(v) < 2**53 else v if math.isfinite(v) else None for v in floats]


def _json_text(game: Game) -> str:
    notes = [f' "{key}": {_as_json(value)}' for key, value in game_notes(game).items()]
    return "{\n" + ",\n".join([*notes, *_json_tables(game)]) + "\n}\n"


def _json_tables(game: Game, *, older: bool = False) -> list[str]:
    """With one row a line."""
    parts = []
    for table, columns in _tables(game, _as_json, older=older).items():
        template = "\n  {" + ", ".join(f'"{column}": %s' for column in columns) + "}"
        cells = (["null" if cell is None else cell for cell in column] for column in columns.values())
        parts.append(f' "{table}": [' + ",".join(template % row for row in zip(*cells, strict=True)) + "\n ]")
    return parts
