"""Where selfish play ends: seeded runs of improving moves, with their record and rows."""

from collections.abc import Iterator
from numbers import Integral

import numpy as np

from ixpgame.analysis.case import Case
from ixpgame.analysis.known import Known, cheaper
from ixpgame.analysis.optimum import bounds_record, ratio_row
from ixpgame.game.model import Assignment, Game
from ixpgame.solving.policy.play import Run, in_time, play, random_state
from ixpgame.solving.records import Record, amount_rows
from ixpgame.solving.search.incumbent import Bounded
from ixpgame.support.arrays import totals
from ixpgame.support.errors import InputError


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


def _runs(
    case: Case, optimum: Bounded, starts: list[str], given: Assignment | None, traced: int | None = None
) -> Iterator[Run]:
    """Play from each start. A run depends on the seed and on its own number, and not on how many there are."""
    game, progress = case.game, case.limits.progress
    for index, start in enumerate(starts):
        rng = np.random.default_rng([*case.entropy, index])
        state = game.empty_assignment() if given is None or start == "empty" else given
        if start == "optimum":
            state = optimum.assignment
        elif start == "random":
            state = random_state(game, case.mode, rng)
        elif start in ("cheapest", "together"):
            state = at_cheapest(game) if start == "cheapest" else together(game)

        def report(cost: float, name: str = f"run {index + 1} of {len(starts)}, moves") -> None:
            if progress is not None:
                progress(name, optimum.lower_bound, cost)

        yield play(game, case.mode, state, rng, traced=index == traced, report=progress and report)


def _references(known: Known, ends: list[Run]) -> tuple[Bounded, Bounded]:
    """The optimum and the best stable state. A run may have beaten a search that stopped early."""
    best = min(ends, key=lambda run: run.cost).assignment
    return cheaper(known.game, known.optimum(), best), cheaper(known.game, known.best_stable(), best)


def _figures(start: str, run: Run) -> Record:
    return {
        "start": start,
        "start_cost": run.start_cost,
        "cost": run.cost,
        "steps": run.steps,
        "closures": run.closures,
    }


def dynamics_record(case: Case, known: Known, starts: list[str], given: Assignment | None) -> Record:
    """The JSON of `dynamics`. Its path follows the first run if all start alike, and otherwise the third or last."""
    game, optimum = case.game, known.optimum()
    traced = 0 if starts[0] == starts[-1] else min(2, len(starts) - 1)
    ends = list(in_time(_runs(case, optimum, starts, given, traced), case.limits))
    if traced >= len(ends):
        traced, ends[0] = 0, next(_runs(case, optimum, starts, given, 0))
    least, stable = _references(known, ends)
    return {
        "mode": case.mode,
        "optimum": bounds_record(least),
        "best_stable": bounds_record(stable),
        "runs": [
            _figures(start, run)
            | {"assignment": game.memberships(run.assignment), "prices": amount_rows(game, run.prices)}
            for start, run in zip(starts, ends, strict=False)
        ],
        "cut_short": len(ends) < len(starts),
        "path_run": traced,
        "path_start": game.memberships(ends[traced].start),
        "path": [turn._asdict() for turn in ends[traced].path],
        "warnings": list(game.warnings),
    }


def dynamics_rows(case: Case, known: Known, starts: list[str], given: Assignment | None) -> list[Record]:
    """A study's row for each run."""
    ends = list(_runs(case, known.optimum(), starts, given))
    least, stable = _references(known, ends)
    return [
        {"run": index, **_figures(start, run)}
        | ratio_row("ratio", run.cost, run.cost, least)
        | ratio_row("over_best_stable", run.cost, run.cost, stable)
        for index, (start, run) in enumerate(zip(starts, ends, strict=True))
    ]
