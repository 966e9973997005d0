"""The least subsidy that an assignment needs, whole or partial, and the connections that a budget thereby rules out."""

import math
from typing import NamedTuple

import numpy as np

from ixpgame.game.deviations import Incentives
from ixpgame.game.model import Adjacency, Game, Mode
from ixpgame.solving.search.node import Node
from ixpgame.solving.search.problem import Domain, domain_of
from ixpgame.support.arrays import Floats, Ints, Mask, same, some, total, totals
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
    if state.rules.multi and some(idle):
        return math.inf
    return total(member_payments(state, *state.values())) + total(idle)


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
    needs = Needs(np.empty(len(domain.sure)), np.empty(len(domain.sure)))
    _appraise(graph, multi, VERIFICATION, domain.possible, domain.sure, np.full(facilities, -1), needs)
    return needs


def trim_work(game: Game) -> float:
    """Nanoseconds for one appraisal and what follows from it."""
    return 100e3 + 8 * game.layout.visits + 50 * len(game.connection_cost)


@kernel(brief=True)
def _trim(start: Ints, facility: Ints, opening: Floats, multi: bool, budget: float, needs: Needs, out: Domain) -> float:
    (value, lure), (possible, sure, busy) = needs, out
    short, cheapest, idling = np.zeros(len(opening)), np.zeros(len(busy)), np.zeros(len(busy))
    for c in range(len(facility)):
        if possible[c]:
            short[facility[c]] += max(value[c], 0.0)
    for k in range(len(opening)):
        short[k] = max(opening[k] * (1 - VERIFICATION) - short[k], 0.0)

    least = 0.0  # what the facilities that are surely open lack, and each agent in its least needy choice
    for i in range(len(busy)):
        neediness = np.inf
        for c in range(start[i], start[i + 1]):
            idling[i] = max(idling[i], lure[c])
            if possible[c]:
                neediness = min(neediness, max(-value[c], 0.0))
            if sure[c]:
                least += short[facility[c]] + (max(-value[c], 0.0) if multi else 0.0)
                short[facility[c]] = 0.0
        if not multi:
            cheapest[i] = neediness if busy[i] else min(neediness, idling[i])
            least += cheapest[i]

    stranded = False
    for i in range(len(busy)):
        if not multi and least + (idling[i] - cheapest[i]) > budget:
            busy[i] = True
        options = option = 0
        for c in range(start[i], start[i + 1]):
            extra = short[facility[c]] + (0.0 if multi and sure[c] else max(-value[c], 0.0) - cheapest[i])
            if multi and lure[c] > 0:
                sure[c] = True
            if possible[c] and least + extra <= budget:
                options, option = options + 1, c
            else:
                possible[c], stranded = False, stranded or sure[c]
        if busy[i] and options == 1:
            sure[option] = True
        stranded = stranded or (busy[i] and options == 0)
    return max(least, np.nextafter(budget, np.inf)) if stranded else least


def trim(game: Game, multi: bool, domain: Domain, budget: float) -> tuple[float, Domain]:
    """A lower bound on the subsidy within the domain, and the domain without the variables that exceed the budget."""
    needs = appraise(game.adjacency, len(game.facilities), multi, domain)
    left, start = Domain(domain.possible.copy(), domain.sure.copy(), domain.busy.copy()), game.layout.connection_start
    return _trim(start, game.connection_facility, game.opening_cost, multi, float(budget), needs, left), left


def peel(game: Game, mode: Mode, domain: Domain, budget: float, meter: Meter) -> Domain | None:
    """Trim until nothing changes. None if the budget stabilises nothing in the domain."""
    while not meter.spent():
        meter.charge(trim_work(game))
        least, left = trim(game, mode == "multi", domain, budget)
        if least > budget:
            return None
        if all(map(same, domain, left)):
            break
        domain = left
    return domain


def affordable(game: Game, node: Node, budget: float, meter: Meter) -> Node | None:
    """The node after peeling."""
    problem = node.problem
    domain = peel(game, "multi" if problem.arrays.multi else "single", domain_of(game, problem), budget, meter)
    if domain is None:
        return None
    keep, heads = domain.possible[problem.connection], problem.connection[problem.arrays.group_start[:-1]]
    required = domain.sure[heads] | domain.busy[game.connection_agent[heads]]
    return node if not some(~keep) and same(required, problem.arrays.required) else node.restrict(keep, required)
