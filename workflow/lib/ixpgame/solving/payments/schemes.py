"""Paid peering (Theorem 5.1) and the subsidy (Lemma 5.2.1) for the best assignment found.

The theorems are about an optimum. An assignment that turns out to be none is improved first.
"""

from dataclasses import dataclass

from ixpgame.game.costs import social_cost
from ixpgame.game.deviations import Incentives
from ixpgame.game.model import Game, Mode
from ixpgame.solving.dynamics import descend
from ixpgame.solving.payments.flows import FlowFinder
from ixpgame.solving.payments.peering import paid_peering
from ixpgame.solving.payments.side_payments import Peering
from ixpgame.solving.payments.subsidy import Subsidy, least_subsidy
from ixpgame.solving.search.incumbent import Bounded
from ixpgame.support.errors import VerificationError
from ixpgame.support.limits import Limits
from ixpgame.support.tolerances import PROVEN_GAP


@dataclass(frozen=True, eq=False)
class Schemes:
    """The subsidy and the paid peering of one assignment. Each stabilises it without the other."""

    optimum: Bounded
    """The assignment that they stabilise. It may be cheaper than an unproven one from the search."""
    subsidy: Subsidy
    peering: Peering
    delta_lower: float
    """A lower bound on the least Δ over all optima."""

    @property
    def delta_upper(self) -> float:
        """An upper bound on the least Δ. In no optimum does a member need more than half its connection cost."""
        return self.subsidy.total if self.optimum.proven else self.optimum.cost / 2

    @property
    def delta_proven(self) -> bool:
        """Whether the bounds on the least Δ meet."""
        return self.delta_lower >= self.delta_upper * (1 - PROVEN_GAP)


def stabilise(
    game: Game, mode: Mode, optimum: Bounded, limits: Limits | None = None, delta_lower: float = 0.0
) -> Schemes:
    """Find both payment schemes for the best assignment found.

    Where they cannot stabilise it, an agent or a coalition can lower the social cost. It moves, and we try again.
    `delta_lower` comes from `least_subsidised`. Of the limits only `progress` applies, as half a scheme is of no use.
    """

    def report() -> None:
        if limits is not None and limits.progress is not None:
            limits.progress("payments", optimum.lower_bound, social_cost(game, social.assignment))

    social = Incentives(game.doubled, mode, optimum.assignment)  # its deviations lower the social cost of `game`
    state, finder = Incentives(game, mode, optimum.assignment), FlowFinder(report)
    while True:
        for _ in descend(social):
            report()
        state.adopt(social.assignment)
        outcome = paid_peering(state, finder)
        if isinstance(outcome, Peering):
            break
        state.evacuate(outcome.connections)
        social.adopt(state.assignment)
    cost = social_cost(game, state.assignment)
    if cost < optimum.lower_bound * (1 - PROVEN_GAP):
        raise VerificationError(
            f"game {game.name!r}: payments need an assignment of cost {cost}, below the bound {optimum.lower_bound}"
        )
    paid = Bounded(state.assignment, cost, min(optimum.lower_bound, cost), cut_short=optimum.cut_short)
    subsidy = least_subsidy(state)
    return Schemes(paid, subsidy, outcome, min(delta_lower, subsidy.total))
