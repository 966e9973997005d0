"""A state of a game as the pictures need it: what is used, open and cut, and what that costs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ixpgame.game.model import Game
from ixpgame.support.arrays import Ints, Mask

Joined = Mapping[str, Sequence[str]]


@dataclass(frozen=True, eq=False)
class State:
    game: Game
    used: Mask
    """For each connection."""
    cut: Mask
    """For each pair."""

    @classmethod
    def of(cls, game: Game, joined: Joined) -> "State":
        """Works on names, so that drawing loads no compiled code."""
        sets = [set(joined.get(agent, ())) for agent in game.agents]
        connections = zip(game.connection_agent.tolist(), game.connection_facility.tolist(), strict=True)
        used = [game.facilities[facility] in sets[agent] for agent, facility in connections]
        cut = [sets[one].isdisjoint(sets[other]) for one, other in zip(game.pair_first, game.pair_second, strict=True)]
        return cls(game, np.array(used, dtype=np.bool_), np.array(cut, dtype=np.bool_))

    @property
    def members(self) -> Ints:
        """How many agents join each facility."""
        return np.bincount(self.game.connection_facility[self.used], minlength=len(self.game.facilities))

    def costs(self) -> dict[str, float]:
        """The three parts of the social cost."""
        return {
            "opening": self.game.opening_cost[self.members > 0].sum(),
            "connections": self.game.connection_cost[self.used].sum(),
            "cut pairs": 2 * self.game.pair_cost[self.cut].sum(),
        }

    def cost_in_words(self) -> str:
        return " + ".join(f"{part} {amount(cost)}" for part, cost in self.costs().items())


def amount(value: float) -> str:
    return f"{value:,.0f}" if 1000 <= value < 1e10 else f"{value:.4g}"
