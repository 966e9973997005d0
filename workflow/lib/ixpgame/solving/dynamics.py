"""The paper's deviation process (Theorems 4.3, 4.4, 6.3 and 6.4), along which Φ_α falls at every step."""

from collections.abc import Callable, Iterator
from typing import TypeAlias

import numpy as np

from ixpgame.game.deviations import Incentives
from ixpgame.game.model import Assignment, Game, Mode
from ixpgame.support.arrays import Ints

Moves: TypeAlias = list[tuple[int, float]]
"""One pass over the agents: each that moved, with the change of Φ_α apart from opening costs."""
Event: TypeAlias = Moves | int
"""A pass of moves, or the facility that closed."""


def descend(state: Incentives, pick: Callable[[Ints], int] = min) -> Iterator[Event]:
    """Make improving moves; when there is none, close a facility whose members' Q cannot cover it; repeat.

    Changes `state`, and yields after each pass of moves or closed facility.
    `pick` chooses among the facilities that could close. Asking `state` for its outlook in between ends the moves.
    """
    while True:
        while moves := state.update(move=True):
            yield moves
        short = state.deficits().nonzero()[0]
        if not len(short):
            return
        closing = int(pick(short))
        state.evacuate(np.flatnonzero(state.assignment & (state.game.connection_facility == closing)))
        yield closing


def settle(game: Game, mode: Mode, start: Assignment, *, exact: bool = True) -> Assignment:
    """Run the process, and return the assignment in which it ends."""
    state = Incentives(game, mode, start, exact=exact)
    for _ in descend(state):
        pass
    return state.assignment


def clean_up(game: Game, mode: Mode, start: Assignment) -> Assignment:
    """Local search on the social cost, which is the potential of the game with doubled pair costs."""
    return settle(game.doubled, mode, start, exact=False)
