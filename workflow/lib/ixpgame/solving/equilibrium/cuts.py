"""Rows that every stable assignment meets and a given fractional point does not.

Each separator fills `out` and returns how many rows it wrote. With a budget the rows allow for payments.
"""

from typing import NamedTuple

import numpy as np

from ixpgame.solving.equilibrium.knapsacks import Event, Items, add_item, close, cover_cut, put
from ixpgame.solving.search.meeting_graph import MeetingGraph
from ixpgame.solving.search.rows import Rows
from ixpgame.support.arrays import Floats
from ixpgame.support.kernels import kernel
from ixpgame.support.tolerances import CUT_DISTANCE, CUT_PRESENCE, VERIFICATION

HUB_WORK = 100_000
"""Connections times sides, from which an agent's swaps are not looked at. Such a hub seldom wants to move."""


class Terms(NamedTuple):
    """Where the columns begin that say if a pair meets solely at a meeting, and those of payments, or else -1."""

    sole: int
    paid: int
    budget: float
    staying: Floats
    """By connection: at most what a member saves by leaving it, partners aside. A posted price adds to its cost."""
    joining: Floats
    """At least what a newcomer pays for it."""


@kernel(inline=True)
def _joined(terms: Terms, connection: int) -> Event:
    return Event(connection, 0, terms.paid + connection if terms.paid >= 0 else -1, terms.budget)


@kernel(allocates=False)
def staying_cuts(graph: MeetingGraph, terms: Terms, items: Items, point: Floats, out: Rows) -> int:
    """The partners that a member meets solely at a connection are worth its cost."""
    rows = 0
    for s in range(len(graph.cost)):
        if point[s] > CUT_PRESENCE:
            size = 0
            for side in range(graph.side_start[s], graph.side_start[s + 1]):
                sole = terms.sole + graph.side_meeting[side]
                size = add_item(items, size, graph.side_weight[side], point[sole] / point[s], sole, 0, -1)
            rows = cover_cut(graph, items, size, terms.staying[s], _joined(terms, s), point, out, rows)
    return rows


@kernel(allocates=False, brief=True)
def moving_cuts(graph: MeetingGraph, terms: Terms, items: Items, point: Floats, out: Rows) -> int:
    """Single mode: an agent's surplus elsewhere is at least what moving to the target would save it."""
    count, rows = len(graph.cost), 0
    for agent in range(len(graph.connection_start) - 1):
        for target in range(graph.connection_start[agent], graph.connection_start[agent + 1]):
            away, lure = 1 - point[target], -terms.joining[target]
            for side in range(graph.side_start[target], graph.side_start[target + 1]):
                lure += graph.side_weight[side] * (
                    point[graph.side_partner[side]] - point[count + graph.side_meeting[side]] > CUT_PRESENCE
                )
            if lure <= 0 or away < CUT_PRESENCE:
                continue
            best, best_level, best_lure = 0.0, 0.0, 0.0
            for trial in range(4):  # count on the partners that are there, without the agent, at least this often
                level, lure, saving = max(CUT_PRESENCE, away * trial / 4), -terms.joining[target], 0.0
                for stage in range(2):
                    for side in range(graph.side_start[target], graph.side_start[target + 1]):
                        there = point[graph.side_partner[side]] - point[count + graph.side_meeting[side]]
                        if there > level and stage == 0:
                            lure += graph.side_weight[side]
                        elif there > level:
                            saving -= min(graph.side_weight[side], lure) * (away - there)
                if lure > 0 and saving + lure * away > best:
                    best, best_level, best_lure = saving + lure * away, level, lure
            if best == 0:
                continue
            entry, level = out.start[rows], best_lure
            for side in range(graph.side_start[target], graph.side_start[target + 1]):
                if point[graph.side_partner[side]] - point[count + graph.side_meeting[side]] > best_level:
                    value = min(graph.side_weight[side], best_lure)
                    entry = put(out, entry, graph.side_partner[side], value)
                    entry = put(out, entry, count + graph.side_meeting[side], -value)
                    level -= value
            entry = put(out, entry, target, -level)
            for s in range(graph.connection_start[agent], graph.connection_start[agent + 1]):
                if s != target:
                    entry = put(out, entry, s, terms.staying[s])
                    for side in range(graph.side_start[s], graph.side_start[s + 1]):
                        entry = put(out, entry, count + graph.side_meeting[side], -graph.side_weight[side])
                    if terms.paid >= 0:
                        entry = put(out, entry, terms.paid + s, -terms.budget)
            if terms.paid >= 0:
                entry = put(out, entry, terms.paid + count + agent, -terms.budget)
            limit = VERIFICATION * (terms.joining[target] + best_lure) - level  # the lure may be far below its terms
            rows = close(out, rows, entry, limit, point, CUT_DISTANCE)
    return rows


@kernel
def swapping_cuts(graph: MeetingGraph, terms: Terms, items: Items, point: Floats, out: Rows) -> int:
    """Multi mode: nobody gains by joining a target, nor by leaving a connection for it.

    Let x_t be the target's column, and x_jt partner j's at that facility. Take any set L of partners who may be there.
    If the agent has the connection s, leaving it for t must not pay, which is a covering knapsack:

        Σ_{j ∈ L} w_j (1 − x_jt + met_j) + cost_t (1 − x_t) + Σ_j w_j lost_j  ≥  cost_s + Σ_{j ∈ L} w_j = `need`

    A partner of L is no gain if it is absent or `met` already. A partner is lost if it is met solely at s and absent
    from t, so either column bounds lost_j, and the lesser at the point is taken. L is the partners whose term is below
    x_s. For s = t the event is x_t = 0, the agent only joins, and the row is the first sum ≥ Σ_L w_j − cost_t.
    """
    count, rows = len(graph.cost), 0
    met, absent, seen = (
        np.zeros(len(graph.weight)),
        np.zeros(len(graph.weight), np.int64),
        np.full(len(graph.weight), -1),
    )
    for pair in range(len(met)):
        for meeting in range(graph.meeting_start[pair], graph.meeting_start[pair + 1]):
            met[pair] += point[count + meeting]
    for t in range(count):
        low, high = graph.connection_start[graph.agent[t]], graph.connection_start[graph.agent[t] + 1]
        hub = (high - low) * (graph.side_start[high] - graph.side_start[low]) > HUB_WORK
        for side in range(graph.side_start[t], graph.side_start[t + 1]):
            absent[graph.side_pair[side]], seen[graph.side_pair[side]] = graph.side_partner[side], t
        for s in range(t if hub else low, t + 1 if hub else high):  # the target itself stands for leaving nothing
            here, size = 1 - point[t] if s == t else point[s], 0
            need = -terms.joining[t] if s == t else terms.staying[s]
            if here < 20 * CUT_PRESENCE:
                continue
            for side in range(graph.side_start[t], graph.side_start[t + 1]):
                pair, partner, weight = graph.side_pair[side], graph.side_partner[side], graph.side_weight[side]
                unmoved = 1 - point[partner] + met[pair] - (s == t) * point[count + graph.side_meeting[side]]
                if unmoved < here - CUT_PRESENCE:
                    size, need = add_item(items, size, weight, unmoved / here, partner, 1, pair), need + weight
            if s != t:
                if here < 1 - point[t] - CUT_PRESENCE:
                    need -= terms.joining[t]
                else:
                    size = add_item(items, size, terms.joining[t], (1 - point[t]) / here, t, 1, -1)
                for side in range(graph.side_start[s], graph.side_start[s + 1] if need > 0 else 0):
                    pair, sole, weight = (
                        graph.side_pair[side],
                        terms.sole + graph.side_meeting[side],
                        graph.side_weight[side],
                    )
                    if seen[pair] == t and 1 - point[absent[pair]] < point[sole] - CUT_PRESENCE:
                        size = add_item(items, size, weight, (1 - point[absent[pair]]) / here, absent[pair], 1, -1)
                    else:
                        size = add_item(items, size, weight, point[sole] / here, sole, 0, -1)
            tempted = 0
            for j in range(size):
                tempted += items.negated[j] and items.column[j] != t
            if need > 0 and tempted:
                event = Event(t, 1, -1, 0.0) if s == t else _joined(terms, s)
                rows = cover_cut(graph, items, size, need, event, point, out, rows)
    return rows


@kernel(allocates=False)
def sharing_cuts(graph: MeetingGraph, terms: Terms, items: Items, point: Floats, out: Rows) -> int:
    """Multi mode: a pair that shares a facility meets solely at no other."""
    rows = 0
    for pair in range(len(graph.weight)):
        low, high, sole = graph.meeting_start[pair], graph.meeting_start[pair + 1], 0.0
        for meeting in range(low, high):
            sole += point[terms.sole + meeting]
        for meeting in range(low, high):
            one, two = graph.meeting_first[meeting], graph.meeting_second[meeting]
            if sole - point[terms.sole + meeting] + point[one] + point[two] > 2:
                entry, weight = out.start[rows], graph.capped[pair]
                entry = put(out, entry, one, weight)
                entry = put(out, entry, two, weight)
                for other in range(low, high):
                    if other != meeting:
                        entry = put(out, entry, terms.sole + other, weight)
                rows = close(out, rows, entry, 2 * weight, point, CUT_DISTANCE)
    return rows
