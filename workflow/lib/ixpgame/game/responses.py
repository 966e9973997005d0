"""Best responses (Definitions 3.2 and 6.3), compiled. Only this module spells out the deviations of the two modes.

A deviation leaves at most one facility (Definition 6.2). In single mode it then joins at most one, if it has no other:
`best_move` scans them. In multi mode it joins any set, which is a prize-collecting set cover: in `respond` a branch and
bound solves it, or says that it ran out of work.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ixpgame.game.model import Adjacency, Assignment, Game
from ixpgame.support.arrays import Floats, Ints, Mask
from ixpgame.support.kernels import kernel

FREE, TAKEN, EXCLUDED = 0, 1, 2


class Rules(NamedTuple):
    """The mode, the factor α that a deviation must gain, and the limits of the search for one."""

    multi: bool
    alpha: float
    tie: float
    """The share by which two costs may differ and still be equal."""
    work: int
    """How many steps one set-cover search may take."""


class Outlook(NamedTuple):
    """The own costs: by agent, now and after only joining; by membership, after the next best response."""

    own: Floats
    joining: Floats
    leaving: Floats
    stale: Mask
    """The agents whose figures must be computed again."""
    unsure: Mask
    """The agents whose figures are only upper bounds, as a search ran out of work."""


class Scratch(NamedTuple):
    """Room to work in, which carries nothing from one agent to the next."""

    gain: Floats
    """By facility: the pair costs of the agent's partners there."""
    place: Ints
    """By agent: a partner's facility, or -1."""
    slot: Ints
    """By facility: -1 between calls."""


def blank_scratch(game: Game) -> Scratch:
    facilities = len(game.facilities)
    return Scratch(np.zeros(facilities), np.zeros(len(game.agents), np.int64), np.full(facilities, -1))


@kernel(inline=True, brief=True)
def best_move(
    graph: Adjacency, tie: float, joined: Assignment, agent: int, scratch: Scratch
) -> tuple[int, float, float, int, float, float]:
    """Single mode: an agent's connection, with its cost and that of the cut pairs; then the same for its best other.

    A connection of -1 stands for joining nothing.
    """
    start, facility, cost, partner = (
        graph.connection_start,
        graph.connection_facility,
        graph.connection_cost,
        graph.partner,
    )
    gain, place, _ = scratch
    low, high, weight = graph.partner_start[agent], graph.partner_start[agent + 1], graph.partner_cost
    here, target, profit, alone = -1, -1, 0.0, 0.0
    for c in range(start[agent], start[agent + 1]):
        gain[facility[c]] = 0.0
        if joined[c]:
            here = c
    for side in range(low, high):
        alone += weight[side]
        place[partner[side]] = -1
        for c in range(start[partner[side]], start[partner[side] + 1]):
            if joined[c]:
                place[partner[side]] = facility[c]
                gain[facility[c]] += weight[side]
                break
    for c in range(start[agent], start[agent + 1]):
        saved = gain[facility[c]]
        if c != here and saved > cost[c] * (1 + tie) and (target < 0 or saved - cost[c] > profit + tie * saved):
            target, profit = c, saved - cost[c]
    paid, old = (cost[here], facility[here]) if here >= 0 else (0.0, -2)
    new_paid, new = (cost[target], facility[target]) if target >= 0 else (0.0, -2)
    cut = new_cut = 0.0
    for side in range(low, high):
        cut += weight[side] * (place[partner[side]] != old)
        new_cut += weight[side] * (place[partner[side]] != new)
    if new_paid + new_cut < alone * (1 - tie):
        return here, paid, cut, target, new_paid, new_cut
    return here, paid, cut, -1, 0.0, alone


@kernel
def scan(
    graph: Adjacency, rules: Rules, joined: Assignment, outlook: Outlook, scratch: Scratch, order: Ints, move: bool
) -> tuple[Ints, Floats]:
    """Single mode: `sweep`, in one pass over all the agents."""
    own, joining, leaving, stale, _ = outlook
    movers, changes, moves = np.empty(len(own), np.int64), np.empty(len(own)), 0
    for agent in order:
        if stale[agent]:
            here, paid, cut, target, new_paid, new_cut = best_move(graph, rules.tie, joined, agent, scratch)
            own[agent], joining[agent], stale[agent] = paid + cut, new_paid + new_cut, False
            if here >= 0:
                joining[agent], leaving[here] = paid + cut, new_paid + new_cut
            if move and new_paid + new_cut < (paid + cut) / rules.alpha * (1 - rules.tie):
                for c in range(graph.connection_start[agent], graph.connection_start[agent + 1]):
                    joined[c] = c == target
                stale[agent] = True
                for side in range(graph.partner_start[agent], graph.partner_start[agent + 1]):
                    stale[graph.partner[side]] = True
                movers[moves], changes[moves] = agent, new_paid - paid + rules.alpha * (new_cut - cut)
                moves += 1
    return movers[:moves], changes[:moves]


@kernel
def _cover(cost: Floats, weight: Floats, start: Ints, option: Ints, rules: Rules, best_set: Mask) -> bool:
    """Minimise the cost of the options taken plus the weight of the partners that none of them reaches."""
    options, partners = len(cost), len(weight)
    status, level = np.zeros(options, np.int64), np.zeros(options, np.int64)
    branch = np.zeros(options + 1, np.int64)
    gain, slack, dual = np.zeros(options), np.zeros(options), np.zeros(partners)
    best, depth, work = np.inf, 0, 0
    while True:
        work += len(option) + options
        paid = 0.0
        for t in range(options):
            gain[t], slack[t] = 0.0, cost[t]
            if status[t] == TAKEN:
                paid += cost[t]
        total = paid
        for j in range(partners):
            dual[j] = weight[j]
            for entry in range(start[j], start[j + 1]):
                if status[option[entry]] == TAKEN:
                    dual[j] = -1.0
            if dual[j] > 0:
                total += weight[j]
                for entry in range(start[j], start[j + 1]):
                    gain[option[entry]] += weight[j]
        if total < best * (1 - rules.tie):
            best = total
            for t in range(options):
                best_set[t] = status[t] == TAKEN
        # An option's gain only shrinks as others are taken, so one that does not pay now never will.
        pick, profit = -1, 0.0
        for t in range(options):
            if status[t] == FREE:
                if gain[t] <= cost[t] * (1 + rules.tie):
                    status[t], level[t] = EXCLUDED, depth
                elif pick < 0 or gain[t] - cost[t] > profit + rules.tie * gain[t]:
                    pick, profit = t, gain[t] - cost[t]
        if pick >= 0:
            # A feasible dual: share each option's cost by weight, then hand out what is left over.
            bound = paid
            for stage in range(2):
                for j in range(partners):
                    if dual[j] < 0:
                        continue
                    step = weight[j] - dual[j] * stage
                    for entry in range(start[j], start[j + 1]):
                        t = option[entry]
                        if status[t] == FREE:
                            step = min(step, slack[t] if stage else weight[j] * cost[t] / gain[t])
                    step = max(step, 0.0)
                    dual[j] = dual[j] * stage + step
                    bound += step
                    for entry in range(start[j], start[j + 1]):
                        slack[option[entry]] -= step
            if bound < best * (1 - rules.tie):
                depth += 1
                status[pick], level[pick], branch[depth] = TAKEN, depth, pick
                continue
        if depth == 0:
            return True
        if work > rules.work:
            return False
        for t in range(options):
            if level[t] >= depth:
                status[t] = FREE
        status[branch[depth]], level[branch[depth]] = EXCLUDED, depth - 1
        depth -= 1


@kernel
def respond(
    graph: Adjacency, rules: Rules, joined: Assignment, agent: int, slot: Ints
) -> tuple[Ints, NDArray[np.bool_], Floats, Floats, bool]:
    """Multi mode: an agent's present strategy, its best that only joins, then its best that leaves each membership.

    Returns, with a row for each, the connection left (or -1), the strategy as a mask over the agent's connections,
    its connection cost and its cut pairs' cost; and whether every search finished. `slot` is scratch space: -1 for
    each facility.
    """
    base, end = graph.connection_start[agent], graph.connection_start[agent + 1]
    low, partners = graph.partner_start[agent], graph.partner_start[agent + 1] - graph.partner_start[agent]
    options, rows, room = end - base, 2, 0
    for c in range(base, end):
        slot[graph.connection_facility[c]] = c - base
        rows += joined[c]
    for j in range(partners):
        other = graph.partner[low + j]
        room += graph.connection_start[other + 1] - graph.connection_start[other]
    # For each partner, the agent's options at which it can be met.
    start, option, count = np.zeros(partners + 1, np.int64), np.empty(room, np.int64), 0
    for j in range(partners):
        other = graph.partner[low + j]
        for c in range(graph.connection_start[other], graph.connection_start[other + 1]):
            if joined[c] and slot[graph.connection_facility[c]] >= 0:
                option[count] = slot[graph.connection_facility[c]]
                count += 1
        start[j + 1] = count
    left, row = np.empty(rows, np.int64), 2
    left[0] = left[1] = -1
    for c in range(base, end):
        slot[graph.connection_facility[c]] = -1
        if joined[c]:
            left[row] = c
            row += 1

    strategy, paid, cut = np.zeros((rows, options), np.bool_), np.zeros(rows), np.zeros(rows)
    weight, open_start, open_option = np.empty(partners), np.zeros(partners + 1, np.int64), np.empty(count, np.int64)
    finished = True
    for row in range(rows):
        chosen = strategy[row]
        if row > 0:
            apart, size = 0, 0
            for j in range(partners):
                met = graph.partner_cost[low + j] == 0
                for entry in range(start[j], start[j + 1]):
                    c = base + option[entry]
                    if c != left[row]:
                        met = met or joined[c]
                        open_option[size] = option[entry]
                        size += 1
                if met:
                    size = open_start[apart]
                else:
                    weight[apart] = graph.partner_cost[low + j]
                    apart += 1
                    open_start[apart] = size
            if size:
                cost = graph.connection_cost[base:end]
                finished &= _cover(cost, weight[:apart], open_start, open_option[:size], rules, chosen)
        for t in range(options):
            chosen[t] = chosen[t] or (joined[base + t] and base + t != left[row])
            if chosen[t]:
                paid[row] += graph.connection_cost[base + t]
        for j in range(partners):
            met = False
            for entry in range(start[j], start[j + 1]):
                met = met or chosen[option[entry]]
            if not met:
                cut[row] += graph.partner_cost[low + j]
    return left, strategy, paid, cut, finished


@kernel
def best_row(rules: Rules, paid: Floats, cut: Floats) -> int:
    """The strategy that lowers the own cost most, by more than the factor α; 0 if none does."""
    best, level = 0, (paid[0] + cut[0]) / rules.alpha
    for row in range(1, len(paid)):
        if paid[row] + cut[row] < level * (1 - rules.tie):
            best, level = row, paid[row] + cut[row]
    return best


@kernel
def sweep(
    graph: Adjacency,
    rules: Rules,
    joined: Assignment,
    outlook: Outlook,
    slot: Ints,
    order: Ints,
    begin: int,
    move: bool,
) -> tuple[int, Ints, Floats]:
    """Multi mode: bring stale agents up to date, in `order` from `begin` on. With `move`, each that can gain moves.

    Returns after a bounded effort with where to go on, and for each move the agent and the change
    of Φ_α apart from opening costs.
    """
    agents = len(outlook.own)
    movers, changes = np.empty(agents, np.int64), np.empty(agents)
    moves, budget, turn = 0, 20_000, begin
    while turn < agents and budget > 0:
        agent = order[turn]
        if outlook.stale[agent]:
            left, strategy, paid, cut, finished = respond(graph, rules, joined, agent, slot)
            budget -= 1 if finished else 1 + rules.work // 1000
            outlook.stale[agent], outlook.unsure[agent] = False, not finished
            outlook.own[agent], outlook.joining[agent] = paid[0] + cut[0], paid[1] + cut[1]
            for row in range(2, len(left)):
                outlook.leaving[left[row]] = paid[row] + cut[row]
            row = best_row(rules, paid, cut)
            if move and row > 0:
                for t in range(strategy.shape[1]):
                    joined[graph.connection_start[agent] + t] = strategy[row, t]
                outlook.stale[agent] = True
                for j in range(graph.partner_start[agent], graph.partner_start[agent + 1]):
                    outlook.stale[graph.partner[j]] = True
                movers[moves] = agent
                changes[moves] = paid[row] - paid[0] + rules.alpha * (cut[row] - cut[0])
                moves += 1
        turn += 1
    return turn, movers[:moves], changes[:moves]
