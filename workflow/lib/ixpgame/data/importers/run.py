"""Runs an importer by name, and writes what it gives."""

import json
from codecs import BOM_UTF8
from dataclasses import replace
from pathlib import Path

from pydantic import BaseModel

from ixpgame.data.files.assignments import assignment_text
from ixpgame.data.files.delimited import delimited_text
from ixpgame.data.files.replacing import write_folder
from ixpgame.data.files.text import check_encoding
from ixpgame.data.files.unpacking import opened
from ixpgame.data.files.writer import csv_files, game_notes, reporting_unwritable
from ixpgame.data.importers.catalogue import IMPORTERS
from ixpgame.data.importers.outcome import Imported
from ixpgame.data.importers.sources import digest
from ixpgame.data.tables.spreadsheet import as_text
from ixpgame.game.sizes import sizes
from ixpgame.support.atomic import write_text
from ixpgame.support.errors import InputError
from ixpgame.support.input_warnings import reading, warn
from ixpgame.support.wording import names

METROS = "metros.csv"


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
        if lonely := [one.game.name for one in games if not len(one.game.pair_cost)]:
            warn(f"{source}: there are no pairs in {names(lonely)}, so nobody has a reason to join anything")
    root = source if source.is_dir() else source.parent
    record = {
        "importer": kind,
        "sha256": {path.relative_to(root).as_posix(): digest(path) for path in files if path.is_file()},
        "options": options.model_dump(mode="json"),
    }
    return [
        Imported(
            replace(one.game, warnings=tuple(warnings)),
            record | {"game": sizes(one.game)} | one.assumptions,
            one.observed,
        )
        for one in games
    ]


def write_imported(imported: Imported, folder: Path) -> None:
    """Write an ordinary game folder, with `assumptions.json` and, if memberships were observed, `observed.csv`."""
    files = csv_files(imported.game, list_agents=True)
    files["assumptions.json"] = json.dumps(imported.assumptions, indent=2) + "\n"
    if imported.observed is not None:
        files["observed.csv"] = assignment_text(imported.game, imported.observed)
    with reporting_unwritable(folder):
        write_folder(folder, game_notes(imported.game), files)


def write_metros(metros: list[Imported], folder: Path) -> None:
    """Write a folder for each metro, and then the table that lists them."""
    table, header = folder / METROS, ["path", "assignment", "metro", "country", "networks", "exchanges"]
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder}: this is a file; give a folder to write to")
    rows = []
    with reporting_unwritable(folder):
        if table.exists() and not table.read_bytes().removeprefix(BOM_UTF8).startswith(",".join(header).encode()):
            raise InputError(f"{folder}: contains {METROS}, which ixpgame did not write; give another folder")
        table.unlink(missing_ok=True)
        for metro in metros:
            game, about = metro.game, metro.assumptions["metro"]
            write_imported(metro, folder / about["folder"])
            paths = about["folder"], f"{about['folder']}/observed.csv"
            rows.append((*paths, as_text(game.name), as_text(about["country"]), len(game.agents), len(game.facilities)))
        write_text(table, delimited_text(header, rows))
