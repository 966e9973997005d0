"""The built-in measures: numbers that describe a solution, and become columns of a study's summary.

The `payments` stage takes them, which spares every study a further job. It gives them the JSON of `optimum`, `subsidy`
and `peering` only.
"""

from ixpgame.game.model import Game
from ixpgame.solving.records import Record
from ixpgame.support.registry import measure


@measure
def facilities_opened(game: Game, solution: Record) -> int:
    """Facilities that are open in the optimum."""
    return len(set().union(*solution["optimum"]["assignment"].values()))


@measure
def agents_in_several(game: Game, solution: Record) -> int:
    """Agents that join several facilities in the optimum."""
    return sum(len(joined) > 1 for joined in solution["optimum"]["assignment"].values())
