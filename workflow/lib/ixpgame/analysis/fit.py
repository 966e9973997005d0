"""How well a game explains the memberships that were observed."""

import numpy as np

from ixpgame.game.costs import meetings
from ixpgame.game.model import Assignment, Game
from ixpgame.solving.records import Record
from ixpgame.support.arrays import Floats, totals
from ixpgame.support.tolerances import TIE


def worths(game: Game, assignment: Assignment) -> Floats:
    """For each connection that is in use, the cost of the pairs that its agent meets only there. Otherwise 0."""
    pair, left, right = meetings(game, assignment)
    cost = game.pair_cost[pair] * (np.bincount(pair)[pair] == 1)
    return totals(left, cost, len(assignment)) + totals(right, cost, len(assignment))


def fit(game: Game, today: Assignment, best_stable: Assignment | None = None) -> Record:
    """Counts of today's memberships, and the worth of each. The overlap needs the best stable state."""
    joined = np.flatnonzero(today)
    worth, cost = worths(game, today)[joined], game.connection_cost[joined]
    shared = None if best_stable is None else int((today & best_stable).sum())
    pays = worth >= cost * (1 - TIE)
    rows = zip(map(game.connection_names, joined.tolist()), worth.tolist(), cost.tolist(), pays.tolist(), strict=True)
    return {
        "memberships": len(joined),
        "worth_nothing": int((worth == 0).sum()),
        "paying": int(pays.sum()),
        "best_stable_memberships": None if best_stable is None else int(best_stable.sum()),
        "shared": shared,
        "overlap": shared / len(joined) if shared is not None and len(joined) else None,
        "worths": [
            dict(zip(("agent", "facility", "worth", "cost", "pays"), (*names, *rest), strict=True))
            for names, *rest in rows
        ],
    }
