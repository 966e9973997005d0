"""Fair cost sharing. Every move lowers Rosenthal's potential, so the agents always come to rest."""

import numpy as np

from ixpgame.game.model import Game
from ixpgame.solving.rules.shares import Shares
from ixpgame.support.arrays import Floats
from ixpgame.support.registry import rule


@rule(name="equal_shares")
class EqualShares(Shares):
    """A facility's members pay equal shares of its cost, and no agent gains by any other choice."""

    name = "equal_shares"

    def weights(self, game: Game) -> Floats:
        return np.ones(len(game.agents))
