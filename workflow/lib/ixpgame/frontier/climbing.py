"""Hill climbing on whole costs, for the goals that ask how badly an algorithm can do."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from ixpgame.frontier import ratios
from ixpgame.frontier.exact import WholeGame
from ixpgame.frontier.shapes import Shape, covering, labelling, mutated, scattered
from ixpgame.frontier.simplify import Score
from ixpgame.game.model import Mode

CLIMBERS = 4
DRAWN_SHARE = 0.3
"""This share of the games tried is drawn afresh. The best few of them climb, and then the best of those."""


@dataclass(frozen=True)
class Hill:
    """What to maximise, the shapes to start from, and whether facilities may cost anything."""

    score: Score
    shapes: tuple[Shape, ...]
    opening: bool = True


HILLS = {
    "construction": Hill(ratios.construction_ratio, (scattered,)),
    "kleinberg_tardos": Hill(ratios.kleinberg_tardos_ratio, (labelling,), opening=False),
    "kleinberg_tardos_opening": Hill(ratios.kleinberg_tardos_ratio, (covering, covering, labelling)),
    "threshold": Hill(ratios.threshold_ratio, (covering, covering, labelling)),
    "correlated": Hill(ratios.correlated_ratio, (covering, covering, labelling)),
}


def climb(hill: Hill, mode: Mode, rng: np.random.Generator, tries: int) -> tuple[Fraction, WholeGame] | None:
    """The best of about `tries` games with its score, or None if none of them qualifies."""
    drawn = [hill.shapes[rng.integers(len(hill.shapes))](mode, rng) for _ in range(round(DRAWN_SHARE * tries))]
    drawn = [mutated(game, rng, opening=hill.opening) if rng.random() < 0.5 else game for game in drawn]
    scored = [(value, game) for game in drawn if (value := hill.score(game)) is not None]
    if not scored:
        return None
    steps = (tries - len(drawn)) // 2
    starts = sorted(scored, key=lambda entry: -entry[0])[:CLIMBERS]
    climbed = [_ascend(hill, start, rng, steps // CLIMBERS) for start in starts]
    return _ascend(hill, max(climbed, key=lambda entry: entry[0]), rng, steps)


def _ascend(
    hill: Hill, start: tuple[Fraction, WholeGame], rng: np.random.Generator, steps: int
) -> tuple[Fraction, WholeGame]:
    best, game = start
    for _ in range(steps):
        candidate = mutated(game, rng, opening=hill.opening)
        if (value := hill.score(candidate)) is not None and value >= best:  # equal steps cross plateaus
            best, game = value, candidate
    return best, game
