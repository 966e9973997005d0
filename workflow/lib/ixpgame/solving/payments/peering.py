"""Paid peering: neighbours' payments that stabilise an optimum (Theorems 5.1 and 6.5).

Only a pair whose sole shared facility is this one may pay there. So its total stays within its cost, which the
paper's network does not ensure in multi mode. The proof carries over, as only such pairs are hurt by a departure.
"""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ixpgame.game.costs import meetings
from ixpgame.game.deviations import Incentives
from ixpgame.game.model import Game
from ixpgame.game.states import share_costs, verify
from ixpgame.solving.payments.circulation import Flow, circulate
from ixpgame.solving.payments.screening import needy_coalition
from ixpgame.solving.records import Record
from ixpgame.support.arrays import Floats, Ints, starts, totals
from ixpgame.support.errors import VerificationError
from ixpgame.support.tolerances import VERIFICATION

SCREENING_SIZE = 500
"""Memberships from which it pays to look for coalitions before computing any exact flow."""


@dataclass(frozen=True, eq=False)
class Peering:
    """Verified payments between connections to the same facility, and prices by connection."""

    payer: Ints
    payee: Ints
    amount: Floats
    prices: Floats

    def rows(self, game: Game) -> list[Record]:
        names = game.connection_names
        return [
            {"payer": names(payer)[0], "payee": names(payee)[0], "facility": names(payer)[1], "amount": float(amount)}
            for payer, payee, amount in zip(self.payer, self.payee, self.amount, strict=True)
        ]

    def pair_keys(self, game: Game) -> tuple[Ints, Ints]:
        """A number for each of the game's pairs, in rising order, and the one for each payment's two agents."""
        one, other, agents = game.connection_agent[self.payer], game.connection_agent[self.payee], len(game.agents)
        return game.pair_first * agents + game.pair_second, np.minimum(one, other) * agents + np.maximum(one, other)

    def pair_totals(self, game: Game) -> Floats:
        """What passes between each pair, at all facilities together."""
        keys, wanted = self.pair_keys(game)
        return totals(keys.searchsorted(wanted), self.amount, len(keys))


@dataclass(frozen=True, eq=False)
class Coalition:
    """Members who lower the social cost by leaving these connections together."""

    connections: Ints


def _together(game: Game, coalitions: list[Ints]) -> Coalition:
    """As many as can leave at once: where no two share a member or a pair, their savings add up."""
    graph, affected, chosen = game.adjacency, np.zeros(len(game.agents), dtype=np.bool_), []
    for connections in coalitions:
        agents = game.connection_agent[connections]
        if not affected[agents].any():
            chosen.append(connections)
            affected[agents] = True
            for agent in agents.tolist():
                affected[graph.partner[slice(*graph.partner_start[agent : agent + 2])]] = True
    return Coalition(np.concatenate(chosen))


def paid_peering(
    state: Incentives, flows: dict[bytes, Flow | None] | None = None, report: Callable[[], None] = lambda: None
) -> Peering | Coalition:
    """The least total side payments that make the assignment stable, or a proof that it is no optimum.

    `flows` remembers the facilities already solved, or only screened, for a caller that goes on to similar assignments.
    `report` is called often.
    """
    game, facility = state.game, state.game.connection_facility
    flows = {} if flows is None else flows
    joined = np.flatnonzero(state.assignment)
    joined, member_start = (
        joined[np.argsort(facility[joined], kind="stable")],
        starts(facility[joined], len(game.facilities)),
    )
    if len(short := state.deficits().nonzero()[0]):
        return _together(game, [joined[slice(*member_start[k : k + 2])] for k in short.tolist()])
    value, error = state.values()
    pair, first, second = meetings(game, state.assignment)
    sole = np.flatnonzero((np.bincount(pair)[pair] == 1) & (game.pair_cost[pair] > 0))
    sole = sole[np.argsort(facility[first[sole]], kind="stable")]
    pair, first, second = pair[sole], first[sole], second[sole]
    start, amount = starts(facility[first], len(game.facilities)), np.zeros(len(pair))

    networks, coalitions = [], []
    for needy in np.unique(facility[value < 0]).tolist():
        members, here = joined[slice(*member_start[needy : needy + 2])], slice(*start[needy : needy + 2])
        network = members.searchsorted(first[here]), members.searchsorted(second[here]), game.pair_cost[pair[here]]
        key = hashlib.sha256(b"|".join(part.tobytes() for part in (members, value[members], *network))).digest()
        networks.append((key, members, here, network))
        if key not in flows and len(joined) >= SCREENING_SIZE:
            generous = value[members] + error[members]
            if generous.min() < 0 and len(found := needy_coalition(generous, *network)):
                coalitions.append(members[found])
            else:
                flows[key] = None
    if coalitions:
        return _together(game, coalitions)

    for key, members, here, network in networks:
        report()
        flow = flows.get(key) or circulate(value[members], *network, report)
        if len(flow.coalition):  # perhaps only by rounding error
            flow = circulate(value[members] + error[members], *network, report)
        if len(flow.coalition):
            return Coalition(members[flow.coalition])
        flows[key], amount[here], value[members] = flow, flow.amount, flow.left

    used = amount != 0
    payer, payee = np.where(amount > 0, first, second)[used], np.where(amount > 0, second, first)[used]
    peering = Peering(payer, payee, np.abs(amount[used]), share_costs(game, state.assignment, value, error))
    verify_peering(state, peering)
    return peering


def verify_peering(state: Incentives, peering: Peering) -> None:
    """Raise unless payments pass within facilities, no pair's total exceeds its cost, and the state is stable."""
    game, connections = state.game, len(state.assignment)
    keys, wanted = peering.pair_keys(game)
    if not (
        np.isin(wanted, keys).all()
        and np.array_equal(game.connection_facility[peering.payer], game.connection_facility[peering.payee])
        and (peering.amount >= 0).all()
        and (peering.pair_totals(game) <= game.pair_cost * (1 + VERIFICATION)).all()
    ):
        raise VerificationError(f"game {game.name!r}: a side payment exceeds what its pair may pay")
    received, paid = (totals(end, peering.amount, connections) for end in (peering.payee, peering.payer))
    verify(state, peering.prices, received, paid)
