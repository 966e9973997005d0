"""One state of one game: on its map if it has coordinates, and otherwise as a graph."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

import networkx as nx
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from ixpgame.charts.maps import draw_state
from ixpgame.game.model import Game
from ixpgame.support.geometry import Positions

SPRING_NODES = 200
"""A larger game is drawn in clusters, without its pairs."""


def draw_assignment(game: Game, joined: Mapping[str, Sequence[str]], ax: Axes) -> None:
    """Agents are dots joined to their facilities' squares. A small game's cut pairs are dotted lines."""
    places, small = game.positions, len(game.agents) + len(game.facilities) <= SPRING_NODES
    if places is None or not np.isfinite(np.concatenate([places.agents, places.facilities])).any():
        places = _spring(game, joined) if small else _clusters(game, joined)
    draw_state(replace(game, positions=places), joined, ax)
    if small and not places.geographic:
        sets = [set(joined.get(agent, ())) for agent in game.agents]
        cut = [[i, j] for i, j in zip(game.pair_first, game.pair_second, strict=True) if not sets[i] & sets[j]]
        lines = list(places.agents[np.array(cut, dtype=np.int64).reshape(-1, 2)])
        ax.add_collection(LineCollection(lines, colors="0.6", linewidths=0.5, linestyles=":", zorder=0.5), False)


def _spring(game: Game, joined: Mapping[str, Sequence[str]]) -> Positions:
    """Memberships pull hardest, then pairs. Possible connections keep closed facilities near."""
    agents = len(game.agents)
    graph = nx.empty_graph(agents + len(game.facilities))
    graph.add_edges_from(zip(game.pair_first.tolist(), game.pair_second.tolist(), strict=True), weight=0.3)
    for agent, facility in zip(game.connection_agent.tolist(), game.connection_facility.tolist(), strict=True):
        member = game.facilities[facility] in joined.get(game.agents[agent], ())
        graph.add_edge(agent, agents + facility, weight=1.0 if member else 0.2 / len(game.facilities))
    points = np.array(list(nx.spring_layout(graph, seed=0, iterations=150).values())).reshape(-1, 2)
    return Positions(points[:agents], points[agents:], geographic=False)


def _clusters(game: Game, joined: Mapping[str, Sequence[str]]) -> Positions:
    """Facilities on a ring, the open ones spread evenly inside it. Agents lie around the middle of their facilities."""
    sizes = Counter(facility for facilities in joined.values() for facility in facilities)
    closed = [name for name in game.facilities if name not in sizes]
    sites = {
        name: radius * np.array([math.cos(turn := 2 * math.pi * place / len(names)), math.sin(turn)])
        for names, radius in ((list(sizes), 1.0), (closed, 1.7))
        for place, name in enumerate(names)
    }
    homes = [[sites[name] for name in joined.get(agent, ())] or [np.zeros(2)] for agent in game.agents]
    scatter = np.random.default_rng(0).normal(0, min(0.17, 1.2 / max(len(sizes), 1)), (len(homes), 2))
    agents = np.reshape([np.mean(home, axis=0) for home in homes], (-1, 2)) + scatter
    return Positions(agents, np.reshape([sites[name] for name in game.facilities], (-1, 2)), geographic=False)
