"""The result of `calibrate`."""

from ixpgame.api.results.views import Result, Rows, View
from ixpgame.game.model import Game
from ixpgame.support.wording import amount, amounts, counted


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
    """What `calibrate` returns. `game` is an attribute only, and no part of the JSON."""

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
    game: Game
    """The game with the least change."""

    def figures(self) -> list[tuple[str, str]]:
        change = f"{amount(self.change)} (proven)" if self.proven else amounts(self.lower_bound, self.change)
        return [
            ("Today's cost, as given", amount(self.cost)),
            ("Least change", f"{change}, to {counted(len(self['changes']), 'cost')}"),
            ("Unexplained", f"{len(self['unexplained']):,} of {counted(self.memberships, 'membership')}"),
        ]
