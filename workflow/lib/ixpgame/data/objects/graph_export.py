"""A game as a networkx graph that can be saved. Only `to_networkx` imports this."""

import json
from collections.abc import Iterable
from typing import Any

import networkx as nx
import numpy as np

from ixpgame.game.model import Game


class Attributes(dict[str, Any]):
    """Graph files take only text and numbers. Their writers ask for `items`, which gives other values as JSON."""

    def items(self) -> Any:
        texts = {key: _as_text(self[key]) for key in ("facilities", "connections", "pos") if key in self}
        return (dict(self) | texts).items()

    def copy(self) -> "Attributes":
        return Attributes(self)

    def __reduce__(self) -> tuple[Any, ...]:
        return Attributes, (dict(self),)


class Graph(nx.Graph):  # type: ignore[misc]
    graph_attr_dict_factory = node_attr_dict_factory = Attributes


def as_graph(game: Game) -> Graph:
    graph, agents, sites = Graph(name=game.name), game.agents, game.facilities
    graph.graph.update(
        facilities=dict(zip(sites, game.opening_cost.tolist(), strict=True)),
        connections={
            (agents[i], sites[k]): cost
            for i, k, cost in _rows((game.connection_agent, game.connection_facility, game.connection_cost))
        },
    )
    graph.add_nodes_from(agents)
    for agent, place in zip(agents, game.positions.agents.tolist() if game.positions else (), strict=False):
        if not np.isnan(place).any():
            graph.nodes[agent]["pos"] = tuple(place)
    graph.add_weighted_edges_from(
        (agents[i], agents[j], cost) for i, j, cost in _rows((game.pair_first, game.pair_second, game.pair_cost))
    )
    return graph


def _rows(columns: Iterable[Any]) -> Iterable[tuple[Any, ...]]:
    return zip(*(column.tolist() for column in columns), strict=True)


def _as_text(value: Any) -> str:
    if isinstance(value, dict):
        value = [[*key, cost] if isinstance(key, tuple) else [key, cost] for key, cost in value.items()]
    return json.dumps(value, default=lambda array: array.tolist())
