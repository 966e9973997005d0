"""The result of `check`."""

from ixpgame.api.results.solution import AmountView, BoundsView, SubsidyView, bounded
from ixpgame.api.results.views import Result, Rows, View
from ixpgame.support.wording import amount, interval, number, percent


class MoveView(View):
    """An agent's best deviation, and what it gains by it at a price of 0."""

    agent: str
    leaves: list[str]
    joins: list[str]
    gain: float


class DeficitView(View):
    """An open facility that is worth less to its members than it costs."""

    facility: str
    cost: float
    shortfall: float


class WorthView(View):
    """A membership. Its worth is the cost of the pairs that its agent meets only there."""

    agent: str
    facility: str
    worth: float
    cost: float
    """That of its connection."""
    pays: bool
    """Whether it is worth at least that."""


class FitView(View):
    """How well the game explains an assignment, in numbers of its memberships."""

    memberships: int
    worth_nothing: int
    paying: int
    best_stable_memberships: int
    shared: int
    """Those that the best stable state has too. Of tied ones, it is one near the assignment."""
    overlap: float | None
    """`shared` over `memberships`, or None if there are none."""
    worths: Rows[WorthView]


class Verdict(Result):
    """What `check` returns."""

    mode: str
    cost: float
    optimum: BoundsView
    ratio: float | None
    """The cost over the optimum, or None if that is infinite or the optimum is not proven."""
    ratio_lower: float | None
    ratio_upper: float | None
    stable: bool
    prices: Rows[AmountView] | None
    moves: Rows[MoveView]
    deficits: Rows[DeficitView]
    subsidy: SubsidyView | None
    no_subsidy_because: str | None
    joiners: list[str]
    """The agents that gain by only joining."""
    best_stable: BoundsView
    fit: FitView

    def figures(self) -> list[tuple[str, str]]:
        ratio = interval(self.ratio_lower, self.ratio_upper) if self.ratio is None else number(self.ratio)
        return [
            ("Cost", amount(self.cost)),
            ("Optimum", bounded(self["optimum"])),
            ("Cost / optimum", ratio),
            ("Best stable state", bounded(self["best_stable"])),
            ("Stable", "yes, at suitable prices" if self.stable else "no, at any prices"),
            ("Least subsidy", amount(self["subsidy"]["total"]) if self["subsidy"] else "none can stabilise it"),
            ("Memberships", f"{self['fit']['memberships']:,}"),
            *(
                (label, f"{self['fit'][key]:,} ({percent(self['fit'][key] / self['fit']['memberships'])})")
                for label, key in _FIT_LINES.items()
                if self["fit"]["memberships"]
            ),
        ]


_FIT_LINES = {"Worth nothing": "worth_nothing", "Worth their cost": "paying", "Also in the best stable state": "shared"}
