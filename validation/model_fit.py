"""Does the model explain the memberships of a dump, with nothing fitted?"""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from public_data import membership_matrix
from scoring import scores

from ixpgame import Game, import_metros, import_peeringdb
from ixpgame.analysis.fit import fit
from ixpgame.families.gravity import with_partners
from ixpgame.game.deviations import Incentives
from ixpgame.game.model import Assignment


def fit_scores(dump: Path) -> Iterator[dict[str, Any]]:
    world, rng = import_peeringdb(dump), np.random.default_rng(0)
    metros = [(market.game, membership_matrix(market)) for market in import_metros(dump).values()]
    several = [(game, today) for game, today in metros if len(game.facilities) > 1]
    groups = {
        "the world": [(world.game, world.game.assignment(world.observed))],
        "all metros": metros,
        "metros with one exchange": [(game, today) for game, today in metros if len(game.facilities) == 1],
        "metros with several": several,
        "the same, shuffled": [(game, rng.permutation(today)) for game, today in several],
        "the same, with every pair": [
            (with_partners(game, len(game.agents)) or game, today) for game, today in several
        ],
    }
    for name, games in groups.items():
        if games:
            rows = [_counts(game, today.ravel()) for game, today in games]
            yield from scores(f"fit: {name}", {key: np.array([row[key] for row in rows]) for key in rows[0]})


def _counts(game: Game, today: Assignment) -> dict[str, tuple[int, int]]:
    found, gain = fit(game, today), Incentives(game, "multi", today).joining_gain()
    return {
        "worth nothing": (found["worth_nothing"], found["memberships"]),
        "worth their cost": (found["paying"], found["memberships"]),
        "networks that would join more": (np.count_nonzero(gain), len(gain)),
    }
