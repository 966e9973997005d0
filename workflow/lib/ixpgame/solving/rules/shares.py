"""What the rules with a posted tariff have in common: a facility's members split its cost by their weights.

A facility's *load* is the weight of its members. A mover pays the shares that hold after its move.
"""

from abc import abstractmethod
from typing import NamedTuple

import numpy as np

from ixpgame.game.deviations import HEURISTIC_WORK
from ixpgame.game.model import Adjacency, Assignment, Game, Mode
from ixpgame.game.responses import Rules, Scratch, blank_scratch
from ixpgame.solving.rules.choices import SLICE, Choices, best_choices, blank_choices, choice_work, choose
from ixpgame.solving.rules.rule import Move, Rule
from ixpgame.support.arrays import Floats, totals
from ixpgame.support.kernels import kernel
from ixpgame.support.limits import Meter
from ixpgame.support.tolerances import TIE, VERIFICATION

ROUNDS = 200
"""Of moves, after which the agents count as restless. With unequal weights their moves may go round in a circle."""


class Shares(Rule):
    """Stable if no agent gains by any other choice."""

    @abstractmethod
    def weights(self, game: Game) -> Floats: ...

    def quotes(self, game: Game, assignment: Assignment) -> Floats:
        """By connection: the share of a member, or that of an agent which would be the only newcomer."""
        facility, facilities = game.connection_facility, len(game.facilities)
        weight = self.weights(game)[game.connection_agent]
        load = totals(facility, weight * assignment, facilities)[facility] + np.where(assignment, 0.0, weight)
        members = totals(facility, assignment, facilities)[facility] + ~assignment
        return game.opening_cost[facility] * np.divide(weight, load, out=1 / members, where=load > 0)

    def prices(self, game: Game, assignment: Assignment) -> Floats:
        """By connection: each member's share."""
        return np.where(assignment, self.quotes(game, assignment), 0.0)

    def choices(self, game: Game, mode: Mode, assignment: Assignment) -> Choices:
        return best_choices(game, mode, assignment, game.connection_cost + self.quotes(game, assignment))

    def stabilising_prices(self, game: Game, mode: Mode, assignment: Assignment, alpha: float = 1.0) -> Floats | None:
        now, best, _ = self.choices(game, mode, assignment)
        return None if (now - alpha * best > TIE * now).any() else self.prices(game, assignment)

    def holds_at(self, game: Game, mode: Mode, assignment: Assignment, prices: Floats, alpha: float = 1.0) -> bool:
        shares = self.stabilising_prices(game, mode, assignment, alpha)
        return shares is not None and np.allclose(prices, shares, rtol=VERIFICATION, atol=0)

    def moves(self, game: Game, mode: Mode, assignment: Assignment) -> list[tuple[Move, ...]]:
        return self.choices(game, mode, assignment).moves(game)

    def settle(self, game: Game, mode: Mode, start: Assignment, meter: Meter) -> Assignment | None:
        joined, weight, agents = start.copy(), self.weights(game), len(game.agents)
        graph, work = game.adjacency._replace(connection_cost=np.empty(len(joined))), choice_work(game)
        rules, scratch = Rules(mode == "multi", 1.0, TIE, HEURISTIC_WORK), blank_scratch(game)
        for _ in range(ROUNDS):
            meter.charge(work)
            load = totals(game.connection_facility, weight[game.connection_agent] * joined, len(game.facilities))
            tariff, out = _Tariff(game.connection_cost, game.opening_cost, weight, load), blank_choices(game)
            if not sum(_move(graph, rules, tariff, joined, begin, scratch, out) for begin in range(0, agents, SLICE)):
                return None if self.choices(game, mode, joined).moves(game) else joined
            if meter.out_of_time():
                break
        return None


class _Tariff(NamedTuple):
    connection: Floats
    opening: Floats
    weight: Floats
    load: Floats


@kernel
def _move(
    graph: Adjacency, rules: Rules, tariff: _Tariff, joined: Assignment, begin: int, scratch: Scratch, out: Choices
) -> int:
    """Let a slice of the agents make their best moves in turn, and count those. The graph's costs are scratch space."""
    moved = 0
    for agent in range(begin, min(begin + SLICE, len(tariff.weight))):
        low, high, weight = graph.connection_start[agent], graph.connection_start[agent + 1], tariff.weight[agent]
        for c in range(low, high):
            facility = graph.connection_facility[c]
            load = max(tariff.load[facility] + (0.0 if joined[c] else weight), weight)
            share = weight / load if load > 0 else 1.0  # any share drives away an agent that has no pair costs
            graph.connection_cost[c] = tariff.connection[c] + tariff.opening[facility] * share
        choose(graph, rules, joined, agent, scratch, out)
        if out.now[agent] - out.best[agent] > rules.tie * out.now[agent]:
            moved += 1
            for c in range(low, high):
                if out.chosen[c] != joined[c]:
                    tariff.load[graph.connection_facility[c]] += weight if out.chosen[c] else -weight
                    joined[c] = out.chosen[c]
    return moved
