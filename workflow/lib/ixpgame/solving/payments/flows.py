"""Finds the flows of Theorem 5.1 in all of an assignment's networks, with two shortcuts that only save time.

The assignment of a search that stopped early may lose one coalition after another. So a large one is first screened
for coalitions, which is much quicker than an exact flow, and a network that has not changed is not solved again.
"""

from collections.abc import Callable

import numpy as np

from ixpgame.game.deviations import Incentives
from ixpgame.solving.payments.circulation import Flow, circulate
from ixpgame.solving.payments.coalitions import Coalition
from ixpgame.solving.payments.networks import FacilityNetwork
from ixpgame.solving.payments.screening import needy_coalition
from ixpgame.support.arrays import Ints

SCREENING_SIZE = 500
"""The number of memberships from which screening pays."""


class FlowFinder:
    """Finds flows, and remembers them for similar assignments. It calls `report` often, to show progress."""

    def __init__(self, report: Callable[[], None] = lambda: None) -> None:
        self._report = report
        self._screened: set[bytes] = set()
        self._flows: dict[bytes, Flow] = {}

    def find(self, state: Incentives, networks: list[FacilityNetwork]) -> list[Flow] | Coalition:
        """Find each network's flow of least total that meets all demands, or members whose demands none can meet."""
        if np.count_nonzero(state.assignment) >= SCREENING_SIZE and (groups := self._screen(networks)):
            return Coalition.merged(state.game, groups)
        flows = []
        for network in networks:
            flow = self._exact_flow(network)
            if len(flow.coalition):
                return Coalition(network.members[flow.coalition])
            flows.append(flow)
        return flows

    def _screen(self, networks: list[FacilityNetwork]) -> list[Ints]:
        """List the connections of each coalition that the quick search finds."""
        groups = []
        for network in networks:
            if network.digest in self._screened:
                continue
            needy = needy_coalition(network.supply + network.error, *network.edges)
            if len(needy):
                groups.append(network.members[needy])
            else:
                self._screened.add(network.digest)
        return groups

    def _exact_flow(self, network: FacilityNetwork) -> Flow:
        self._report()
        if network.digest not in self._flows:
            flow = circulate(network.supply, *network.edges, self._report)
            if len(flow.coalition):  # the supplies may fall short by no more than their rounding error
                flow = circulate(network.supply + network.error, *network.edges, self._report)
            self._flows[network.digest] = flow
        return self._flows[network.digest]
