"""The data that define a game, before they are checked and sorted."""

from collections.abc import Sequence
from typing import NamedTuple

from ixpgame.support.arrays import Floats, Ints
from ixpgame.support.geometry import Positions


class Parts(NamedTuple):
    """The arguments of `Game.from_arrays`. Games go to and from the readers and writers in this form."""

    agents: Sequence[str]
    facilities: Sequence[str]
    opening: Floats
    connections: tuple[Ints, Ints, Floats]
    pairs: tuple[Ints, Ints, Floats]
    name: str = ""
    positions: Positions | None = None
