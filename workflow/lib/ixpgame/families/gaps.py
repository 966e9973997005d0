"""Games whose linear program is usually fractional, so that rounding it loses something.

`noise` spreads each cost uniformly by that share, up or down.
"""

import random
from collections.abc import Callable, Mapping
from itertools import combinations
from typing import Annotated, Any

from annotated_types import Interval

from ixpgame.families.named_costs import game_of_costs
from ixpgame.families.ranges import Agents, Count, Price, Share
from ixpgame.families.rounding import rounded
from ixpgame.game.model import Game
from ixpgame.support.registry import family

UNIT = 1000


def _pricing(draw: random.Random, noise: float) -> Callable[[float], float]:
    return lambda units: UNIT * units * draw.uniform(1 - noise, 1 + noise)


def _rounded_game(*tables: Mapping[Any, float]) -> Game:
    """The game of these facilities, connections and pairs."""
    return game_of_costs(*(dict(zip(table, rounded(list(table.values())), strict=True)) for table in tables))


@family(
    name="set_cover",
    size=lambda elements, choices: elements * (2 * choices + 1),
    ceilings=lambda sets: {"choices": sets},
)
def set_cover_game(
    seed: int, elements: Agents = 10, sets: Count = 6, choices: Count = 2, peering: Price = 0.8, noise: Share = 0.2
) -> Game:
    """An element is two partners, who can meet only at the `choices` sets that contain it.

    A set costs one unit to open and nothing to join, and the partners' pair cost is `peering` units.
    """
    draw = random.Random(seed)
    price, names = _pricing(draw, noise), [f"set{k + 1}" for k in range(sets)]
    twins = [(f"element{e + 1}", f"twin{e + 1}") for e in range(elements)]
    possible = [draw.sample(names, min(choices, sets)) for _ in twins]
    return _rounded_game(
        {name: price(1) for name in names},
        {(agent, name): 0 for pair, sites in zip(twins, possible, strict=True) for agent in pair for name in sites},
        {pair: price(peering) for pair in twins},
    )


@family(name="frustrated", size=lambda length: 6 * length)
def frustrated_game(
    seed: int, length: Annotated[int, Interval(ge=3, le=100_000)] = 5, connection: Price = 1.6, noise: Share = 0.1
) -> Game:
    """A ring of free facilities, with an agent between each two that joins either for `connection` units.

    The agent has a pair cost of one unit with the residents of both its facilities, and of half a unit with the two
    agents beside it. On a ring of odd length the agents cannot all pair off.
    """
    price = _pricing(random.Random(seed), noise)
    connections: dict[tuple[str, str], float] = {}
    pairs: dict[tuple[str, str], float] = {}
    for here in range(1, length + 1):
        there = here % length + 1
        connections[f"resident{here}", f"f{here}"] = 0
        pairs[f"a{here}", f"a{there}"] = price(0.5)
        for site in (here, there):
            connections[f"a{here}", f"f{site}"] = price(connection)
            pairs[f"a{here}", f"resident{site}"] = price(1)
    return _rounded_game({f"f{k}": 0 for k in range(1, length + 1)}, connections, pairs)


@family(name="multiway_cut", size=lambda terminals: terminals**3)
def multiway_cut_game(seed: int, terminals: Annotated[int, Interval(ge=2, le=100)] = 4, noise: Share = 0.1) -> Game:
    """Freund and Karloff's multiway-cut instance, with a node between each two terminals.

    Each terminal has a free facility of its own, and the nodes join any for free. In single mode the optimum is then
    the least cut that parts the terminals. In multi mode it is 0, as the nodes join everything.
    """
    price, sites = _pricing(random.Random(seed), noise), range(1, terminals + 1)
    nodes = {f"n{i}-{j}": (i, j) for i, j in combinations(sites, 2)}
    connections = {(f"t{k}", f"f{k}"): 0 for k in sites} | {(node, f"f{k}"): 0 for node in nodes for k in sites}
    pairs = {(node, f"t{k}"): price(1) for node, ends in nodes.items() for k in ends}
    for one, other in combinations(nodes, 2):
        if set(nodes[one]) & set(nodes[other]):
            pairs[one, other] = price(3 / (2 * terminals))
    return _rounded_game({f"f{k}": 0 for k in sites}, connections, pairs)
