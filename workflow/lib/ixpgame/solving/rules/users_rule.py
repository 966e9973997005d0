"""A rule that a user gives as a function. Nothing is known of it, so all assignments are tried in the order of cost."""

import math
from collections.abc import Iterable
from contextlib import AbstractContextManager
from decimal import Decimal

import numpy as np

from ixpgame.game.model import Assignment, Game, Mode
from ixpgame.solving.rules.rule import Move, Rule
from ixpgame.support.arrays import Floats
from ixpgame.support.errors import InputError
from ixpgame.support.limits import Meter
from ixpgame.support.registry import Entry

MOST_ASSIGNMENTS = 5_000_000


class UsersRule(Rule):
    """It knows no prices and no moves. `experiment` is for the message if the function fails in a study."""

    empty_is_stable = False

    def __init__(self, entry: Entry, experiment: str = "") -> None:
        self.name, self._entry, self._experiment = entry.name, entry, experiment

    def stabilising_prices(self, game: Game, mode: Mode, assignment: Assignment, alpha: float = 1.0) -> Floats | None:
        if alpha != 1:
            raise InputError(f"the rule {self.name!r} is a function of the assignment alone, and takes no alpha")
        return None if self.first_stable(game, mode, [assignment]) is None else np.zeros(len(assignment))

    def holds_at(self, *_: object, **__: object) -> bool:
        raise InputError(f"the rule {self.name!r} is a function of the assignment alone, and takes no prices")

    def verified_prices(self, game: Game, mode: Mode, assignment: Assignment) -> Floats:
        if (prices := self.stabilising_prices(game, mode, assignment)) is None:
            raise InputError(
                f"{self._entry.place}: the rule {self.name!r} gave two answers for one assignment of the game "
                f"{game.name!r}: {game.memberships(assignment)}"
            )
        return prices

    def moves(self, *_: object, **__: object) -> list[tuple[Move, ...]]:
        return []

    def settle(self, game: Game, mode: Mode, start: Assignment, meter: Meter) -> Assignment | None:
        return start if self.is_stable(game, mode, start) else None

    def ceiling(self, game: Game) -> float:
        return float(game.opening_cost.sum() + game.connection_cost.sum() + 2 * game.pair_cost.sum())

    def check_size(self, game: Game, mode: Mode) -> None:
        options = np.diff(game.adjacency.connection_start)
        digits = float(options.sum() * math.log10(2) if mode == "multi" else np.log10(options + 1).sum())
        if digits > math.log10(MOST_ASSIGNMENTS + 0.5):
            size = f"{round(10**digits):,}" if digits < 12 else f"about {Decimal(10 ** (digits % 1)):.1f}e{int(digits)}"
            raise InputError(
                f"the game {game.name!r} has {size} assignments in {mode} mode, and the limit is {MOST_ASSIGNMENTS:,}: "
                f"the rule {self.name!r} is solved by enumeration. `is_stable` judges one assignment of any game"
            )

    def first_stable(self, game: Game, mode: Mode, assignments: Iterable[Assignment]) -> int | None:
        """The position of the first assignment that the function calls stable."""
        with self._running(game, f"game, {mode!r}, assignment"):
            for position, assignment in enumerate(assignments):
                try:
                    verdict = self._entry.function(game, mode, game.memberships(assignment))
                    if not isinstance(verdict, bool | np.bool_):
                        raise InputError(f"it must return True or False, not {verdict!r:.60}")
                except (Exception, SystemExit) as error:
                    failure = error
                    break
                if verdict:
                    return position
            else:
                return None
        with self._running(game, f"game, {mode!r}, {game.memberships(assignment)!r}"):  # too slow to write for each
            raise failure

    def _running(self, game: Game, arguments: str) -> AbstractContextManager[None]:
        return self._entry.running(arguments, game=game.name, experiment=self._experiment)
