"""Assignments and amounts by the names of agents and facilities, as a study stores them, and back."""

from collections.abc import Sequence

import numpy as np

from ixpgame.game.model import Assignment, Game
from ixpgame.solving.records import Record
from ixpgame.support.arrays import Floats


def membership_rows(game: Game, assignment: Assignment) -> list[Record]:
    """An assignment as a study stores it: a row for each membership."""
    agents, facilities = game.connection_agent[assignment].tolist(), game.connection_facility[assignment].tolist()
    return [{"agent": game.agents[i], "facility": game.facilities[k]} for i, k in zip(agents, facilities, strict=True)]


def assignment_of(game: Game, rows: Sequence[Record]) -> Assignment:
    """The inverse of `membership_rows`."""
    agent = {name: i for i, name in enumerate(game.agents)}
    facility = {name: k for k, name in enumerate(game.facilities)}
    width = len(game.facilities)
    wanted = [agent[row["agent"]] * width + facility[row["facility"]] for row in rows]
    assignment = game.empty_assignment()
    assignment[(game.connection_agent * width + game.connection_facility).searchsorted(wanted)] = True
    return assignment


def amounts_of(game: Game, rows: Sequence[Record]) -> Floats:
    """The inverse of `amount_rows`, whose rows are in the order of the connections."""
    amounts = np.zeros(len(game.connection_cost))
    amounts[assignment_of(game, rows)] = [row["amount"] for row in rows]
    return amounts
