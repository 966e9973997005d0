"""The shards and maps of experiments that the config no longer has, and the figures of removed extensions.

A file counts only if it shows that a study wrote it there, so a user's own files and copies are never among them.
"""

import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from pathlib import Path

from ixpgame.study.planning.stage_settings import STAGES
from ixpgame.study.storage.tables import read_provenance
from ixpgame.support.errors import InputError

_MAP = re.compile(r"[A-Za-z0-9-]+-[0-9a-f]{6}_(single|multi)\.(png|pdf)|\.snakemake_timestamp|warnings\.txt")
_FIGURE_SUFFIXES = (".html", ".pdf", ".png", ".tex", ".txt")


def leftovers(results: Path, kept: Collection[str]) -> dict[str, list[Path]]:
    """The files of each experiment that is not among those kept."""
    names = {name.lower() for name in kept}  # some file systems do not tell case apart
    found: dict[str, list[Path]] = {}
    for stage in STAGES:
        for folder in _plain(results / stage):
            for path in () if folder.name.lower() in names else _plain(folder):
                if _job_of(path) == f"{stage}/{folder.name}/{path.stem}":
                    found.setdefault(folder.name, []).append(path)
    for experiment, files in found.items():
        files += [path for path in _plain(results / "figures/maps" / experiment) if _MAP.fullmatch(path.name)]
    return dict(sorted(found.items()))


def leftover_figures(results: Path, kept: Collection[str]) -> dict[str, list[Path]]:
    """The files of each figure of a user's that is not among those kept. It is known by its job's file of warnings."""
    folder, found = results / "figures", {}
    for notes in _plain(folder / "warnings"):
        if notes.suffix == ".txt" and notes.stem not in (*kept, "built-in"):
            drawn = [path for path in _plain(folder) if path.stem == notes.stem and path.is_file()]
            found[notes.stem] = [notes, *(path for path in drawn if path.suffix in _FIGURE_SUFFIXES)]
    return found


def remove(files: Collection[Path], name: str) -> None:
    """Delete the files, and the folders of that name if nothing else is in them."""
    for path in files:
        path.unlink(missing_ok=True)
    for folder in {path.parent for path in files if path.parent.name == name}:
        with suppress(OSError):
            folder.rmdir()


def _plain(folder: Path) -> Iterator[Path]:
    return (path for path in (sorted(folder.iterdir()) if folder.is_dir() else ()) if not path.is_symlink())


def _job_of(path: Path) -> str | None:
    """The name of the job that a table says wrote it."""
    with suppress(InputError, KeyError):
        return read_provenance(path).get("job") if path.suffix == ".parquet" else None
    return None
