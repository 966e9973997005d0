"""Expected costs of the randomised roundings, in closed form, so that no lucky draw passes for a hard game."""

import math
from collections import defaultdict
from functools import cache

from ixpgame.frontier.exact import WholeGame
from ixpgame.game.model import Floats

NEGLIGIBLE = 1e-12


def expected_correlated_cost(game: WholeGame, point: Floats) -> float:
    """Each round draws one threshold for each facility. A share stays below all of them with (1 − share)^rounds."""
    rounds = math.ceil(4 * math.log(10 * game.agents))
    facilities = range(len(game.opening))
    missed = [[(1 - share) ** rounds for share in shares] for shares in _shares(game, point)]
    joining = sum(cost * (1 - missed[agent][facility]) for (agent, facility), cost in game.connections.items())
    opening = sum(game.opening[facility] * (1 - min(row[facility] for row in missed)) for facility in facilities)
    apart = sum(cost * math.prod(map(max, missed[one], missed[other])) for (one, other), cost in game.pairs.items())
    return joining + opening + 2 * apart


def expected_opening_cost(game: WholeGame, point: Floats) -> float:
    """What Kleinberg–Tardos rounding spends on opening, by recursion over the sets of agents that have no label."""
    if not any(game.opening):
        return 0.0
    # Agents with equal shares get their labels together. The last label is for joining nothing.
    kinds = sorted({(*shares, 1 - sum(shares)) for shares in _shares(game, point)})
    phases: dict[tuple[int, int], float] = defaultdict(float)
    for label, shares in enumerate(zip(*kinds, strict=True)):
        below = 0.0
        for level in sorted({share for share in shares if share > NEGLIGIBLE}):
            phases[label, sum(1 << kind for kind, share in enumerate(shares) if share >= level)] += level - below
            below = level

    @cache
    def opened(waiting: int) -> list[float]:
        """For each facility, the chance that one of these kinds of agent ends there."""
        chances, total = [0.0] * len(game.opening), 0.0
        for (label, taken), weight in phases.items():
            if taken & waiting:
                total += weight
                for facility, later in enumerate(opened(waiting & ~taken)):
                    chances[facility] += weight * (1.0 if facility == label else later)
        return [chance / total for chance in chances] if total else chances

    return sum(cost * chance for cost, chance in zip(game.opening, opened((1 << len(kinds)) - 1), strict=True))


def _shares(game: WholeGame, point: Floats) -> list[list[float]]:
    shares = [[0.0] * len(game.opening) for _ in range(game.agents)]
    for (agent, facility), share in zip(sorted(game.connections), point.tolist(), strict=True):
        shares[agent][facility] = share
    return shares
