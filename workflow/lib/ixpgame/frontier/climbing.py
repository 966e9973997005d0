"""Hill climbing on whole costs, for the goals that have no linear program."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from operator import attrgetter

import numpy as np

from ixpgame.frontier.shapes import Shape, mutated
from ixpgame.frontier.simplify import Score, Scored
from ixpgame.game.model import Mode

ATTEMPTS = 10
"""At most so many games are drawn for each that is to have a score."""
CLIMBERS = 4
DRAWN_SHARE = 0.3
"""This share of the games tried is drawn afresh. The best few of them climb, and then the best of those."""


@dataclass(frozen=True)
class Hill:
    """What to maximise, the shapes to start from, and whether facilities may cost anything."""

    score: Score
    shapes: tuple[Shape, ...]
    opening: bool = True


def climb(hill: Hill, mode: Mode, rng: np.random.Generator, tries: int) -> Scored | None:
    """The best of about `tries` games, or None if none that was drawn has a score."""
    draws = max(CLIMBERS, round(DRAWN_SHARE * tries))
    steps = (tries - draws) // 2
    starts = sorted(islice(_drawn(hill, mode, rng, ATTEMPTS * draws), draws), key=attrgetter("value"), reverse=True)
    climbed = [_ascend(hill, start, rng, steps // CLIMBERS) for start in starts[:CLIMBERS]]
    return _ascend(hill, max(climbed, key=attrgetter("value")), rng, steps) if climbed else None


def _drawn(hill: Hill, mode: Mode, rng: np.random.Generator, attempts: int) -> Iterator[Scored]:
    """Of so many random games, those that have a score."""
    for _ in range(attempts):
        game = hill.shapes[rng.integers(len(hill.shapes))](mode, rng)
        if rng.random() < 0.5:
            game = mutated(game, rng, opening=hill.opening)
        if (value := hill.score(game)) is not None:
            yield Scored(value, game)


def _ascend(hill: Hill, best: Scored, rng: np.random.Generator, steps: int) -> Scored:
    for _ in range(steps):
        candidate = mutated(best.game, rng, opening=hill.opening)
        if (value := hill.score(candidate)) is not None and value >= best.value:  # equal steps cross plateaus
            best = Scored(value, candidate)
    return best
