"""Games made from a measured traffic matrix."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from ixpgame.families.rounding import rounded
from ixpgame.game.model import Game
from ixpgame.support.arrays import Floats, totals
from ixpgame.support.errors import InputError
from ixpgame.support.geometry import Positions, distances

MEAN_TRANSPORT = 1000
"""What the mean distance from a node to an exchange costs."""


@dataclass(frozen=True, eq=False)
class Network:
    """Nodes, their positions, and demands as (source index, target index, volume)."""

    name: str
    nodes: Sequence[str]
    positions: Floats
    geographic: bool
    demands: Iterable[tuple[int, int, float]]


def traffic_game(network: Network, *, exchanges: int, transit_price: float, opening: float, port: float) -> Game:
    """Every node is an agent, and the busiest nodes are the candidate exchanges.

    A connection costs its distance plus `port` times the mean distance. The other two prices are multiples of the
    mean connection cost: `opening` is an exchange's cost, and `transit_price` the mean agent's total pair cost.
    A pair's traffic is the sum of the directions that are listed.
    """
    traffic: dict[tuple[int, int], float] = {}
    for source, target, volume in network.demands:
        if source != target and volume > 0:
            pair = (min(source, target), max(source, target))
            traffic[pair] = traffic.get(pair, 0.0) + volume
    if not traffic:
        raise InputError(f"{network.name}: there is no traffic between any two nodes")
    count = len(network.nodes)
    first, second = np.array(list(traffic)).T
    volumes = np.array(list(traffic.values()))
    load = totals(first, volumes, count) + totals(second, volumes, count)
    sites = np.argsort(-load, kind="stable")[:exchanges]

    distance = distances(network.positions, network.positions[sites], geographic=network.geographic)
    if not distance.any():
        raise InputError(f"{network.name}: all nodes have the same coordinates")
    connection = np.round(MEAN_TRANSPORT * (distance / distance.mean() + port))
    agent, facility = np.indices(connection.shape)
    return Game.from_arrays(
        network.nodes,
        [network.nodes[site] for site in sites],
        rounded(np.full(len(sites), opening * connection.mean())),
        (agent.ravel(), facility.ravel(), connection.ravel()),
        (first, second, rounded(volumes * transit_price * connection.mean() / load.mean())),
        network.name,
        Positions(network.positions, network.positions[sites], network.geographic),
    )
