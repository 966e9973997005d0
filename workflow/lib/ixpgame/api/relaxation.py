"""The fractional point that the roundings start from."""

from ixpgame.analysis.approximations import relaxation_record
from ixpgame.api.options import check_game
from ixpgame.api.results.relaxation import Relaxation
from ixpgame.game.model import Game, Mode
from ixpgame.solving.approximations.relaxation import relax
from ixpgame.support.limits import stated_limits


def relaxation(
    game: Game, mode: Mode = "single", *, time_limit: float | None = None, work_limit: float | None = None
) -> Relaxation:
    """Solve the paper's linear program. Under the same limits, its point is the one that `solve` and a study round.

    The point need not be a vertex. Where several are optimal, it may lie between them.

    Args:
        game: The game.
        mode: In `"single"` mode, an agent's parts add up to at most 1.
        time_limit: Seconds, after which it gives its best point so far and a bound.
        work_limit: Units of work, as for `solve`.

    Examples:
        >>> game = Game.from_costs({"f": 0}, {("a", "f"): 1, ("b", "f"): 2}, {("a", "b"): 2})
        >>> found = relaxation(game)
        >>> found.cost, found.point
        (3.0, {'a': {'f': 1.0}, 'b': {'f': 1.0}})
    """
    check_game(game)
    linear = relax(game, mode, stated_limits(time_limit, work_limit))
    point: dict[str, dict[str, float]] = {agent: {} for agent in game.agents}
    for connection, part in enumerate(linear.point.tolist()):
        agent, facility = game.connection_names(connection)
        point[agent][facility] = part
    return Relaxation({"mode": mode, "point": point, **relaxation_record(linear), "warnings": list(game.warnings)})
