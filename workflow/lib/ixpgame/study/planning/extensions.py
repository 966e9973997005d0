"""A study's extensions: what they declare, and which of their code each declaration depends on."""

import ast
import hashlib
import inspect
from collections.abc import Iterable, Iterator, Sequence
from numbers import Real
from pathlib import Path
from typing import Any

from ixpgame.data.files.sources import exists
from ixpgame.study.loading import folders_of, is_result, load_extensions, origin, read_on_loading, search_for
from ixpgame.study.planning.digests import files_digest, library_files, library_used_by
from ixpgame.study.planning.families import reader_names
from ixpgame.study.summary.columns import PARAMETER_PREFIX, TAKEN
from ixpgame.support.errors import InputError
from ixpgame.support.registry import REGISTRIES, Entry, declared_name, import_name, shown

_ARGUMENTS = {
    "algorithm": ("game", "mode", "rng"),
    "rule": ("game", "mode", "assignment"),
    **dict.fromkeys(("measure", "claim", "goal"), ("game", "solution")),
}
_THEOREMS = ("curve", "least")
"""The rows of the audit that have a word for a number."""
_REFLECTION = {"globals", "locals", "vars", "eval", "exec", "modules", "__import__", "import_module", "getmembers"}
"""Code that mentions one of these may use any function without naming it."""
_SHARING = "put a module that both need in the study's folder"


class Extensions:
    """The extensions of one study, loaded and checked."""

    def __init__(self, files: Sequence[Path]) -> None:
        if missing := [file for file in files if not (exists(file) and file.is_file())]:
            raise InputError(*(f"config: extensions: {file}: no such file" for file in missing))
        self._files = files
        search_for(files)
        self._code = {file: _with_neighbours(file.resolve()) for file in files}
        if problems := [fault for file, code in self._code.items() for fault in self._clashes(file.resolve(), code)]:
            raise InputError(*dict.fromkeys(problems))
        self._entries = load_extensions(files)
        if problems := [f"{entry.place}: {fault}" for entry in self._entries if (fault := self._fault(entry))]:
            raise InputError(*problems)
        self._modules = list(dict.fromkeys(path for modules in self._code.values() for path in modules))
        self._read_on_loading = [file for file in read_on_loading() if file not in self._modules]
        self.sources = list(dict.fromkeys([*self._modules, *self._data(self._entries)]))
        """The files, the user's modules that they import, and the data that they read."""
        self._settings: dict[tuple[Entry, ...], dict[str, Any]] = {}

    def entries(self, kind: str) -> list[Entry]:
        return [entry for entry in self._entries if entry.kind == kind]

    def names(self, kind: str) -> list[str]:
        return [entry.name for entry in self.entries(kind)]

    def conjectures(self) -> dict[str, dict[str, Any]]:
        """What the audit is to test: the `claims` with their text and modes, and the modes of the `guarantees`."""
        claims = {entry.name: {"text": entry.description, "modes": entry.modes} for entry in self.entries("claim")}
        promising = (entry for entry in self.entries("algorithm") if entry.facts.get("guarantee") is not None)
        return {"claims": claims, "guarantees": {entry.name: entry.modes for entry in promising}}

    def settings(self, kind: str, *names: str) -> dict[str, Any]:
        """For a job that runs the functions of a kind, or some of them: the files to load, and digests of what it uses.

        `digest` is of the user's code, without comments and without the functions and plain constants that these
        functions do not reach. `library` is of our code that it names, and `data` of the files that it reads.
        """
        entries = tuple(entry for entry in self.entries(kind) if not names or entry.name in names)
        if entries not in self._settings:
            files, code, reached = self._reached(entries)
            text = "\n".join(map(ast.dump, code))
            self._settings[entries] = {
                "files": list(map(str, files)),
                "names": [entry.name for entry in entries],
                "digest": hashlib.sha256(text.encode()).hexdigest()[:16],
                "library": files_digest(sorted(self._library(reached, code))),
                "data": files_digest(self._data(entries)),
            }
        return self._settings[entries]

    def _data(self, entries: Iterable[Entry]) -> list[Path]:
        """The files that the entries declare, those read on loading, and those that their code names to a reader.

        The last are for pyarrow, polars and their like, which open a file where no job can see and refuse it.
        """
        _, code, reached = self._reached(entries)
        texts, files = _given_to_readers(code), set[Path]()
        for entry in reached:
            named = [folder / text for text in texts for folder in folders_of(entry.file)]
            files.update(
                file.resolve() for file in named if exists(file) and file.is_file() and not is_result(entry, file)
            )
            files.update(entry.reads, self._read_on_loading)
        return sorted(files)

    def _library(self, entries: Iterable[Entry], code: list[ast.stmt]) -> set[Path]:
        """Our files that the code can run: all of them if it computes names, or lies in an installed package."""
        words = _mentioned(code)
        if words & {*_REFLECTION, "getattr"} or any(entry.file not in self._modules for entry in entries):
            return library_files()
        return library_used_by(code, words)

    def _clashes(self, file: Path, code: dict[Path, ast.Module]) -> Iterator[str]:
        """Python has one module of each name. Each import must give the one in the extension's own folders, if any."""
        folders = [folder for other in self._files for folder in folders_of(other.resolve())]
        for name in sorted({name for path, module in code.items() for name in _imported(module, path)}):
            meant, found = _module_in(folders_of(file), name), origin(name)
            if found is None or found == meant:
                continue
            if meant is not None:
                yield f"{shown(file)}: `import {name}` would give {shown(found)}, not {shown(meant)}; rename yours"
            elif any(found == _module_in([folder], name) for folder in folders):
                yield f"{shown(file)}: imports {shown(found)}, which lies beside another extension; {_SHARING}"

    def _reached(self, entries: Iterable[Entry]) -> tuple[list[Path], list[ast.stmt], set[Entry]]:
        """The entries' files, the statements that can affect them, and the entries with the families that they name."""
        wanted, words = set(entries), set[str]()
        while True:
            files = [file for file in self._files if any(self._declares(file, entry) for entry in wanted)]
            every = [node for file in files for module in self._code[file].values() for node in module.body]
            words |= {getattr(entry.function, "__name__", entry.name) for entry in wanted}
            code = [node for node in every if words & _REFLECTION or _matters(node, words)]
            if (mentioned := _mentioned(code)) <= words:
                return files, code, wanted
            words |= mentioned
            wanted |= {entry for entry in self.entries("family") if entry.name in words}

    def _declares(self, file: Path, entry: Entry) -> bool:
        """An entry of an installed package may have come through any of the files."""
        return entry.file in self._code[file] or entry.file not in self._modules

    def _fault(self, entry: Entry) -> str:
        if owner := self._owner(entry):
            return f"the name {entry.name!r} is already taken by {owner}; choose another"
        if not (callable(promised := entry.facts.get("guarantee")) or promised is None or _is_ratio(promised)):
            return f"`guarantee` takes a ratio of at least 1, or a function of the game, not {promised!r}"
        arguments = _ARGUMENTS.get(entry.kind)
        try:
            if arguments:
                inspect.signature(entry.function).bind(*arguments)
        except TypeError:
            return f"the {entry.kind} {entry.name!r} must take the arguments ({', '.join(arguments or ())})"
        return ""

    def _owner(self, entry: Entry) -> str:
        """What has the name in a study, besides the registry's own entries."""
        if entry.kind == "family" and entry.name in reader_names():
            return "a built-in family"
        if entry.kind == "algorithm" and entry.name.endswith("_cleaned"):
            return "a rounding after local search, as are all that end in _cleaned"
        if entry.kind == "measure" and (entry.name in (*TAKEN, "seconds") or entry.name.startswith(PARAMETER_PREFIX)):
            return "a column of the summary or a quantity of the statistics"
        if entry.kind == "claim" and entry.name.lower() in (*_THEOREMS, *map(str.lower, self.names("algorithm"))):
            return "a theorem or an algorithm, which the audit lists too"
        return ""


def _is_ratio(value: object) -> bool:
    return isinstance(value, Real) and float(value) >= 1


def _with_neighbours(file: Path) -> dict[Path, ast.Module]:
    """The file and the user's modules that it imports, also inside a function. A package counts whole."""
    found: dict[Path, ast.Module] = {}
    waiting = [file]
    for path in waiting:
        if path not in found:
            try:
                found[path] = ast.parse(path.read_bytes(), path)
            except (SyntaxError, ValueError, OSError) as error:
                place = shown(path) + (f", line {line}" if (line := getattr(error, "lineno", None)) else "")
                why = f"{type(error).__name__}: {getattr(error, 'msg', error)}"
                raise InputError(f"{place}: the extension cannot be loaded: {why}") from None
            for name in _imported(found[path], path):
                if module := _module_in(folders_of(file), name):
                    waiting += _files_of(module)
    return found


def _module_in(folders: Sequence[Path], name: str) -> Path | None:
    """What Python would import from these folders, in the terms of `origin`."""
    files = [folder / file for folder in folders for file in (f"{name}/__init__.py", f"{name}.py")]
    bare = (folder / name for folder in folders if (folder / name).is_dir() and (origin(name) or folder).is_dir())
    return next((place.resolve() for place in (*filter(Path.is_file, files), *bare)), None)


def _files_of(module: Path) -> list[Path]:
    folder = module.parent if module.name == "__init__.py" else module
    return sorted(folder.rglob("*.py")) if folder.is_dir() else [module]


def _given_to_readers(code: list[ast.stmt]) -> set[str]:
    """The texts that say what a function called `read_*` or `scan_*` is to read, also through a constant."""
    sources: list[ast.expr] = []
    for call in (node for statement in code for node in ast.walk(statement) if isinstance(node, ast.Call)):
        if ast.unparse(call.func).rpartition(".")[2].startswith(("read_", "scan_")):
            sources += call.args[:1]
    names = _mentioned(sources)
    sources += [node.value for node in code if isinstance(node, ast.Assign) and names & _mentioned(node.targets)]
    constants = (node for source in sources for node in ast.walk(source) if isinstance(node, ast.Constant))
    return {
        node.value
        for node in constants
        if isinstance(node.value, str) and node.value.isprintable() and len(node.value) < 200
    }


def _imported(module: ast.Module, file: Path) -> Iterator[str]:
    """The top-level names. One that is computed may be that of any module beside the file."""
    for node in ast.walk(module):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield (import_name(file)[1] if node.level else node.module or "").partition(".")[0]
        elif isinstance(node, ast.Call) and ast.unparse(node.func).endswith(("import_module", "__import__")):
            given = [str(word.value) for word in node.args[:1] if isinstance(word, ast.Constant)]
            names = given or [other.stem for other in sorted(file.parent.glob("*.py"))]
            yield from filter(None, (name.partition(".")[0] for name in names))


def _matters(node: ast.stmt, words: set[str]) -> bool:
    """Whether a top-level statement may have an effect on code that mentions only these words."""
    if isinstance(node, ast.FunctionDef):
        declared = [name for registry in REGISTRIES if (name := declared_name(node, registry.kind))]
        return node.name in words or len(node.decorator_list) > len(declared)
    if isinstance(node, ast.Expr):
        return not isinstance(node.value, ast.Constant)
    if isinstance(node, ast.Assign) and not any(isinstance(part, ast.Call | ast.NamedExpr) for part in ast.walk(node)):
        return any(not isinstance(target, ast.Name) or target.id in words for target in node.targets)
    return not (isinstance(node, ast.If) and ast.unparse(node.test) == "__name__ == '__main__'" and not node.orelse)


def _mentioned(code: Iterable[ast.AST]) -> set[str]:
    """Every name, attribute and text in the statements."""
    fields = {ast.Name: "id", ast.Attribute: "attr", ast.alias: "name", ast.Constant: "value"}
    parts = (part for node in code for part in ast.walk(node) if type(part) in fields)
    return {word for part in parts if isinstance(word := getattr(part, fields[type(part)]), str)}
