"""The game and the assignments of the paper's section 3, as sparse arrays.

The methods that read or write other forms delegate to `data/`, which they import when they are called. So the solving
stages depend on no reader.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, wraps
from numbers import Real
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypeAlias, TypeVar
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import ArrayLike

from ixpgame.game.layout import Layout
from ixpgame.game.parts import Parts
from ixpgame.game.validation import LARGEST_COST as LARGEST_COST
from ixpgame.game.validation import SMALLEST_COST as SMALLEST_COST
from ixpgame.game.validation import checked_costs, checked_rows, is_sorted, sorted_rows
from ixpgame.support.arrays import Floats, Ints, Mask
from ixpgame.support.errors import InputError
from ixpgame.support.names import as_name, distinct_names, natural_order
from ixpgame.support.read_only import ReadOnly, frozen

if TYPE_CHECKING:
    from ixpgame.data.objects.conversions import Frames
    from ixpgame.support.geometry import Positions
    from ixpgame.support.provenance import Provenance

Assignment: TypeAlias = Mask
"""The paper's assignment s, as a flag for each connection of the game: whether that agent joins that facility."""

Mode: TypeAlias = Literal["single", "multi"]
"""Whether an agent joins at most one facility (section 3) or any set of them (section 6)."""
MODES: tuple[Mode, ...] = ("single", "multi")

Result = TypeVar("Result")

_CONNECTIONS = ("connection_agent", "connection_facility", "connection_cost")
_COSTS = ("opening_cost", "connection_cost", "pair_cost")
_PAIRS = ("pair_first", "pair_second", "pair_cost")


class Adjacency(NamedTuple):
    """A game's connections and pairs, listed by agent for compiled code.

    Agent i's connections are the range `connection_start[i:i+2]`, and its partners the range `partner_start[i:i+2]`.
    """

    connection_start: Ints
    connection_facility: Ints
    connection_cost: Floats
    partner_start: Ints
    partner: Ints
    partner_cost: Floats


@dataclass(frozen=True, eq=False)
class Game(ReadOnly):
    """An instance of the paper's game: agents, facilities, and the costs of opening, connecting and being apart.

    A facility costs its `opening_cost` if anybody joins it. A connection is a facility that an agent can join, at its
    `connection_cost`. Both agents of a pair pay its `pair_cost`, the paper's disconnection cost, unless they share a
    facility. Make a game with a `from_` method, `ixpgame.read_game` or `ixpgame.generate`.

    A game is checked however it is made, and never changes: its arrays are read-only copies. A name that is not text
    becomes its `str`. Connections are sorted by agent and then facility. Pairs are sorted too, with
    `pair_first < pair_second`.
    """

    agents: tuple[str, ...]
    facilities: tuple[str, ...]
    opening_cost: Floats
    connection_agent: Ints
    connection_facility: Ints
    connection_cost: Floats
    pair_first: Ints
    pair_second: Ints
    pair_cost: Floats
    name: str = ""
    positions: Positions | None = None
    warnings: tuple[str, ...] = ()
    """The warnings about the input from which the game was made."""
    unit: str = ""
    """The unit of its costs, such as `dollars a month`."""
    provenance: Provenance | None = None
    """Where the game came from, if an importer took its agents from a dump and modelled its costs."""

    def __post_init__(self) -> None:
        agents, sites = distinct_names(self.agents, "agent"), distinct_names(self.facilities, "facility")
        opening = checked_costs(self.opening_cost, len(sites), "opening", lambda row: repr(sites[row]))
        connections = checked_rows([getattr(self, column) for column in _CONNECTIONS], agents, sites, "connection")
        pairs = checked_rows([getattr(self, column) for column in _PAIRS], agents, agents, "pair")
        ordered = is_sorted(*connections[:2], len(sites)) and is_sorted(*pairs[:2], len(agents))
        if not ordered or (pairs[0] > pairs[1]).any():
            raise InputError("connections and pairs must be sorted, each listed once; Game.from_arrays sorts them")
        if self.positions is not None:
            self.positions.check(len(agents), len(sites))
        self.__setstate__(
            {"agents": tuple(agents), "facilities": tuple(sites), "opening_cost": opening, "name": as_name(self.name)}
            | dict(zip(_CONNECTIONS + _PAIRS, connections + pairs, strict=True))
            | {"warnings": tuple(self.warnings)}
        )

    @classmethod
    def from_arrays(
        cls,
        agents: Sequence[Hashable],
        facilities: Sequence[Hashable],
        opening_cost: ArrayLike,
        connections: tuple[ArrayLike, ArrayLike, ArrayLike],
        pairs: tuple[ArrayLike, ArrayLike, ArrayLike],
        name: str = "",
        positions: Positions | None = None,
    ) -> Game:
        """Build a game from columns of indices and costs: (agent, facility, cost) and (agent, other, cost).

        Names are put in natural order, so results never depend on the order of the rows.
        """
        names, sites = distinct_names(agents, "agent"), distinct_names(facilities, "facility")
        opening = checked_costs(opening_cost, len(sites), "opening", lambda row: repr(sites[row]))
        agent, facility, connection_cost = checked_rows(connections, names, sites, "connection")
        one, other, pair_cost = checked_rows(pairs, names, names, "pair")
        agent_order, facility_order = natural_order(names), natural_order(sites)
        agent_rank, facility_rank = np.argsort(agent_order), np.argsort(facility_order)
        if positions is not None:
            positions.check(len(names), len(sites))
            positions = replace(
                positions, agents=positions.agents[agent_order], facilities=positions.facilities[facility_order]
            )
        names, sites = [names[i] for i in agent_order], [sites[k] for k in facility_order]
        one, other = agent_rank[one], agent_rank[other]
        connections = sorted_rows(
            agent_rank[agent], facility_rank[facility], connection_cost, names, sites, "connection"
        )
        pairs = sorted_rows(np.minimum(one, other), np.maximum(one, other), pair_cost, names, names, "pair")
        return unchecked_game(
            cls,
            agents=tuple(names),
            facilities=tuple(sites),
            opening_cost=opening[facility_order],
            **dict(zip(_CONNECTIONS + _PAIRS, connections + pairs, strict=True)),
            name=as_name(name),
            positions=positions,
        )

    @classmethod
    def from_costs(
        cls,
        facilities: Mapping[Any, float],
        connections: Mapping[tuple[Any, Any], float],
        pairs: Mapping[tuple[Any, Any], float],
        name: str = "",
        *,
        agents: Iterable[Any] = (),
        strict: bool = False,
    ) -> Game:
        """Build a game from `{facility: cost}`, `{(agent, facility): cost}` and `{(agent, other): cost}`.

        Each may be a pandas Series, the last two with an index of two levels. The rest is as for `from_frames`.
        """
        from ixpgame.data.objects.games import read_frames

        return cls._from_parts(name, *read_frames(facilities, connections, pairs, agents, strict))

    @classmethod
    def from_frames(
        cls, facilities: Any, connections: Any, pairs: Any, name: str = "", *, agents: Any = (), strict: bool = False
    ) -> Game:
        """Build a game from frames of (facility, cost), (agent, facility, cost) and (agent, other, cost).

        The frames, of pandas, polars or pyarrow, may have the headings and shapes of files, and get the same checks.
        `agents` is a list or a frame of names that are right, even if they look misspelt or stand in no other table.
        With `strict` a warning, such as one about a coordinate, is an error.
        """
        from ixpgame.data.objects.games import read_frames

        return cls._from_parts(name, *read_frames(facilities, connections, pairs, agents, strict))

    @classmethod
    def from_networkx(
        cls,
        graph: Any,
        facilities: Mapping[Any, float],
        connections: Mapping[tuple[Any, Any], float] | Callable[[Any, Any], float | None],
        weight: str | None = "weight",
        *,
        agents: Iterable[Any] = (),
        strict: bool = False,
    ) -> Game:
        """Build a game whose agents are the graph's nodes, and whose pairs are its edges.

        `facilities` is `{name: cost}`. `connections` is `{(node, facility): cost}`, or a function of the two that gives
        None, NaN or infinity where the node cannot join. The edges' attribute `weight` is their cost. Every edge costs
        1 in a graph without weights, or with `weight=None`. The rest is as for `from_frames`.
        """
        from ixpgame.data.objects.games import read_graph

        name = getattr(graph, "name", "")
        return cls._from_parts(name, *read_graph(graph, facilities, connections, weight, agents, strict))

    @classmethod
    def from_matrices(
        cls,
        opening: Any,
        connections: Any,
        pairs: Any,
        name: str = "",
        *,
        agents: Iterable[Any] = (),
        strict: bool = False,
    ) -> Game:
        """Build a game from a vector of opening costs, a matrix of agents by facilities, and a square one of agents.

        Each may be numpy, scipy sparse, pandas or polars. Labels are the names and are matched, whatever their order;
        without any, the names are 0, 1 and so on. In a dense `connections`, NaN or infinity means that the agent cannot
        join. In a sparse one, the stored entries are the connections, zeros included. `pairs` is symmetric or has each
        pair once, with 0 or NaN for no pair. The rest is as for `from_frames`.
        """
        from ixpgame.data.objects.games import read_matrices

        return cls._from_parts(name, *read_matrices(opening, connections, pairs, agents, strict))

    @classmethod
    def _from_parts(cls, name: str, parts: Parts, unit: str, warnings: Sequence[str]) -> Game:
        game = cls.from_arrays(*parts._replace(name=name))
        return replace(game, warnings=tuple(warnings), unit=unit) if warnings or unit else game

    def to_frames(self) -> Frames:
        """The DataFrames `facilities`, `connections` and `pairs`, as a named tuple.

        `Game.from_frames(*game.to_frames())` is the same game, without its name and coordinates.
        """
        from ixpgame.data.objects.conversions import as_frames

        return as_frames(parts_of(self))

    def to_networkx(self) -> Any:
        """The graph of the agents, with each pair's cost as `weight` and each known position as `x` and `y`.

        `graph.graph["facilities"]` and `graph.graph["connections"]` have the other costs as JSON text, which
        `from_networkx` takes. So the graph, and any copy of it, can be saved as GraphML.
        """
        from ixpgame.data.objects.graph_export import as_graph

        return as_graph(parts_of(self))

    def __repr__(self) -> str:
        return f"<Game {self.name!r}: {len(self.agents)} agents, {len(self.facilities)} facilities>"

    def _repr_html_(self) -> str:
        from ixpgame.data.objects.display import as_html

        return as_html(parts_of(self), self.warnings)

    @cached_property
    def layout(self) -> Layout:
        """Who can meet whom, and where. Copies of the game with other costs share it."""
        return Layout(
            len(self.agents), self.connection_agent, self.connection_facility, self.pair_first, self.pair_second
        )

    @cached_property
    def adjacency(self) -> Adjacency:
        """Each agent's connections and partners, as arrays for compiled code."""
        layout = self.layout
        return Adjacency(
            layout.connection_start,
            self.connection_facility,
            self.connection_cost,
            layout.partner_start,
            layout.partner,
            frozen(self.pair_cost[layout.partner_pair]),
        )

    def scaled(self, *, opening: float = 1.0, connections: float = 1.0, pairs: float = 1.0) -> Game:
        """The same game with each kind of cost multiplied. Its assignments are this game's."""
        with np.errstate(over="ignore"):
            return replace(self.rescaled(opening=opening, connections=connections, pairs=pairs))

    def rescaled(self, *, opening: float = 1.0, connections: float = 1.0, pairs: float = 1.0) -> Game:
        """A copy with its costs multiplied, for the algorithms' own use. Unlike `scaled`, it checks no cost's range."""
        factors = {"opening": opening, "connections": connections, "pairs": pairs}
        for kind, factor in factors.items():
            if not (isinstance(factor, float | Real) and 0 <= factor < math.inf):
                raise InputError(f"the factor for {kind} must be a finite number of at least 0, not {factor!r}")
        costs = zip(_COSTS, factors.values(), strict=True)
        return with_costs(self, **{column: getattr(self, column) * abs(float(by)) for column, by in costs if by != 1})

    @cached_property
    def doubled(self) -> Game:
        """The game with twice the pair costs, whose potential is this game's social cost."""
        return with_costs(self, pair_cost=2 * self.pair_cost)

    @cached_property
    def halved(self) -> Game:
        """The game with half the pair costs, whose social cost is this game's potential."""
        return with_costs(self, pair_cost=0.5 * self.pair_cost)

    def empty_assignment(self) -> Assignment:
        """The assignment in which nobody joins anything."""
        return np.zeros(len(self.connection_cost), dtype=np.bool_)

    def memberships(self, assignment: Assignment) -> dict[str, list[str]]:
        """The facilities that each agent joins, by name."""
        joined: dict[str, list[str]] = {agent: [] for agent in self.agents}
        used = np.flatnonzero(assignment)
        for i, k in zip(self.connection_agent[used].tolist(), self.connection_facility[used].tolist(), strict=True):
            joined[self.agents[i]].append(self.facilities[k])
        return joined

    def assignment(self, memberships: Any, *, strict: bool = False) -> Assignment:
        """The assignment for `{agent: [facility, ...]}`, which is the inverse of `memberships`.

        An agent may also have one facility or None, and one that is left out joins nothing. A frame is read as the file
        of an assignment is. With `strict` a warning about it is an error.
        """
        from ixpgame.data.objects.games import read_memberships

        return read_memberships(memberships, parts_of(self), as_numbers(self), strict)

    def connection_names(self, connection: int) -> tuple[str, str]:
        """The agent and the facility of the connection with this index."""
        return self.agents[self.connection_agent[connection]], self.facilities[self.connection_facility[connection]]


def unchecked_game(kind: type[Game] = Game, /, **fields: Any) -> Game:
    """A game from fields that are known to pass its checks, which take longer than a small game's best responses."""
    game = object.__new__(kind)
    game.__setstate__(fields)
    return game


def with_costs(game: Game, **costs: Floats) -> Game:
    """A copy with other columns of costs, which are not checked."""
    copy = object.__new__(type(game))
    vars(copy).update(game.__getstate__(), layout=game.layout)
    copy.__setstate__(costs)
    return copy


def once_per_game(function: Callable[[Game], Result]) -> Callable[[Game], Result]:
    """Keep each result for as long as its game lives. It must not refer to that game, and all callers share it."""
    results: WeakKeyDictionary[Game, Result] = WeakKeyDictionary()

    @wraps(function)
    def remembering(game: Game) -> Result:
        if (result := results.get(game)) is None:
            result = results[game] = function(game)
        return result

    return remembering


def as_numbers(game: Game) -> Mapping[str, str]:
    """The AS number of each agent, as far as an importer has noted them."""
    return game.provenance.asn if game.provenance else {}


def parts_of(game: Game) -> Parts:
    """The game's parts, from which `Game.from_arrays` would make it again."""
    connections = game.connection_agent, game.connection_facility, game.connection_cost
    pairs = game.pair_first, game.pair_second, game.pair_cost
    return Parts(game.agents, game.facilities, game.opening_cost, connections, pairs, game.name, game.positions)
