"""The result of `transition`."""

from ixpgame.api.results.solution import BoundsView, bounded
from ixpgame.api.results.views import Memberships, Result, Rows, View
from ixpgame.support.wording import amount, amounts, counted, names


class PaymentView(View):
    """One agent's move, and what it is paid for it."""

    agent: str
    amount: float
    leaves: list[str]
    joins: list[str]


class EndpointView(View):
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
    steps: Rows[PaymentView]
    """A step for every agent that moves, in order."""
    anchors: list[str]
    """The agents that are paid, in order."""
    start: EndpointView
    end: EndpointView
    best_stable: BoundsView | None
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
