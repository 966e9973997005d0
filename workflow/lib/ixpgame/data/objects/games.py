"""What `Game.from_*` and `Game.assignment` do: turn Python objects into tables, and check those as a file's are."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from ixpgame.data.objects.conversions import UNLISTED, table_of, table_of_memberships
from ixpgame.data.objects.graphs import tables_of_graph
from ixpgame.data.objects.matrices import tables_of_matrices
from ixpgame.data.tables.check import checked_parts
from ixpgame.data.tables.memberships import checked_assignment
from ixpgame.data.tables.shapes import game_tables
from ixpgame.data.tables.table import Table
from ixpgame.game.model import Assignment, Game
from ixpgame.support.input_warnings import reading
from ixpgame.support.problems import Problems


def game_of_frames(
    cls: type[Game], facilities: Any, connections: Any, pairs: Any, name: str, agents: Any, strict: bool
) -> Game:
    if isinstance(agents, tuple) and not agents and hasattr(connections, "iloc"):
        agents = connections.attrs.get(UNLISTED, ())
    given = {"facilities": facilities, "connections": connections, "pairs": pairs, "agents": agents}
    return _checked(cls, partial(game_tables, lambda layout: table_of(given[layout.name], layout), True), name, strict)


def game_of_graph(
    cls: type[Game],
    graph: Any,
    facilities: Any,
    connections: Any,
    weight: str | None,
    agents: Iterable[Any],
    strict: bool,
) -> Game:
    read = partial(tables_of_graph, graph, facilities, connections, weight, agents)
    return _checked(cls, read, getattr(graph, "name", ""), strict)


def game_of_matrices(
    cls: type[Game], opening: Any, connections: Any, pairs: Any, name: str, agents: Iterable[Any], strict: bool
) -> Game:
    return _checked(cls, lambda _: tables_of_matrices(opening, connections, pairs, agents), name, strict)


def assignment_of_memberships(game: Game, memberships: Any, strict: bool) -> Assignment:
    with reading(strict):
        return checked_assignment(table_of_memberships(memberships, game), game, False, Problems())


def _checked(cls: type[Game], read: Callable[[Problems], Mapping[str, Table]], name: str, strict: bool) -> Game:
    problems = Problems()
    with reading(strict) as warnings:
        parts, unit = checked_parts(read(problems), None, problems)
    game = cls.from_arrays(*parts._replace(name=name))
    return replace(game, warnings=tuple(warnings), unit=unit) if warnings or unit else game
