"""The result of `calibrate`."""

from ixpgame.api.results.views import Result, Rows, View
from ixpgame.game.model import Game
from ixpgame.support.wording import amount, amounts, counted, number


class MembershipView(View):
    agent: str
    facility: str


class CostChangeView(View):
    agent: str | None
    """None for the facility's opening cost."""
    facility: str
    before: float
    after: float


class Calibration(Result):
    """What `calibrate` returns. `game` and `drawn` are attributes only, and no part of the JSON."""

    mode: str
    change: float
    """The least sum of absolute changes to connection and opening costs that makes today stable."""
    lower_bound: float
    proven: bool
    cost: float
    """Today's social cost before the change."""
    changes: Rows[CostChangeView]
    """The largest first."""
    memberships: int
    unexplained: Rows[MembershipView]
    """The memberships that are worth nothing, so that only a cost of 0 explains them."""
    spread: float
    draws: int
    cut_short: bool
    """Whether the total time ran out before the last draw."""
    game: Game
    """The game with the least change."""
    drawn: list[Game]

    def figures(self) -> list[tuple[str, str]]:
        change = f"{amount(self.change)} (proven)" if self.proven else amounts(self.lower_bound, self.change)
        return [
            ("Today's cost, as given", amount(self.cost)),
            ("Least change", f"{change}, to {counted(len(self['changes']), 'cost')}"),
            ("Unexplained", f"{len(self['unexplained']):,} of {counted(self.memberships, 'membership')}"),
            ("Draws", draws_text(self.draws, self.spread, self.cut_short)),
        ]


def draws_text(draws: int, spread: float, cut_short: bool) -> str:
    if not spread:
        return "1, the least change, as the spread is 0"
    return f"{draws:,}, with a spread of {number(spread)}" + (", until the time ran out" if cut_short else "")
