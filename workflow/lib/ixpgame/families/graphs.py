"""Games whose pairs are the edges of a random graph. Every agent can join every facility.

Connections cost about `UNIT`. `peering` is the mean agent's total pair cost and `opening` the mean facility's cost,
both in that unit.
"""

from typing import Any

import numpy as np

from ixpgame.families.ranges import Agents, Count, Price, Share
from ixpgame.families.rounding import rounded
from ixpgame.game.model import Game
from ixpgame.support.arrays import Floats
from ixpgame.support.registry import family

UNIT = 1000


@family(
    name="random",
    size=lambda agents, facilities, degree: agents * (facilities + degree // 2),
    ceilings=lambda agents: {"degree": agents - 1},
)
def random_game(
    seed: int,
    agents: Agents = 10,
    facilities: Count = 3,
    *,
    peering: Price = 1.2,
    opening: Price = 0.5,
    degree: Count = 4,
) -> Game:
    """Erdős and Rényi's model, with `degree` partners on average."""
    import networkx as nx

    graph = nx.gnm_random_graph(agents, agents * degree // 2, seed=seed)
    return _with_costs(graph, seed, np.ones((agents, facilities)), peering, opening)


@family(
    name="preferential",
    size=lambda agents, facilities, attachments: agents * (facilities + attachments),
    ceilings=lambda agents: {"attachments": agents // 2},
)
def preferential_game(
    seed: int,
    agents: Agents = 10,
    facilities: Count = 3,
    *,
    peering: Price = 1.2,
    opening: Price = 0.5,
    attachments: Count = 2,
) -> Game:
    """Barabási and Albert's model: each newcomer picks `attachments` partners, and prefers the well connected.

    The first `attachments` agents pick nobody, so past half the agents more attachments would give fewer pairs.
    """
    import networkx as nx

    graph = nx.barabasi_albert_graph(agents, min(attachments, agents - 1), seed=seed)
    return _with_costs(graph, seed, np.ones((agents, facilities)), peering, opening)


def _planted_size(agents: int, facilities: int, inside: float, outside: float) -> int:
    return round(agents * (facilities + agents * (inside / facilities + outside) / 2))


@family(name="planted", size=_planted_size)
def planted_game(
    seed: int,
    agents: Agents = 10,
    facilities: Count = 3,
    *,
    peering: Price = 1.2,
    opening: Price = 0.5,
    inside: Share = 0.8,
    outside: Share = 0.15,
) -> Game:
    """A community for each facility, whose members join it at half the cost.

    Two agents are partners with probability `inside` in a community, and `outside` across two.
    """
    import networkx as nx

    community = np.arange(agents) * facilities // agents
    at_home = community[:, None] == np.arange(facilities)
    chances = np.where(np.eye(facilities), inside, outside)
    chances[1 - chances == 1] = 0  # networkx divides by log(1 - chance)
    graph = nx.stochastic_block_model(at_home.sum(axis=0).tolist(), chances.tolist(), seed=seed)
    return _with_costs(graph, seed, np.where(at_home, 0.5, 1.0), peering, opening)


def _with_costs(graph: Any, seed: int, discount: Floats, peering: float, opening: float) -> Game:
    rng, (agents, facilities) = np.random.default_rng(seed), discount.shape
    connection = np.round(UNIT * discount * rng.uniform(0.25, 1.75, discount.shape))
    opening_cost = rounded(UNIT * opening * rng.uniform(0.5, 1.5, facilities))
    ends = np.array(sorted(graph.edges), dtype=np.int64).reshape(-1, 2)
    weight = rng.lognormal(0, 0.5, len(ends))
    pair_cost = rounded(UNIT * peering * agents / 2 * weight / (weight.sum() or 1))
    agent, facility = np.indices(discount.shape).reshape(2, -1)
    return Game.from_arrays(
        [f"a{i + 1}" for i in range(agents)],
        [f"f{k + 1}" for k in range(facilities)],
        opening_cost,
        (agent, facility, connection.ravel()),
        (ends[:, 0], ends[:, 1], pair_cost),
    )
