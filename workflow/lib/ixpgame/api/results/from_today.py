"""The part of a comparison that holds before anybody moves."""

from ixpgame.api.results.views import Rows, View
from ixpgame.support.wording import amount, percent


class AgentEffectView(View):
    """An agent whose own cost changes. That is the cost of its connections and cut pairs, without prices."""

    agent: str
    cost_before: float
    cost_at_first: float
    gain_at_first: float
    """The fall of its own cost. A loss is negative."""


class FromTodayView(View):
    """Today's memberships at the game's own costs, before the change and at first: after it, with nobody moved."""

    cost_before: float
    cost_at_first: float
    cost_change_at_first: float
    opening_change_at_first: float
    """The part of that change which lies in the opening costs of the facilities with members."""
    memberships: int
    memberships_lost: int
    """How many of them the game afterwards has no connection for."""
    agents: Rows[AgentEffectView]
    """Of those in both games, the largest gain first."""
    agents_added: list[str]
    agents_removed: list[str]

    def figures(self) -> list[tuple[str, str]]:
        change = _signed(self.cost_change_at_first)
        if self.cost_change_at_first and self.cost_before:
            change += f" ({percent(abs(self.cost_change_at_first) / self.cost_before)})"
        lines = [("Today's cost", amount(self.cost_before)), ("Change before anybody moves", change)]
        if self.opening_change_at_first:
            lines.append(("  of which opening costs", _signed(self.opening_change_at_first)))
        return [*lines, ("Memberships lost", f"{self.memberships_lost:,} of {self.memberships:,}")]


def _signed(change: float) -> str:
    return f"+{amount(change)}" if change > 0 else amount(change)
