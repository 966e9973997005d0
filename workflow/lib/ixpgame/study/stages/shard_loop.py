"""The loop over a shard's games that the solving stages share."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from ixpgame.analysis.case import Case
from ixpgame.analysis.optimum import searched
from ixpgame.game.model import Game, Mode
from ixpgame.solving.optimum.tied_optima import LeastOptimum
from ixpgame.study.storage.columns import assignment_of
from ixpgame.study.storage.games import Instance, read_instances
from ixpgame.study.storage.job import Job
from ixpgame.study.storage.tables import Row, read_rows
from ixpgame.support.clock import clock
from ixpgame.support.limits import FAST, Limits, solver_name, stated_limits

Stored = dict[str, Row]
"""The rows about one game and mode, by the stage that wrote each."""


def limits_of(job: Job) -> Limits:
    given = job.settings
    limits = stated_limits(given.get("time_limit"), given.get("work_limit"))
    return replace(
        limits, gap=given.get("gap", 0.0), solver=solver_name(given.get("solver", FAST)), threads=job.threads
    )


def for_each_case(job: Job, compute: Callable[[Case, Instance, Stored], Row], *parts: str) -> Iterator[Row]:
    """A row for each game and mode, from a case with the job's settings, its stored optimum and these parts.

    The job's first input has the games. Its others have a row for each game and mode, in the same order.
    """
    limits, given = limits_of(job), job.settings
    settings: dict[str, Any] = {name: given[name] for name in ("seed", "draws") if name in given}
    settings["alphas"] = tuple(given.get("alphas", [1.0]))
    previous = None
    for instance, mode, stored in _stored(job):
        case = Case(instance.game, mode, limits, frozenset(parts), **settings)
        if mode == "multi" and previous and previous.game is instance.game:
            case.single = previous
        elif mode == "multi" and given.get("thorough"):
            case.single = case.thorough().single
        if "optimum" in stored:
            case.done[searched] = _optimum(case.game, stored["optimum"])
        key, started = {"experiment": instance.experiment, "instance": case.game.name, "mode": mode}, clock()
        try:
            row = key | compute(case, instance, stored) | {"seconds": clock() - started}
        except Exception as error:
            error.add_note(f"In the game {case.game.name!r} of the experiment {instance.experiment}, {mode} mode:")
            raise
        yield row
        previous = case


def _stored(job: Job) -> Iterator[tuple[Instance, Mode, Stored]]:
    """A user's code gets the whole game, as it would in a notebook."""
    games, tables = read_instances(job.inputs[0], whole="extensions" in job.settings), job.inputs[1:]
    if not tables:
        yield from ((instance, mode, {}) for instance in games for mode in job.settings["modes"])
    instance = None
    for rows in zip(*map(read_rows, tables), strict=True):
        while instance is None or instance.game.name != rows[0]["instance"]:
            instance = next(games)
        yield instance, rows[0]["mode"], dict(zip(map(_stage, tables), rows, strict=True))


def _stage(table: Path) -> str:
    """A shard lies in `<stage>/<experiment>/`."""
    return table.parents[1].name


def _optimum(game: Game, row: Row) -> LeastOptimum:
    figures = row["cost"], row["lower_bound"], row["delta_lower"]
    return LeastOptimum(assignment_of(game, row["assignment"]), *figures, cut_short=row["cut_short"])
