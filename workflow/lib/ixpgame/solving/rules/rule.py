"""What a rule of stability has to say. The social cost and the optimum are the same under every rule."""

import math
from abc import ABC, abstractmethod
from typing import NamedTuple

from ixpgame.game.costs import worst_stable_cost
from ixpgame.game.model import Assignment, Game, Mode
from ixpgame.solving.rules.peeling import Peeling
from ixpgame.support.arrays import Floats, Mask
from ixpgame.support.errors import VerificationError
from ixpgame.support.limits import Meter


class Move(NamedTuple):
    """An agent's new strategy, as a flag for each of its connections, and what it gains by it."""

    agent: int
    strategy: Mask
    gain: float


class Rule(ABC):
    """Says which assignments are stable. A tie is stable. With α above 1, a move must gain more than that factor.

    The searches rely on what holds for all built-in rules: no stable agent gains by leaving one facility, by joining
    one, by swapping one for another, or by leaving all, at the prices that `weights` describes.
    """

    name: str
    empty_is_stable = True
    greatest_pos = math.inf
    """What a theorem says of the price of stability."""

    @abstractmethod
    def stabilising_prices(self, game: Game, mode: Mode, assignment: Assignment, alpha: float = 1.0) -> Floats | None:
        """Prices by connection at which the assignment is stable, or None if there are none."""

    @abstractmethod
    def holds_at(self, game: Game, mode: Mode, assignment: Assignment, prices: Floats, alpha: float = 1.0) -> bool:
        """Whether the rule allows these prices, and the assignment is stable at them."""

    @abstractmethod
    def moves(self, game: Game, mode: Mode, assignment: Assignment) -> list[tuple[Move, ...]]:
        """Moves that no allowed prices prevent. The agents of one entry move together."""

    @abstractmethod
    def settle(self, game: Game, mode: Mode, start: Assignment, meter: Meter) -> Assignment | None:
        """A stable assignment that the agents reach from `start`, which is `start` itself if that is stable.

        None if they do not come to rest, or the meter is spent first. Work beyond one round of responses is charged.
        """

    def weights(self, game: Game) -> Floats | None:
        """By agent, if members split an opening cost in proportion to these. None if a coordinator sets the prices."""
        return None

    def hopeless(self, peeling: Peeling) -> bool:
        """Whether a move that peeling does not know of pays in every assignment that is left."""
        return False

    def ceiling(self, game: Game) -> float:
        """No stable assignment costs more: no agent in one pays more than it would alone."""
        return worst_stable_cost(game)

    def check_size(self, game: Game, mode: Mode) -> None:  # noqa: B027
        """Raise `InputError` if the game is too large to be searched under this rule."""

    def is_stable(self, game: Game, mode: Mode, assignment: Assignment, alpha: float = 1.0) -> bool:
        """Whether the assignment is stable at some prices that the rule allows."""
        return self.stabilising_prices(game, mode, assignment, alpha) is not None

    def verified_prices(self, game: Game, mode: Mode, assignment: Assignment) -> Floats:
        """The prices of an assignment that a search calls stable. Raises if the definition says otherwise."""
        prices = self.stabilising_prices(game, mode, assignment)
        if prices is None:
            raise VerificationError(f"game {game.name!r}: a state that was found is not stable under {self.name}")
        return prices


def make(game: Game, assignment: Assignment, moves: tuple[Move, ...]) -> None:
    """Change the assignment by these moves."""
    for agent, strategy, _ in moves:
        assignment[slice(*game.adjacency.connection_start[agent : agent + 2])] = strategy
