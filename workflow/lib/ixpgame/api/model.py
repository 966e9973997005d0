"""The model's building blocks, on assignments by name."""

from collections.abc import Hashable, Mapping
from typing import Any

from ixpgame.analysis.verdict import best_strategy
from ixpgame.api.options import check_game
from ixpgame.game import costs
from ixpgame.game.deviations import Incentives
from ixpgame.game.model import Game, Mode
from ixpgame.game.states import admissible_mode
from ixpgame.support.errors import InputError
from ixpgame.support.names import as_name


def social_cost(game: Game, assignment: Mapping[Any, Any]) -> float:
    """The opening costs of the facilities in use, the connection costs, and twice the cost of each pair that is cut.

    Args:
        game: The game.
        assignment: `{agent: [facility, ...]}`. An agent that is left out joins nothing.

    Examples:
        >>> game = Game.from_costs({"f": 0}, {("a", "f"): 0, ("b", "f"): 3}, {("a", "b"): 2})
        >>> social_cost(game, {"a": ["f"], "b": ["f"]}), social_cost(game, {})
        (3.0, 4.0)
    """
    check_game(game)
    return costs.social_cost(game, game.assignment(assignment))


def best_response(game: Game, assignment: Mapping[Any, Any], agent: Hashable, mode: Mode | None = None) -> list[str]:
    """The facilities that an agent is at after its best deviation, with the others fixed and prices of 0.

    In single mode it may move to any one facility, or to none. In multi mode it may join any and leave at most one, as
    in the paper. If no deviation gains, it stays where it is.

    Args:
        game: The game.
        assignment: `{agent: [facility, ...]}`. An agent that is left out joins nothing.
        agent: Its name. One that is not text stands for its `str`.
        mode: `"single"` or `"multi"`. By default it is single unless an agent has several facilities.

    Examples:
        >>> game = Game.from_costs({"f": 0}, {("a", "f"): 0, ("b", "f"): 3}, {("a", "b"): 2})
        >>> best_response(game, {"b": ["f"]}, "a"), best_response(game, {"a": ["f"], "b": ["f"]}, "b")
        (['f'], [])
    """
    check_game(game)
    joined = game.assignment(assignment)
    state = Incentives(game, admissible_mode(game, joined, mode), joined)
    if (name := as_name(agent)) not in game.agents:
        raise InputError(f"unknown agent {name!r}")
    return best_strategy(state, game.agents.index(name))[1]
