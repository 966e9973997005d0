"""The least subsidy that an assignment needs, whole or partial, and the connections that a budget thereby rules out."""

import math
from typing import NamedTuple

import numpy as np

from ixpgame.game.deviations import Incentives
from ixpgame.game.model import Adjacency, Game, Mode
from ixpgame.solving.search.node import Node
from ixpgame.solving.search.problem import Domain, domain_of
from ixpgame.support.arrays import Floats, Ints, Mask, totals
from ixpgame.support.kernels import kernel
from ixpgame.support.limits import Meter
from ixpgame.support.tolerances import VERIFICATION


def member_payments(state: Incentives, value: Floats, error: Floats) -> Floats:
    """By connection: max(0, −Q), and an equal part of what the members then lack of the opening cost."""
    game, facility, facilities = state.game, state.game.connection_facility, len(state.game.facilities)
    short = game.opening_cost - totals(facility, np.maximum(value, 0.0), facilities)
    short *= short > totals(facility, error, facilities)
    extra = state.assignment * (short / np.maximum(totals(facility, state.assignment, facilities), 1))[facility]
    return np.maximum(-value, 0.0) + extra


def subsidy_needed(state: Incentives) -> float:
    """The least total that stabilises the assignment: 0 for a stable one, and infinite if no subsidy can.

    In multi mode payments are tied to memberships, so none stops an agent that gains by only joining.
    """
    idle = state.joining_gain()
    if state.rules.multi and idle.any():
        return math.inf
    return float(member_payments(state, *state.values()).sum() + idle.sum())


class Needs(NamedTuple):
    """Bounds that hold however the open connections are decided."""

    value: Floats
    """By connection: at least its Q, if it is joined."""
    lure: Floats
    """By connection: at most what its agent gains by joining it, if it could do so without leaving anything."""


@kernel
def _appraise(graph: Adjacency, multi: bool, margin: float, possible: Mask, sure: Mask, slot: Ints, out: Needs) -> None:
    """Weigh each membership against leaving it for nothing, or for one other facility."""
    start, facility, cost = graph.connection_start, graph.connection_facility, graph.connection_cost
    width = 0
    for agent in range(len(start) - 1):
        width = max(width, start[agent + 1] - start[agent])
    shared, waiting, found = np.empty(width, np.int64), np.empty(width, np.int64), np.empty(width)
    for agent in range(len(start) - 1):
        low, high, stake = start[agent], start[agent + 1], 0.0
        for c in range(low, high):
            slot[facility[c]], out.value[c], out.lure[c] = c, -cost[c], -cost[c]
            found[c - low] = -cost[c]
        follows = np.zeros((high - low, high - low))  # partners met at one facility who are surely at another too
        for side in range(graph.partner_start[agent], graph.partner_start[agent + 1]):
            weight, sharing, present, met = graph.partner_cost[side], 0, 0, 0
            stake += weight
            for theirs in range(start[graph.partner[side]], start[graph.partner[side] + 1]):
                mine = slot[facility[theirs]]
                if mine >= 0 and possible[theirs]:
                    shared[sharing], waiting[present] = mine, mine
                    sharing += possible[mine]
                    present += sure[theirs]
                    met += sure[theirs] and sure[mine]
            for a in range(sharing):
                mine = shared[a]
                here = False
                for b in range(present):
                    here |= waiting[b] == mine and sure[mine]
                if met == here:  # the partner may be met here alone
                    out.value[mine] += weight
                    for b in range(present):
                        follows[mine - low, waiting[b] - low] += weight
            for b in range(present):
                found[waiting[b] - low] += weight * (not multi or sharing == 0)
                out.lure[waiting[b]] += weight * (
                    not multi or sharing == 0 or (sharing == 1 and shared[0] == waiting[b])
                )
        for c in range(low, high):
            slot[facility[c]], escape = -1, 0.0
            for t in range((high - low) * possible[c]):
                if low + t != c:
                    escape = max(escape, found[t] + follows[c - low, t])
            out.value[c] += margin * (stake + cost[c]) - escape
            out.lure[c] -= margin * (stake + cost[c])


def appraise(graph: Adjacency, facilities: int, multi: bool, domain: Domain) -> Needs:
    """The bounds within a domain, at the graph's connection costs."""
    needs = Needs(*np.empty((2, len(domain.sure))))
    _appraise(graph, multi, VERIFICATION, domain.possible, domain.sure, np.full(facilities, -1), needs)
    return needs


def trim_work(game: Game) -> float:
    """Nanoseconds for one appraisal and what follows from it."""
    return 100e3 + 8 * game.layout.visits + 50 * len(game.connection_cost)


def trim(game: Game, multi: bool, domain: Domain, budget: float) -> tuple[float, Domain]:
    """A lower bound on the subsidy within the domain, and the domain without the variables that exceed the budget."""
    (possible, sure, busy), agent, facility = domain, game.connection_agent, game.connection_facility
    facilities = len(game.facilities)
    needs = appraise(game.adjacency, facilities, multi, domain)
    own = np.maximum(-needs.value, 0.0)
    income = totals(facility, np.maximum(needs.value, 0.0) * possible, facilities)
    short = np.maximum(game.opening_cost * (1 - VERIFICATION) - income, 0.0)
    is_open = totals(facility, sure, facilities) > 0
    least, extra = float(short[is_open].sum()), (short * ~is_open)[facility]
    if multi:
        least += float(own[sure].sum())
        extra += own * ~sure
        sure = sure | (needs.lure > 0)
    else:
        idling = np.zeros(len(busy))
        np.maximum.at(idling, agent, needs.lure)
        cheapest = np.where(busy, np.inf, idling)
        np.minimum.at(cheapest, agent[possible], own[possible])
        least += float(cheapest.sum())
        extra += own - cheapest[agent]
        busy = busy | (least + (idling - cheapest) > budget)
    possible = possible & (least + extra <= budget)
    stranded = (sure & ~possible).any() or (busy & (totals(agent, possible, len(busy)) == 0)).any()
    return max(least, np.nextafter(budget, np.inf)) if stranded else least, Domain(possible, sure, busy)


def peel(game: Game, mode: Mode, domain: Domain, budget: float, meter: Meter) -> Domain | None:
    """Trim until nothing changes. None if the budget stabilises nothing in the domain."""
    agent, work = game.connection_agent, trim_work(game)
    while not meter.spent():
        meter.charge(work)
        least, (possible, sure, busy) = trim(game, mode == "multi", domain, budget)
        if least > budget:
            return None
        sure = sure | (possible & (busy & (totals(agent, possible, len(busy)) == 1))[agent])
        if all(map(np.array_equal, domain, (possible, sure, busy))):
            break
        domain = Domain(possible, sure, busy)
    return domain


def affordable(game: Game, node: Node, budget: float, meter: Meter) -> Node | None:
    """The node after peeling."""
    problem = node.problem
    domain = peel(game, "multi" if problem.arrays.multi else "single", domain_of(game, problem), budget, meter)
    if domain is None:
        return None
    keep, heads = domain.possible[problem.connection], problem.connection[problem.arrays.group_start[:-1]]
    required = domain.sure[heads] | domain.busy[game.connection_agent[heads]]
    return node if keep.all() and np.array_equal(required, problem.arrays.required) else node.restrict(keep, required)
