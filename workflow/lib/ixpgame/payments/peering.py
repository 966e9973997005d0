"""Paid peering: neighbours' payments that stabilise an optimum (Theorems 5.1 and 6.5).

Only a pair whose sole shared facility is this one may pay there. So its total stays within its cost, which the
paper's network does not ensure in multi mode. The proof carries over, as only such pairs are hurt by a departure.
"""

from dataclasses import dataclass

import numpy as np

from ixpgame.errors import VerificationError
from ixpgame.game.costs import links
from ixpgame.game.deviations import Incentives
from ixpgame.game.model import Floats, Ints, starts, totals
from ixpgame.game.states import share_costs, verify
from ixpgame.game.tolerances import VERIFICATION
from ixpgame.payments.circulation import Flow, circulate


@dataclass(frozen=True, eq=False)
class Peering:
    """Verified payments between connections to the same facility, and prices by connection."""

    payer: Ints
    payee: Ints
    amount: Floats
    prices: Floats


@dataclass(frozen=True, eq=False)
class Coalition:
    """Members of one facility who lower the social cost by leaving it together."""

    connections: Ints


def paid_peering(state: Incentives, flows: dict[bytes, Flow] | None = None) -> Peering | Coalition:
    """The least total side payments that make the assignment stable, or a proof that it is no optimum.

    `flows` remembers the facilities already solved, for a caller that goes on to similar assignments.
    """
    game, facility = state.game, state.game.connection_facility
    flows = {} if flows is None else flows
    if len(short := state.deficits().nonzero()[0]):
        return Coalition(np.flatnonzero(state.assignment & (facility == short[0])))
    value, error = state.values()
    pair, first, second = links(game, state.assignment)
    sole = np.flatnonzero((np.bincount(pair)[pair] == 1) & (game.pair_cost[pair] > 0))
    sole = sole[np.argsort(facility[first[sole]], kind="stable")]
    pair, first, second = pair[sole], first[sole], second[sole]
    start, amount = starts(facility[first], len(game.facilities)), np.zeros(len(pair))

    for needy in np.unique(facility[value < 0]).tolist():
        members, here = np.flatnonzero(state.assignment & (facility == needy)), slice(*start[needy : needy + 2])
        network = members.searchsorted(first[here]), members.searchsorted(second[here]), game.pair_cost[pair[here]]
        key = b"|".join(part.tobytes() for part in (members, value[members], *network))
        if key not in flows:
            flows[key] = circulate(value[members], *network)
            if len(flows[key].coalition):  # perhaps only by rounding error
                flows[key] = circulate(value[members] + error[members], *network)
        flow = flows[key]
        if len(flow.coalition):
            return Coalition(members[flow.coalition])
        amount[here], value[members] = flow.amount, flow.left

    used = amount != 0
    payer, payee = np.where(amount > 0, first, second)[used], np.where(amount > 0, second, first)[used]
    peering = Peering(payer, payee, np.abs(amount[used]), share_costs(game, state.assignment, value, error))
    verify_peering(state, peering)
    return peering


def verify_peering(state: Incentives, peering: Peering) -> None:
    """Raise unless payments pass within facilities, no pair's total exceeds its cost, and the state is stable."""
    game, agents, connections = state.game, len(state.game.agents), len(state.assignment)
    one, other = game.connection_agent[peering.payer], game.connection_agent[peering.payee]
    keys, wanted = game.pair_first * agents + game.pair_second, np.minimum(one, other) * agents + np.maximum(one, other)
    if not (
        np.isin(wanted, keys).all()
        and np.array_equal(game.connection_facility[peering.payer], game.connection_facility[peering.payee])
        and (peering.amount >= 0).all()
        and (totals(keys.searchsorted(wanted), peering.amount, len(keys)) <= game.pair_cost * (1 + VERIFICATION)).all()
    ):
        raise VerificationError(f"game {game.name!r}: a side payment exceeds what its pair may pay")
    received, paid = (totals(end, peering.amount, connections) for end in (peering.payee, peering.payer))
    verify(state, peering.prices, received, paid)
