"""The part of a comparison that is played from today's memberships."""

from ixpgame.api.results.calibration import draws_text
from ixpgame.api.results.views import Rows, View
from ixpgame.solving.records import Record
from ixpgame.support.wording import amount, number


class RangeView(View):
    """Over the draws: the median, the least and the greatest."""

    median: float
    low: float
    high: float


def ranged(found: Record, plus: str = "") -> str:
    """The median, with the range if there is one. Figures that differ between draws are whole or get three digits."""
    values = [found[key] for key in ("median", "low", "high")]
    if found["low"] != found["high"]:
        values = [round(value) if 100 <= abs(value) < 1e4 else float(number(value, 3)) for value in values]
    middle, low, high = (plus * (value > 0) + amount(value) for value in values)
    return middle if found["low"] == found["high"] else f"{middle} ({low} to {high})"


class AgentEffectView(View):
    """An agent that moves, gains or loses in some draw. Each plain number is a share of the draws."""

    agent: str
    moves: float
    gains: float
    loses: float
    loses_at_first: float
    gain: RangeView
    gain_at_first: RangeView
    """The fall of its own cost before anybody moves."""
    leaves: dict[str, float]
    """For each facility, the share of the draws in which the agent leaves it. `joins` is alike."""
    joins: dict[str, float]


class FacilityEffectView(View):
    """`open` is the share of the draws in which it has members at the end."""

    facility: str
    open: float
    free: float
    """The share of the draws in which only an opening cost of 0 explains that it is open today."""
    today: int
    members: RangeView
    joining: RangeView
    leaving: RangeView


class AnchorView(View):
    """`paid` is the share of the viable draws in which the agent is paid, and `amount` is over those draws."""

    agent: str
    paid: float
    amount: RangeView


class FoundingView(View):
    """The one-off payments that lead from today to the end, over the draws in which a new facility is viable."""

    draws: int
    total: RangeView
    """Of the best order found."""
    lower_bound: RangeView
    anchor_count: RangeView
    anchors: Rows[AnchorView]


class FromTodayView(View):
    draws: int
    spread: float
    cut_short: bool
    """Whether the total time ran out before the last draw."""
    varied: list[str]
    """What differs between the draws: `costs`, the value of `traffic`, and the `partners`."""
    memberships: int
    unexplained: RangeView
    """How many of today's memberships are worth nothing."""
    traffic_factor: RangeView
    """By which the draws multiply all pair costs."""
    cost_before: RangeView
    cost_change: RangeView
    relative_change: RangeView
    """As a share of today's cost."""
    cost_change_at_first: RangeView
    """Before anybody moves."""
    movers: RangeView
    nudged_movers: RangeView
    """How many agents move if, in place of the change, all connection costs fall by 5%."""
    agents: Rows[AgentEffectView]
    """Of those in both games, the largest gain first."""
    facilities: Rows[FacilityEffectView]
    viable: dict[str, float]
    """For each new facility, the share of the draws in which it is still open at the end."""
    locked_in: float
    """The share of the draws in which a new facility stays open, and the market ends dearer than today for it."""
    founding: FoundingView | None

    def figures(self) -> list[tuple[str, str]]:
        share = {key: float(number(100 * value, 3)) for key, value in self.relative_change.items()}
        return [
            ("Today's cost, calibrated", ranged(self.cost_before)),
            ("Change before anybody moves", ranged(self.cost_change_at_first, "+")),
            ("Change in the end", ranged(self.cost_change, "+")),
            ("  in percent", ranged(share, "+")),
            ("Agents that move", ranged(self.movers)),
            ("Draws", draws_text(self.draws, self.spread, self.cut_short)),
        ]
