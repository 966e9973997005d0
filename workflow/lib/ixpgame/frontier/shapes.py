"""Random small games of the kinds on which an algorithm or a rule can do badly, and small changes to them."""

from collections.abc import Callable
from dataclasses import replace
from itertools import combinations
from typing import TypeAlias, TypeVar

import numpy as np

from ixpgame.frontier.exact import WholeGame
from ixpgame.frontier.simplify import compact
from ixpgame.game.model import Mode

UNIT = 60
"""A typical cost. Changes of 1 are then fine enough to come close to a tie."""

LARGEST = 100 * UNIT

MOST_CONNECTIONS = {"single": 12, "multi": 9}
"""Of a `market`, which so has at most about a thousand states."""

Shape: TypeAlias = Callable[[Mode, np.random.Generator], WholeGame]
_Row = TypeVar("_Row")


def scattered(mode: Mode, rng: np.random.Generator) -> WholeGame:
    """A few agents with unrelated costs."""
    agents, facilities = int(rng.integers(2, 5)), int(rng.integers(2, 4))
    connections = {
        (agent, facility): int(rng.integers(2 * UNIT)) if rng.random() < 0.7 else 0
        for agent in range(agents)
        for facility in range(facilities)
    }
    pairs = {pair: int(rng.integers(1, UNIT)) for pair in combinations(range(agents), 2)}
    return WholeGame(mode, agents, (0,) * facilities, connections, pairs)


def market(mode: Mode, rng: np.random.Generator) -> WholeGame:
    """Up to six agents and three facilities, with some of the possible connections and pairs, and opening costs."""
    agents, facilities = int(rng.integers(2, 7)), int(rng.integers(1, 4))
    rows = [(agent, facility) for agent in range(agents) for facility in range(facilities)]
    chosen = rng.permutation(len(rows))[: rng.integers(2, min(len(rows), MOST_CONNECTIONS[mode]) + 1)]
    connections = {rows[row]: int(rng.integers(2 * UNIT)) if rng.random() < 0.5 else 0 for row in sorted(chosen)}
    couples = list(combinations(range(agents), 2))
    chosen = rng.permutation(len(couples))[: rng.integers(agents - 1, len(couples) + 1)]
    pairs = {couples[row]: int(rng.integers(1, UNIT)) for row in sorted(chosen)}
    opening = tuple(int(rng.integers(4 * UNIT)) if rng.random() < 0.6 else 0 for _ in range(facilities))
    return compact(WholeGame(mode, agents, opening, connections, pairs))


def labelling(mode: Mode, rng: np.random.Generator) -> WholeGame:
    """Agents that all want each other but can join different facilities, as in multiway cut and in odd cycles."""
    facilities = int(rng.integers(3, 7 if mode == "single" else 5))
    access = _subsets(facilities, facilities - 1, rng)
    cost = 0 if mode == "single" else int(rng.integers(UNIT))
    connections = {(agent, facility): cost for agent, subset in enumerate(access) for facility in subset}
    pairs = dict.fromkeys(combinations(range(len(access)), 2), UNIT)
    return compact(WholeGame(mode, len(access), (0,) * facilities, connections, pairs))


def covering(mode: Mode, rng: np.random.Generator) -> WholeGame:
    """Set cover: each element is two agents that want each other, and each set a facility with an opening cost."""
    facilities = int(rng.integers(3, 7 if mode == "single" else 6))
    access = _subsets(facilities, facilities, rng)
    connections = {(agent, facility): 0 for agent in range(2 * len(access)) for facility in access[agent // 2]}
    pairs = {(2 * element, 2 * element + 1): 2 * UNIT for element in range(len(access))}
    return compact(WholeGame(mode, 2 * len(access), (UNIT,) * facilities, connections, pairs))


def mutated(game: WholeGame, rng: np.random.Generator, *, opening: bool) -> WholeGame:
    """Change one to three costs, or all of one kind, by a step of random size. `opening` allows opening costs."""
    openings, connections, pairs = dict(enumerate(game.opening)), dict(game.connections), dict(game.pairs)
    whole_table = rng.random() < 0.15
    for _ in range(1 if whole_table else rng.integers(1, 4)):
        step = round(UNIT ** rng.random()) * (1 if rng.random() < 0.5 else -1)
        match int(rng.integers(3 if opening else 2)):
            case 0:
                _shift(connections, step, whole_table, rng)
            case 1:
                _shift(pairs, step, whole_table, rng)
            case _:
                _shift(openings, step, whole_table, rng)
    return replace(game, opening=tuple(openings.values()), connections=connections, pairs=pairs)


def _shift(table: dict[_Row, int], step: int, whole_table: bool, rng: np.random.Generator) -> None:
    rows = list(table)
    for row in rows if whole_table else [rows[rng.integers(len(rows))]]:
        table[row] = min(max(table[row] + step, 0), LARGEST)


def _subsets(facilities: int, largest: int, rng: np.random.Generator) -> list[tuple[int, ...]]:
    """Different sets of facilities, all of one size, about as many as there are facilities."""
    subsets = list(combinations(range(facilities), int(rng.integers(2, largest + 1))))
    count = min(len(subsets), int(rng.integers(3, facilities + 3)))
    return [subsets[index] for index in rng.choice(len(subsets), count, replace=False)]
