"""The size of a game."""

import numpy as np

from ixpgame.game.model import Game


def sizes(game: Game) -> dict[str, int]:
    """The numbers of agents, facilities, connections and pairs."""
    return {
        "agents": len(game.agents),
        "facilities": len(game.facilities),
        "connections": len(game.connection_cost),
        "pairs": len(game.pair_cost),
    }


def unmatched_counts(game: Game) -> dict[str, int]:
    """The numbers of agents with no pair, and with nowhere to join. A name that matches nothing shows in these."""
    paired = np.count_nonzero(np.bincount(np.concatenate([game.pair_first, game.pair_second])))
    joining = np.count_nonzero(np.bincount(game.connection_agent))
    count = len(game.agents)
    return {"agents_without_pairs": count - int(paired), "agents_without_connections": count - int(joining)}
