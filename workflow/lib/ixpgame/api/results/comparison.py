"""The result of `compare`."""

from ixpgame.api.results.from_today import FromTodayView
from ixpgame.api.results.solution import Solution
from ixpgame.api.results.views import Result, Rows, View
from ixpgame.solving.records import Record
from ixpgame.support.wording import amounts, number, outwards

FIGURES = {
    "optimum": "Optimum",
    "best_stable": "Best stable state",
    "pos": "Price of stability",
    "subsidy": "Subsidy",
}


class DifferenceView(View):
    """One figure before and after, by its bounds, which are equal where it is proven."""

    before_lower: float
    before_upper: float
    after_lower: float
    after_upper: float
    change: float | None
    """After minus before, or None unless both are proven."""
    change_lower: float
    change_upper: float
    direction: str
    """`rises`, `falls`, `unchanged` or `not established`."""
    established: bool


class EffectView(View):
    """An agent that moves, gains or loses. What it pays is its own cost and its prices, less any subsidy."""

    agent: str
    leaves: list[str]
    joins: list[str]
    pays_before: float
    pays_after: float
    gain: float


class ShiftView(View):
    """How one state differs between the two games."""

    proven: bool
    """Whether both states are. If not, who moves is not known, and the lists are empty."""
    tie: bool
    """The states of `before` and `after` also differ where a search chose between equals. That is not listed."""
    opened: list[str]
    closed: list[str]
    agents: Rows[EffectView]
    """Of those in both games, the largest gain first."""


class ChangesView(View):
    optimum: DifferenceView
    best_stable: DifferenceView
    pos: DifferenceView
    subsidy: DifferenceView
    """The least Δ over all optima."""
    in_optimum: ShiftView
    in_best_stable: ShiftView
    agents_added: list[str]
    agents_removed: list[str]


class StrandedView(View):
    """The pairs that could meet before the change, and afterwards have no facility that both agents can join."""

    pairs: int
    cost: float
    """What their agents pay for that, whatever anybody does."""


class Comparison(Result):
    """What `compare` returns. With a start it has `from_today`, and the solved games only if they were asked for."""

    mode: str
    stranded: StrandedView
    from_today: FromTodayView
    before: Solution
    after: Solution
    changes: ChangesView

    def figures(self) -> list[tuple[str, str]]:
        today = self.from_today.figures() if "from_today" in self else []
        return today + [
            (label, _described(name, self["changes"])) for name, label in FIGURES.items() if "changes" in self
        ]


def _described(name: str, changes: Record) -> str:
    found = changes[name]
    spans = [
        sorted(abs(found[f"{side}_{end}"]) for end in ("lower", "upper")) for side in ("before", "after", "change")
    ]
    before, after, size = (
        amounts(*span) if name != "pos" else number(span[0]) if span[0] == span[1] else " to ".join(outwards(*span))
        for span in spans
    )
    if found["direction"] == "unchanged":
        return f"{before}, unchanged"
    if not found["established"]:
        return f"{before} -> {after}; the bounds overlap, so a difference is not established"
    return f"{before} -> {after}, {found['direction']} by {size}"
