"""The paper's rule (Definition 3.4), which `game/deviations.py` and `game/states.py` spell out."""

from collections.abc import Iterator

import numpy as np

from ixpgame.game.deviations import Incentives
from ixpgame.game.model import Assignment, Game, Mode
from ixpgame.game.responses import best_row
from ixpgame.game.states import verified_prices, verify
from ixpgame.solving.dynamics import descend
from ixpgame.solving.rules.rule import Move, Rule
from ixpgame.support.arrays import Floats, totals
from ixpgame.support.errors import VerificationError
from ixpgame.support.limits import Meter
from ixpgame.support.registry import rule


@rule(name="paper")
class Paper(Rule):
    """A coordinator sets the prices. A mover leaves at most one facility, and pays no price where it is new."""

    name = "paper"
    greatest_pos = 2.0

    def stabilising_prices(self, game: Game, mode: Mode, assignment: Assignment, alpha: float = 1.0) -> Floats | None:
        state = Incentives(game, mode, assignment, alpha)
        return verified_prices(state) if state.is_stable() else None

    def holds_at(self, game: Game, mode: Mode, assignment: Assignment, prices: Floats, alpha: float = 1.0) -> bool:
        state = Incentives(game, mode, assignment, alpha)
        try:
            verify(state, prices)
        except VerificationError:
            return False
        return True

    def moves(self, game: Game, mode: Mode, assignment: Assignment) -> list[tuple[Move, ...]]:
        return [(move,) for move in best_moves(Incentives(game, mode, assignment))]

    def settle(self, game: Game, mode: Mode, start: Assignment, meter: Meter) -> Assignment | None:
        state = Incentives(game, mode, start)
        return None if any(meter.out_of_time() for _ in descend(state)) else state.assignment


def best_moves(state: Incentives) -> Iterator[Move]:
    """The best deviation of each agent that gains by one even at a price of 0."""
    leaving = totals(state.game.connection_agent, state.values()[0] < 0, len(state.game.agents))
    for agent in np.flatnonzero(leaving + state.joining_gain()).tolist():
        found = state.responses(agent)
        row, own = best_row(state.rules, found.paid, found.cut), found.paid + found.cut
        yield Move(agent, found.strategy[row], float(own[0] - own[row]))
