"""Which files make up a game."""

import json
from pathlib import Path
from typing import NamedTuple

from ixpgame.errors import InputError

DOCUMENT_SUFFIXES = (".json", ".yaml", ".yml")
WORKBOOK_SUFFIXES = (".xlsx", ".xlsm")
TABLE_SUFFIXES = (".csv", ".tsv", ".parquet")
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
            f"{path}: both {files[0].name} and {files[1].name} hold the {table} table; keep one"
            for table, files in found.items()
            if len(files) > 1
        ]
        if problems:
            raise InputError(*problems)
        return [files[0] for files in found.values()] + ([path / ABOUT] if (path / ABOUT).is_file() else [])
    suffix = path.suffix.lower()
    if suffix in DOCUMENT_SUFFIXES + WORKBOOK_SUFFIXES:
        return [path]
    if suffix in TABLE_SUFFIXES:
        raise InputError(f"{path}: this is one table; give the folder that holds facilities, connections and pairs")
    raise InputError(f"{path}: a game is a folder of tables, or a .xlsx, .json or .yaml file; save it as one of those")


def table_files(folder: Path) -> dict[str, list[Path]]:
    """The files that are named after each table. Excel's `.txt` counts where there is no other."""
    files = folder_entries(folder)
    found = {}
    for table in (*REQUIRED_TABLES, "agents"):
        named = [file for file in files if file.stem.strip().lower() == table]
        usual = [file for file in named if file.suffix.lower() in TABLE_SUFFIXES]
        if chosen := usual or [file for file in named if file.suffix.lower() == ".txt"]:
            found[table] = chosen
    return found


class About(NamedTuple):
    name: str
    files: list[str]


def read_about(folder: Path) -> About:
    """What ixpgame noted when it wrote the folder: nothing, if it did not."""
    try:
        about = json.loads((folder / ABOUT).read_bytes())
        return About(str(about["name"]), [str(file) for file in about["files"]])
    except (OSError, ValueError, KeyError, TypeError, RecursionError):
        return About("", [])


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
