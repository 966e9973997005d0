"""Coalitions: what the proof of Theorem 5.1 finds in an assignment that paid peering cannot stabilise."""

from dataclasses import dataclass

import numpy as np

from ixpgame.game.model import Game
from ixpgame.support.arrays import Ints


@dataclass(frozen=True, eq=False)
class Coalition:
    """Members who lower the social cost by leaving these connections together."""

    connections: Ints

    @classmethod
    def merged(cls, game: Game, groups: list[Ints]) -> "Coalition":
        """Merge as many such groups as can leave at once. Where no two share a member or a pair, their savings add."""
        graph, affected, chosen = game.adjacency, np.zeros(len(game.agents), dtype=np.bool_), []
        for connections in groups:
            agents = game.connection_agent[connections]
            if not affected[agents].any():
                chosen.append(connections)
                affected[agents] = True
                for agent in agents.tolist():
                    affected[graph.partner[slice(*graph.partner_start[agent : agent + 2])]] = True
        return cls(np.concatenate(chosen))
