"""Games in the unit square, where near agents are likelier partners and connection costs grow with distance."""

import math
import random

import numpy as np

from ixpgame.families.ranges import Agents, Count, Price
from ixpgame.families.rounding import rounded
from ixpgame.game.model import Game
from ixpgame.support.geometry import Positions
from ixpgame.support.registry import family

SIDE = 1000
"""The cost of a connection as long as the square's side."""
PORT = 20
"""What every connection costs besides its length."""


@family(
    name="geometric",
    size=lambda agents, facilities, degree: agents * (facilities + degree // 2),
    ceilings=lambda agents: {"degree": agents - 1},
)
def geometric_game(
    seed: int, agents: Agents = 12, facilities: Count = 3, degree: Count = 4, peering: Price = 0.4
) -> Game:
    """Every agent can join every facility, and has `degree` partners on average.

    Pair costs are log-normal, and an agent's add up to about 1.65 × `peering` sides of the square. The order of the
    draws is fixed, since published optima refer to these games by their seed.
    """
    draw = random.Random(seed)
    homes = [(draw.random(), draw.random()) for _ in range(agents)]
    sites = [(draw.random(), draw.random()) for _ in range(facilities)]
    wanted = min(agents * degree // 2, math.comb(agents, 2))
    pair_cost: dict[tuple[int, int], float] = {}
    while len(pair_cost) < wanted:
        one, other = draw.sample(range(agents), 2)
        if draw.random() < math.exp(-3 * math.dist(homes[one], homes[other])):
            pair_cost[min(one, other), max(one, other)] = SIDE * peering / degree * draw.lognormvariate(0, 1)
    opening = rounded([draw.uniform(10, 40) * agents / facilities for _ in sites])
    lengths = [round(SIDE * math.dist(home, site)) + PORT for home in homes for site in sites]
    ends = np.array(list(pair_cost), dtype=np.int64).reshape(-1, 2)
    agent, facility = np.indices((agents, facilities)).reshape(2, -1)
    return Game.from_arrays(
        [f"a{i + 1}" for i in range(agents)],
        [f"f{k + 1}" for k in range(facilities)],
        opening,
        (agent, facility, lengths),
        (ends[:, 0], ends[:, 1], rounded(list(pair_cost.values()), keep_positive=True)),
        positions=Positions(np.reshape(homes, (-1, 2)), np.reshape(sites, (-1, 2)), geographic=False),
    )
