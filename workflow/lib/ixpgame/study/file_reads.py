"""Which of a user's files their code opens. A study must know them all, or it would miss an edit to one.

Python tells an audit hook of each file that it opens. It knows nothing of those that another process opens, or a
library in compiled code.
"""

import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from importlib.util import source_from_cache
from pathlib import Path
from typing import Any

_SYSTEM = ("/dev", "/etc", "/lib", "/lib64", "/proc", "/run", "/sys", "/usr", "/var/cache", "/Library", "/System")
_CACHE_VARIABLES = ("NUMBA_CACHE_DIR", "MPLCONFIGDIR", "XDG_CACHE_HOME", "XDG_CONFIG_HOME")
_NOT_DATA = {"site-packages", "dist-packages", "__pycache__", ".cache", ".snakemake", "joblib"}
"""The names of folders with installed packages or caches."""

_watching: list[set[Path]] = []
"""The paths that were opened in each `watching` block, the innermost last."""
_made: set[Path] = set()
"""The files and temporary folders that the watched code made itself, and which are therefore not its input."""


class UsersFiles:
    """Tells the user's own files from those of Python, of the system and of caches."""

    def __init__(self, folders: Iterable[Path]) -> None:
        """`folders` are those of the study and its extensions, which may well lie below a system's folder."""
        installed = [*map(Path, (*_SYSTEM, sys.prefix, sys.base_prefix)), Path(__file__).parents[1]]
        installed += [Path(os.environ[name]) for name in _CACHE_VARIABLES if os.environ.get(name)]
        with suppress(RuntimeError):  # there is no home folder
            installed += [*Path.home().glob(".*"), Path.home() / "Library"]
        own = dict.fromkeys(folders, True)
        self._data = {folder.resolve(): False for folder in installed} | own
        self._modules = {Path(folder).resolve(): False for folder in sys.path} | self._data

    def __contains__(self, file: Path) -> bool:
        """The nearest known folder above the file decides. A file below none is the user's."""
        known = self._modules if file.suffix == ".py" else self._data
        nearest = next((folder for folder in file.parents if folder in known), file.parents[-1])
        below = file.relative_to(nearest).parts[:-1]
        no_data = any(name in _NOT_DATA or name.endswith((".dist-info", ".egg-info")) for name in below)
        return known.get(nearest, True) and not no_data

    @contextmanager
    def watching(self) -> Iterator[set[Path]]:
        """A set that, once the block has ended, has those of the user's files that were read in it."""
        _install_hook()
        read: set[Path] = set()
        _watching.append(opened := set[Path]())
        try:
            yield read
        finally:
            _watching.pop()
        for file in map(_source, opened):
            if file.is_file() and file in self and _made.isdisjoint([file, *file.parents]):
                read.add(file)


def _source(path: Path) -> Path:
    """The file itself, or for a module's cached byte code the module."""
    with suppress(ValueError):
        if path.suffix == ".pyc":
            path = Path(source_from_cache(str(path)))
    return path.resolve()


@cache
def _install_hook() -> None:
    """Add the hook once, as none can be removed."""
    sys.addaudithook(_note)


def _note(event: str, arguments: tuple[Any, ...]) -> None:
    """The audit hook, which records the files that the watched code reads or makes."""
    if not _watching or event not in ("open", "os.rename", "sqlite3.connect", "tempfile.mkdtemp"):
        return
    if not isinstance(arguments[0], str | bytes | os.PathLike):  # the descriptor of a file that is already open
        return
    path, flags = Path(os.fsdecode(arguments[0])).absolute(), arguments[2] if event == "open" else os.O_RDONLY
    if event == "os.rename":
        if path.resolve() in _made:
            _made.add(Path(os.fsdecode(arguments[1])).resolve())
    elif event == "tempfile.mkdtemp" or flags & (os.O_TRUNC | os.O_EXCL):
        # A file that was read first is input all the same. `tempfile` names the folder when it opens a file in it.
        if not any(path in opened for opened in _watching) and not path.is_dir():
            _made.add(path.resolve())
    elif not flags & os.O_WRONLY:
        for opened in _watching:
            opened.add(path)
