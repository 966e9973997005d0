"""A game as a plain networkx graph. Its attributes are text and numbers, which every graph format can store."""

import json
from collections.abc import Iterable
from typing import Any

import networkx as nx
import numpy as np

from ixpgame.data.objects.conversions import VOUCHED, names_text
from ixpgame.game.parts import Parts


def as_graph(game: Parts) -> nx.Graph:
    agents, sites = game.agents, game.facilities
    graph = nx.Graph(
        name=game.name,
        facilities=json.dumps(list(zip(sites, game.opening.tolist(), strict=True))),
        connections=json.dumps([(agents[i], sites[k], cost) for i, k, cost in _rows(game.connections)]),
    )
    graph.graph[VOUCHED] = names_text(game)
    graph.add_nodes_from(agents)
    if game.positions:
        for agent, (x, y) in zip(agents, game.positions.agents.tolist(), strict=True):
            if not np.isnan([x, y]).any():
                graph.nodes[agent].update(x=x, y=y)
    graph.add_weighted_edges_from((agents[i], agents[j], cost) for i, j, cost in _rows(game.pairs))
    return graph


def _rows(columns: Iterable[Any]) -> Iterable[tuple[Any, ...]]:
    return zip(*(column.tolist() for column in columns), strict=True)
