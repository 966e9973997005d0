"""Equal shares, where two partners may also choose anew together. Partners are a pair with a positive cost."""

from ixpgame.game.model import Assignment, Game, Mode
from ixpgame.solving.rules.equal_shares import EqualShares
from ixpgame.solving.rules.joint_moves import joint_moves, sure_joint_move
from ixpgame.solving.rules.peeling import Peeling
from ixpgame.solving.rules.rule import Move, make
from ixpgame.support.arrays import Floats
from ixpgame.support.limits import Limits, Meter
from ixpgame.support.registry import rule

ROUNDS = 30
"""Of joint moves, after which the agents count as restless. Such moves have no potential."""


@rule(name="pairwise")
class Pairwise(EqualShares):
    """Stable under equal shares, and no two partners both gain by choosing anew together."""

    name = "pairwise"
    empty_is_stable = False

    def stabilising_prices(self, game: Game, mode: Mode, assignment: Assignment, alpha: float = 1.0) -> Floats | None:
        prices = super().stabilising_prices(game, mode, assignment, alpha)
        return None if prices is None or any(joint_moves(game, mode, assignment, alpha, Meter(Limits()))) else prices

    def moves(self, game: Game, mode: Mode, assignment: Assignment) -> list[tuple[Move, ...]]:
        """Those of single agents or, if there are none, one for each pair that has any."""
        return super().moves(game, mode, assignment) or list(joint_moves(game, mode, assignment, 1.0, Meter(Limits())))

    def hopeless(self, peeling: Peeling) -> bool:
        return sure_joint_move(peeling)

    def settle(self, game: Game, mode: Mode, start: Assignment, meter: Meter) -> Assignment | None:
        seen: set[bytes] = set()
        for _ in range(ROUNDS):
            joined = super().settle(game, mode, start, meter)
            if joined is None or joined.tobytes() in seen:
                break
            seen.add(joined.tobytes())
            start = joined.copy()
            for moves in joint_moves(game, mode, start, 1.0, meter):
                make(game, start, moves)
            if meter.spent():
                break
            if (start == joined).all():
                return joined
        return None
