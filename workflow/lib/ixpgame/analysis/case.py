"""The question that is put to the solvers: one game in one mode, under one set of limits."""

import hashlib
import re
from dataclasses import dataclass, field, replace
from functools import cached_property
from numbers import Integral

from ixpgame.analysis.parts import DEFAULT_DRAWS
from ixpgame.game.deviations import check_mode
from ixpgame.game.model import Game, Mode
from ixpgame.support.errors import InputError
from ixpgame.support.limits import Limits


@dataclass(frozen=True, eq=False)
class Case:
    """A game, its mode, the limits of each search, and the seed and number of random draws. It holds no results."""

    game: Game
    mode: Mode
    limits: Limits = field(default_factory=Limits)
    seed: int = 0
    draws: int = DEFAULT_DRAWS

    def __post_init__(self) -> None:
        check_mode(self.mode)
        if not isinstance(self.seed, Integral):
            raise InputError(f"the seed must be a whole number, not {self.seed!r}")
        if self.seed < 0:
            raise InputError(f"the seed must not be negative, and is {self.seed}")
        if not isinstance(self.draws, Integral) or self.draws < 1:
            raise InputError(f"the number of draws must be a whole number from 1, not {self.draws!r}")

    @cached_property
    def entropy(self) -> list[int]:
        """The seed of random draws. A random family's game is named by its own seed, and draws independently."""
        if not re.search(r" seed=\d+$", self.game.name):
            return [int(self.seed)]
        identity = hashlib.sha256(f"{self.mode} {self.game.name}".encode(errors="replace")).digest()
        return [int(self.seed), int.from_bytes(identity[:16])]

    def share(self, fraction: float) -> "Case":
        """The same case, with only this fraction of the time from now until the deadline."""
        return replace(self, limits=self.limits.share(fraction))

    def report(self, name: str, cost: float) -> None:
        """Tell whoever follows the progress that a step has begun which has no bounds to show."""
        if self.limits.progress is not None:
            self.limits.progress(name, 0.0, cost)
