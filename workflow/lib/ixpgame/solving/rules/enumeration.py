"""All assignments of a small game, with their social costs."""

from collections.abc import Iterator

import numpy as np

from ixpgame.game.costs import meetings
from ixpgame.game.model import Assignment, Game, Mode
from ixpgame.support.arrays import Floats, Ints


class Enumeration:
    """An assignment's number has a digit for each agent that can join something. `costs` is by number."""

    def __init__(self, game: Game, mode: Mode) -> None:
        self._agent = np.unique(game.connection_agent, return_inverse=True)[1]
        self._place = np.arange(len(self._agent)) - game.adjacency.connection_start[game.connection_agent]
        options = np.bincount(self._agent)
        self._multi, self._strategies = mode == "multi", 2**options if mode == "multi" else options + 1
        self._stride = np.cumprod(self._strategies) // self._strategies
        self.costs = np.concatenate([self._costs(game, numbers) for numbers in self._batches()])

    def assignments(self, numbers: Ints) -> Assignment:
        """A row for each number."""
        strategy = (numbers[:, None] // self._stride % self._strategies)[:, self._agent]
        return (strategy >> self._place) & 1 == 1 if self._multi else strategy == self._place + 1

    def _batches(self) -> Iterator[Ints]:
        count, size = int(self._strategies.prod()), 1 + 2**20 // (1 + len(self._agent))
        return (np.arange(begin, min(begin + size, count)) for begin in range(0, count, size))

    def _costs(self, game: Game, numbers: Ints) -> Floats:
        joined, costs = np.ascontiguousarray(self.assignments(numbers).T), np.zeros(len(numbers))
        pair, first, second = meetings(game, ~game.empty_assignment())
        for connection, cost in enumerate(game.connection_cost):
            costs += cost * joined[connection]
        for facility in np.unique(game.connection_facility):
            costs += game.opening_cost[facility] * joined[game.connection_facility == facility].any(axis=0)
        for one in np.unique(pair):
            costs += 2 * game.pair_cost[one] * ~(joined[first[pair == one]] & joined[second[pair == one]]).any(axis=0)
        return costs + 2 * np.delete(game.pair_cost, pair).sum()
