"""Small games that approach a bound as ε falls to 0. All their facilities are free."""

from collections.abc import Callable
from typing import Literal

from ixpgame.families.named_costs import game_of_costs
from ixpgame.families.ranges import Share
from ixpgame.game.model import Game
from ixpgame.support.registry import family


def _two_agents(connection: float) -> Game:
    return game_of_costs({"f": 0}, {("a", "f"): 0, ("b", "f"): connection}, {("a", "b"): 1})


def _travellers(fare: float, with_host: float, with_each_other: float) -> Game:
    """Each traveller is at home at one facility, and has a partner that can join only the other."""
    return game_of_costs(
        {"east": 0, "west": 0},
        {
            ("east host", "east"): 0,
            ("west host", "west"): 0,
            ("easterner", "east"): 0,
            ("easterner", "west"): fare,
            ("westerner", "east"): fare,
            ("westerner", "west"): 0,
        },
        {
            ("easterner", "west host"): with_host,
            ("westerner", "east host"): with_host,
            ("easterner", "westerner"): with_each_other,
        },
    )


_EXAMPLES: dict[str, Callable[[float], Game]] = {
    "pos": lambda epsilon: _two_agents(1 + epsilon),  # Theorem 4.1: PoS = 2 / (1 + ε)
    "poa": _two_agents,  # Theorem 4.2, which has ε = 0: PoA = 2 / ε
    "three_sevenths": lambda epsilon: _travellers(4 + epsilon, 3 + epsilon, 1 - epsilon),
    "multi_tradeoff": lambda epsilon: _travellers(2, 1 + epsilon / 2, 1 - epsilon),
}


@family(name="tight")
def tight_game(
    example: Literal["pos", "poa", "three_sevenths", "multi_tradeoff"] = "pos", epsilon: Share = 0.01
) -> Game:
    return _EXAMPLES[example](epsilon)
