"""Writes a game's folder without harming anything that a user has put or changed in it."""

import hashlib
import json
import secrets
import shutil
from collections.abc import Mapping
from pathlib import Path

from ixpgame.data.files.sources import ABOUT, read_about, table_files
from ixpgame.support.atomic import write_text
from ixpgame.support.errors import InputError

_ADVICE = "give another folder, or delete this one if nothing in it is needed"


def write_folder(folder: Path, about: Mapping[str, object], files: Mapping[str, str], owner: str = "") -> None:
    """Write the text of each file. At every moment the folder contains the old game, the new one, or no whole game.

    A folder that is written with an `owner` can be replaced only by the same one.
    """
    old = replaceable(folder, files, owner)
    existing = folder.is_dir()
    notes = {**about, "files": list(files)} | ({"owner": owner} if owner else {})
    digests = {file: _digest(text.encode()) for file, text in {**files, ABOUT: json.dumps(notes)}.items()}
    staging = (folder if existing else folder.parent) / f".{secrets.token_hex(6)}.partial"
    try:
        for file, text in {**files, ABOUT: json.dumps(notes | {"sha256": digests}, indent=1) + "\n"}.items():
            write_text(staging / file, text)
        if not existing:
            staging.rename(folder)
            return
        for path in old:
            path.unlink()
        for file in [ABOUT, *sorted(files, key=lambda file: file == "facilities.csv")]:
            (staging / file).replace(folder / file)
    finally:
        shutil.rmtree(staging, ignore_errors=True)


def replaceable(folder: Path, files: Mapping[str, str], owner: str = "") -> list[Path]:
    """The files of an earlier write, in the order to delete them. It is an error if a user's work would be lost."""
    if not folder.is_dir():
        if folder.exists():
            raise InputError(f"{folder}: this is a file; give a folder to write to")
        return []
    about = read_about(folder)
    notes = dict(about.notes)
    in_the_way = {path for paths in table_files(folder).values() for path in paths}
    in_the_way |= {folder / file for file in [*files, *([] if notes else [ABOUT])] if (folder / file).exists()}
    if foreign := sorted(path.name for path in in_the_way if path.name not in about.files):
        raise InputError(
            f"{folder}: contains {', '.join(foreign)}, which ixpgame did not write or record; give another folder"
        )
    if notes.get("owner", owner) != owner:
        raise InputError(f"{folder}: contains what {notes['owner']} wrote; {_ADVICE}")
    old = sorted(path for path in folder.iterdir() if path.name in about.files)
    digests = notes.pop("sha256", None)
    changed = [path for path in old if path.name not in files or path.read_bytes() != files[path.name].encode()]
    if isinstance(digests, dict):
        found = {path.name: path.read_bytes() for path in changed} | {ABOUT: json.dumps(notes).encode()}
        if edited := [file for file, data in found.items() if _digest(data) != digests.get(file)]:
            raise InputError(f"{folder}: the edits to {', '.join(edited)} would be lost; {_ADVICE}")
    elif changed:
        raise InputError(f"{folder}: an earlier release wrote it, so edits to it cannot be ruled out; {_ADVICE}")
    return sorted(old, key=lambda path: path.name != "facilities.csv")


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()
