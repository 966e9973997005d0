"""Take from a game all that its figure does not need."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from math import gcd
from typing import NamedTuple, TypeAlias

from ixpgame.frontier.exact import WholeGame

Score: TypeAlias = Callable[[WholeGame], Fraction | None]
"""Higher is more extreme. None means that the game does not qualify."""

ALLOWED_LOSS = Fraction(1, 2000)
"""How much of its score a game may give up, in all, to become simpler, where scores are near 1."""

DIVISORS = (60, 30, 20, 12, 10, 6, 5, 4, 3, 2)


class Scored(NamedTuple):
    value: Fraction
    game: WholeGame


def simplified(start: Scored, score: Score, *, finely: bool = True, loss: Fraction = ALLOWED_LOSS) -> Scored:
    """Drop facilities and agents for as long as the score allows. `finely` also drops rows and shrinks costs."""
    best, floor = start, start.value - loss
    for changes in (_without_nodes, _without_rows, _without_nodes, _cheaper) if finely else (_without_nodes,):
        place, candidates = 0, list(changes(best.game))
        while place < len(candidates):
            candidate = compact(candidates[place])
            if candidate.connections and (value := score(candidate)) is not None and value >= floor:
                best, candidates = Scored(value, candidate), list(changes(candidate))
            else:
                place += 1
    return best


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


def _without_nodes(game: WholeGame) -> Iterator[WholeGame]:
    """A facility takes with it the agents that can join no other."""
    for facility in range(len(game.opening)):
        connections = {row: cost for row, cost in game.connections.items() if row[1] != facility}
        yield _among(replace(game, connections=connections), {agent for agent, _ in connections})
    for agent in range(game.agents):
        yield _among(game, set(range(game.agents)) - {agent})
    for pair in game.pairs:
        yield _among(game, set(range(game.agents)) - set(pair))


def _among(game: WholeGame, agents: set[int]) -> WholeGame:
    connections = {row: cost for row, cost in game.connections.items() if row[0] in agents}
    pairs = {row: cost for row, cost in game.pairs.items() if agents.issuperset(row)}
    return replace(game, connections=connections, pairs=pairs)


def _without_rows(game: WholeGame) -> Iterator[WholeGame]:
    for dropped in game.connections:
        yield replace(game, connections={row: cost for row, cost in game.connections.items() if row != dropped})
    for dropped in game.pairs:
        yield replace(game, pairs={row: cost for row, cost in game.pairs.items() if row != dropped})


def _cheaper(game: WholeGame) -> Iterator[WholeGame]:
    """One connection made free, or all costs divided and rounded."""
    for row, cost in game.connections.items():
        if cost:
            yield replace(game, connections={**game.connections, row: 0})
    costs = [*game.opening, *game.connections.values(), *game.pairs.values()]
    for divisor in (gcd(*costs), *DIVISORS):
        if 1 < divisor <= max(costs):
            yield replace(
                game,
                opening=tuple(round(cost / divisor) for cost in game.opening),
                connections={row: round(cost / divisor) for row, cost in game.connections.items()},
                pairs={row: round(cost / divisor) for row, cost in game.pairs.items()},
            )
