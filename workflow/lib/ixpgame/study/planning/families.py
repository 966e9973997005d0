"""What `family` in a config can name: a declared family, which makes games, or a way to read them from files."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, Field, create_model, model_validator

from ixpgame.data.files.sources import game_files
from ixpgame.data.files.text import check_encoding
from ixpgame.data.importers.catalogue import IMPORTERS
from ixpgame.data.importers.outcome import Part
from ixpgame.study.planning.signatures import Parameters, is_seeded, parameter_model
from ixpgame.study.planning.values import Section
from ixpgame.support.errors import InputError
from ixpgame.support.registry import FAMILIES, Entry

FileName = Annotated[str, Field(min_length=1)]


@dataclass(frozen=True)
class Point:
    """One combination of a family's parameters, as JSON."""

    name: str
    """That of its game, to which a random family adds the seed."""
    values: dict[str, Any]
    stated: dict[str, Any]
    """All of a generator's parameters, and those of a reader that differ from its defaults."""
    size: int = 0
    """About how many connections and pairs a generated game has."""
    files: tuple[Path, ...] = ()
    """What a user's family is told to read."""
    labels: dict[str, Any] = field(default_factory=dict)
    """The columns of a table of games that only describe them."""


@dataclass(frozen=True)
class Family:
    name: str
    model: type[BaseModel]
    entry: Entry | None = None
    seeded: bool = False
    observed: bool = False
    """Whether its games come with memberships to check."""
    files: Callable[[Path], list[Path]] | None = None
    """Of a family that reads its games: the files behind a `path`."""
    parts: Callable[[Path, Any], list[Part]] | None = None
    """Of an importer: the games that some options find in one source, such as a dump's metros."""

    @property
    def parameters(self) -> dict[str, Any]:
        """The type of each."""
        return {field.alias or name: field.annotation for name, field in self.model.model_fields.items()}

    def point(self, given: Mapping[str, Any]) -> Point:
        """Raises pydantic's ValidationError."""
        checked = self.model.model_validate(given)
        if not isinstance(checked, Parameters):
            stated = checked.model_dump(mode="json", exclude_defaults=True)
            options = {key: value for key, value in stated.items() if key != "path"}
            return Point(_named(stated["path"], options), checked.model_dump(mode="json", exclude_none=True), stated)
        values = checked.plain()
        if lost := sorted(checked.given().keys() - values.keys()):
            raise InputError(
                f"{checked.entry.place}: the parameter {lost[0]!r} must be a finite number, text or a list"
            )
        size = int(checked.fact("size", _guessed_size))
        return Point(_named(self.name, values), values, values, size, tuple(checked.paths()))


class FromFile(Section):
    path: FileName
    assignment: FileName | None = None

    @model_validator(mode="after")
    def _known_encoding(self) -> Self:
        check_encoding(getattr(self, "encoding", None))
        return self


class Files(FromFile):
    decimal: Literal[".", ","] | None = None
    encoding: str | None = None


def family_names() -> list[str]:
    return list(dict.fromkeys([*FAMILIES, *reader_names()]))


def reader_names() -> list[str]:
    return ["files", *IMPORTERS]


def find_family(name: str, parameters: Collection[str] = ()) -> Family:
    """A name that both a generator and an importer have, as `sndlib` does, means the importer if a file is given."""
    if name in reader_names() and (name not in FAMILIES or "path" in parameters or "table" in parameters):
        return _reader(name)
    if name not in FAMILIES:
        raise FAMILIES.unknown(name, family_names())
    return generator(FAMILIES[name])


@cache
def generator(entry: Entry) -> Family:
    return Family(entry.name, parameter_model(entry), entry, is_seeded(entry))


@cache
def _reader(name: str) -> Family:
    if name == "files":
        return Family(name, Files, files=game_files)
    found = IMPORTERS[name]
    model = create_model(name, __base__=(FromFile, found.options), __cls_kwargs__={"coerce_numbers_to_str": True})
    return Family(name, model, observed=found.observed, files=found.files, parts=found.parts)


def spelled(value: Any) -> str:
    if isinstance(value, list):
        return ",".join(f"[{spelled(item)}]" if isinstance(item, list) else spelled(item) for item in value)
    return repr(value).removesuffix(".0") if isinstance(value, float) else str(value)


def _named(first: str, values: Mapping[str, Any]) -> str:
    return " ".join([first, *(f"{key}={spelled(value)}" for key, value in values.items())])


def _guessed_size(agents: object = None, facilities: object = None) -> int:
    """For a family that does not state its size."""
    return agents * ((facilities if isinstance(facilities, int) else 5) + 3) if isinstance(agents, int) else 100
