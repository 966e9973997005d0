"""The last lines of every answer about an observed market."""

from typing import TYPE_CHECKING

from ixpgame.support.provenance import WORLD_LIMIT, is_world

if TYPE_CHECKING:
    from ixpgame.game.model import Game


def caveats(game: "Game") -> list[str]:
    lines = []
    if is_world(game.provenance):
        lines.append(f"This is {WORLD_LIMIT}")
    if game.provenance:
        lines.append("All costs are modelled, and none is observed.")
    return [*lines, "The game does not forecast real markets. The manual's docs/validation.md says what it can tell."]
