"""The subsidy of Lemma 5.2.1: the least that a coordinator must pay to stabilise an assignment.

At an optimum its total is the Δ of Theorem 5.3. Payments to agents that join nothing follow the paper's section 3.1.
"""

from dataclasses import dataclass

from ixpgame.game.deviations import Incentives
from ixpgame.game.model import Game
from ixpgame.game.states import share_costs, verify
from ixpgame.solving.records import Record, amount_rows
from ixpgame.solving.search.needs import member_payments, subsidy_needed
from ixpgame.support.arrays import Floats, total

__all__ = ["Subsidy", "least_subsidy", "subsidy_needed"]


@dataclass(frozen=True, eq=False)
class Subsidy:
    """Verified payments and prices, by connection. An agent loses a payment by leaving that facility."""

    total: float
    payments: Floats
    prices: Floats
    idle: Floats
    """The payment to each agent that joins nothing, which it loses by joining. Only single mode has these."""

    def rows(self, game: Game) -> list[Record]:
        """List the payments by name. That to an agent that joins nothing has no facility."""
        idle = [
            {"agent": game.agents[agent], "facility": None, "amount": float(self.idle[agent])}
            for agent in self.idle.nonzero()[0].tolist()
        ]
        return amount_rows(game, self.payments) + idle

    def record(self, game: Game) -> Record:
        return {"total": self.total, "payments": self.rows(game), "prices": amount_rows(game, self.prices)}


def least_subsidy(state: Incentives) -> Subsidy:
    """Pay each member max(0, −Q), which at an optimum is all it takes. The subsidy needed must be finite.

    Elsewhere the members with a positive Q may be unable to cover a facility. All its members then get equal parts
    of the rest, to hand on as prices. In single mode, an agent that joins nothing gets what it would gain by joining.
    """
    value, error = state.values()
    payments, idle = member_payments(state, value, error), state.joining_gain() * (not state.rules.multi)
    prices = share_costs(state.game, state.assignment, value + payments, error)
    verify(state, prices, received=payments, idle=idle)
    return Subsidy(total(payments) + total(idle), payments, prices, idle)
