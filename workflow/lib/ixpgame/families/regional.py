"""Regional markets, in which several exchanges open and the large networks join more than one."""

import math
import random
from typing import Annotated

import numpy as np
from annotated_types import Interval

from ixpgame.families.ranges import Count, Price
from ixpgame.families.rounding import rounded
from ixpgame.game.model import Game
from ixpgame.support.geometry import Positions
from ixpgame.support.registry import family

PICKS = 4
"""How many partners each agent draws, with repetition."""
SPREAD = 0.03
"""The standard deviation of an agent's coordinates around its city."""
DECAY = 0.07
"""The distance over which the pull between two agents falls by a factor of e."""
FAME = 0.0015
"""The pull that an agent has at any distance, for each unit of its size."""
PORT, SIDE = 120, 1000
"""What every connection costs, and what it costs more if it is as long as the square's side."""


@family(name="regional", size=lambda agents, facilities: agents * (facilities + PICKS))
def regional_game(
    seed: int,
    agents: Annotated[int, Interval(ge=2, le=100_000)] = 60,
    facilities: Count = 6,
    peering: Price = 2.5,
) -> Game:
    """Facilities are cities in the unit square, and every agent lives near one and can join any.

    The cities' populations follow Zipf's law and the agents' sizes Pareto's. Agents prefer near and large partners.
    All pair costs add up to about 100 × `peering` for each agent. The order of the draws is fixed, since published
    figures refer to these games by their seed.
    """
    draw = random.Random(seed)
    cities = [(draw.random(), draw.random()) for _ in range(facilities)]
    nearest = draw.choices(cities, [1 / rank for rank in range(2, facilities + 2)], k=agents)
    homes = [(x + draw.gauss(0, SPREAD), y + draw.gauss(0, SPREAD)) for x, y in nearest]
    volumes = _volumes(draw, homes, [min(draw.paretovariate(1.3), 60) for _ in homes])
    price = 100 * peering * agents / sum(volumes.values())
    opening = rounded([draw.uniform(10, 30) * agents / facilities for _ in cities])
    fares = [round(draw.uniform(0.8, 1.2) * (PORT + SIDE * math.dist(home, city))) for home in homes for city in cities]
    agent, facility = np.indices((agents, facilities)).reshape(2, -1)
    one, other = np.array(list(volumes)).T
    return Game.from_arrays(
        [f"a{i}" for i in range(agents)],
        [f"f{k}" for k in range(facilities)],
        opening,
        (agent, facility, fares),
        (one, other, rounded([price * volume for volume in volumes.values()], keep_positive=True)),
        positions=Positions(np.array(homes), np.array(cities), geographic=False),
    )


def _volumes(draw: random.Random, homes: list[tuple[float, float]], sizes: list[float]) -> dict[tuple[int, int], float]:
    """The traffic of each pair. Every agent weighs all others, so the time grows with the square of their number."""
    (east, north), size = np.array(homes).T.copy(), np.array(sizes)
    fame, volumes = FAME * size, {}
    for agent, (x, y) in enumerate(homes):
        weight = size * (np.exp(np.sqrt((east - x) ** 2 + (north - y) ** 2) / -DECAY) + fame)
        weight[agent] = 0
        running = weight.cumsum()
        marks = [draw.random() * running[-1] for _ in range(PICKS)]
        for partner in running[:-1].searchsorted(marks, side="right").tolist():
            volume = (sizes[agent] * sizes[partner]) ** 0.25 * draw.lognormvariate(0, 0.6)
            volumes[min(agent, partner), max(agent, partner)] = volume
    return volumes
