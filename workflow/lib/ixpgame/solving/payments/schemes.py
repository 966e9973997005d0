"""Both payment schemes for the best assignment found, which is improved first if it turns out to be no optimum."""

from dataclasses import dataclass

from ixpgame.game.costs import social_cost
from ixpgame.game.deviations import Incentives
from ixpgame.game.model import Game, Mode
from ixpgame.solving.dynamics import descend
from ixpgame.solving.payments.circulation import Flow
from ixpgame.solving.payments.peering import Peering, paid_peering
from ixpgame.solving.payments.subsidy import Subsidy, least_subsidy
from ixpgame.solving.search.incumbent import Bounded
from ixpgame.support.errors import VerificationError
from ixpgame.support.limits import Limits
from ixpgame.support.tolerances import PROVEN_GAP


@dataclass(frozen=True, eq=False)
class Schemes:
    """`optimum` is what the payments stabilise. It may be cheaper than an unproven one from the search."""

    optimum: Bounded
    subsidy: Subsidy
    peering: Peering
    delta_lower: float
    """With `delta_upper`, bounds on the least Δ over all optima."""

    @property
    def delta_upper(self) -> float:
        """Without a proven optimum: in none does a member need more than half its connection cost."""
        return self.subsidy.total if self.optimum.proven else self.optimum.cost / 2

    @property
    def delta_proven(self) -> bool:
        return self.delta_lower >= self.delta_upper * (1 - PROVEN_GAP)


def stabilise(
    game: Game, mode: Mode, optimum: Bounded, limits: Limits | None = None, delta_lower: float = 0.0
) -> Schemes:
    """Where payments cannot stabilise the assignment, some agents can lower the social cost: let them, and try again.

    `delta_lower` comes from `least_subsidised`. Of the limits only `progress` applies, as half a scheme is of no use.
    """

    def report() -> None:
        if limits is not None and limits.progress is not None:
            limits.progress("payments", optimum.lower_bound, social_cost(game, social.assignment))

    social, state = Incentives(game.doubled, mode, optimum.assignment), Incentives(game, mode, optimum.assignment)
    flows: dict[bytes, Flow | None] = {}
    while True:
        for _ in descend(social):
            report()
        state.adopt(social.assignment)
        outcome = paid_peering(state, flows, report)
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
