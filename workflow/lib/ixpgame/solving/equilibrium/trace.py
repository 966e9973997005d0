"""The trace of the deviation process: who moved or which facility closed, and the potential after each step."""

from collections import defaultdict
from typing import NamedTuple

from ixpgame.game.costs import potential
from ixpgame.game.deviations import Incentives
from ixpgame.solving.dynamics import Event, Moves
from ixpgame.support.arrays import totals


class Step(NamedTuple):
    """One step: the `start`, a `move` of the named agent or the `close` of the named facility, and Φ_α after it."""

    kind: str
    name: str
    potential: float


class Trace:
    """Follows Φ_α while `descend` changes `state`. This α need not be the state's: Φ_2 is the social cost."""

    def __init__(self, state: Incentives, alpha: float) -> None:
        self._state, self._alpha, self._before = state, alpha, state.assignment.copy()
        self.steps = [Step("start", "", potential(state.game, state.assignment, alpha))]

    @property
    def potential(self) -> float:
        """Φ_α after the last step."""
        return self.steps[-1].potential

    def record(self, event: Event) -> None:
        """Add the steps of what `descend` has just yielded. The last gets its figure afresh, so no error builds up."""
        game, after = self._state.game, self._state.assignment
        if isinstance(event, int):
            kind, name = "close", game.facilities[event]
        else:
            if len(event) > 1:
                self._add_moves(event[:-1])
            kind, name = "move", game.agents[event[-1][0]]
        self.steps.append(Step(kind, name, potential(game, after, self._alpha)))
        self._before = after.copy()

    def _add_moves(self, moves: Moves) -> None:
        """Add moves of one pass, each by what it changes. In a pass an agent moves at most once."""
        game, after = self._state.game, self._state.assignment
        members = totals(game.connection_facility, self._before, len(game.facilities)).tolist()
        connecting, saved = defaultdict[int, float](float), defaultdict[int, float](float)
        changed, turn = (after != self._before).nonzero()[0], self._state.order.argsort()
        changed = changed[turn[game.connection_agent[changed]].argsort(kind="stable")]
        columns = game.connection_agent, game.connection_facility, game.connection_cost, after
        for agent, facility, cost, joined in zip(*(column[changed].tolist() for column in columns), strict=True):
            connecting[agent] += cost if joined else -cost
            members[facility] += 1 if joined else -1
            if not members[facility]:
                saved[agent] += float(game.opening_cost[facility])
        # A move's change counts its cut pairs by the state's α. Scaling it to ours must spare its connection costs.
        scale, figure = self._alpha / self._state.rules.alpha, self.potential
        for agent, change in moves:
            figure = figure + scale * change - (scale - 1) * connecting[agent] - saved[agent]
            self.steps.append(Step("move", game.agents[agent], figure))
