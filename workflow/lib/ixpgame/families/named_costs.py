"""A game from costs by name, without the readers of users' data, so that an edit to those solves no game again."""

from collections.abc import Mapping

from ixpgame.game.model import Game

Costs = Mapping[tuple[str, str], float]


def game_of_costs(facilities: Mapping[str, float], connections: Costs, pairs: Costs) -> Game:
    """The game that `Game.from_costs` gives for the same dictionaries."""
    names = [agent for agent, _ in connections] + [agent for pair in pairs for agent in pair]
    agents = {name: index for index, name in enumerate(dict.fromkeys(names))}
    sites = {name: index for index, name in enumerate(facilities)}

    def columns(costs: Costs, second: Mapping[str, int]) -> tuple[list[int], list[int], list[float]]:
        return [agents[one] for one, _ in costs], [second[other] for _, other in costs], list(costs.values())

    opening = list(facilities.values())
    return Game.from_arrays(list(agents), list(sites), opening, columns(connections, sites), columns(pairs, agents))
