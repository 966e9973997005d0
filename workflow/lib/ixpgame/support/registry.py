"""Families, algorithms, measures, figures and rules by name. Ours and a user's have the same decorators.

A built-in declaration is found by reading the source of its kind's package. So it needs no entry in a list, and its
module, which may be slow to import, is loaded only when it is asked for.
"""

import ast
import inspect
import re
import sys
import traceback
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cached_property
from importlib import import_module
from pathlib import Path, PurePath
from types import CodeType
from typing import Any, TypeVar, overload

from ixpgame.support.errors import InputError

Function = TypeVar("Function", bound=Callable[..., Any])
_PACKAGE = Path(__file__).resolve().parents[1]
_MODES = ("single", "multi")
_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]{0,63}")


@dataclass(frozen=True, eq=False)
class Entry:
    """A declared function. `facts` are the decorator's keyword arguments, and `scope` the code that applied it."""

    kind: str
    name: str
    function: Callable[..., Any]
    file: Path
    line: int
    facts: Mapping[str, Any]
    scope: CodeType

    @property
    def built_in(self) -> bool:
        return self.file.is_relative_to(_PACKAGE)

    @property
    def description(self) -> str:
        """The docstring, on one line."""
        return " ".join((inspect.getdoc(self.function) or "").split())

    @property
    def modes(self) -> list[str]:
        """The modes in which it runs: those of the decorator's `modes=`, and otherwise both."""
        given = self.facts.get("modes", _MODES)
        modes = list(given) if isinstance(given, list | tuple | set) else [given]
        if not modes or any(mode not in _MODES for mode in modes):
            raise InputError(f"{self.place}: `modes` takes 'single', 'multi' or a list of them, not {given!r}")
        return [mode for mode in _MODES if mode in modes]

    @cached_property
    def reads(self) -> list[Path]:
        """The files that the decorator's `reads=` declares: each entry is a file, a folder or a pattern."""
        given, files = self.facts.get("reads", ()), []
        for name in given if isinstance(given, list | tuple) else [given]:
            if not isinstance(name, str | PurePath):
                raise InputError(f"{self.place}: `reads` takes a path or a list of paths, not {name!r}")
            path = Path(name).expanduser()
            places = [path] if path.exists() else sorted(Path(path.anchor).glob(str(path.relative_to(path.anchor))))
            if not places:
                raise InputError(f"{self.place}: `reads` names {name}, and there is no such file in {Path.cwd()}")
            files += [file for place in places for file in files_at(place.resolve())]
        return files

    @property
    def place(self) -> str:
        return f"{shown(self.file)}, line {self.line}"

    @contextmanager
    def running(
        self,
        arguments: str,
        *,
        game: str = "",
        seed: object = None,
        experiment: str = "",
        setup: str = "",
        paths: Sequence[Path] = (),
    ) -> Iterator[None]:
        """Put this around the call of a user's function and the check of its result.

        Any exception becomes an `InputError` with the user's file and line, the game, the seed, and Python that repeats
        the call. `arguments` is the call's source, such as `"game, 'single'"`. It may use `ixpgame`, `numpy`, the names
        that the lines of `setup` define, and `game` if the game's `experiment` is given. `paths` are the files and
        folders among the arguments, which the function may read.
        """
        guard = GUARDS.get(self)
        with guard(self, paths) if guard else nullcontext(), self._reporting(arguments, game, seed, experiment, setup):
            yield

    @contextmanager
    def _reporting(self, arguments: str, game: str, seed: object, experiment: str, setup: str) -> Iterator[None]:
        try:
            yield
        except (Exception, SystemExit) as error:
            if self.built_in:
                raise
            subject = f" on the game {game!r}" if game else ""
            subject += f" of the experiment {experiment!r}" if experiment else ""
            subject += "" if seed is None else f", with the seed {seed}"
            lines = ["import ixpgame, numpy" if "numpy." in arguments + setup else "import ixpgame"]
            if self.function.__module__ != "__main__":
                lines.append(import_line(self.file, self.function.__name__))
            if game and experiment:
                lines.append(f"game = ixpgame.read_instance({experiment!r}, {game!r})")
            lines += [*setup.splitlines(), f"{self.function.__name__}({arguments})"]
            raise InputError(
                f"{shown(self.file)}, line {failing_line(error, self.file) or self.line}: "
                f"the {self.kind} {self.name!r} failed{subject}: {cause(error)}",
                "To reproduce it in Python:",
                *(f"    {line}" for line in lines),
            ) from error


GUARDS: dict[Entry, Callable[[Entry, Sequence[Path]], AbstractContextManager[None]]] = {}
"""What a study puts around each call of its extensions' functions, to refuse the files that they do not declare."""


class Registry(Mapping[str, Entry]):
    """The entries of one kind: the built-in ones of the package `home` in the order of its files, then the user's.

    Listing or testing names imports nothing. A name that is taken cannot be declared again.
    """

    def __init__(self, kind: str, home: str) -> None:
        self.kind, self._home = kind, _PACKAGE / home
        self._built_in: dict[str, Entry] = {}
        self._entries: dict[str, Entry] = {}

    @cached_property
    def sources(self) -> dict[str, Path]:
        """The file that declares each built-in name."""
        marker = re.compile(rf"^@(registry\.)?{self.kind}\b".encode(), re.MULTILINE)
        return {
            name: path
            for path in sorted(self._home.rglob("*.py"))
            if marker.search(source := path.read_bytes())
            for node in ast.parse(source).body
            if (name := declared_name(node, self.kind))
        }

    def users(self) -> dict[str, Entry]:
        """The entries that are not built in."""
        return dict(self._entries)

    def unknown(self, name: str, known: list[str]) -> InputError:
        """The error for a name that is misspelt, or that a file declares which has not been loaded."""
        remedy = "list its file under `extensions:` in the config, or import it in Python"
        declares = re.compile(rf"@\S*{self.kind}\b[^@]*?(def |name=.){re.escape(str(name))}\b".encode())
        for file in (*sorted(Path().glob("*.py")), *sorted(Path().glob("*/*.py"))):
            with suppress(OSError):
                if declares.search(file.read_bytes()):
                    return InputError(f"unknown {self.kind} {name!r}; it is declared in {file}, so {remedy}")
        close = get_close_matches(str(name), known, 1)
        advice = f"did you mean {close[0]!r}?" if close else f"choose from {', '.join(known)}."
        return InputError(f"unknown {self.kind} {name!r}; {advice} If it is your own, {remedy}")

    def __getitem__(self, name: str) -> Entry:
        if name not in self._entries and name not in self._built_in:
            import_module(".".join(self.sources[name].relative_to(_PACKAGE.parent).with_suffix("").parts))
        return self._entries.get(name) or self._built_in[name]

    def __contains__(self, name: object) -> bool:
        return name in self._entries or name in self.sources

    def __iter__(self) -> Iterator[str]:
        return iter(self.sources | self._entries)

    def __len__(self) -> int:
        return len(self.sources | self._entries)

    def forget(self, name: str) -> None:
        GUARDS.pop(self._entries.pop(name), None)

    def declare(self, function: Any, name: str | None, facts: Mapping[str, Any]) -> Any:
        """Without a function, this gives the decorator that takes one."""
        if function is None:
            return lambda function: self.declare(function, name, facts)
        frame = sys._getframe()
        while frame.f_code.co_filename == __file__ and frame.f_back:
            frame = frame.f_back
        file = Path(frame.f_code.co_filename).resolve()
        name = name or str(getattr(function, "__name__", ""))
        entry = Entry(self.kind, name, function, file, frame.f_lineno, facts, frame.f_code)
        if not callable(function):
            raise InputError(f"{entry.place}: @{self.kind} takes a function; to rename it, give name={function!r}")
        if not _NAME.fullmatch(name):
            raise InputError(f"{entry.place}: the name {name!r} must be up to 64 letters, digits and underscores")
        if owner := self._owner(entry):
            raise InputError(f"{entry.place}: the name {name!r} is already taken by {owner}; choose another")
        (self._built_in if entry.built_in else self._entries)[name] = entry
        return function

    def _owner(self, new: Entry) -> str:
        """Who has the name. A notebook's cell or a file that runs again takes over its own."""
        if not new.built_in and new.name.lower() in self.sources:
            return f"a built-in {self.kind}"
        for old in (self._built_in if new.built_in else self._entries).values():
            if old.name.lower() == new.name.lower():  # a figure's name is a file's
                same_source = old.file == new.file or old.function.__module__ == new.function.__module__ == "__main__"
                if not same_source or (old.scope is new.scope and old.line != new.line):
                    return f"the {self.kind} at {old.place}"
        return ""


FAMILIES = Registry("family", "families")
ALGORITHMS = Registry("algorithm", "solving/approximations")
MEASURES = Registry("measure", "analysis")
FIGURES = Registry("figure", "study/figures")
RULES = Registry("rule", "solving/rules")
CLAIMS = Registry("claim", "study/summary")
OWN_GOALS = Registry("goal", "frontier")
REGISTRIES = (FAMILIES, ALGORITHMS, MEASURES, FIGURES, RULES, CLAIMS, OWN_GOALS)


@overload
def family(function: Function, /) -> Function: ...
@overload
def family(*, name: str | None = None, **facts: Any) -> Callable[[Function], Function]: ...
def family(function: Any = None, /, *, name: str | None = None, **facts: Any) -> Any:
    """Declare a family of games: a function that returns a `Game`. The function itself is returned unchanged.

    Its arguments are a study's `parameters`, checked against their annotations. With an argument `seed` it is random.
    `size=` may give a function of some of the arguments: about how many connections and pairs a game has, from which
    a job's memory and time are requested. `reads=` lists the files, folders or patterns that it reads, other than its
    arguments of the type `Path`. Algorithms, measures and figures take `reads=` too.
    """
    return FAMILIES.declare(function, name, facts)


@overload
def algorithm(function: Function, /) -> Function: ...
@overload
def algorithm(*, name: str | None = None, **facts: Any) -> Callable[[Function], Function]: ...
def algorithm(function: Any = None, /, *, name: str | None = None, **facts: Any) -> Any:
    """Declare an algorithm: `function(game, mode, rng)` returns an assignment, `{agent: [facility, ...]}`.

    A study compares its cost with the optimum, beside the roundings. `guarantee=` is a ratio to the optimum, or a
    function of the game that gives one, and the audit tests it. The function itself is returned unchanged.
    """
    return ALGORITHMS.declare(function, name, facts)


@overload
def measure(function: Function, /) -> Function: ...
@overload
def measure(*, name: str | None = None, **facts: Any) -> Callable[[Function], Function]: ...
def measure(function: Any = None, /, *, name: str | None = None, **facts: Any) -> Any:
    """Declare a measure: `function(game, solution)` returns a number, where `solution` is what `solve` returns.

    It becomes a column of a study's summary, and a quantity of its statistics. The function is returned unchanged.
    """
    return MEASURES.declare(function, name, facts)


@overload
def figure(function: Function, /) -> Function: ...
@overload
def figure(*, name: str | None = None, **facts: Any) -> Callable[[Function], Function]: ...
def figure(function: Any = None, /, *, name: str | None = None, **facts: Any) -> Any:
    """Declare a figure: `function(summary, ax)` draws from a study's summary, a DataFrame, onto matplotlib axes.

    Its docstring is its caption in the report. The function itself is returned unchanged.
    """
    return FIGURES.declare(function, name, facts)


@overload
def rule(function: Function, /) -> Function: ...
@overload
def rule(*, name: str | None = None, **facts: Any) -> Callable[[Function], Function]: ...
def rule(function: Any = None, /, *, name: str | None = None, **facts: Any) -> Any:
    """Declare a rule of stability: `function(game, mode, assignment)` is True if `{agent: [facility, ...]}` is stable.

    Its name then serves as `rule=` in `solve`, `check`, `states` and `is_stable`, and under `rules` in a config. It is
    solved by enumeration, and so only on small games. The function itself is returned unchanged.
    """
    return RULES.declare(function, name, facts)


@overload
def claim(function: Function, /) -> Function: ...
@overload
def claim(*, name: str | None = None, **facts: Any) -> Callable[[Function], Function]: ...
def claim(function: Any = None, /, *, name: str | None = None, **facts: Any) -> Any:
    """Declare a conjecture: `function(game, solution)` returns True, False, or None where it does not apply.

    A study's audit tests it on every game, and saves the smallest that breaks it as
    `results/counterexamples/NAME.json`. Its docstring is its wording in the audit. The function is returned unchanged.
    """
    return CLAIMS.declare(function, name, facts)


@overload
def goal(function: Function, /) -> Function: ...
@overload
def goal(*, name: str | None = None, **facts: Any) -> Callable[[Function], Function]: ...
def goal(function: Any = None, /, *, name: str | None = None, **facts: Any) -> Any:
    """Declare a goal: `function(game, solution)` returns a number to make large, or None for a game that is no use.

    The target `frontier` searches small games for it, and saves the best as `results/frontier/MODE/NAME.json`. The
    function itself is returned unchanged.
    """
    return OWN_GOALS.declare(function, name, facts)


def declared_name(node: ast.stmt, kind: str) -> str | None:
    """The name under which a statement of source code declares a function of this kind, if it does."""
    if isinstance(node, ast.FunctionDef | ast.ClassDef):
        for decorator in node.decorator_list:
            called, keywords = (
                (decorator.func, decorator.keywords) if isinstance(decorator, ast.Call) else (decorator, [])
            )
            if ast.unparse(called) in (kind, f"registry.{kind}", f"ixpgame.{kind}"):
                given = [word.value for word in keywords if word.arg == "name"]
                return str(given[0].value) if given and isinstance(given[0], ast.Constant) else node.name
    return None


def import_name(file: Path) -> tuple[Path, str]:
    """The folder from which a user's file is imported, and its name there. The working folder is no package."""
    folder, parts = file.parent, [] if file.stem == "__init__" else [file.stem]
    while not parts or ((folder / "__init__.py").is_file() and folder != Path.cwd().resolve()):
        folder, parts = folder.parent, [folder.name, *parts]
    return folder, ".".join(parts)


def import_line(file: Path, function: str = "") -> str:
    """Python that imports a user's file, or one function of it."""
    folder, name = import_name(file)
    search = "" if shown(folder) == "." else f"import sys; sys.path.insert(0, {shown(folder)!r}); "
    if file.suffix == ".py" and all(part.isidentifier() for part in name.split(".")):
        return search + (f"from {name} import {function}" if function else f"import {name}")
    run = f"runpy.run_path({shown(file)!r})"
    return f"{search}import runpy; " + (f"{function} = {run}[{function!r}]" if function else run)


def failing_line(error: BaseException, file: Path) -> int | None:
    """The last line of the file that the exception passed through."""
    frames = traceback.walk_tb(error.__traceback__)
    lines = [line for frame, line in frames if Path(frame.f_code.co_filename).resolve() == file]
    return lines[-1] if lines else None


def cause(error: BaseException) -> str:
    if not isinstance(error, InputError):
        return f"{type(error).__name__}: {error}".removesuffix(": ")
    more = len(error.problems) - 3
    return "; ".join(error.problems[:3]) + (f"; and {more} more" if more > 0 else "")


def paths_among(values: Iterable[Any]) -> list[Path]:
    """The values of the type `Path`, also those inside a list."""
    paths = []
    for value in values:
        if isinstance(value, Path):
            paths.append(value)
        elif isinstance(value, list | tuple):
            paths += paths_among(value)
    return paths


def files_at(path: Path) -> list[Path]:
    """The file itself, or the files in a folder, without the hidden ones and those that a run of the study writes."""
    if not path.is_dir():
        return [path] if path.is_file() else []
    written = [Path(name).resolve() for name in ("results", "logs")]
    inside = [one for one in sorted(path.iterdir()) if not one.name.startswith((".", "__pycache__"))]
    return [file for one in inside if one.resolve() not in written for file in files_at(one)]


def shown(path: Path) -> str:
    """A path as seen from the working folder, if it lies there."""
    here = Path.cwd().resolve()
    return (path.relative_to(here) if path.is_relative_to(here) else path).as_posix()
