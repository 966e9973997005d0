"""Reads a game in any of its forms. The heavy libraries are imported only for the forms that need them."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from ixpgame.data.files.delimited import read_delimited
from ixpgame.data.files.documents import find_key, read_document, table_of_rows
from ixpgame.data.files.remarks import marked_agents, without_remarks
from ixpgame.data.files.sources import (
    DOCUMENT_SUFFIXES,
    REQUIRED_TABLES,
    form_of,
    game_files,
    read_about,
    read_assumptions,
    table_files,
)
from ixpgame.data.files.text import check_encoding, read_text
from ixpgame.data.files.unpacking import opened, without_compression
from ixpgame.data.files.writer import csv_files, is_older_folder, is_older_json
from ixpgame.data.tables.check import checked_parts
from ixpgame.data.tables.currencies import agreed_unit
from ixpgame.data.tables.flags import is_constraint
from ixpgame.data.tables.shapes import game_tables
from ixpgame.data.tables.table import (
    AGENTS,
    Layout,
    NoHeaderError,
    Table,
)
from ixpgame.game.model import Game
from ixpgame.support.errors import InputError
from ixpgame.support.input_warnings import reading
from ixpgame.support.problems import Problems
from ixpgame.support.provenance import Provenance

_Content = tuple[str, dict[str, Table], dict[str, Any]]
"""A game's name, its tables, and the other keys of its JSON."""


def read_game(
    path: str | Path, *, decimal: str | None = None, encoding: str | None = None, strict: bool = False
) -> Game:
    """Read a folder of tables, a workbook, or a JSON or YAML file. An InputError lists all that is wrong with it.

    `decimal` ("." or ",") settles costs such as `1,234`. `encoding` names the code page of text that is not Unicode.
    A likely mistake that would change a cost, such as a name that looks misspelt, is an error too. One that would not,
    such as a bad coordinate, gives an InputWarning and is kept in the game's `warnings`, or with `strict` is an error.
    """
    return read_with_tables(Path(path), decimal, encoding, strict)[0]


def read_with_tables(
    path: Path, decimal: str | None, encoding: str | None, strict: bool
) -> tuple[Game, dict[str, Table]]:
    if decimal not in (None, ".", ","):
        raise InputError(f"the decimal mark must be '.' or ',', not {decimal!r}")
    check_encoding(encoding)
    game_files(path)
    problems = Problems()
    with reading(strict) as warnings, opened(path, warnings) as inner, _collector_paused():
        game_files(inner)
        if inner.is_dir():
            name, tables, notes = _folder(inner, encoding, problems)
        elif form_of(inner) in DOCUMENT_SUFFIXES:
            name, tables, notes = _document(inner, encoding, problems)
        else:
            name, tables, notes = _workbook(inner, problems)
        rest, vouched = without_remarks(tables, problems), set[str]()
        shortened = any(rest[key] is not table for key, table in tables.items())
        if shortened and not (notes or problems) and _is_as_written(inner, tables):
            vouched = marked_agents(tables)
        else:
            tables = rest
        parts, unit, doubts = checked_parts(tables, decimal, problems, vouched)
        game, provenance = Game.from_arrays(*parts._replace(name=name)), Provenance.read(notes.get("provenance"), path)
        if provenance is None and inner.is_dir():
            provenance = Provenance.of_import(read_assumptions(inner))
        if doubts and not _is_from_older_release(game, tables, inner, encoding):
            doubts.raise_any()
        unit = agreed_unit(unit, notes["unit"], str(path)) if isinstance(notes.get("unit"), str) else unit
    if inner != path:
        tables = {
            name: replace(table, where=f"{path}{table.where.removeprefix(str(inner))}")
            for name, table in tables.items()
        }
    return replace(game, warnings=tuple(warnings), unit=unit, provenance=provenance), tables


def read_table_file(path: Path, layout: Layout, encoding: str | None, problems: Problems) -> Table:
    if form_of(path) == ".parquet":
        from ixpgame.data.files.parquet import read_parquet

        return read_parquet(path, layout)
    return read_delimited(path, layout, encoding, problems)


def _is_from_older_release(game: Game, tables: dict[str, Table], path: Path, encoding: str | None) -> bool:
    """Such a game may have names that look alike, and nothing to confirm them."""
    if path.is_dir():
        return is_older_folder(game, tables, read_about(path).files)
    return form_of(path) == ".json" and is_older_json(game, read_text(path, encoding), lists_agents="agents" in tables)


def _is_as_written(folder: Path, tables: dict[str, Table]) -> bool:
    """Whether the files are byte for byte what releases 1 to 3 wrote, so that no row of them need be a remark."""
    with suppress(InputError, OSError):
        texts = csv_files(Game.from_arrays(*checked_parts(tables, None, Problems()).parts), older=True)
        return all((folder / f"{name}.csv").read_bytes() == texts[f"{name}.csv"].encode() for name in tables)
    return False


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Rows contain no cycles, and searching millions of them for some nearly doubles the time to read."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


def _folder(path: Path, encoding: str | None, problems: Problems) -> _Content:
    files = table_files(path)
    tables = game_tables(
        lambda layout: read_table_file(files[layout.name][0], layout, encoding, problems), "agents" in files, problems
    )
    about = read_about(path)
    for name, table in tables.items():
        if files[name][0].name in about.files:
            tables[name] = replace(table, spelling="escaped")
    return about.name or path.resolve().name, tables, about.notes


def _workbook(path: Path, problems: Problems) -> _Content:
    from ixpgame.data.files.workbook import open_workbook

    with open_workbook(path, problems) as book:
        return without_compression(path).stem, game_tables(book.table, book.has(AGENTS), problems), {}


def _document(path: Path, encoding: str | None, problems: Problems) -> _Content:
    document = read_document(path, encoding)
    if not isinstance(document, dict):
        raise InputError(f"{path}: expected the keys {', '.join(REQUIRED_TABLES)}, each with a list of rows")

    def read(layout: Layout) -> Table:
        key = find_key(document, layout.name, path)
        if key is None:
            raise InputError(f"{path}: there is no key {layout.name!r}; for a table with no rows, give an empty list")
        rows = document.pop(key)
        if layout.name == AGENTS.name:
            if not isinstance(rows, list):
                raise NoHeaderError(f"{path}, {key}: not a list of rows")
            rows = [{"agent": row} if isinstance(row, str) else row for row in rows]
        return table_of_rows(rows, layout, f"{path}, {layout.name}", problems)

    name_key = find_key(document, "name", path)
    name = document[name_key] if name_key else None
    if not isinstance(name, str | None):
        problems.add(f"{path}: the name must be text")
    tables = game_tables(read, find_key(document, "agents", path) is not None, problems)
    for key in (key for key, value in document.items() if value and is_constraint(key)):
        problems.add(f"{path}: the game has no {key!r} or other constraints; to solve it without them, remove the key")
    if not name or not isinstance(name, str):
        return without_compression(path).stem, tables, document
    return name.encode(errors="replace").decode(), tables, document
