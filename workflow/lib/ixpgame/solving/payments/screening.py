"""A quick search for a coalition of Theorem 5.1: members of a facility whom no side payments can stabilise."""

import numpy as np

from ixpgame.support.arrays import Floats, Ints

UNITS = 2**29
"""The number of whole units into which all needs together are divided, so that the flow fits 32-bit integers."""


def needy_coalition(value: Floats, first: Ints, second: Ints, capacity: Floats) -> Ints:
    """Find members who lack more than the others may pay them, by one maximum flow.

    Every amount is rounded in favour of a flow. So a coalition is a true one, and finding none proves nothing.
    """
    from scipy.sparse import csgraph, csr_array

    need = -float(value[value < 0].sum())
    if not need:
        return np.zeros(0, dtype=np.int64)
    members, rich, poor = len(value), np.flatnonzero(value > 0), np.flatnonzero(value < 0)
    source, sink = members, members + 1
    offered = np.floor(np.minimum(np.concatenate([capacity, capacity, value[rich]]), need) / need * UNITS) + 2
    wanted = np.maximum(np.floor(-value[poor] / need * UNITS) - 1, 0)
    tail = np.concatenate([first, second, np.full(len(rich), source), poor]).astype(np.int32)
    head = np.concatenate([second, first, rich, np.full(len(poor), sink)]).astype(np.int32)
    network = csr_array((np.concatenate([offered, wanted]).astype(np.int32), (tail, head)), shape=(sink + 1, sink + 1))
    residual = network - csgraph.maximum_flow(network, source, sink).flow
    upstream = csgraph.breadth_first_order((residual > 0).T, sink, return_predecessors=False)
    return np.sort(upstream[upstream < members]).astype(np.int64)
