"""An agent's best choice among all its strategies, when each connection has a *charge*: its cost and a price."""

from typing import NamedTuple

import numpy as np

from ixpgame.game.costs import meetings
from ixpgame.game.deviations import EXACT_WORK
from ixpgame.game.model import Adjacency, Assignment, Game, Mode
from ixpgame.game.responses import Rules, Scratch, best_move, blank_scratch, respond
from ixpgame.solving.rules.rule import Move
from ixpgame.support.arrays import Floats, Mask, totals
from ixpgame.support.kernels import kernel
from ixpgame.support.mip.cover import cheapest_cover
from ixpgame.support.tolerances import TIE

SLICE = 20_000
"""Agents in one call of compiled code, which cannot be interrupted."""


class Choices(NamedTuple):
    """By agent, what it pays in charges and cut pairs `now` and at `best`. By connection, whether that is `chosen`."""

    now: Floats
    best: Floats
    chosen: Mask

    def moves(self, game: Game) -> list[tuple[Move, ...]]:
        """The best choices that gain."""
        start, gain = game.adjacency.connection_start, self.now - self.best
        gaining = np.flatnonzero(gain > TIE * self.now).tolist()
        return [(Move(i, self.chosen[start[i] : start[i + 1]], float(gain[i])),) for i in gaining]


def blank_choices(game: Game) -> Choices:
    return Choices(np.zeros(len(game.agents)), np.zeros(len(game.agents)), game.empty_assignment())


@kernel
def choose(graph: Adjacency, rules: Rules, joined: Assignment, agent: int, scratch: Scratch, out: Choices) -> bool:
    """Fill in one agent's entries, where the graph's connection costs are the charges. False if work ran out."""
    low, high, now = graph.connection_start[agent], graph.connection_start[agent + 1], 0.0
    if not rules.multi:
        here, paid_now, cut_now, target, paid_then, cut_then = best_move(graph, rules.tie, joined, agent, scratch)
        now, then = paid_now + cut_now, paid_then + cut_then
        out.now[agent], out.best[agent] = now, min(now, then)
        for c in range(low, high):
            out.chosen[c] = c == (target if then < now else here)
        return True
    slot = scratch.slot
    for c in range(low, high):
        if joined[c]:
            slot[graph.connection_facility[c]] = c
            now += graph.connection_cost[c]
    for side in range(graph.partner_start[agent], graph.partner_start[agent + 1]):
        met = False
        for c in range(graph.connection_start[graph.partner[side]], graph.connection_start[graph.partner[side] + 1]):
            met = met or (joined[c] and slot[graph.connection_facility[c]] >= 0)
        if not met:
            now += graph.partner_cost[side]
    for c in range(low, high):  # the best of all choices is the best way of joining, for an agent that has left all
        out.chosen[c], joined[c] = joined[c], False
    _, strategy, paid, cut, finished = respond(graph, rules, joined, agent, slot)
    for c in range(low, high):
        joined[c], out.chosen[c] = out.chosen[c], strategy[1, c - low]
    out.now[agent], out.best[agent] = now, paid[1] + cut[1]
    return finished


@kernel
def _choose_all(
    graph: Adjacency, rules: Rules, joined: Assignment, begin: int, end: int, scratch: Scratch, out: Choices
) -> int:
    """Returns the first agent whose search ran out of work, or `end`."""
    for agent in range(begin, end):
        if not choose(graph, rules, joined, agent, scratch, out):
            return agent
    return end


def best_choices(game: Game, mode: Mode, assignment: Assignment, charge: Floats, agent: int | None = None) -> Choices:
    """The exact best choice of all agents or of one, while the others stay. An infinite charge forbids a connection."""
    graph, rules = game.adjacency._replace(connection_cost=charge), Rules(mode == "multi", 1.0, TIE, EXACT_WORK)
    out, joined, scratch = blank_choices(game), assignment.copy(), blank_scratch(game)
    begin, end = (0, len(game.agents)) if agent is None else (agent, agent + 1)
    while begin < end:
        until = min(begin + SLICE, end)
        begin = _choose_all(graph, rules, joined, begin, until, scratch, out)
        if begin < until:
            _finish(game, joined, charge, begin, out)
            begin += 1
    return out


def _finish(game: Game, joined: Assignment, charge: Floats, agent: int, out: Choices) -> None:
    """Make a choice exact with an integer program, where the compiled search ran out of work."""
    own, among = slice(*game.adjacency.connection_start[agent : agent + 2]), joined.copy()
    among[own] = charge[own] < out.best[agent]
    pair, first, second = meetings(game, among)
    mine = (game.pair_first == agent) | (game.pair_second == agent)
    option = np.where(game.pair_first[pair] == agent, first, second)[mine[pair]] - own.start
    partner, weight = (np.cumsum(mine) - 1)[pair[mine[pair]]], game.pair_cost[mine]
    chosen = cheapest_cover(np.minimum(charge[own], out.best[agent]), weight, partner, option, out.best[agent])
    cost = charge[own][chosen].sum() + weight[totals(partner, chosen[option], len(weight)) == 0].sum()
    if cost < out.best[agent]:
        out.best[agent], out.chosen[own] = cost, chosen


def choice_work(game: Game) -> float:
    """Nanoseconds for every agent to choose once."""
    graph = game.adjacency
    return 60e3 + 1000 * len(game.agents) + 10 * float(np.diff(graph.connection_start)[graph.partner].sum())
