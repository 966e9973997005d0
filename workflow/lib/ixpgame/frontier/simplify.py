"""Take from a game all that its figure does not need."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from math import gcd
from typing import TypeAlias

from ixpgame.frontier.exact import WholeGame

Score: TypeAlias = Callable[[WholeGame], Fraction | None]
"""Higher is more extreme. None means that the game does not qualify."""


def simplified(game: WholeGame, score: Score, *, rows: bool = True) -> WholeGame:
    """Drop agents, facilities, single `rows` and a common factor of the costs, wherever the score does not fall."""
    best = score(game)
    place = 0
    reductions = list(_reductions(game, rows))
    while best is not None and place < len(reductions):
        candidate = compact(reductions[place])
        if candidate.connections and (value := score(candidate)) is not None and value >= best:
            game, best = candidate, value
            reductions = list(_reductions(game, rows))
        else:
            place += 1
    return game


def compact(game: WholeGame) -> WholeGame:
    """Number the agents and facilities that appear in a row from 0, and forget the others."""
    present = {agent for agent, _ in game.connections} | {agent for pair in game.pairs for agent in pair}
    agents = {old: new for new, old in enumerate(sorted(present))}
    facilities = {old: new for new, old in enumerate(sorted({facility for _, facility in game.connections}))}
    return WholeGame(
        game.mode,
        len(agents),
        tuple(game.opening[facility] for facility in facilities),
        {(agents[agent], facilities[facility]): cost for (agent, facility), cost in game.connections.items()},
        {(agents[agent], agents[other]): cost for (agent, other), cost in game.pairs.items()},
    )


def _reductions(game: WholeGame, rows: bool) -> Iterator[WholeGame]:
    connections, pairs = game.connections.items(), game.pairs.items()
    for facility in range(len(game.opening)):
        yield replace(game, connections={row: cost for row, cost in connections if row[1] != facility})
    for agent in range(game.agents):
        yield replace(
            game,
            connections={row: cost for row, cost in connections if row[0] != agent},
            pairs={row: cost for row, cost in pairs if agent not in row},
        )
    if rows:
        for dropped in game.connections:
            yield replace(game, connections={row: cost for row, cost in connections if row != dropped})
        for dropped in game.pairs:
            yield replace(game, pairs={row: cost for row, cost in pairs if row != dropped})
    if (factor := gcd(*game.opening, *game.connections.values(), *game.pairs.values())) > 1:
        yield replace(
            game,
            opening=tuple(cost // factor for cost in game.opening),
            connections={row: cost // factor for row, cost in connections},
            pairs={row: cost // factor for row, cost in pairs},
        )
