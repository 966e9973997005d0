"""Paid peering, Theorem 5.1: payments between partners, each within its pair's cost, make an optimum stable.

Theorem 6.5 says the same of multi mode. The source is Anshelevich and Zhu, sections 5.1 and 6.5.
"""

from ixpgame.game.deviations import Incentives
from ixpgame.game.states import share_costs
from ixpgame.solving.payments.coalitions import Coalition
from ixpgame.solving.payments.flows import FlowFinder
from ixpgame.solving.payments.networks import facility_networks, members_of
from ixpgame.solving.payments.side_payments import Peering, verify_peering


def paid_peering(state: Incentives, finder: FlowFinder | None = None) -> Peering | Coalition:
    """Find the side payments of least total that make the assignment stable, or show that it is no optimum.

    Q(i, k) is the most that agent i would pay to stay at facility k. For each facility, the proof has four steps:

    1. The members' Q add up to at least the facility's cost. Otherwise closing it would lower the social cost.
    2. In a network of the members, each supplies its Q, and an edge between partners carries up to their pair cost.
    3. A flow meets every demand, that is, every negative Q. Otherwise some members lack more than the edges to them
       can carry, and the social cost falls if they leave together.
    4. The flow on an edge is that pair's payment. What the members have left pays for the facility.

    The paper's network has two more nodes, the facility f_k and a sink z. Here step 1 stands for its cuts that contain
    f_k, and step 3 for the others. Our prices cover a facility exactly, where the paper's may pay more.

    So an optimum always gets a `Peering`, and a `Coalition` has the members of step 1 or 3 who should leave.
    No agent may gain by only joining, and at an optimum none does.
    """
    game, finder = state.game, finder or FlowFinder()
    value, error = state.values()  # Q, by connection

    short = state.deficits().nonzero()[0]  # step 1
    if len(short):
        return Coalition.merged(game, members_of(state, short))

    networks = facility_networks(state, value, error)  # step 2

    flows = finder.find(state, networks)  # step 3
    if isinstance(flows, Coalition):
        return flows

    left = value.copy()  # step 4
    for network, flow in zip(networks, flows, strict=True):
        left[network.members] = flow.left
    peering = Peering.of(networks, flows, prices=share_costs(game, state.assignment, left, error))
    verify_peering(state, peering)
    return peering
