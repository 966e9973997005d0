"""The result of `check`."""

from typing import Any

from ixpgame.api.results.rule_solution import best_stable_text
from ixpgame.api.results.solution import AmountView, BoundsView, SubsidyView, bounded
from ixpgame.api.results.views import Result, Rows, View
from ixpgame.support.wording import amount, interval, number, percent

COORDINATED = ("paper", "any_deviation")
"""The rules under which a coordinator sets the prices."""


class MoveView(View):
    """An agent's best deviation, and its gain: under shares after its prices, and otherwise at prices of 0."""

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
    rule: str
    cost: float
    optimum: BoundsView
    ratio: float | None
    """The cost over the optimum, or None if that is infinite or the optimum is not proven."""
    ratio_lower: float | None
    ratio_upper: float | None
    stable: bool
    prices: Rows[AmountView] | None
    moves: Rows[MoveView]
    joint_moves: list[list[dict[str, Any]]]
    """Under `pairwise`, if nobody gains alone: for each pair that gains by choosing together, its two moves."""
    deficits: Rows[DeficitView]
    subsidy: SubsidyView | None
    no_subsidy_because: str | None
    joiners: list[str]
    """The agents that gain by only joining."""
    stable_exists: bool | None
    """Whether any state is stable, or None if a limit left that open."""
    best_stable: BoundsView
    """None if no stable state was found."""
    fit: FitView

    def figures(self) -> list[tuple[str, str]]:
        ratio = interval(self.ratio_lower, self.ratio_upper) if self.ratio is None else number(self.ratio)
        return [
            ("Cost", amount(self.cost)),
            ("Optimum", bounded(self["optimum"])),
            ("Cost / optimum", ratio),
            ("Best stable state", best_stable_text(self)),
            *self._stability(),
            ("Memberships", f"{self['fit']['memberships']:,}"),
            *(
                (label, f"{self['fit'][key]:,} ({percent(self['fit'][key] / self['fit']['memberships'])})")
                for label, key in _FIT_LINES.items()
                if self["fit"]["memberships"] and self["fit"][key] is not None
            ),
        ]

    def _stability(self) -> list[tuple[str, str]]:
        if self.rule not in COORDINATED:
            return [("Stable", "yes" if self.stable else "no")]
        lines = [("Stable", "yes, at suitable prices" if self.stable else "no, at any prices")]
        if self.rule == "paper":
            subsidy = self["subsidy"]
            lines.append(("Least subsidy", amount(subsidy["total"]) if subsidy else "none can stabilise it"))
        return lines


_FIT_LINES = {"Worth nothing": "worth_nothing", "Worth their cost": "paying", "Also in the best stable state": "shared"}
