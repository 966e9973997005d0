"""The one check of a game. Files, frames, graphs, matrices and dictionaries all come here as tables."""

from collections.abc import Callable, Collection, Mapping
from typing import NamedTuple

import numpy as np

from ixpgame.data.tables.coordinates import read_positions
from ixpgame.data.tables.currencies import stated_unit
from ixpgame.data.tables.flags import check_further_columns
from ixpgame.data.tables.likeness import names_a_sum
from ixpgame.data.tables.name_checks import Links, check_agents, check_facilities
from ixpgame.data.tables.names import known_names, read_names
from ixpgame.data.tables.numbers import is_absent, is_unreachable, read_costs
from ixpgame.data.tables.table import AGENTS, GAME_LAYOUTS, Table
from ixpgame.game.parts import Parts
from ixpgame.support.arrays import Floats, Ints
from ixpgame.support.problems import Problems, shown

_MATRICES = ("matrix", "melted matrix", "array")
_OUT_OF_SCALE = 500
"""A cost and a note are not one number, if that would be this many times the game's highest cost."""


class Checked(NamedTuple):
    parts: Parts
    unit: str
    doubts: Problems
    """What is legal but looks like a mistake. The caller refuses it, unless it knows that ixpgame wrote it."""


def checked_parts(
    tables: Mapping[str, Table], decimal: str | None, problems: Problems, vouched: Collection[str] = ()
) -> Checked:
    """The game in the tables. If one could not be read, the others are checked all the same.

    The `vouched` names come from a game, and so are no mistakes.
    """
    priced = [
        tables.get(layout.name) or Table(layout.name, {column: [] for column in layout.required}, (), spelling="exact")
        for layout in GAME_LAYOUTS
        if layout is not AGENTS
    ]
    facilities, connections, pairs = priced
    agent_index: dict[str, int] = {}
    facility_index: dict[str, int] = {}

    site = read_names(facilities, "facility", facility_index, problems)
    sites = list(facility_index)
    opening = read_costs(facilities, priced, decimal, problems)
    _merge_duplicates(facilities, site, site, opening, lambda row: f"facility {shown(sites[site[row]])}", problems)

    agent = read_names(connections, "agent", agent_index, problems)
    if "facilities" in tables:
        facility = known_names(connections, "facility", sites, problems)
    else:
        facility, sites = read_names(connections, "facility", facility_index, problems), list(facility_index)
    gaps, cells = connections.header.shape in _MATRICES, connections.columns["cost"]
    connection_cost = read_costs(
        connections, priced, decimal, problems, lambda row: gaps and is_unreachable(cells[row])
    )
    agents = list(agent_index)
    _merge_duplicates(
        *(connections, agent, facility, connection_cost),
        lambda row: f"the connection of {shown(agents[agent[row]])} to {shown(sites[facility[row]])}",
        problems,
    )

    one, other = (read_names(pairs, column, agent_index, problems) for column in ("agent", "other"))
    pair_cost = _pair_costs(pairs, one, other, list(agent_index), priced, decimal, problems)
    listed = read_names(tables["agents"], "agent", agent_index, problems) if "agents" in tables else agent[:0]
    agents, unit = list(agent_index), stated_unit(priced, problems)
    dearest = max(np.nanmax(costs, initial=0) for costs in (opening, connection_cost, pair_cost))
    for table in tables.values():
        check_further_columns(table, problems)
        for joined, line in table.split_costs:
            if joined <= _OUT_OF_SCALE * dearest or not dearest:
                problems.add(line)
    problems.raise_any()

    opening_cost = np.zeros(len(sites))
    opening_cost[site] = opening
    joins, partners, doubts = Links(agent, facility, connection_cost), Links(one, other, pair_cost), Problems()
    check_agents(agents, tables, joins, partners, listed, vouched, doubts)
    check_facilities(sites, facilities, site, opening_cost, facility, vouched, doubts)
    for table, kind, links in ((connections, "connections", joins), (pairs, "pairs", partners)):
        if agents and "agents" not in tables and table.header.positions and np.isnan(links.costs).all():
            doubts.add(f"{table.where}: there is a header, but no {kind}; if that is meant, list the game's `agents`")
    placed = (tables["agents"], listed) if "agents" in tables else None
    positions = read_positions(placed, (facilities, site), len(agents), len(sites))
    parts = Parts(agents, sites, opening_cost, joins.without_gaps(), partners.without_gaps(), positions=positions)
    return Checked(parts, unit, doubts)


def _pair_costs(
    pairs: Table,
    one: Ints,
    other: Ints,
    agents: list[str],
    priced: list[Table],
    decimal: str | None,
    problems: Problems,
) -> Floats:
    """NaN for each row that is no pair: the diagonal, and in a matrix a gap or a zero."""
    diagonal, cells = (one == other) & (one >= 0), pairs.columns["cost"]
    matrix = pairs.header.shape in _MATRICES or bool(diagonal.any() and np.isin(one, one[diagonal]).all())
    costs = read_costs(pairs, priced, decimal, problems, lambda row: matrix and is_absent(cells[row]))
    problems.add_rows(
        pairs.where,
        np.flatnonzero(diagonal & (costs > 0)).tolist(),
        lambda row: f"{pairs.at(row)}: {_paired_with_itself(agents[one[row]])}",
    )
    if matrix:
        rows = np.flatnonzero((costs > 0) & ~diagonal & (one >= 0) & (other >= 0))
        there, back = (one[rows] << 32) | other[rows], np.sort((other[rows] << 32) | one[rows])
        one_way = rows[back.take(np.searchsorted(back, there), mode="clip") != there]
        if len(one_way) == len(rows):  # a triangle, in whatever order of rows and columns
            costs[costs == 0] = np.nan
        elif pairs.header.shape == "array":  # whose zeros are not listed
            fault = "the table is not symmetric: this pair has a cost one way only, and others have one both ways"
            problems.add_rows(pairs.where, one_way.tolist(), lambda row: f"{pairs.at(row)}: {fault}")
    _merge_duplicates(
        *(pairs, np.minimum(one, other), np.maximum(one, other), costs),
        lambda row: f"the pair of {shown(agents[one[row]])} and {shown(agents[other[row]])}",
        problems,
        "the table is not symmetric" if matrix else "conflicting duplicate",
    )
    costs[diagonal | (matrix & (costs == 0))] = np.nan
    return costs


def _paired_with_itself(agent: str) -> str:
    """The corner of a matrix with sums is such a pair."""
    advice = "; if it is a sum, delete its row and column" if names_a_sum(agent) else ""
    return f"agent {shown(agent)} is paired with itself{advice}"


def _merge_duplicates(
    table: Table,
    left: Ints,
    right: Ints,
    costs: Floats,
    subject: Callable[[int], str],
    problems: Problems,
    fault: str = "conflicting duplicate",
) -> None:
    """Note each row that repeats an earlier one with another cost. Where only rounding differs, the least counts."""
    rows = np.flatnonzero((left >= 0) & (right >= 0) & ~np.isnan(costs))
    _, first, group = np.unique((left[rows] << 32) | right[rows], return_index=True, return_inverse=True)
    earlier = np.arange(len(costs))
    earlier[rows] = rows[first[group]]
    problems.add_rows(
        table.where,
        rows[np.abs(costs[rows] - costs[earlier[rows]]) > table.precision * costs[rows]].tolist(),
        lambda row: (
            f"{table.at(row)}: {fault}: {subject(row)} costs {costs[row]:.15g} here "
            f"and {costs[earlier[row]]:.15g} in {table.place(earlier[row])}"
        ),
    )
    if len(first) < len(rows):
        np.minimum.at(costs, earlier[rows], costs[rows])
        costs[rows] = costs[earlier[rows]]
