"""The side payments of Theorem 5.1 as a result, and their check against the definition of stability."""

from dataclasses import dataclass

import numpy as np

from ixpgame.game.deviations import Incentives
from ixpgame.game.model import Game
from ixpgame.game.states import verify
from ixpgame.solving.payments.circulation import Flow
from ixpgame.solving.payments.networks import FacilityNetwork
from ixpgame.solving.records import Record
from ixpgame.support.arrays import Floats, Ints, totals
from ixpgame.support.errors import VerificationError
from ixpgame.support.tolerances import VERIFICATION


@dataclass(frozen=True, eq=False)
class Peering:
    """Verified payments between connections to the same facility, and prices by connection."""

    payer: Ints
    payee: Ints
    amount: Floats
    prices: Floats

    @classmethod
    def of(cls, networks: list[FacilityNetwork], flows: list[Flow], prices: Floats) -> "Peering":
        """Read the payments off the flows: one for each edge that carries something, in the direction that it does."""
        first = np.concatenate([np.zeros(0, np.int64), *(one.members[one.edges.first] for one in networks)])
        second = np.concatenate([np.zeros(0, np.int64), *(one.members[one.edges.second] for one in networks)])
        amount = np.concatenate([np.zeros(0), *(flow.amount for flow in flows)])
        payer, payee = np.where(amount > 0, first, second), np.where(amount > 0, second, first)
        used = amount != 0
        return cls(payer[used], payee[used], np.abs(amount[used]), prices)

    def rows(self, game: Game) -> list[Record]:
        """List the payments, with the names of their agents and facility."""
        agent, facility = game.connection_agent, game.connection_facility
        columns = (agent[self.payer], agent[self.payee], facility[self.payer], self.amount)
        return [
            {"payer": game.agents[payer], "payee": game.agents[payee], "facility": game.facilities[k], "amount": amount}
            for payer, payee, k, amount in zip(*(column.tolist() for column in columns), strict=True)
        ]

    def pair_keys(self, game: Game) -> tuple[Ints, Ints]:
        """Number the game's pairs in rising order, and give each payment the number of its two agents."""
        one, other, agents = game.connection_agent[self.payer], game.connection_agent[self.payee], len(game.agents)
        return game.pair_first * agents + game.pair_second, np.minimum(one, other) * agents + np.maximum(one, other)

    def pair_totals(self, game: Game) -> Floats:
        """Add up what passes between each pair, at all facilities together."""
        keys, wanted = self.pair_keys(game)
        return totals(keys.searchsorted(wanted), self.amount, len(keys))


def verify_peering(state: Incentives, peering: Peering) -> None:
    """Raise unless payments pass within facilities, no pair's total exceeds its cost, and the state is stable."""
    game, connections = state.game, len(state.assignment)
    keys, wanted = peering.pair_keys(game)
    if len(wanted) and not (
        (keys.searchsorted(wanted) < keys.searchsorted(wanted, side="right")).all()
        and (game.connection_facility[peering.payer] == game.connection_facility[peering.payee]).all()
        and (peering.amount >= 0).all()
        and (peering.pair_totals(game) <= game.pair_cost * (1 + VERIFICATION)).all()
    ):
        raise VerificationError(f"game {game.name!r}: a side payment exceeds what its pair may pay")
    received, paid = (totals(end, peering.amount, connections) for end in (peering.payee, peering.payer))
    verify(state, peering.prices, received, paid)
