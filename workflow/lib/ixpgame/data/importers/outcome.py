"""What an importer gives."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

from ixpgame.support.input_warnings import warn

if TYPE_CHECKING:
    from ixpgame.game.model import Assignment, Game


class InDoubt(NamedTuple):
    """A metro that may have an exchange too many or too few."""

    metro: str
    explanation: str


@dataclass(frozen=True, eq=False)
class Imported:
    game: Game
    assumptions: dict[str, Any]
    """What was taken from the source, what was left out, and what is a model and not data."""
    observed: Assignment | None = None
    in_doubt: Sequence[InDoubt] = ()
    """The metros that the same import left out."""


class Part(NamedTuple):
    """One of the several games that some options ask for."""

    options: dict[str, Any]
    """Those to change, to get this game alone."""
    labels: dict[str, Any]
    size: int
    """About how many connections and pairs it has."""


def warn_of_left_out(in_doubt: Sequence[InDoubt], source: object) -> None:
    """List them where there is no summary to do so. No game that is imported depends on them."""
    if in_doubt:
        metros = "; ".join(one.metro for one in in_doubt)
        warn(f"{source}: left out the metros whose exchanges are in doubt: {metros}. Import one alone to see why")
