"""Cost sharing by traffic, for which an agent's pair costs stand."""

from ixpgame.game.model import Game
from ixpgame.solving.rules.shares import Shares
from ixpgame.support.arrays import Floats, totals
from ixpgame.support.registry import rule


@rule(name="traffic_shares")
class TrafficShares(Shares):
    """A facility's members split its cost by the sums of their pair costs, and no agent gains by any other choice."""

    name = "traffic_shares"

    def weights(self, game: Game) -> Floats:
        return totals(game.adjacency.partner, game.adjacency.partner_cost, len(game.agents))
