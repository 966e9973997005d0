"""The result of `states`."""

from decimal import ROUND_FLOOR

from ixpgame.api.results.solution import StateView
from ixpgame.api.results.views import Result, Rows
from ixpgame.support.wording import amount, amounts


class States(Result):
    """What `states` returns."""

    mode: str
    rule: str
    complete: bool
    """Whether these are all stable states, or all `within` the given share. A limit that is reached makes it False."""
    complete_below: float | None
    """In a list that is not complete, the cost below which no stable state is missing."""
    cut_short: bool
    """Whether the clock stopped the search, so that another run may give another list."""
    states: Rows[StateView]
    """Cheapest first."""

    def figures(self) -> list[tuple[str, str]]:
        states, below = self["states"], self.complete_below
        lines = [("Stable states", f"{len(states):,}" if states else "none" if self.complete else "none found")]
        if states:
            least, most = states[0]["cost"], states[-1]["cost"]
            lines.append(("Costs", amounts(least, most)))
        partly = f"no; none is missing that costs less than {amount(below, '', ROUND_FLOOR)}" if below else "no"
        return [*lines, ("Complete", "yes" if self.complete else partly)]
