"""How far one assignment is from another, and what it costs to get there."""

import numpy as np

from ixpgame.analysis.known import Known
from ixpgame.analysis.optimum import bounds_record
from ixpgame.game.costs import social_cost
from ixpgame.game.deviations import Incentives
from ixpgame.game.model import Assignment, Game, Mode
from ixpgame.solving.policy.transition.least import least_payments
from ixpgame.solving.policy.transition.nearest import nearest_tie
from ixpgame.solving.records import Record
from ixpgame.solving.search.incumbent import Bounded


def nearest_best_stable(known: Known, today: Assignment) -> Bounded:
    """The best stable state. Where several tie, it is one near today."""
    found = known.best_stable()
    near = nearest_tie(known.game, known.mode, found.assignment, today)
    cost = social_cost(known.game, near)
    return Bounded(near, cost, min(found.lower_bound, cost), cut_short=found.cut_short)


def transition_record(game: Game, mode: Mode, start: Assignment, end: Assignment | Bounded) -> Record:
    """The JSON of `transition`. An end with bounds is the best stable state."""
    best, target = (bounds_record(end), end.assignment) if isinstance(end, Bounded) else (None, end)
    schedule = least_payments(game, start, target)
    leaves, joins = game.memberships(start & ~target), game.memberships(target & ~start)
    movers = [game.agents[agent] for agent in schedule.movers.tolist()]
    return {
        "mode": mode,
        "total": schedule.total,
        "lower_bound": schedule.lower_bound,
        "proven": schedule.proven,
        "steps": [
            {"agent": agent, "amount": paid, "leaves": leaves[agent], "joins": joins[agent]}
            for agent, paid in zip(movers, schedule.payments.tolist(), strict=True)
        ],
        "anchors": [movers[step] for step in np.flatnonzero(schedule.payments).tolist()],
        "start": _endpoint(game, mode, start),
        "end": _endpoint(game, mode, target),
        "best_stable": best,
        "warnings": list(game.warnings),
    }


def _endpoint(game: Game, mode: Mode, state: Assignment) -> Record:
    stable = Incentives(game, mode, state).is_stable()
    return {"cost": social_cost(game, state), "stable": stable, "assignment": game.memberships(state)}
