"""The table of importers, from which their commands and their families in a study are made.

Planning a study reads this file, so the parsers are imported only when they run.
"""

from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from pydantic import BaseModel

from ixpgame.data.importers.options import OrlibOptions, PeeringdbOptions, SndlibOptions
from ixpgame.data.importers.outcome import Imported, Part
from ixpgame.data.importers.sources import dump_files, one_file
from ixpgame.support.input_warnings import reading


class Importer(NamedTuple):
    games: Callable[[Path, Any], list[Imported]]
    options: type[BaseModel]
    files: Callable[[Path], list[Path]] = one_file
    source: str = "the file to read"
    parts: Callable[[Path, Any], list[Part]] | None = None
    observed: bool = False


def _metros(source: Path, options: PeeringdbOptions) -> list[Part]:
    if not options.by_metro:
        return []
    from ixpgame.data.files.unpacking import opened
    from ixpgame.data.importers.peeringdb.metro_games import metro_parts

    dump_files(source)
    with reading(strict=False) as warnings, opened(source, warnings) as inner:
        return metro_parts(inner, options)


def _peeringdb(source: Path, options: PeeringdbOptions) -> list[Imported]:
    from ixpgame.data.importers.peeringdb.market import import_peeringdb
    from ixpgame.data.importers.peeringdb.metro_games import metro_games

    return metro_games(source, options) if options.by_metro else [import_peeringdb(source, options)]


def _sndlib(source: Path, options: SndlibOptions) -> list[Imported]:
    from ixpgame.data.importers.sndlib.network import import_sndlib

    return [import_sndlib(source, options)]


def _orlib(source: Path, options: OrlibOptions) -> list[Imported]:
    from ixpgame.data.importers.orlib import import_orlib

    return [import_orlib(source, uncapacitated=options.uncapacitated)]


_DUMP = "a folder of ix.json, net.json and netixlan.json, or a dump in one JSON or SQLite file"
IMPORTERS = {
    "peeringdb": Importer(_peeringdb, PeeringdbOptions, dump_files, _DUMP, _metros, observed=True),
    "sndlib": Importer(_sndlib, SndlibOptions),
    "orlib": Importer(_orlib, OrlibOptions),
}
