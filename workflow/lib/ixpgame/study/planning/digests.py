"""Digests of code and data. A stage runs again when one changes, and not when a file is merely touched."""

import ast
import hashlib
from collections.abc import Collection, Iterable, Iterator
from functools import cache
from pathlib import Path

from ixpgame.support import registry

PACKAGE = Path(__file__).resolve().parents[2]
_GAME = PACKAGE / "game/model.py"


def files_digest(paths: Iterable[Path]) -> str:
    """A digest of the files' names and contents, wherever they lie."""
    total = hashlib.sha256()
    for path in paths:
        total.update(path.name.encode(errors="replace") + b"\0" + _file_digest(path))
    return total.hexdigest()[:16]


@cache
def code_digest(script: Path, without: tuple[str, ...] = ()) -> str:
    """A digest of the script and of its `code_files`."""
    return files_digest([script, *sorted(code_files(script, without))])


def code_files(script: Path, without: Collection[str] = ()) -> set[Path]:
    """The library's files that a script can run: all that it imports, at any depth and also inside functions.

    Reading a registry counts as importing each file that declares an entry of it. Calling a method by which `Game`
    delegates to a reader counts as importing that reader, which `Game` itself does not.

    `without` lists packages that are not to be followed, and files whose entries in a registry are not used.
    """
    return _reached(_names_in(script), without)


def library_used_by(code: Iterable[ast.stmt], words: Collection[str]) -> set[Path]:
    """The library's files that a user's statements can run, by their imports and the words that they mention."""
    names = [name for statement in code for name in _imported_names(statement)]
    names += [f"ixpgame.{word}" for word in words if word in _public_names()]
    return _reached(names + [name for word in words for name in _delegates().get(word, ())])


def library_files() -> set[Path]:
    """All of the library's code that its public names can run."""
    return library_used_by((), [*_public_names(), *_delegates()])


def _reached(names: Iterable[str], without: Collection[str] = ()) -> set[Path]:
    """The files that importing these names leads to. A module's data, in a text file of its name, counts with it."""
    packages = [PACKAGE / name for name in without if (PACKAGE / name).is_dir()]
    unused = {PACKAGE / name for name in without}
    found: set[Path] = set()
    seen, waiting = set[str](), list(names)
    while waiting:
        if (name := waiting.pop()) not in seen:
            seen.add(name)
            for path in (*_module_files(name), *(_declaring_files(name) - unused)):
                if path not in found and not any(map(path.is_relative_to, packages)):
                    found.add(path)
                    waiting += _names_in(path)
    return found | {data for path in found if (data := path.with_suffix(".txt")).is_file()}


@cache
def _file_digest(path: Path) -> bytes:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").digest()


@cache
def _names_in(source: Path) -> list[str]:
    """The dotted names that a file of ours imports, or uses through a method of `Game`."""
    module = ast.parse(source.read_bytes(), source)
    if source == _GAME:
        return [name for node in module.body if not isinstance(node, ast.ClassDef) for name in _imported_names(node)]
    nodes = list(ast.walk(module))
    methods = {node.attr for node in nodes if isinstance(node, ast.Attribute)} - {"assignment"}
    # Many objects have a field called `assignment`, and the searches' own objects a method of that name.
    if not source.is_relative_to(PACKAGE / "solving"):
        methods |= {getattr(node.func, "attr", "") for node in nodes if isinstance(node, ast.Call)}
    return [*_imported_names(module), *(name for method in methods for name in _delegates().get(method, ()))]


def _imported_names(node: ast.AST) -> Iterator[str]:
    """What the code imports when it runs, which leaves out the imports for the type checker."""
    children: Iterable[ast.AST] = ast.iter_child_nodes(node)
    match node:
        case ast.Import():
            yield from (alias.name for alias in node.names)
        case ast.ImportFrom():
            yield from (f"{node.module}.{alias.name}" for alias in node.names)
        case ast.Attribute(value=ast.Name(id="registry")):
            yield f"ixpgame.support.registry.{node.attr}"
        case ast.Attribute(value=ast.Name(id="ixpgame")):
            yield f"ixpgame.{node.attr}"
        case ast.If(test=ast.Name(id="TYPE_CHECKING")):
            children = node.orelse
    for child in children:
        yield from _imported_names(child)


@cache
def _delegates() -> dict[str, list[str]]:
    """The methods of `Game` that import a reader or a writer when they are called, with what each imports."""
    functions = (node for node in ast.walk(ast.parse(_GAME.read_bytes())) if isinstance(node, ast.FunctionDef))
    return {node.name: names for node in functions if (names := list(_imported_names(node)))}


@cache
def _public_names() -> dict[str, str]:
    """The dotted name behind each name that the library's `__init__` lists."""
    nodes = ast.walk(ast.parse((PACKAGE / "__init__.py").read_bytes()))
    imports = (node for node in nodes if isinstance(node, ast.ImportFrom) and str(node.module).startswith("ixpgame"))
    return {alias.name: f"{node.module}.{alias.name}" for node in imports for alias in node.names}


@cache
def _module_files(name: str) -> list[Path]:
    """The files that importing the name runs, apart from the library's own `__init__`, which only lists names."""
    top, *parts = name.split(".")
    if top != "ixpgame":
        return []
    if parts and parts[0] in _public_names():
        parts = _public_names()[parts[0]].split(".")[1:]
    places = [PACKAGE.joinpath(*parts[:depth]) for depth in range(1, len(parts) + 1)]
    return [path for place in places for path in (place / "__init__.py", place.with_suffix(".py")) if path.is_file()]


def _declaring_files(name: str) -> set[Path]:
    """The files that declare the entries of a registry, if the name is that of one."""
    entries = getattr(registry, name.removeprefix("ixpgame.support.registry."), None)
    return set(entries.sources.values()) if isinstance(entries, registry.Registry) else set()
