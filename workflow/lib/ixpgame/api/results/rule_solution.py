"""The result of `solve` under another rule than the paper's."""

from collections.abc import Mapping
from typing import Any

from ixpgame.api.results.solution import Solution, bounded
from ixpgame.api.results.views import Memberships
from ixpgame.support.wording import amount, amounts, interval, number


class RuleSolution(Solution):
    """Here `worst_stable` is the cost of the dearest stable state found. If none was found, both states are None."""

    rule: str
    stable_exists: bool | None
    """Whether any state is stable, or None if a limit left that open."""
    cut_short: bool
    """Whether the clock stopped a search for stable states, so that another run may give other numbers."""
    worst_stable_upper: float | None
    worst_stable_proven: bool
    worst_stable_assignment: Memberships
    poa_lower: float | None
    poa_upper: float | None
    """A bound on a ratio is None if it is infinite, or if no state is stable."""

    def figures(self) -> list[tuple[str, str]]:
        lines = Solution({key: self[key] for key in ("optimum", "approximations") if key in self}).figures()
        if "best_stable" in self or not self.get("stable_exists", True):
            lines.append(("Best stable state", best_stable_text(self)))
        if not self.get("stable_exists"):
            return lines
        if "worst_stable" in self:
            worst, upper, proven = self.worst_stable, self["worst_stable_upper"], self.worst_stable_proven
            text = f"{amount(worst)} (proven)" if proven else f"{amounts(worst, upper)} (not proven)"
            lines.append(("Worst stable state", text))
        for key, label in (("pos", "Price of stability"), ("poa", "Price of anarchy")):
            if key in self:
                bounds = self[f"{key}_lower"], self[f"{key}_upper"]
                lines.append((label, interval(*bounds) if self[key] is None else number(self[key])))
        return lines


def best_stable_text(result: Mapping[str, Any]) -> str:
    if result.get("best_stable"):
        return bounded(result["best_stable"])
    return "none found within the limits" if result["stable_exists"] is None else "none, as no state is stable"
