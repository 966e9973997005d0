"""Calling a family, ours or a user's, and the name that a study gives the game."""

from collections.abc import Iterable, Mapping
from enum import Enum
from inspect import signature
from pathlib import PurePath
from typing import Any

from ixpgame.game.model import Game
from ixpgame.support.errors import InputError
from ixpgame.support.registry import Entry, paths_among


def seeded_name(point: str, seed: int | None) -> str:
    return point if seed is None else f"{point} seed={seed}"


def make_game(entry: Entry, seed: int | None, arguments: Mapping[str, Any], name: str) -> Game:
    """`seed` is None for a family that is not random."""
    given = {**({} if seed is None else {"seed": seed}), **arguments}
    call = "" if entry.built_in else ", ".join(f"{key}={_source(value, entry)}" for key, value in given.items())
    setup = "import pathlib" if "pathlib." in call else ""
    with entry.running(call, game=name, seed=seed, setup=setup, paths=paths_among(_with_defaults(entry, given))):
        game = entry.function(**given)
        if not isinstance(game, Game):
            raise InputError(f"it returned {type(game).__name__}, not an ixpgame.Game")
    return game


def _with_defaults(entry: Entry, given: Mapping[str, Any]) -> Iterable[Any]:
    """The values of a user's family's parameters in a call. Ours read no files."""
    if entry.built_in:
        return ()
    return ({name: one.default for name, one in signature(entry.function).parameters.items()} | dict(given)).values()


def _source(value: Any, entry: Entry) -> str:
    """Python for an argument, where only the family's function has been imported."""
    if isinstance(value, PurePath):
        return f"pathlib.Path({value.as_posix()!r})"
    if isinstance(value, Enum):
        scope = entry.function.__name__ + ".__wrapped__" * hasattr(entry.function, "__wrapped__")
        return f"{scope}.__globals__[{type(value).__name__!r}].{value.name}"
    return repr(value)
