"""Selfish play: the paper's deviation process, from any start and with the agents in a random order."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ixpgame.game.costs import social_cost
from ixpgame.game.deviations import Incentives
from ixpgame.game.model import Assignment, Game, Mode, unchecked_game
from ixpgame.game.states import StableState, verified_prices
from ixpgame.solving.dynamics import descend
from ixpgame.solving.equilibrium.trace import Trace
from ixpgame.support.arrays import Ints
from ixpgame.support.limits import Limits, Meter


class Turn(NamedTuple):
    """The `start`, a `move` of the named agent or the `close` of the named facility, and where that leads."""

    kind: str
    name: str
    cost: float
    potential: float


@dataclass(frozen=True, eq=False)
class Run(StableState):
    start: Assignment
    start_cost: float
    steps: int
    """Moves of one agent and closures of one facility."""
    closures: int
    path: tuple[Turn, ...]
    """Empty unless it was asked for."""


def random_state(game: Game, mode: Mode, rng: np.random.Generator) -> Assignment:
    """An agent with k connections joins each with chance 1 / (k + 1): in multi mode independently, else at most one."""
    start, agent = game.adjacency.connection_start, game.connection_agent
    choices = np.diff(start) + 1
    drawn = rng.integers(choices[agent]) if mode == "multi" else rng.integers(choices)[agent]
    return np.asarray(drawn == np.arange(len(agent)) - start[agent])


def play(
    game: Game,
    mode: Mode,
    start: Assignment,
    rng: np.random.Generator,
    *,
    traced: bool = False,
    report: Callable[[float], None] | None = None,
) -> Run:
    """Let the agents take turns, in an order drawn for this run, at making their best improving move.

    When none has one, a facility drawn from those whose members cannot pay for it closes. The end is verified.
    `report` is told the social cost after each round.
    """
    shuffled, origin = _shuffled(game, rng.permutation(len(game.agents)))
    state = Incentives(shuffled, mode, start[origin])
    traces = [Trace(state, alpha=2.0), Trace(state, alpha=1.0)] if traced else []  # the social cost, and Φ
    steps = closures = 0
    for event in descend(state, lambda short: int(short[rng.integers(len(short))])):
        if report is not None:
            report(social_cost(shuffled, state.assignment))
        if isinstance(event, int):
            steps, closures = steps + 1, closures + 1
        else:
            steps += len(event)
        for trace in traces:
            trace.record(event)
    both = zip(*(trace.steps for trace in traces), strict=True)
    path = tuple(Turn(step.kind, step.name, cost, step.potential) for (_, _, cost), step in both)
    assignment, prices = game.empty_assignment(), np.zeros(len(origin))
    assignment[origin], prices[origin] = state.assignment, verified_prices(state)
    cost = social_cost(game, assignment)
    return Run(assignment, prices, cost, start, social_cost(game, start), steps, closures, path)


def in_time(runs: Iterable[Run], limits: Limits) -> Iterator[Run]:
    """The runs that begin before the command's total time is up. There is always one."""
    meter = Meter(replace(limits, seconds=np.inf))
    for run in runs:
        yield run
        if meter.out_of_time():
            return


def _shuffled(game: Game, rank: Ints) -> tuple[Game, Ints]:
    """The game with its agents renumbered, and each of its connections in the original."""
    origin = rank[game.connection_agent].argsort(kind="stable")
    one, other = rank[game.pair_first], rank[game.pair_second]
    first, second = np.minimum(one, other), np.maximum(one, other)
    pairs = (first * len(rank) + second).argsort()
    shuffled = unchecked_game(
        agents=tuple([game.agents[agent] for agent in rank.argsort().tolist()]),
        facilities=game.facilities,
        opening_cost=game.opening_cost,
        connection_agent=rank[game.connection_agent[origin]],
        connection_facility=game.connection_facility[origin],
        connection_cost=game.connection_cost[origin],
        pair_first=first[pairs],
        pair_second=second[pairs],
        pair_cost=game.pair_cost[pairs],
        name=game.name,
    )
    return shuffled, origin
