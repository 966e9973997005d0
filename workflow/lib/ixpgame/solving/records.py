"""Amounts by connection, as the JSON output has them."""

from typing import Any

from ixpgame.game.model import Game
from ixpgame.support.arrays import Floats

Record = dict[str, Any]


def amount_rows(game: Game, amounts: Floats) -> list[Record]:
    """A row for each amount that is not zero."""
    agents, facilities, paying = game.agents, game.facilities, amounts.nonzero()[0]
    columns = (
        game.connection_agent[paying].tolist(),
        game.connection_facility[paying].tolist(),
        amounts[paying].tolist(),
    )
    return [
        {"agent": agents[i], "facility": facilities[k], "amount": amount} for i, k, amount in zip(*columns, strict=True)
    ]
