"""Which files an importer reads."""

import re
from pathlib import Path

from ixpgame.errors import InputError
from ixpgame.files.sources import exists, folder_entries

PEERINGDB_REQUIRED = ("ix", "net", "netixlan")
PEERINGDB_TABLES = (*PEERINGDB_REQUIRED, "fac", "ixfac", "netfac")


def source_files(kind: str, source: Path) -> list[Path]:
    if kind not in ("peeringdb", "sndlib", "orlib"):
        raise InputError(f"unknown importer {kind!r}; the importers are peeringdb, sndlib and orlib")
    if not exists(source):
        raise InputError(f"{source}: no such file or folder")
    if not source.is_dir():
        return [source]
    if kind != "peeringdb":
        raise InputError(f"{source}: this is a folder; the {kind} importer reads one file")
    return [path for pages in peeringdb_pages(source).values() for path in pages]


def peeringdb_pages(folder: Path) -> dict[str, list[Path]]:
    """Each table's files: `ix.json`, numbered pages such as `ix-0.json`, or the files of a folder `ix`."""
    entries = folder_entries(folder)
    pages = {}
    for table in PEERINGDB_TABLES:
        named = re.compile(rf"{table}([-_. ]*(page|skip)?[-_ ]*\(?[0-9]+\)?)*\.json", re.IGNORECASE)
        pages[table] = [path for path in entries if named.fullmatch(path.name)]
        if (folder / table).is_dir():
            pages[table] += [path for path in folder_entries(folder / table) if re.match(r"[^.].*\.json$", path.name)]
    if missing := [table for table in PEERINGDB_REQUIRED if not pages[table]]:
        raise InputError(
            *(f"{folder}: there is no {table}.json; for a dump in one file, name that file" for table in missing)
        )
    return pages
