"""Selfish play: the paper's deviation process, from any start and with the agents in a random order."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ixpgame.game.costs import social_cost
from ixpgame.game.deviations import Incentives
from ixpgame.game.model import Assignment, Game, Mode
from ixpgame.game.states import StableState, verified_prices
from ixpgame.solving.dynamics import descend
from ixpgame.solving.equilibrium.trace import Trace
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
    choices = start[1:] - start[:-1] + 1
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
    state = Incentives(game, mode, start)
    state.order = rng.permutation(len(game.agents)).argsort()
    traces = [Trace(state, alpha=2.0), Trace(state, alpha=1.0)] if traced else []  # the social cost, and Φ
    steps = closures = 0
    for event in descend(state, lambda short: int(short[rng.integers(len(short))])):
        if report is not None:
            report(social_cost(game, state.assignment))
        if isinstance(event, int):
            steps, closures = steps + 1, closures + 1
        else:
            steps += len(event)
        for trace in traces:
            trace.record(event)
    both = zip(*(trace.steps for trace in traces), strict=True)
    path = tuple(Turn(step.kind, step.name, cost, step.potential) for (_, _, cost), step in both)
    end, prices = state.assignment, verified_prices(state)
    return Run(end, prices, social_cost(game, end), start, social_cost(game, start), steps, closures, path)


def in_time(runs: Iterable[Run], limits: Limits) -> Iterator[Run]:
    """The runs that begin before the command's total time is up. There is always one."""
    meter = Meter(replace(limits, seconds=np.inf))
    for run in runs:
        yield run
        if meter.out_of_time():
            return
