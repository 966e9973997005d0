"""The one check of an assignment, from a file or from Python."""

import re

import numpy as np

from ixpgame.data.tables.flags import joined_rows
from ixpgame.data.tables.names import known_names
from ixpgame.data.tables.table import Table, is_blank, label
from ixpgame.game.parts import Parts
from ixpgame.support.arrays import Mask
from ixpgame.support.input_warnings import warn
from ixpgame.support.problems import Problems, shown


def checked_assignment(table: Table, game: Parts, single: bool, problems: Problems) -> Mask:
    """Which of the game's connections the table lists. With `single`, an agent's second facility is an error."""
    _warn_of_further_facilities(table)
    agent = known_names(table, "agent", game.agents, problems)
    facility = known_names(table, "facility", game.facilities, problems, blank_allowed=True)
    rows = np.flatnonzero((agent >= 0) & (facility >= 0) & joined_rows(table, problems))
    wanted, possible = (agent[rows] << 32) | facility[rows], (game.connections[0] << 32) | game.connections[1]
    problems.add_rows(
        table.where,
        rows[~np.isin(wanted, possible)].tolist(),
        lambda row: (
            f"{table.at(row)}: agent {shown(game.agents[agent[row]])} has no connection "
            f"to facility {shown(game.facilities[facility[row]])} in the game"
        ),
    )
    if single:
        distinct = np.sort(rows[np.unique(wanted, return_index=True)[1]])
        problems.add_rows(
            table.where,
            np.delete(distinct, np.unique(agent[distinct], return_index=True)[1]).tolist(),
            lambda row: (
                f"{table.at(row)}: agent {shown(game.agents[agent[row]])} joins more than one facility, "
                "which single mode forbids; use multi mode"
            ),
        )
    problems.raise_any()
    joined = np.isin(possible, wanted)
    if len(joined) > len(game.agents) and joined.all() and "cost" in map(label, table.header.headings):
        warn(f"{table.where}: every agent joins all that it can; is this the game's table of connections?")
    return joined


def _warn_of_further_facilities(table: Table) -> None:
    for heading, cells in table.watched_columns():
        filled = [row for row, cell in enumerate(cells) if not is_blank(cell)]
        if filled and re.fullmatch(r"facility\d+|(second|other)facility|facilities", label(heading)):
            warn(
                f"{table.at(filled[0])}: the column {shown(heading)} is ignored; give each membership a row of its own"
            )
