"""Small games with whole costs, solved in integers straight from the definitions.

Nothing here uses the project's solvers, so each side checks the other.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import TypeAlias

from ixpgame.game.model import Assignment, Game, Mode
from ixpgame.support.errors import VerificationError

Strategy: TypeAlias = int
"""The facilities that one agent joins, one bit for each."""

State: TypeAlias = tuple[Strategy, ...]


def facilities_in(strategy: Strategy) -> list[int]:
    return [facility for facility in range(strategy.bit_length()) if strategy >> facility & 1]


def strategies_within(access: Strategy, mode: Mode) -> list[Strategy]:
    """All that an agent with access to these facilities may choose, joining nothing included."""
    if mode == "single":
        return [0, *(1 << facility for facility in facilities_in(access))]
    strategies = [0]
    for facility in facilities_in(access):
        strategies += [strategy | 1 << facility for strategy in strategies]
    return strategies


@dataclass(frozen=True)
class Figures:
    """The exact solution of a game. `state` is an optimum, `unique` if the only one, and `subsidy` is its Δ."""

    state: State
    unique: bool
    optimum: int
    best_stable: int
    subsidy: int

    @property
    def pos(self) -> Fraction:
        return Fraction(self.best_stable, self.optimum) if self.optimum else Fraction(1)

    @property
    def subsidy_ratio(self) -> Fraction:
        return Fraction(self.subsidy, self.optimum) if self.optimum else Fraction(0)

    @property
    def tradeoff(self) -> Fraction:
        return (1 - self.subsidy_ratio) / self.pos


@dataclass(frozen=True)
class WholeGame:
    """A game and its mode. Connections are keyed by (agent, facility) and pairs by (agent, later agent)."""

    mode: Mode
    agents: int
    opening: tuple[int, ...]
    connections: Mapping[tuple[int, int], int]
    pairs: Mapping[tuple[int, int], int]

    def to_game(self, name: str = "") -> Game:
        """The same game with agents a1, a2, ... and facilities f1, f2, ..., in the same order."""
        return Game.from_arrays(
            [f"a{agent + 1}" for agent in range(self.agents)],
            [f"f{facility + 1}" for facility in range(len(self.opening))],
            self.opening,
            _columns(self.connections),
            _columns(self.pairs),
            name,
        )

    def source(self, name: str) -> str:
        """Python that makes `to_game(name)`."""
        game = self.to_game(name)
        parts = (game.agents, game.facilities, self.opening, _columns(self.connections), _columns(self.pairs), name)
        return f"ixpgame.Game.from_arrays{parts!r}"

    def state(self, assignment: Assignment) -> State:
        """An assignment of `to_game()` as a state."""
        strategies = [0] * self.agents
        for (agent, facility), joined in zip(sorted(self.connections), assignment.tolist(), strict=True):
            strategies[agent] |= joined << facility
        return tuple(strategies)

    def joined(self, state: State) -> list[bool]:
        """The inverse of `state`."""
        return [bool(state[agent] >> facility & 1) for agent, facility in sorted(self.connections)]

    @cached_property
    def access(self) -> list[Strategy]:
        """For each agent, all that it can join."""
        access = [0] * self.agents
        for agent, facility in self.connections:
            access[agent] |= 1 << facility
        return access

    @cached_property
    def menus(self) -> list[dict[Strategy, int]]:
        """For each agent, the connection cost of each of its strategies."""
        return [
            {
                strategy: sum(self.connections[agent, facility] for facility in facilities_in(strategy))
                for strategy in strategies_within(self.access[agent], self.mode)
            }
            for agent in range(self.agents)
        ]

    @cached_property
    def partners(self) -> list[list[tuple[int, int]]]:
        partners: list[list[tuple[int, int]]] = [[] for _ in range(self.agents)]
        for (agent, other), cost in self.pairs.items():
            partners[agent].append((other, cost))
            partners[other].append((agent, cost))
        return partners

    def own_cost(self, state: State, agent: int, strategy: Strategy) -> int:
        """What the agent pays, prices aside, if it plays this strategy and the others stay."""
        cut = sum(cost for other, cost in self.partners[agent] if not strategy & state[other])
        return self.menus[agent][strategy] + cut

    def social_cost(self, state: State) -> int:
        opened = {facility for strategy in state for facility in facilities_in(strategy)}
        own = sum(self.own_cost(state, agent, strategy) for agent, strategy in enumerate(state))
        return own + sum(self.opening[facility] for facility in opened)

    def worth(self, state: State, agent: int, left: Strategy) -> int:
        """The rise in own cost after the best deviation that leaves exactly `left`: Q for one facility."""
        now = state[agent]
        after = min(self.own_cost(state, agent, strategy) for strategy in self.menus[agent] if now & ~strategy == left)
        return after - self.own_cost(state, agent, now)

    def subsidy(self, state: State) -> int:
        return sum(
            max(0, -self.worth(state, agent, 1 << facility))
            for agent, strategy in enumerate(state)
            for facility in facilities_in(strategy)
        )

    def is_stable(self, state: State) -> bool:
        """Whether prices exist that pay for each open facility and make no deviation worth while."""
        income: dict[int, int] = {}
        for agent in reversed(range(self.agents)):
            if self.worth(state, agent, 0) < 0:
                return False
            for facility in facilities_in(state[agent]):
                worth = self.worth(state, agent, 1 << facility)
                if worth < 0:
                    return False
                income[facility] = income.get(facility, 0) + worth
        return all(amount >= self.opening[facility] for facility, amount in income.items())

    def solve(self) -> Figures:
        """Go through every state, except those of which a part already costs more than the best so far."""
        first, *others = self.optima(at_most=2)
        optimum = self.social_cost(first)
        best_stable = optimum if self.is_stable(first) else self._best_stable(2 * optimum)
        return Figures(first, not others, optimum, best_stable, self.subsidy(first))

    def optima(self, at_most: int | None = None) -> list[State]:
        search = _Enumeration(self, 2 * sum(self.pairs.values()))
        least = search.ceiling
        optima: list[State] = []
        for state, cost in search.states():
            if cost < least:
                optima, least = [], cost
            optima.append(state)
            search.ceiling = least - 1 if len(optima) == at_most else least
        return optima

    def cheapest_where(self, holds: Callable[[State], bool], ceiling: int | None = None) -> int | None:
        """The least cost of a state with a property, up to the ceiling. No stable state costs more than the default."""
        search, least = _Enumeration(self, 2 * sum(self.pairs.values()) if ceiling is None else ceiling), None
        for state, cost in search.states():
            if holds(state):
                search.ceiling, least = cost - 1, cost
        return least

    def _best_stable(self, ceiling: int) -> int:
        if (least := self.cheapest_where(self.is_stable, ceiling)) is None:
            raise VerificationError(f"no stable state costs at most {ceiling} in {self}")
        return least


class _Enumeration:
    """Yields each state that costs at most `ceiling`, which the caller may lower on the way."""

    def __init__(self, game: WholeGame, ceiling: int) -> None:
        self.game = game
        self.ceiling = ceiling
        self.strategies = [0] * game.agents
        self.earlier = [[pair for pair in game.partners[agent] if pair[0] < agent] for agent in range(game.agents)]

    def states(self, agent: int = 0, opened: Strategy = 0, spent: int = 0) -> Iterator[tuple[State, int]]:
        if agent == self.game.agents:
            yield tuple(self.strategies), spent
            return
        branches = []
        for strategy, cost in self.game.menus[agent].items():
            cost += sum(2 * pair for other, pair in self.earlier[agent] if not strategy & self.strategies[other])
            if strategy & ~opened:
                cost += sum(self.game.opening[facility] for facility in facilities_in(strategy & ~opened))
            branches.append((spent + cost, -strategy))  # at equal cost, joining finds a low ceiling sooner
        for total, negated in sorted(branches):
            if total > self.ceiling:
                return
            self.strategies[agent] = -negated
            yield from self.states(agent + 1, opened | -negated, total)


def _columns(rows: Mapping[tuple[int, int], int]) -> tuple[list[int], list[int], list[int]]:
    return [left for left, _ in rows], [right for _, right in rows], list(rows.values())
