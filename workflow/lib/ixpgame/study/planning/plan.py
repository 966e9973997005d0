"""The division of a study into shards, each of which is one job in each stage.

A shard's name and settings depend on its own games alone, so a change elsewhere in the config leaves it up to date.
"""

import hashlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from ixpgame.data.files.sources import exists, game_files
from ixpgame.study.planning.bulk import Folders
from ixpgame.study.planning.config import Config, Experiment
from ixpgame.study.planning.digests import PACKAGE, files_digest
from ixpgame.study.planning.extensions import Extensions
from ixpgame.study.planning.families import Family, Point, find_family
from ixpgame.study.planning.goals import chosen_goals
from ixpgame.study.planning.grid import Axes, grid_axes, grid_places, grid_points, grid_size
from ixpgame.study.planning.size import MOST_JOBS, Size, check_size, is_packed
from ixpgame.study.planning.values import listed
from ixpgame.support.errors import InputError
from ixpgame.support.input_warnings import reading
from ixpgame.support.registry import FAMILIES, RULES
from ixpgame.support.version import FORMAT_VERSION

EXTREME_FIGURES = ("frontier", "extremes_single", "extremes_multi")
BYTES_PER_ROW = 15
"""Of a user's file, to guess the size of its game."""
FEW_FILES = 4
"""Up to this many of a user's games get a shard each."""
SMALL_SIZE = 5000
"""Of more, those up to this size share shards, since starting a job takes longer than solving such a game."""
FILES_IN_SHARD = 128
"""The most that share one: all of them are solved again when one is edited."""


@dataclass(frozen=True)
class Source:
    """Where the parameters `path` and `assignment` of a user's game lead, and the files that are read there."""

    paths: Mapping[str, str]
    files: tuple[Path, ...]
    known_size: int = 0
    """Of a game that is only a part of its files."""

    @cached_property
    def size(self) -> int:
        return self.known_size or sum(path.stat().st_size for path in self.files) // BYTES_PER_ROW


@dataclass(frozen=True)
class Shard:
    """Some points of an experiment's grid and, of a random family, a range of seeds at each."""

    experiment: str
    name: str
    setup: Experiment
    family: Family
    points: Mapping[str, Point]
    seeds: tuple[int, int] | None = None
    sources: Mapping[str, Source] = field(default_factory=dict)

    @property
    def key(self) -> str:
        return f"{self.experiment}/{self.name}"

    @property
    def games(self) -> int:
        return len(self.points) * (len(range(*self.seeds)) if self.seeds else 1)

    @property
    def observed(self) -> bool:
        return self.family.observed or any("assignment" in source.paths for source in self.sources.values())

    @property
    def files(self) -> list[Path]:
        """The user's data that it reads."""
        return list(dict.fromkeys(path for game in (self.sources or self.points).values() for path in game.files))

    @cached_property
    def size(self) -> int:
        """About how many connections and pairs its largest game has."""
        return max(game.size for game in (self.sources or self.points).values())

    def settings(self) -> dict[str, Any]:
        """What the `instances` stage needs. A user's files count by their content, never by their time."""
        return {
            "experiment": self.experiment,
            "family": self.family.name,
            "points": {name: point.stated for name, point in self.points.items()},
            "labels": {name: point.labels for name, point in self.points.items() if point.labels},
            "seeds": self.seeds,
            "paths": {name: dict(source.paths) for name, source in self.sources.items()},
            "content": files_digest(self.files) if self.files else None,
            "strict": bool(self.setup.strict and (self.sources or self.extended)),
        }

    @property
    def extended(self) -> bool:
        """Whether its family is a user's."""
        return self.family.entry is not None and not self.family.entry.built_in

    def unused_code(self) -> tuple[str, ...]:
        """The parts of the `instances` stage that have no hand in this shard."""
        others = set(FAMILIES.sources.values()) - {self.family.entry and self.family.entry.file}
        unused = sorted(path.relative_to(PACKAGE).as_posix() for path in others)
        return (*unused, *(() if self.sources else ("data",)))

    def limits(self) -> dict[str, Any]:
        return {"solver": self.setup.solver, "time_limit": self.setup.time_limit, "gap": self.setup.gap} | self.work()

    def work(self) -> dict[str, Any]:
        """The work limit, which every stage that computes gets."""
        return {"work_limit": self.setup.work_limit} if self.setup.work_limit else {}


class Plan:
    """`fallback` is a second folder in which to look for relative paths."""

    def __init__(self, config: Config, fallback: Path | None = None) -> None:
        self.config, self._folders = config, Folders(fallback)
        self.experiments = config.selected()
        with reading(config.strict):
            self.extensions = Extensions([self._folders.locate(file) for file in config.extensions])
        self.goals = chosen_goals(config.frontier.goals, self.extensions.entries("goal"))
        self.points: dict[str, dict[str, Point]] = {}
        self.shards: dict[str, Shard] = {}
        self.maps: dict[str, list[str]] = {}
        """For each experiment that asks for maps, the games to draw."""
        problems = [
            f"{entry.place}: the name {entry.name!r} is already taken by a built-in figure"
            for entry in self.extensions.entries("figure")
            if entry.name.lower() in (*EXTREME_FIGURES, "warnings")
        ]
        problems += self._unknown_rules()
        if 2 * config.frontier.seeds > MOST_JOBS:
            problems.append(f"config: frontier.seeds: each is two jobs, and the limit is {MOST_JOBS:,} in a stage")
        grids: dict[str, tuple[Family, Axes]] = {}
        sizes: dict[str, Size] = {}
        for name, experiment in self.experiments.items():
            with _gathered(problems, experiment):
                family = _family(name, experiment)
                axes = grid_axes(family, experiment.parameters, f"experiments.{name}.parameters", self._folders)
                grids[name], sizes[name] = (family, axes), Size.at_least(experiment, family, grid_size(axes))
        check_size(sizes)
        for name, (family, axes) in grids.items():
            experiment = self.experiments[name]
            with _gathered(problems, experiment):
                self.points[name] = grid_points(family, axes, f"experiments.{name}.parameters", self._folders)
                shards = {shard.key: shard for shard in self._shards(name, experiment, family)}
                sizes[name] = Size(len(self.points[name]), sum(shard.games for shard in shards.values()), len(shards))
                self.shards |= shards
                if experiment.map is not False:
                    self.maps[name] = self._mapped(name, experiment, family)
        check_size(sizes)  # shared shards are not full, and an importer may find many games in one file
        if problems:
            raise InputError(*problems)

    def sources(self) -> list[Path]:
        """The user's files that the study reads: games, the tables that list them, and extensions."""
        tables = [
            self._folders.locate(str(table))
            for shard in self.shards.values()
            for table in listed(shard.setup.parameters.get("table") if shard.sources else None)
        ]
        games = [path for shard in self.shards.values() for path in shard.files]
        return list(dict.fromkeys([*games, *tables, *self.extensions.sources]))

    def map_shards(self, experiment: str) -> list[str]:
        """Of a random family, only the first seed is drawn."""
        wanted = set(self.maps[experiment])
        return [
            key
            for key, shard in self.shards.items()
            if shard.experiment == experiment and not (shard.seeds and shard.seeds[0]) and wanted & shard.points.keys()
        ]

    def manifest(self) -> dict[str, Any]:
        """What the `summary` stage reads: which shards belong to the study, and where their points lie in the grid."""
        places = {name: grid_places(points) for name, points in self.points.items()}
        experiments = {
            name: entry.model_dump(exclude={"map", "on_request", "threads"}) for name, entry in self.experiments.items()
        }
        return {
            "format_version": FORMAT_VERSION,
            "config": self.config.model_dump(include={"alphas", "rounding"}) | {"experiments": experiments},
            "algorithms": self.extensions.names("algorithm"),
            "measures": self.extensions.names("measure"),
            **self.extensions.conjectures(),
            "shards": [
                {
                    "key": key,
                    "experiment": shard.experiment,
                    "seeds": shard.seeds,
                    "observed": shard.observed,
                    "places": [places[shard.experiment][label] for label in shard.points],
                }
                for key, shard in self.shards.items()
            ],
        }

    def _unknown_rules(self) -> list[str]:
        known = [*RULES.sources, *self.extensions.names("rule")]
        lists = {"rules": self.config.rules}
        lists |= {f"experiments.{name}.rules": self.config.experiments[name].rules or [] for name in self.experiments}
        return [
            f"config: {place}: unknown rule {rule!r}; choose from {', '.join(known)}. "
            "If it is your own, list its file under `extensions:`"
            for place, rules in lists.items()
            for rule in rules
            if rule not in known
        ]

    def _shards(self, name: str, experiment: Experiment, family: Family) -> Iterator[Shard]:
        points, most, seeds = self.points[name], experiment.shard_size or 1, experiment.seeds or 1
        sources = {label: self._source(family.files, point) for label, point in points.items() if family.files}

        def shard(title: str, labels: list[str], block: tuple[int, int] | None = None) -> Shard:
            own = {label: sources[label] for label in labels if sources}
            return Shard(name, title, experiment, family, {label: points[label] for label in labels}, block, own)

        if sources:
            yield from (shard(*group) for group in _grouped(sources, min(most, FILES_IN_SHARD)))
        elif not family.seeded:
            yield from (shard(f"sweep{prefix}", labels) for prefix, labels in _buckets(sorted(points), most))
        elif is_packed(experiment):
            for prefix, labels in _buckets(sorted(points), most // seeds):
                yield shard(f"sweep{prefix}", labels, (0, seeds))
        else:
            for label in points:
                for start in range(0, seeds, most):
                    yield shard(f"{_digest(label)[:12]}-{start}", [label], (start, min(start + most, seeds)))

    def _source(self, files_of: Callable[[Path], list[Path]], point: Point) -> Source:
        paths = {key: self._folders.locate(point.stated[key]) for key in ("path", "assignment") if key in point.stated}
        files = files_of(paths["path"])
        if files_of is game_files and exists(observed := paths["path"] / "observed.csv"):
            paths.setdefault("assignment", observed)
        if "assignment" in paths:
            if not (exists(paths["assignment"]) and paths["assignment"].is_file()):
                raise InputError(f"{paths['assignment']}: no such file")
            files = [*files, paths["assignment"]]
        return Source({key: str(path) for key, path in paths.items()}, tuple(files), point.size)

    def _mapped(self, name: str, experiment: Experiment, family: Family) -> list[str]:
        place, points = f"experiments.{name}.map", self.points[name]
        fixed = experiment.map if isinstance(experiment.map, dict) else {}
        if family.files and "table" in experiment.parameters:
            rows = {label: point.values | point.labels for label, point in points.items()}
            chosen = [label for label, row in rows.items() if all(row.get(key) in listed(fixed[key]) for key in fixed)]
            if not chosen:
                raise InputError(f"config: {place}: no row of the table has these values")
            return sorted(chosen)
        axes = grid_axes(family, experiment.parameters | fixed, place, self._folders)
        chosen = list(grid_points(family, axes, place, self._folders))
        if missing := [label for label in chosen if label not in points]:
            raise InputError(f"config: {place}: the grid has no game {missing[0]!r}")
        return sorted(chosen)


@contextmanager
def _gathered(problems: list[str], experiment: Experiment) -> Iterator[None]:
    """Add an experiment's faults to the list, so that those of all experiments are told at once."""
    try:
        with reading(bool(experiment.strict)):
            yield
    except InputError as error:
        problems += error.problems


def _family(name: str, experiment: Experiment) -> Family:
    try:
        family = find_family(experiment.family, experiment.parameters)
    except InputError as error:
        raise InputError(f"config: experiments.{name}.family: {error}") from None
    if experiment.seeds is not None and not family.seeded:
        raise InputError(
            f"config: experiments.{name}.seeds: the family {family.name} is not random, and takes no seeds"
        )
    return family


def _grouped(sources: Mapping[str, Source], most: int) -> Iterator[tuple[str, list[str]]]:
    """The name and the games of each shard of a user's files. Games with memberships to check keep to themselves."""
    shared: dict[str, list[str]] = {"files": [], "checked": []}
    for label, source in sources.items():
        if len(sources) <= FEW_FILES or source.size > SMALL_SIZE:
            yield _digest(label)[:12], [label]
        else:
            shared["checked" if "assignment" in source.paths else "files"].append(label)
    for kind, labels in shared.items():
        yield from ((f"{kind}{prefix}", part) for prefix, part in _buckets(sorted(labels), most))


def _digest(label: str) -> str:
    return hashlib.sha256(label.encode()).hexdigest()


def _buckets(labels: list[str], size: int, prefix: str = "") -> Iterator[tuple[str, list[str]]]:
    """Halve by the bits of the labels' digests until each part fits, so that a new label changes only one part."""
    if len(labels) > size:
        for bit in (0, 1):
            half = [label for label in labels if int(_digest(label), 16) >> len(prefix) & 1 == bit]
            yield from _buckets(half, size, f"{prefix}{bit}")
    elif labels:
        yield prefix, labels
