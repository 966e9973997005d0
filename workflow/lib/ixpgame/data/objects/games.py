"""The readers behind `Game.from_*` and `Game.assignment`. Objects become tables, and are checked as files are."""

from collections.abc import Callable, Collection, Iterable, Mapping
from functools import partial
from typing import Any

from ixpgame.data.objects.conversions import UNLISTED, table_of, table_of_memberships, vouched_names
from ixpgame.data.objects.graphs import tables_of_graph
from ixpgame.data.objects.matrices import tables_of_matrices
from ixpgame.data.tables.check import checked_parts
from ixpgame.data.tables.memberships import checked_assignment
from ixpgame.data.tables.shapes import game_tables
from ixpgame.data.tables.table import Table
from ixpgame.game.parts import Parts
from ixpgame.support.arrays import Mask
from ixpgame.support.input_warnings import reading
from ixpgame.support.problems import Problems

Reading = tuple[Parts, str, list[str]]
"""A game's parts, the unit of its costs, and the warnings about its input."""


def read_frames(facilities: Any, connections: Any, pairs: Any, agents: Any, strict: bool) -> Reading:
    if isinstance(agents, tuple) and not agents and hasattr(connections, "iloc"):
        agents = connections.attrs.get(UNLISTED, ())
    given = {"facilities": facilities, "connections": connections, "pairs": pairs, "agents": agents}
    vouched = vouched_names(*(table.attrs for table in given.values() if hasattr(table, "iloc")))
    return _checked(partial(game_tables, lambda layout: table_of(given[layout.name], layout), True), strict, vouched)


def read_graph(
    graph: Any, facilities: Any, connections: Any, weight: str | None, agents: Iterable[Any], strict: bool
) -> Reading:
    vouched = vouched_names(getattr(graph, "graph", {}))
    return _checked(partial(tables_of_graph, graph, facilities, connections, weight, agents), strict, vouched)


def read_matrices(opening: Any, connections: Any, pairs: Any, agents: Iterable[Any], strict: bool) -> Reading:
    return _checked(lambda _: tables_of_matrices(opening, connections, pairs, agents), strict)


def read_memberships(memberships: Any, game: Parts, asn: Mapping[str, str], strict: bool) -> Mask:
    with reading(strict):
        return checked_assignment(table_of_memberships(memberships, game), game, asn, False, Problems())


def _checked(read: Callable[[Problems], Mapping[str, Table]], strict: bool, vouched: Collection[str] = ()) -> Reading:
    problems = Problems()
    with reading(strict) as warnings:
        parts, unit, doubts = checked_parts(read(problems), None, problems, vouched)
        doubts.raise_any()
    return parts, unit, warnings
