"""The one check of an assignment, from a file or from Python."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ixpgame.data.tables.flags import flag, may_switch, switch
from ixpgame.data.tables.names import known_names
from ixpgame.data.tables.numbers import is_absent
from ixpgame.data.tables.table import Table, label, name_in
from ixpgame.game.parts import Parts
from ixpgame.support.arrays import Mask
from ixpgame.support.problems import Problems, shown

_SITE = "(facility|exchange|ixp?)"
_FURTHER_FACILITY = re.compile(
    rf"{_SITE}([0-9]+|b)|(second|2nd|secondary|third|other|backup|additional|extra){_SITE}|facilities|also|backup"
)
_MONEY = re.compile(
    r"(monthly|annual|port)?(price|payment|subsidy|fee|charge|pays|paid|share|costshare)s?(in)?(eur|usd|gbp)?"
)
_AS_NUMBER = re.compile(r"(?i)(?:ASN?[-_ ]?)?([0-9]{1,10})")
_AS_IN_NAME = re.compile(r"(?i)\bASN?[-_ ]?([0-9]{1,10})\b|^([1-9][0-9]{0,9})$")


def checked_assignment(table: Table, game: Parts, asn: Mapping[str, str], single: bool, problems: Problems) -> Mask:
    """Which of the game's connections the table lists. With `single`, an agent's second facility is an error.

    `asn` has the AS numbers of agents whose names do not show them.
    """
    _check_further_columns(table, game, problems)
    agent = known_names(_with_names_for_numbers(table, game.agents, asn), "agent", game.agents, problems)
    facility = known_names(table, "facility", game.facilities, problems, blank_allowed=True)
    switched_on = _joined_rows(table, facility >= 0, problems)
    rows = np.flatnonzero((agent >= 0) & (facility >= 0) & switched_on)
    wanted, possible = (agent[rows] << 32) | facility[rows], (game.connections[0] << 32) | game.connections[1]
    problems.add_rows(
        table.where,
        rows[~np.isin(wanted, possible)].tolist(),
        lambda row: (
            f"{table.at(row)}: agent {shown(game.agents[agent[row]])} has no connection "
            f"to facility {shown(game.facilities[facility[row]])} in the game"
        ),
    )
    joined = np.isin(possible, wanted)
    if joined.all():
        _check_all_joined(table, len(joined) > len(set(game.connections[0].tolist())), problems)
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
    return joined


def _with_names_for_numbers(table: Table, agents: Sequence[str], asn: Mapping[str, str]) -> Table:
    """A member list may give an agent by its AS number, if no other agent has the same."""
    known, cells = set(agents), table.columns["agent"]
    given = [None if name in known else _AS_NUMBER.fullmatch(name) for name in map(name_in, cells)]
    if not any(given):
        return table
    numbers = {agent: found[1] or found[2] for agent in agents if (found := _AS_IN_NAME.search(agent))}
    numbers |= {agent: number for agent, number in asn.items() if agent in known}
    uses = Counter(numbers.values())
    owners = {number: agent for agent, number in numbers.items() if uses[number] == 1}
    names = [owners.get(found[1], cell) if found else cell for found, cell in zip(given, cells, strict=True)]
    return replace(table, columns={**table.columns, "agent": names})


def _joined_rows(table: Table, has_facility: Mask, problems: Problems) -> Mask:
    """Which rows are memberships: all, unless a column or the cell of a matrix says otherwise."""
    if "joined" in table.columns:
        cells = table.columns["joined"]
        said = [False if is_absent(cell) else flag(cell) for cell in cells]
        unclear = [row for row, value in enumerate(said) if value is None]
        problems.add_rows(table.where, unclear, lambda row: f"{table.at(row)}: {shown(cells[row])} is not 0 or 1")
        return np.array([value is True for value in said], np.bool_)
    joined = np.ones(len(has_facility), np.bool_)
    for heading, cells in table.watched_columns():
        if said := switch(heading, cells, of_memberships=True):
            joined &= np.array([value is True for value in said], np.bool_)
            if unclear := [row for row, value in enumerate(said) if value is None and has_facility[row]]:
                problems.add(
                    f"{table.at(unclear[0])}: {shown(cells[unclear[0]])} under {shown(heading)} does not say whether "
                    f"the agent has joined; make each cell 0 or 1, or {_set_aside(heading)}"
                )
    return joined


def _check_further_columns(table: Table, game: Parts, problems: Problems) -> None:
    """An assignment has one facility in a row, and no prices."""
    facilities, header = set(game.facilities), table.header
    for position, cells in table.watched.items():
        heading = name_in(header.headings[position])
        topic, filled = label(heading), [row for row, cell in enumerate(cells) if not is_absent(cell)]
        if re.fullmatch("|unnamed[0-9]+", topic) and position > header.positions["facility"]:
            topic, filled = "facility2", [row for row in filled if name_in(cells[row]) in facilities]
        if _FURTHER_FACILITY.fullmatch(topic):
            cause = "names a further facility; give each membership a row of its own"
        elif _MONEY.fullmatch(topic):
            cause = "cannot be used, since an assignment has no prices or payments: ixpgame searches for them itself"
        else:
            continue
        if filled:
            problems.add(f"{table.at(filled[0])}: the column {shown(heading)} {cause}. Or {_set_aside(heading)}")


def _check_all_joined(table: Table, has_choice: bool, problems: Problems) -> None:
    """A list of all connections may be the game's own table, or have a switch under a heading that we do not know."""
    for heading, cells in table.watched_columns():
        said = {False if is_absent(cell) else flag(cell) for cell in cells}
        if label(heading).startswith("cost"):
            cause = "so this may be the game's table of connections; if it is not" if has_choice else ""
        elif said == {True, False} and may_switch(heading) and not re.fullmatch("|note.*", label(heading)):
            cause = f"whatever {shown(heading)} says; if that column says who has joined, head it 'joined'. If not"
        else:
            cause = ""
        if cause:
            problems.add(f"{table.where}: every agent joins all that it can, {cause}, {_set_aside(heading)}")


def _set_aside(heading: str) -> str:
    return f"remove the column or head it {shown('note: ' + heading)}"
