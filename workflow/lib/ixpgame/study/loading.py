"""Running a study's extensions: the user's Python files, which declare families, algorithms, measures and figures.

Planning and every job import them in the same way, and under the name that a notebook would. So their functions can
be pickled, and found again by the processes of a pool. A function that reads a file which it does not declare
is refused, as no job would run again when that file changes.
"""

import os
import sys
import traceback
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, redirect_stdout
from functools import partial
from importlib import import_module, invalidate_caches
from importlib.util import find_spec
from pathlib import Path

from ixpgame.study.file_reads import UsersFiles
from ixpgame.support.errors import InputError
from ixpgame.support.registry import (
    GUARDS,
    REGISTRIES,
    Entry,
    cause,
    failing_line,
    files_at,
    import_line,
    import_name,
    shown,
)

_declared: list[Entry] = []
_earlier: set[str] = set()
_searched: list[str] = []
"""What the last load added to the registries, the modules that were there before it, and the folders that it added."""
_read_on_loading: set[Path] = set()
_called: list[Entry] = []
"""The users' functions that have been called since the outermost one began."""


def folders_of(file: Path) -> list[Path]:
    """Where an extension's own modules lie: beside it, beside its package if it is in one, or in the study's folder."""
    return list(dict.fromkeys([file.parent, import_name(file)[0], Path.cwd().resolve()]))


def load_extensions(files: Iterable[str | Path]) -> list[Entry]:
    """Run the files in place of those of any earlier load, and give what they declare.

    What they print goes to stderr, as a query's answer may be on stdout.
    """
    paths = search_for(files)
    if not paths:
        return []
    own = UsersFiles(map(Path, _searched))
    entries = _users()
    try:
        with redirect_stdout(sys.stderr), _no_byte_code(), own.watching() as read:
            for path in paths:
                _run(path)
    finally:
        _declared.extend(entry for entry in _users() if entry not in entries)
    _read_on_loading.update(read - {_module_file(name) for name in _own_modules()})
    GUARDS.update(dict.fromkeys(_declared, partial(_only_declared, own)))
    return list(_declared)


def read_on_loading() -> list[Path]:
    """The user's files that the last load read, other than the modules in the extensions' folders."""
    return sorted(_read_on_loading)


def is_result(entry: Entry, file: Path) -> bool:
    """Whether a figure reads the study's own results, which it is drawn again for anyway."""
    return entry.kind == "figure" and file.resolve().is_relative_to(Path("results").resolve())


def _undeclared(entry: Entry, files: Sequence[Path]) -> str:
    """The refusal of a function that reads these files, with the way to declare them."""
    names = sorted(map(shown, files))
    more = f" and {len(names) - 1} more" if names[1:] else ""
    listed = names if len(names) <= 3 else [shown(Path(os.path.commonpath(files)))]
    return (
        f"{entry.place}: the {entry.kind} {entry.name!r} reads {names[0]}{more} without declaring it, so an edit "
        f"there would leave old results; declare what it reads, as in @ixpgame.{entry.kind}(reads={listed})"
    )


@contextmanager
def _only_declared(own: UsersFiles, entry: Entry, paths: Sequence[Path]) -> Iterator[None]:
    """Refuse a call that reads a file which neither the function nor a family that it calls declares."""
    first = len(_called)
    _called.append(entry)
    try:
        with _no_byte_code(), own.watching() as read:
            yield
        called = _called[first:]
    finally:
        if not first:
            _called.clear()
    if read and not first:
        declared = [file for one in called for file in one.reads] + [file for path in paths for file in files_at(path)]
        read -= {*map(Path.resolve, declared), *_read_on_loading}
        if read:
            read -= {_module_file(name) for name in _own_modules()}
        if unknown := [file for file in read if not is_result(entry, file)]:
            raise InputError(_undeclared(entry, unknown))


@contextmanager
def _no_byte_code() -> Iterator[None]:
    """Keep imports from writing Python's cache, which would miss an edit within the same second."""
    before, sys.dont_write_bytecode = sys.dont_write_bytecode, True
    try:
        yield
    finally:
        sys.dont_write_bytecode = before


def search_for(files: Iterable[str | Path]) -> list[Path]:
    """Let `import` look in the files' folders and then the study's, but last, so a user's `random.py` hides nothing."""
    _unload()
    paths = list(dict.fromkeys(Path(file).resolve() for file in files))
    folders = sorted((folder for path in paths for folder in folders_of(path)), key=Path.cwd().resolve().__eq__)
    _searched.extend(dict.fromkeys(map(str, folders)))
    _earlier.update(sys.modules)
    sys.path[:] = [*(folder for folder in sys.path if Path(folder).resolve() not in folders), *_searched]
    invalidate_caches()
    return paths


def _is_importable(file: Path) -> bool:
    """Whether importing the file by its name gives this very file."""
    folder, name = import_name(file)
    top = file.relative_to(folder).parts[0]
    expected = file if top == file.name else folder / top / "__init__.py"
    return file.suffix == ".py" and "." not in file.stem and origin(name.partition(".")[0]) == expected


def origin(name: str) -> Path | None:
    """The file that `import name` finds, or the first folder of a package that has no `__init__.py`."""
    try:
        spec = find_spec(name)
    except (ImportError, ValueError):
        return None
    places = [*filter(None, [spec.origin]), *(spec.submodule_search_locations or ())] if spec else []
    return Path(places[0]).resolve() if places else None


def _users() -> list[Entry]:
    return [entry for registry in REGISTRIES for entry in registry.users().values()]


def _unload() -> None:
    for registry in REGISTRIES:
        for name, entry in registry.users().items():
            if entry in _declared:
                registry.forget(name)
    for name in set(_own_modules()) - _earlier:
        del sys.modules[name]
    sys.path[:] = [folder for folder in sys.path if folder not in _searched]
    for record in (_searched, _declared, _earlier, _read_on_loading):
        record.clear()


def _own_modules() -> list[str]:
    """The loaded modules that were found in the user's folders. Planning follows the imports of these."""
    return [name for name in list(sys.modules) if _is_searched(name)] if _searched else []


def _module_file(name: str) -> Path:
    return Path(vars(sys.modules[name]).get("__file__") or "").resolve()


def _is_searched(name: str) -> bool:
    """Whether the module was found in one of the user's folders, and not in an environment below it."""
    facts, top = getattr(sys.modules[name], "__dict__", {}), name.partition(".")[0]
    file = facts.get("__file__") or next(iter(facts.get("__path__") or ()), None)
    places = tuple(f"{folder}{os.sep}{top}{suffix}{os.sep}" for folder in _searched for suffix in ("", ".py"))
    return file is not None and f"{file}{os.sep}".startswith(places)


def _run(path: Path) -> None:
    name = import_name(path)[1]
    if not _is_importable(path):
        raise InputError(f"{shown(path)}: `import {name}` does not give this file; give it a name of its own, NAME.py")
    try:
        if name in _earlier:  # the caller has imported it, perhaps before an edit
            sys.modules.pop(name, None)
        import_module(name)
    except (Exception, SystemExit) as error:
        if isinstance(error, InputError) and str(error).startswith(f"{shown(path)}, line"):
            raise
        raise InputError(_fault(error, path), "To reproduce it in Python:", f"    {import_line(path)}") from error


def _fault(error: BaseException, path: Path) -> str:
    """The extension's line, and that of the user's own module if the fault lies in one."""
    frames = traceback.extract_tb(error.__traceback__)
    own = [(Path(frame.filename), frame.lineno) for frame in frames if str(Path(frame.filename).parent) in _searched]
    place = shown(path) + (f", line {line}" if (line := failing_line(error, path)) else "")
    deeper = f" ({shown(own[-1][0])}, line {own[-1][1]})" if own and own[-1][0] != path else ""
    return f"{place}: the extension cannot be loaded: {cause(error)}{deeper}"
