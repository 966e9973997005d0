"""The costs that explain an observed assignment."""

from collections.abc import Callable

from ixpgame.analysis.calibrate import calibration, chosen_spread
from ixpgame.analysis.case import Case
from ixpgame.api.options import check_game, chosen_limits
from ixpgame.api.results.calibration import Calibration
from ixpgame.api.today import Given, given_assignment, market_mode
from ixpgame.game.model import Game, Mode
from ixpgame.solving.policy import DEFAULT_RUNS
from ixpgame.support.limits import FAST


def calibrate(
    game: Game,
    assignment: Given,
    mode: Mode | None = None,
    *,
    draws: int = DEFAULT_RUNS,
    spread: float | None = None,
    seed: int = 0,
    total_time: float | None = None,
    progress: Callable[[str, float, float], None] | None = None,
) -> Calibration:
    """Find the least change of connection and opening costs that makes an assignment stable, and draw other such costs.

    Args:
        game: The game. Its pair costs stay as they are.
        assignment: Today's memberships, as for `check`.
        mode: `"single"` or `"multi"`. By default it is multi for a game from PeeringDB, and else as for `check`.
        draws: How many games to draw. With a spread of 0 there is one: the least change.
        spread: A draw multiplies each cost by a log-normal factor, on the condition that the assignment is stable.
            This is the standard deviation of its logarithm: by default 0, but 1 if an importer modelled the costs.
        seed: Of the draws.
        total_time: Seconds after which no further draw is begun.
        progress: As for `solve`.

    Returns:
        A dictionary that equals what `ixpgame calibrate --json` prints, and has its keys as typed attributes too. The
        attribute `game` is the game with the least change, and `drawn` is the list of drawn games.

    Raises:
        InputError: The assignment is not one of this game and mode, or an argument is out of range.

    Examples:
        >>> game = Game.from_costs({"f": 0}, {("a", "f"): 0, ("b", "f"): 3}, {("a", "b"): 2})
        >>> found = calibrate(game, {"a": "f", "b": "f"})
        >>> found.change, found.game.connection_cost.tolist()
        (1.0, [0.0, 2.0])
    """
    check_game(game)
    today = given_assignment(game, assignment)
    limits = chosen_limits(None, 0.0, FAST, 1, progress, None, total_time)
    case = Case(game, market_mode(game, today, mode), limits, seed=seed, draws=draws)
    record, least, drawn = calibration(case, today, chosen_spread(game, spread))
    result = Calibration(record)
    vars(result).update(game=least, drawn=drawn)
    return result
