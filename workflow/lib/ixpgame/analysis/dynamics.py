"""Where selfish play ends: seeded runs of improving moves, and their record."""

from collections.abc import Iterator
from numbers import Integral
from statistics import median

import numpy as np

from ixpgame.analysis.case import Case
from ixpgame.analysis.optimum import bounds_record, cheaper, optimum
from ixpgame.analysis.results import Bounds, State, bounded
from ixpgame.analysis.stable_states import best_stable
from ixpgame.analysis.views import Memberships, Result, Rows, View
from ixpgame.game.model import Assignment, Game
from ixpgame.solving.policy.play import Run, in_time, play, random_state
from ixpgame.solving.records import amount_rows
from ixpgame.solving.search.incumbent import Bounded
from ixpgame.support.arrays import totals
from ixpgame.support.errors import InputError
from ixpgame.support.wording import amount, counted

STARTS = {
    "empty": "From nobody joined",
    "optimum": "From the optimum",
    "random": "From random states",
    "cheapest": "From each agent's cheapest facility",
    "together": "From everybody at one facility",
    "given": "From the given state",
}


class Outcome(State):
    """One run, and the verified stable state in which it ends."""

    start: str
    """`empty`, `optimum`, `random`, `cheapest`, `together` or `given`."""
    start_cost: float
    steps: int
    """Moves of one agent, and closures of one facility."""
    closures: int


class Turn(View):
    """The `start`, a `move` of the named agent or the `close` of the named facility, and where that leads."""

    kind: str
    name: str
    cost: float
    potential: float


class Dynamics(Result):
    """What `dynamics` returns."""

    mode: str
    optimum: Bounds
    best_stable: Bounds
    runs: Rows[Outcome]
    cut_short: bool
    """Whether the total time ran out before the last run."""
    path_run: int
    """Which of the runs `path` follows, counted from 0."""
    path_start: Memberships
    """The assignment with which that run begins."""
    path: Rows[Turn]

    def figures(self) -> list[tuple[str, str]]:
        rows = [("Optimum", bounded(self["optimum"])), ("Best stable state", bounded(self["best_stable"]))]
        for start, label in STARTS.items():
            if costs := [run["cost"] for run in self["runs"] if run["start"] == start]:
                spread = f"{amount(min(costs))} to {amount(max(costs))}, median {amount(median(costs))}"
                ends = amount(costs[0]) if min(costs) == max(costs) else spread
                rows.append((label, f"{ends} ({counted(len(costs), 'run')})"))
        return rows + [("Runs", "stopped early, as the time ran out")] * self["cut_short"]


def check_runs(count: object) -> None:
    if isinstance(count, bool) or not isinstance(count, Integral) or count < 1:
        raise InputError(f"the number of runs must be a whole number from 1, not {count!r}")


def run_starts(count: int, start: str | None) -> list[str]:
    """By default the first run is from nobody joined, the second from the optimum, and the rest from random states."""
    return [start] * count if start else ["empty", "optimum", *["random"] * count][:count]


def at_cheapest(game: Game) -> Assignment:
    """Each agent joins the facility that is cheapest for it."""
    order, state = np.lexsort((game.connection_cost, game.connection_agent)), game.empty_assignment()
    state[order[np.unique(game.connection_agent[order], return_index=True)[1]]] = True
    return state


def together(game: Game) -> Assignment:
    """All who can join one facility do: of those that most agents can join, the cheapest to open and connect to."""
    facility, count = game.connection_facility, len(game.facilities)
    cost = game.opening_cost + totals(facility, game.connection_cost, count)
    return np.isin(facility, np.lexsort((cost, -np.bincount(facility, minlength=count)))[:1])


def runs(case: Case, starts: list[str], given: Assignment | None = None, traced: int | None = None) -> Iterator[Run]:
    """A run depends on the seed and on its own number, and not on how many there are."""
    game, progress = case.game, case.limits.progress
    for index, start in enumerate(starts):
        rng = np.random.default_rng([*case.entropy, index])
        state = game.empty_assignment() if given is None or start == "empty" else given
        if start == "optimum":
            state = optimum(case).assignment
        elif start == "random":
            state = random_state(game, case.mode, rng)
        elif start in ("cheapest", "together"):
            state = at_cheapest(game) if start == "cheapest" else together(game)

        def report(cost: float, name: str = f"run {index + 1} of {len(starts)}, moves") -> None:
            if progress is not None:
                progress(name, optimum(case).lower_bound, cost)

        yield play(game, case.mode, state, rng, traced=index == traced, report=progress and report)


def references(case: Case, ends: list[Run]) -> tuple[Bounded, Bounded]:
    """The optimum and the best stable state. A run may have beaten a search that stopped early."""
    best = min(ends, key=lambda run: run.cost).assignment
    return cheaper(case.game, optimum(case), best), cheaper(case.game, best_stable(case), best)


def dynamics_result(case: Case, starts: list[str], given: Assignment | None) -> Dynamics:
    game, traced = case.game, min(2, len(starts) - 1) * (starts[0] != starts[-1])
    with case.sharing(0.5):
        best_stable(case)
        optimum(case)
    ends = list(in_time(runs(case, starts, given, traced), len(starts), case.limits))
    if traced >= len(ends):
        traced, ends[0] = 0, next(runs(case, starts, given, 0))
    least, stable = references(case, ends)
    rows = [
        {"start": start, "start_cost": run.start_cost, "cost": run.cost, "steps": run.steps, "closures": run.closures}
        | {"assignment": game.memberships(run.assignment), "prices": amount_rows(game, run.prices)}
        for start, run in zip(starts, ends, strict=False)
    ]
    return Dynamics(
        mode=case.mode,
        optimum=bounds_record(least),
        best_stable=bounds_record(stable),
        runs=rows,
        cut_short=len(ends) < len(starts),
        path_run=traced,
        path_start=game.memberships(ends[traced].start),
        path=[turn._asdict() for turn in ends[traced].path],
        warnings=list(game.warnings),
    )
