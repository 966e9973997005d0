"""The costs that explain today: the least change that makes it stable, and draws of others."""

from collections.abc import Iterable
from numbers import Real

import numpy as np

from ixpgame.analysis.case import Case
from ixpgame.game.costs import social_cost
from ixpgame.game.model import Assignment, Game
from ixpgame.solving.policy.calibration import Conditions, costs_of, least_change
from ixpgame.solving.policy.draws import drawn_games
from ixpgame.solving.policy.play import Item, in_time
from ixpgame.solving.records import Record
from ixpgame.support.errors import InputError
from ixpgame.support.tolerances import PROVEN_GAP

MODELLED_SPREAD = 1.0
"""With less, real metros force their costs further from the modelled ones than the spread would have them."""
LARGEST_SPREAD = 5.0


def chosen_spread(game: Game, spread: float | None) -> float:
    if spread is None:
        return MODELLED_SPREAD if game.provenance else 0.0
    if isinstance(spread, bool) or not (isinstance(spread, Real) and 0 <= spread <= LARGEST_SPREAD):
        raise InputError(f"the spread must be a number from 0 to {LARGEST_SPREAD:g}, not {spread!r}")
    return float(spread)


def taken(draws: Iterable[Item], count: int, case: Case, step: str) -> list[Item]:
    """So many draws, or those that the total time allows, with progress."""
    done: list[Item] = []
    case.report(f"draw 1 of {count}, {step}", np.inf)
    for draw in in_time(draws, count, case.limits):
        done.append(draw)
        case.report(f"draw {min(len(done) + 1, count)} of {count}, {step}", np.inf)
    return done


def calibration(case: Case, today: Assignment, spread: float) -> tuple[Record, Game, list[Game]]:
    """The JSON of `calibrate`, the game with the least change, and the drawn games."""
    game, conditions = case.game, Conditions(case.game, case.mode, today)
    least = least_change(conditions)
    drawn = [least.game]
    if spread:
        chain = drawn_games(conditions, least.game, spread, np.random.default_rng(case.entropy))
        drawn = [draw.game for draw in taken(chain, case.draws, case, "costs")]
    before, after = costs_of(game), costs_of(least.game)
    changes = []
    for c in np.argsort(-np.abs(after - before), kind="stable")[: np.count_nonzero(after != before)].tolist():
        agent, facility = game.connection_names(c) if c < len(today) else (None, game.facilities[c - len(today)])
        changes.append({"agent": agent, "facility": facility, "before": float(before[c]), "after": float(after[c])})
    unexplained = map(game.connection_names, np.flatnonzero(today & (conditions.worth == 0)).tolist())
    result = {
        "mode": case.mode,
        "change": least.change,
        "lower_bound": least.lower_bound,
        "proven": least.lower_bound >= least.change * (1 - PROVEN_GAP),
        "cost": social_cost(game, today),
        "changes": changes,
        "memberships": int(today.sum()),
        "unexplained": [{"agent": agent, "facility": facility} for agent, facility in unexplained],
        "spread": spread,
        "draws": len(drawn),
        "cut_short": bool(spread) and len(drawn) < case.draws,
        "warnings": list(game.warnings),
    }
    return result, least.game, drawn
