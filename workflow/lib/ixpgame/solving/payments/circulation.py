"""The flow of Theorem 5.1: one facility's side payments as a minimum-cost flow, in exact integer arithmetic."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ixpgame.support.arrays import Floats, Ints, some

Whole: TypeAlias = NDArray[Any]
"""Integers: Python's own where 64 bits are too few."""

SIMPLEX_PAIRS = 1_000
"""The most pairs for networkx's simplex, which up to this size is done before scipy would be imported."""
ROOM = 2**30 - 1
"""The largest capacity for scipy's maximum flow, which adds two of them in 32 bits."""
REFINEMENT = 20
"""The number of bits by which each maximum flow is finer than the one before."""


@dataclass(frozen=True, eq=False)
class Flow:
    """A flow: what each pair's first member pays its second (negative: the other way), and what each has left.

    If `coalition` is not empty the needs cannot be met: its members lack more than the others may pay them.
    """

    amount: Floats
    left: Floats
    coalition: Ints


def circulate(
    value: Floats, first: Ints, second: Ints, capacity: Floats, report: Callable[[], None] = lambda: None
) -> Flow:
    """Move the least total amount, over pairs of limited capacity, that leaves no member's value negative."""
    # Floats are fractions over powers of two, so the largest denominator is a common one.
    fractions = [number.as_integer_ratio() for number in (*value.tolist(), *capacity.tolist())]
    scale = max(denominator for _, denominator in fractions)
    numbers = [numerator * (scale // denominator) for numerator, denominator in fractions]
    whole = np.array(numbers, dtype=np.int64 if sum(map(abs, numbers)) < 2**62 else object)
    network = _Network(whole[: len(value)], first, second, whole[len(value) :])
    if len(first) <= SIMPLEX_PAIRS:
        direct = _between_partners(network)
        network.send(_by_simplex(network) if direct is None else direct)
    else:
        _by_shortest_paths(network, report)
    amount, left = (np.array([number / scale for number in part.tolist()]) for part in (network.net, network.left))
    return Flow(amount, left, network.coalition())


class _Network:
    """A flow in the making, in integers.

    Arc p runs from pair p's first member to its second, and arc p + (the number of pairs) the other way.
    """

    def __init__(self, left: Whole, first: Ints, second: Ints, capacity: Whole) -> None:
        self.left, self.first, self.second, self.capacity, self.net = left, first, second, capacity, 0 * capacity
        self.tail, self.head = np.concatenate([first, second]), np.concatenate([second, first])

    def send(self, amount: Whole) -> None:
        self.net = self.net + amount
        np.subtract.at(self.left, self.first, amount)
        np.add.at(self.left, self.second, amount)

    def arcs(self) -> tuple[Whole, Ints]:
        """Give each arc's room at its present cost, and that cost: −1 while it undoes a payment, and then 1."""
        sent = np.concatenate([self.net, -self.net])
        return np.where(sent < 0, -sent, np.tile(self.capacity, 2) - sent), np.where(sent < 0, -1, 1)

    def coalition(self) -> Ints:
        """Find the members still in need, and all who could pay them more."""
        inside, size = self.left < 0, 0
        usable = some(inside) and self.arcs()[0] > 0
        while size < np.count_nonzero(inside):
            size = int(np.count_nonzero(inside))
            inside[self.tail[usable & inside[self.head]]] = True
        return np.flatnonzero(inside)


def _between_partners(network: _Network) -> Whole | None:
    """Let each need be met by partners with something left, which no flow can beat. None if a need remains."""
    left, amounts = network.left.tolist(), []
    for one, other, limit in zip(
        network.first.tolist(), network.second.tolist(), network.capacity.tolist(), strict=True
    ):
        amount = max(min(left[one], -left[other], limit), 0) - max(min(left[other], -left[one], limit), 0)
        left[one] -= amount
        left[other] += amount
        amounts.append(amount)
    return np.array(amounts, dtype=network.net.dtype) if min(left) >= 0 else None


def _by_simplex(network: _Network) -> Whole:
    """Find the flow by networkx's network simplex, and return each pair's net amount."""
    import networkx as nx  # slow to import, and not needed by games with a stable optimum

    left, source = network.left.tolist(), len(network.left)
    pairs = list(zip(network.first.tolist(), network.second.tolist(), network.capacity.tolist(), strict=True))
    graph = nx.DiGraph()
    graph.add_node(source, demand=sum(min(amount, 0) for amount in left))
    for member, amount in enumerate(left):
        graph.add_node(member, demand=max(-amount, 0))
        # The source also meets needs directly, at a cost above that of any path, so that a flow always exists.
        graph.add_edge(source, member, capacity=abs(amount), weight=len(left) if amount < 0 else 0)
    for one, other, limit in pairs:
        graph.add_edge(one, other, capacity=limit, weight=1)
        graph.add_edge(other, one, capacity=limit, weight=1)
    flow = nx.network_simplex(graph)[1]
    return np.array([flow[one][other] - flow[other][one] for one, other, _ in pairs], dtype=network.net.dtype)


def _by_shortest_paths(network: _Network, report: Callable[[], None]) -> None:
    """Fill the shortest paths from members with something left until none leads to a need: the primal–dual method.

    scipy's maximum flow has 32 bits, so it runs in ever finer units, each time on what the last has left.
    """
    from scipy.sparse import csgraph, csr_array

    members, tail, head = len(network.left), network.tail, network.head
    height, everyone = np.zeros(members, dtype=np.int64), np.arange(members)
    source, sink, reached = members, members + 1, np.ones(members, dtype=np.bool_)
    ends = np.concatenate([tail, np.full(members, source), everyone]).astype(np.int32)
    tips = np.concatenate([head, everyone, np.full(members, sink)]).astype(np.int32)
    while (network.left > 0).any():
        room, cost = network.arcs()
        usable = (room > 0) & reached[tail]  # who is once out of reach stays so
        reduced = (cost + height[tail] - height[head])[usable] + 0.5 / members  # an arc of length 0 would be none
        lengths = csr_array((reduced, (ends[: len(tail)][usable], tips[: len(tail)][usable])), shape=(members, members))
        distance = csgraph.dijkstra(lengths, indices=np.flatnonzero(network.left > 0), min_only=True)
        reached = np.isfinite(distance)
        if not (need := -int(network.left[reached & (network.left < 0)].sum())):
            return
        height[reached] += distance[reached].astype(np.int64)
        for bits in [*range((need // ROOM).bit_length(), 0, -REFINEMENT), 0]:
            report()
            room, cost = network.arcs()
            shortest = reached[tail] & reached[head] & (cost + height[tail] == height[head])
            limits = np.concatenate([room * shortest, network.left, -network.left])
            limits = np.clip(limits >> bits, 0, ROOM).astype(np.int32)
            graph = csr_array((limits[limits > 0], (ends[limits > 0], tips[limits > 0])), shape=(sink + 1, sink + 1))
            flow = csgraph.maximum_flow(graph, source, sink).flow[network.first, network.second]
            network.send(flow.astype(np.int64).astype(network.net.dtype) << bits)
