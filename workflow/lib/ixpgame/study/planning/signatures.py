"""The parameters of a family, with their types, ranges and defaults, from the signature of its function."""

import inspect
import json
from collections.abc import Mapping
from pathlib import Path
from types import SimpleNamespace
from typing import Any, ClassVar, Self, get_type_hints

from pydantic import (
    ConfigDict,
    Field,
    PydanticUserError,
    ValidationInfo,
    create_model,
    field_validator,
    model_validator,
)
from pydantic_core import to_jsonable_python

from ixpgame.study.planning.values import Section, percent, unsigned_zero
from ixpgame.support.errors import InputError
from ixpgame.support.registry import Entry, cause, files_at, paths_among

_KINDS: dict[type, Any] = {bool: bool, int: int | float, float: float, str: str}
"""What a parameter without an annotation takes, by the type of its default."""


class Parameters(Section):
    """Fields are numbered and known by their aliases, so that a parameter may be called `copy` or `json`."""

    model_config = ConfigDict(arbitrary_types_allowed=True)
    entry: ClassVar[Entry]

    @field_validator("*", mode="before")
    @classmethod
    def _share(cls, value: Any, info: ValidationInfo) -> Any:
        return percent(value) if cls.model_fields[info.field_name or ""].annotation is float else value

    @model_validator(mode="after")
    def _possible(self) -> Self:
        """A default above its limit is no error: the family lowers it."""
        given = self.given()
        for name, most in self.fact("ceilings", {}).items():
            if name in given and given[name] > most:
                raise ValueError(f"{name} is {given[name]}, and can be at most {most} in this game")
        return self

    def arguments(self) -> dict[str, Any]:
        fields = type(self).model_fields
        return {str(field.alias): getattr(self, name) for name, field in fields.items()} | (self.model_extra or {})

    def given(self) -> dict[str, Any]:
        unset = {field.alias for name, field in type(self).model_fields.items() if name not in self.model_fields_set}
        return {name: value for name, value in self.arguments().items() if name not in unset}

    def fact(self, name: str, default: Any) -> Any:
        """A keyword of the decorator, which may be a function of some of the parameters."""
        fact, arguments = self.entry.facts.get(name, default), self.arguments()
        if not callable(fact):
            return fact
        try:
            return fact(**{key: arguments[key] for key in inspect.signature(fact).parameters if key in arguments})
        except Exception as error:
            raise InputError(
                f"{self.entry.place}: `{name}` of the family {self.entry.name!r}: {cause(error)}"
            ) from error

    def plain(self) -> dict[str, Any]:
        """As JSON, without the values that it cannot express, such as a default that is a function."""
        return {name: value for name, argument in self.arguments().items() for value in _as_json(argument)}

    def paths(self) -> list[Path]:
        """The files that the parameters of the type `Path` name, with all those in a folder."""
        return [file for path in paths_among(self.arguments().values()) for file in files_at(path)]

    @classmethod
    def restored(cls, plain: Mapping[str, Any]) -> dict[str, Any]:
        """The arguments for a call, from `plain`. Those at their defaults are left to the function."""
        defaults = {field.alias: _as_json(field.default) for field in cls.model_fields.values()}
        return cls.model_validate({key: value for key, value in plain.items() if [value] != defaults.get(key)}).given()


def is_seeded(entry: Entry) -> bool:
    return "seed" in inspect.signature(entry.function).parameters


def parameter_model(entry: Entry) -> type[Parameters]:
    every = inspect.signature(entry.function).parameters.values()
    named = [one for one in every if one.name != "seed" and one.kind not in (one.VAR_POSITIONAL, one.VAR_KEYWORD)]
    if unusable := [one.name for one in every if one.kind == one.POSITIONAL_ONLY or one.name == "family"]:
        raise InputError(f"{entry.place}: a family cannot take {unusable[0]!r} by name; rename it, or remove the `/`")
    annotated = SimpleNamespace(__annotations__={p.name: p.annotation for p in named if p.annotation is not p.empty})
    try:
        hints = get_type_hints(annotated, getattr(inspect.unwrap(entry.function), "__globals__", {}), None, True)
        fields: Any = {f"parameter_{place}": _field(one, hints) for place, one in enumerate(named)}
        extra = "allow" if any(one.kind == one.VAR_KEYWORD for one in every) else "forbid"
        model = create_model(entry.name, __base__=Parameters, __cls_kwargs__={"extra": extra}, **fields)
    except (NameError, AttributeError, TypeError, SyntaxError, PydanticUserError) as error:
        raise InputError(f"{entry.place}: cannot read the annotations of {entry.name!r}: {cause(error)}") from error
    model.entry = entry
    return model


def _field(parameter: inspect.Parameter, hints: Mapping[str, Any]) -> tuple[Any, Any]:
    kind = hints.get(parameter.name, _KINDS.get(type(parameter.default), Any))
    if parameter.default is parameter.empty:
        return kind, Field(alias=parameter.name)
    default = float(parameter.default) if kind is float and type(parameter.default) is int else parameter.default
    return kind | None if default is None else kind, Field(default, alias=parameter.name)


def _as_json(value: Any) -> list[Any]:
    """The value as JSON has it, in a list that is empty if it cannot."""
    try:
        ordered = sorted(value, key=repr) if isinstance(value, set | frozenset) else value
        return [
            json.loads(
                json.dumps(to_jsonable_python(ordered), allow_nan=False),
                parse_float=lambda text: unsigned_zero(float(text)),
            )
        ]
    except ValueError:
        return []
