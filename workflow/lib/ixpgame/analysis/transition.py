"""How far one assignment is from another, and what it costs to get there."""

import numpy as np

from ixpgame.analysis.case import Case
from ixpgame.analysis.optimum import bounds_record
from ixpgame.analysis.results import Bounds, bounded
from ixpgame.analysis.stable_states import best_stable
from ixpgame.analysis.views import Memberships, Result, Rows, View
from ixpgame.game.costs import social_cost
from ixpgame.game.deviations import Incentives
from ixpgame.game.model import Assignment, Game, Mode
from ixpgame.solving.policy.transition.least import least_payments
from ixpgame.solving.policy.transition.nearest import nearest_tie
from ixpgame.solving.records import Record
from ixpgame.solving.search.incumbent import Bounded
from ixpgame.support.wording import amount, amounts, counted, names


class Payment(View):
    """One agent's move, and what it is paid for it."""

    agent: str
    amount: float
    leaves: list[str]
    joins: list[str]


class Endpoint(View):
    """Where a move starts or ends. `cost` is the social cost, and `stable` says whether some prices make it stable."""

    cost: float
    stable: bool
    assignment: Memberships


class Transition(Result):
    """What `transition` returns."""

    mode: str
    total: float
    """The sum of the payments in `steps`."""
    lower_bound: float
    """No order needs less."""
    proven: bool
    steps: Rows[Payment]
    """A step for every agent that moves, in order."""
    anchors: list[str]
    """The agents that are paid, in order."""
    start: Endpoint
    end: Endpoint
    best_stable: Bounds | None
    """The bounds of the search, if the end is the best stable state."""

    def figures(self) -> list[tuple[str, str]]:
        start, end, best = self["start"], self["end"], self["best_stable"]
        states = [f"{amount(at['cost'])} ({'stable' if at['stable'] else 'not stable'})" for at in (start, end)]
        proof = "proven" if self.proven else "not proven; the order found pays the larger"
        return [
            ("Cost at the start", states[0]),
            ("Best stable state", bounded(best)) if best else ("Cost at the end", states[1]),
            ("Movers", f"{len(self['steps']):,} of {counted(len(start['assignment']), 'agent')}"),
            ("Cost of the move", f"{amounts(self.lower_bound, self.total)}, paid once ({proof})"),
            ("Anchors", names(self.anchors, 4) or "none"),
        ]


def nearest_best_stable(case: Case, today: Assignment) -> Bounded:
    """The best stable state. Where several tie, it is one near today."""
    found = best_stable(case)
    near = nearest_tie(case.game, case.mode, found.assignment, today)
    cost = social_cost(case.game, near)
    return Bounded(near, cost, min(found.lower_bound, cost), cut_short=found.cut_short)


def transition_result(game: Game, mode: Mode, start: Assignment, end: Assignment | Bounded) -> Transition:
    best, target = (bounds_record(end), end.assignment) if isinstance(end, Bounded) else (None, end)
    schedule = least_payments(game, start, target)
    leaves, joins = game.memberships(start & ~target), game.memberships(target & ~start)
    movers = [game.agents[agent] for agent in schedule.movers.tolist()]
    return Transition(
        mode=mode,
        total=schedule.total,
        lower_bound=schedule.lower_bound,
        proven=schedule.proven,
        steps=[
            {"agent": agent, "amount": paid, "leaves": leaves[agent], "joins": joins[agent]}
            for agent, paid in zip(movers, schedule.payments.tolist(), strict=True)
        ],
        anchors=[movers[step] for step in np.flatnonzero(schedule.payments).tolist()],
        start=_endpoint(game, mode, start),
        end=_endpoint(game, mode, target),
        best_stable=best,
        warnings=list(game.warnings),
    )


def _endpoint(game: Game, mode: Mode, state: Assignment) -> Record:
    stable = Incentives(game, mode, state).is_stable()
    return {"cost": social_cost(game, state), "stable": stable, "assignment": game.memberships(state)}
