"""The flow of Theorem 5.1: one facility's side payments as a minimum-cost flow, in exact integer arithmetic."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ixpgame.support.arrays import Floats, Ints, some

Whole: TypeAlias = NDArray[Any]
"""Integers: Python's own where 64 bits are too few."""

FEW_PAIRS = 300
"""Up to this many, filling one path at a time in Python is done before scipy would be imported."""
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
    if len(first) <= FEW_PAIRS:
        network.send(_by_single_paths(network))
    else:
        _by_shortest_paths(network, report)
    amount, left = (np.array([number / scale for number in part.tolist()]) for part in (network.net, network.left))
    return Flow(amount, left, network.coalition())


class _Arc(NamedTuple):
    """One direction of a pair. Its `sign` is 1 from the pair's first member to the second, and else −1."""

    tail: int
    head: int
    pair: int
    sign: int
    limit: int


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


def _by_single_paths(network: _Network) -> Whole:
    """Fill one shortest path after another, from a member with something left to a need. Returns each pair's amount."""
    left, net = network.left.tolist(), [0] * len(network.first)
    pairs = zip(network.first.tolist(), network.second.tolist(), network.capacity.tolist(), strict=True)
    arcs = [
        arc
        for pair, (one, other, limit) in enumerate(pairs)
        for arc in (_Arc(one, other, pair, 1, limit), _Arc(other, one, pair, -1, limit))
    ]

    def fill(path: list[_Arc]) -> None:
        rooms = (-sent if (sent := arc.sign * net[arc.pair]) < 0 else arc.limit - sent for arc in path)
        amount = min(left[path[0].tail], -left[path[-1].head], *rooms)
        left[path[0].tail] -= amount
        left[path[-1].head] += amount
        for arc in path:
            net[arc.pair] += arc.sign * amount

    for arc in arcs:  # no path is shorter than a payment between partners
        if left[arc.tail] > 0 > left[arc.head]:
            fill([arc])
    while min(left) < 0 and (path := _shortest_path(arcs, left, net)):
        fill(path)
    return np.array(net, dtype=network.net.dtype)


def _shortest_path(arcs: list[_Arc], left: list[int], net: list[int]) -> list[_Arc]:
    """By Bellman and Ford's method, as an arc that undoes a payment costs −1. Empty if no need can be reached."""
    distance, changed = [0 if amount > 0 else math.inf for amount in left], True
    last: dict[int, _Arc] = {}
    while changed:
        changed = False
        for arc in arcs:
            tail, head, pair, sign, limit = arc
            sent = sign * net[pair]
            if sent < limit and (length := distance[tail] + (-1 if sent < 0 else 1)) < distance[head]:
                distance[head], last[head], changed = length, arc, True
    path: list[_Arc] = []
    member = min((member for member in last if left[member] < 0), key=distance.__getitem__, default=-1)
    while member in last:
        path.insert(0, last[member])
        member = last[member].tail
    return path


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
