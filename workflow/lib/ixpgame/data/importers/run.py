"""Runs an importer by name, and writes what it gives."""

import json
from dataclasses import replace
from pathlib import Path

from pydantic import BaseModel

from ixpgame.data.files.assignments import assignment_text
from ixpgame.data.files.delimited import delimited_text
from ixpgame.data.files.replacing import replaceable, write_folder
from ixpgame.data.files.sources import ABOUT, folder_entries
from ixpgame.data.files.text import check_encoding
from ixpgame.data.files.unpacking import opened
from ixpgame.data.files.writer import csv_files, game_notes, reporting_unwritable
from ixpgame.data.importers.catalogue import IMPORTERS
from ixpgame.data.importers.outcome import Imported
from ixpgame.data.importers.sources import digest
from ixpgame.data.tables.spreadsheet import as_text
from ixpgame.game.sizes import sizes
from ixpgame.support.input_warnings import reading

METROS = "metros.csv"
IN_DOUBT = "in_doubt.csv"
_ALL_METROS = "an import of all metros"


def import_game(kind: str, source: Path, options: BaseModel, *, strict: bool = False) -> Imported:
    """For options that ask for one game."""
    (imported,) = import_games(kind, source, options, strict=strict)
    return imported


def import_games(kind: str, source: Path, options: BaseModel, *, strict: bool = False) -> list[Imported]:
    """The same source and options always give the same result. With `strict`, a warning is an error."""
    entry = IMPORTERS[kind]
    files = entry.files(source)
    if not isinstance(options, entry.options):
        raise TypeError(f"the {kind} importer takes {entry.options.__name__}, not {type(options).__name__}")
    check_encoding(getattr(options, "encoding", None))
    with reading(strict) as warnings, opened(source, warnings) as inner:
        entry.files(inner)
        games = entry.games(inner, options)
    root = source if source.is_dir() else source.parent
    record = {
        "importer": kind,
        "sha256": {path.relative_to(root).as_posix(): digest(path) for path in files if path.is_file()},
        "options": options.model_dump(mode="json"),
    }
    return [
        replace(
            one,
            game=replace(one.game, warnings=tuple(warnings)),
            assumptions=record | {"game": sizes(one.game)} | one.assumptions,
        )
        for one in games
    ]


def write_imported(imported: Imported, folder: Path) -> None:
    """Write an ordinary game folder, with `assumptions.json` and, if memberships were observed, `observed.csv`."""
    with reporting_unwritable(folder):
        write_folder(folder, game_notes(imported.game), _files(imported))


def write_metros(metros: list[Imported], folder: Path) -> None:
    """Write a folder for each metro, and then the tables that list them. The other metros of an earlier import go.

    Nothing changes unless all of it can be done without losing an edit.
    """
    games, rows = {folder / metro.assumptions["metro"]["folder"]: metro for metro in metros}, []
    for path, metro in games.items():
        labels = as_text(metro.game.name), as_text(metro.assumptions["metro"]["country"])
        rows.append(
            (path.name, f"{path.name}/observed.csv", *labels, len(metro.game.agents), len(metro.game.facilities))
        )
    tables = {METROS: delimited_text(["path", "assignment", "metro", "country", "networks", "exchanges"], rows)}
    if in_doubt := metros[0].in_doubt:
        tables[IN_DOUBT] = delimited_text(["metro", "explanation"], [list(map(as_text, one)) for one in in_doubt])
    with reporting_unwritable(folder):
        old = replaceable(folder, tables, _ALL_METROS)
        entries = folder_entries(folder) if folder.is_dir() else []
        stale = [path for path in entries if path not in games and _is_one_of_all_metros(path)]
        old += [file for path in stale for file in [*replaceable(path, {}), path / ABOUT]]
        for path, metro in games.items():
            if path.exists():
                replaceable(path, _files(metro))
        for file in old:
            file.unlink()
        for path in stale:
            if not folder_entries(path):
                path.rmdir()
        for path, metro in games.items():
            write_imported(metro, path)
        write_folder(folder, {"name": "metros"}, tables, _ALL_METROS)


def _files(imported: Imported) -> dict[str, str]:
    files = csv_files(imported.game)
    files["assumptions.json"] = json.dumps(imported.assumptions, indent=2) + "\n"
    if imported.observed is not None:
        files["observed.csv"] = assignment_text(imported.game, imported.observed)
    return files


def _is_one_of_all_metros(folder: Path) -> bool:
    """Whether an import of all metros wrote it under this name. A user's copy has another."""
    try:
        record = json.loads((folder / "assumptions.json").read_bytes())
        return bool(
            record["options"]["metros"] and record["metro"]["folder"] == folder.name and not folder.is_symlink()
        )
    except (OSError, ValueError, KeyError, TypeError):
        return False
