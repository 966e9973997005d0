"""Amounts by connection, as the JSON output has them."""

from typing import Any

from ixpgame.game.model import Game
from ixpgame.support.arrays import Floats

Record = dict[str, Any]


def amount_rows(game: Game, amounts: Floats) -> list[Record]:
    """A row for each amount that is not zero."""
    rows = []
    for connection in amounts.nonzero()[0].tolist():
        agent, facility = game.connection_names(connection)
        rows.append({"agent": agent, "facility": facility, "amount": float(amounts[connection])})
    return rows
