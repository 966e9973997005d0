"""The least change of costs that makes today stable."""

import numpy as np

from ixpgame.game.costs import social_cost
from ixpgame.game.model import Assignment, Game, Mode
from ixpgame.solving.policy.calibration import Conditions, costs_of, least_change
from ixpgame.solving.records import Record
from ixpgame.support.tolerances import PROVEN_GAP


def calibration(game: Game, mode: Mode, today: Assignment) -> tuple[Record, Game]:
    """The JSON of `calibrate`, and the game with the least change."""
    conditions = Conditions(game, mode, today)
    least = least_change(conditions)
    before, after = costs_of(game), costs_of(least.game)
    changes = []
    for c in np.argsort(-np.abs(after - before), kind="stable")[: np.count_nonzero(after != before)].tolist():
        agent, facility = game.connection_names(c) if c < len(today) else (None, game.facilities[c - len(today)])
        changes.append({"agent": agent, "facility": facility, "before": float(before[c]), "after": float(after[c])})
    unexplained = map(game.connection_names, np.flatnonzero(today & (conditions.worth == 0)).tolist())
    result = {
        "mode": mode,
        "change": least.change,
        "lower_bound": least.lower_bound,
        "proven": least.lower_bound >= least.change * (1 - PROVEN_GAP),
        "cost": social_cost(game, today),
        "changes": changes,
        "memberships": int(today.sum()),
        "unexplained": [{"agent": agent, "facility": facility} for agent, facility in unexplained],
        "warnings": list(game.warnings),
    }
    return result, least.game
