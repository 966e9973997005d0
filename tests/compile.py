"""Fills the cache of compiled code, by solving games that need most of it."""

import ixpgame
from ixpgame.families.gaps import frustrated_game
from ixpgame.support import kernels

kernels.TOY_ENTRIES = kernels.BRIEF_ENTRIES = 0  # the small game is to be compiled for too
small = frustrated_game(0, length=5, connection=1.6, noise=0.1)
large = ixpgame.generate("preferential", 1, agents=300, facilities=10, peering=1.3)
for game in (small, large):
    for mode in ("single", "multi"):
        ixpgame.solve(game, mode, work_limit=0.5)
        ixpgame.solve(game, mode, rule="equal_shares", work_limit=0.1)
