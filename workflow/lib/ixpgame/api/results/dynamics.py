"""The result of `dynamics`."""

from statistics import median

from ixpgame.api.results.solution import BoundsView, StateView, bounded
from ixpgame.api.results.views import Memberships, Result, Rows, View
from ixpgame.support.wording import amount, counted

STARTS = {
    "empty": "From nobody joined",
    "optimum": "From the optimum",
    "random": "From random states",
    "cheapest": "From each agent's cheapest facility",
    "together": "From everybody at one facility",
    "given": "From the given state",
}


class OutcomeView(StateView):
    """One run, and the verified stable state in which it ends."""

    start: str
    """`empty`, `optimum`, `random`, `cheapest`, `together` or `given`."""
    start_cost: float
    steps: int
    """Moves of one agent, and closures of one facility."""
    closures: int


class TurnView(View):
    """The `start`, a `move` of the named agent or the `close` of the named facility, and where that leads."""

    kind: str
    name: str
    cost: float
    potential: float


class Dynamics(Result):
    """What `dynamics` returns."""

    mode: str
    optimum: BoundsView
    best_stable: BoundsView
    runs: Rows[OutcomeView]
    cut_short: bool
    """Whether the total time ran out before the last run."""
    path_run: int
    """Which of the runs `path` follows, counted from 0."""
    path_start: Memberships
    """The assignment with which that run begins."""
    path: Rows[TurnView]

    def figures(self) -> list[tuple[str, str]]:
        rows = [("Optimum", bounded(self["optimum"])), ("Best stable state", bounded(self["best_stable"]))]
        for start, label in STARTS.items():
            if costs := [run["cost"] for run in self["runs"] if run["start"] == start]:
                spread = f"{amount(min(costs))} to {amount(max(costs))}, median {amount(median(costs))}"
                ends = amount(costs[0]) if min(costs) == max(costs) else spread
                rows.append((label, f"{ends} ({counted(len(costs), 'run')})"))
        if self["cut_short"]:
            rows.append(("Runs", "stopped early, as the time ran out"))
        return rows
