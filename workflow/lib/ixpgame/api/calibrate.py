"""The costs that explain an observed assignment."""

from ixpgame.analysis.calibrate import calibration
from ixpgame.api.options import check_game
from ixpgame.api.results.calibration import Calibration
from ixpgame.api.today import Given, given_assignment, market_mode
from ixpgame.game.deviations import check_mode
from ixpgame.game.model import Game, Mode
from ixpgame.support.provenance import refuse_world


def calibrate(game: Game, assignment: Given, mode: Mode | None = None) -> Calibration:
    """Find the least change of connection and opening costs that makes an assignment stable.

    Args:
        game: The game. Its pair costs stay as they are.
        assignment: Today's memberships, as for `check`.
        mode: `"single"` or `"multi"`. By default it is as for `check`.

    Returns:
        A dictionary that equals what `ixpgame calibrate --json` prints, and has its keys as typed attributes too. The
        attribute `game` is the game with the least change.

    Raises:
        InputError: The assignment is not one of this game and mode, or the game is the world as one game.

    Examples:
        >>> game = Game.from_costs({"f": 0}, {("a", "f"): 0, ("b", "f"): 3}, {("a", "b"): 2})
        >>> found = calibrate(game, {"a": "f", "b": "f"})
        >>> found.change, found.game.connection_cost.tolist()
        (1.0, [0.0, 2.0])
    """
    check_game(game)
    refuse_world(game.name, game.provenance)
    today = given_assignment(game, assignment)
    mode = market_mode(game, today, mode)
    check_mode(mode)
    record, least = calibration(game, mode, today)
    result = Calibration(record)
    vars(result).update(game=least)
    return result
