"""Which files make up a game."""

import json
import re
from pathlib import Path
from typing import Any, NamedTuple

from ixpgame.data.files.unpacking import is_archive, without_compression
from ixpgame.support.errors import InputError
from ixpgame.support.input_limits import MAX_MEMBERS

DOCUMENT_SUFFIXES = (".json", ".yaml", ".yml")
WORKBOOK_SUFFIXES = (".xlsx", ".xlsm")
TABLE_SUFFIXES = (".csv", ".tsv", ".parquet")
PARQUET_SUFFIXES = (".parquet", ".parq", ".pq")
REQUIRED_TABLES = ("facilities", "connections", "pairs")
ABOUT = "ixpgame.json"
"""In a folder that ixpgame wrote: the game's name, and the files that a later write may replace."""


def game_files(path: Path) -> list[Path]:
    """The files that `read_game` reads."""
    if not exists(path):
        raise InputError(f"{path}: no such file or folder")
    if path.is_dir():
        found = table_files(path)
        problems = [
            f"{path}: there is no {table}.csv (or .tsv or .parquet)" for table in REQUIRED_TABLES if table not in found
        ]
        problems += [
            f"{path}: both {files[0].name} and {files[1].name} contain the {table} table; keep one"
            for table, files in found.items()
            if len(files) > 1
        ]
        if problems:
            raise InputError(*problems)
        parts = [part for (table,) in found.values() for part in (parquet_parts(table) if table.is_dir() else [table])]
        return parts + ([path / ABOUT] if (path / ABOUT).is_file() else [])
    suffix = form_of(path)
    if suffix in DOCUMENT_SUFFIXES + WORKBOOK_SUFFIXES or (is_archive(path) and suffix not in TABLE_SUFFIXES):
        return [path]
    if suffix in TABLE_SUFFIXES:
        raise InputError(f"{path}: this is one table; give the folder that contains facilities, connections and pairs")
    raise InputError(f"{path}: a game is a folder of tables, or a .xlsx, .json or .yaml file; save it as one of those")


def form_of(path: Path) -> str:
    """The ending that says what a file contains: `.csv` for `pairs.CSV.gz`, and `.parquet` for a folder of parts."""
    suffix = without_compression(path).suffix.lower()
    return ".parquet" if suffix in PARQUET_SUFFIXES or (path.is_dir() and _contains_parquet(path)) else suffix


def table_files(folder: Path) -> dict[str, list[Path]]:
    """The files that are named after each table. Of a plain file and its compressed copy, the plain one counts."""
    files = folder_entries(folder)
    found = {}
    for table in (*REQUIRED_TABLES, "agents"):
        named = [file for file in files if file.stem.strip().lower() == table]
        usual = [file for file in named if file.suffix.lower() in TABLE_SUFFIXES]
        excels = [file for file in named if file.suffix.lower() == ".txt"]
        if chosen := usual or excels or [file for file in files if _is_other_form(file, table)]:
            found[table] = chosen
    return found


def parquet_parts(folder: Path) -> list[Path]:
    """As pandas finds them: at any depth, but for names that start with `_` or `.`."""
    parts, waiting, seen = [], [folder], 0
    while waiting:
        entries = [entry for entry in folder_entries(waiting.pop()) if not entry.name.startswith(("_", "."))]
        parts += [entry for entry in entries if not entry.is_dir()]
        waiting += [entry for entry in entries if entry.is_dir()]
        if (seen := seen + len(entries)) > MAX_MEMBERS:
            raise InputError(f"{folder}: contains more than {MAX_MEMBERS:,} files, which is the limit")
    if not parts:
        raise InputError(f"{folder}: this folder contains no Parquet files")
    return sorted(parts)


def _is_other_form(file: Path, table: str) -> bool:
    """Compressed, or Parquet under another name, such as `pairs.snappy.parquet` or a folder `pairs`."""
    name = without_compression(file).name.lower()
    if file.is_dir():
        return name == table and _contains_parquet(file)
    parquet = r"(\.(snappy|gzip|gz|zstd|brotli|lz4))?\.(parquet|parq|pq)"
    bare = name == table != file.name.lower() and table in REQUIRED_TABLES  # as pandas writes `pairs.zip`
    return bare or bool(re.fullmatch(rf"{table}(\.csv|\.tsv|\.txt|{parquet})", name))


def _contains_parquet(folder: Path) -> bool:
    return any(entry.suffix.lower() in PARQUET_SUFFIXES or "=" in entry.name for entry in folder_entries(folder))


class About(NamedTuple):
    name: str
    files: list[str]
    notes: dict[str, Any]
    """All its keys, among them the game's unit and provenance."""


def read_about(folder: Path) -> About:
    """What ixpgame noted when it wrote the folder: nothing, if it did not."""
    try:
        about = json.loads((folder / ABOUT).read_bytes())
        return About(str(about["name"]), [str(file) for file in about["files"]], about)
    except (OSError, ValueError, KeyError, TypeError, RecursionError):
        return About("", [], {})


def read_assumptions(folder: Path) -> dict[str, Any]:
    """What an importer recorded in the folder: nothing, if none did."""
    try:
        return dict(json.loads((folder / "assumptions.json").read_bytes()))
    except (OSError, ValueError, TypeError, RecursionError):
        return {}


def folder_entries(folder: Path) -> list[Path]:
    try:
        return sorted(folder.iterdir())
    except OSError as error:
        raise InputError(f"{folder}: {error.strerror}") from None


def exists(path: Path) -> bool:
    try:
        return path.exists()
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
