"""The `algorithms` stage: a user's algorithms, beside the stored optimum.

It is a stage of its own so that editing one of them solves nothing again. They run in a worker process, which is the
only way to stop any code at the time limit.
"""

import math
import os
import shutil
import sys
from collections.abc import Iterator, Sequence
from contextlib import closing
from functools import cache, partial
from tempfile import NamedTemporaryFile
from typing import Any

import numpy as np

from ixpgame.analysis.approximations import draws_row
from ixpgame.analysis.case import Case
from ixpgame.analysis.known import Known
from ixpgame.game.costs import social_cost
from ixpgame.game.model import Assignment, Game, Mode
from ixpgame.game.states import admissible_mode
from ixpgame.solving.approximations.methods import Rounding
from ixpgame.study.loading import load_extensions
from ixpgame.study.settings import AlgorithmSettings
from ixpgame.study.stages.shard_loop import ShardItem, for_each_case, stored_optimum
from ixpgame.study.storage.job import Job
from ixpgame.study.storage.stage_tables import APPROXIMATIONS
from ixpgame.study.storage.tables import Row
from ixpgame.support.clock import clock
from ixpgame.support.errors import InputError
from ixpgame.support.limits import DEFAULT_WORK
from ixpgame.support.registry import ALGORITHMS, Entry
from ixpgame.support.tolerances import AUDIT_SLACK
from ixpgame.support.workers import Channel, Pool

STAKES = (0.03, 0.1, 0.3, 0.6, 0.95)
"""The shares of its wealth that the gambler of `chance_of` may stake."""


def run(job: Job) -> None:
    """Run the algorithms. Their work cannot be counted, so a unit stands for a second if that exceeds the default."""
    settings = AlgorithmSettings(**job.settings)
    seconds = settings.time_limit or max(DEFAULT_WORK, settings.work_limit or 0)
    load_extensions(settings.extensions["files"])
    with NamedTemporaryFile("r", errors="replace") as printed, closing(Pool()) as pool:
        try:
            rows = partial(_rows, pool, settings.extensions | {"log": printed.name}, seconds)
            case_of = partial(Case, seed=settings.seed, draws=settings.draws)
            job.write(for_each_case(job, case_of, stored_optimum, rows), APPROXIMATIONS)
        finally:
            shutil.copyfileobj(printed, sys.stderr)


def _rows(pool: Pool, extensions: dict[str, Any], seconds: float, item: ShardItem, known: Known) -> list[Row]:
    case, instance, game, optimum, rows = item.case, item.instance, known.game, known.searched, []
    for entry in (ALGORITHMS[name] for name in extensions["names"]):
        if case.mode not in entry.modes:
            continue
        task = entry.name, game, case.mode, case.entropy, case.draws, instance.experiment
        with closing(pool.run(_serve, tuple(extensions["files"]), extensions["log"], *task)) as messages:
            drawn, is_random, cut_short = _received(messages, seconds, f"{entry.place}: the algorithm {entry.name!r}")
        with entry.running("game", game=game.name, experiment=instance.experiment):
            guarantee = entry.facts.get("guarantee")
            guarantee = guarantee(game) if callable(guarantee) else guarantee
            guarantee = None if guarantee is None else float(guarantee)
        if drawn:
            costs = [social_cost(game, assignment) for assignment in drawn]
            row = draws_row(game, entry.name, Rounding.of(drawn, costs, guarantee, cut_short), optimum)
            if is_random and guarantee is not None:
                row["guarantee_chance"] = chance_of(costs, optimum.lower_bound, guarantee * row["optimum"])
            rows.append(row)
        else:
            row = {"method": entry.name, "opening_costs": bool(game.opening_cost.any()), "guarantee": guarantee}
            found = {"optimum": optimum.cost, "optimum_proven": optimum.proven}
            rows.append(row | found | {"draws": 0, "cut_short": True})
    return [{"roundings": rows}]


def chance_of(costs: Sequence[float], floor: float, promised: float) -> float:
    """A bound on the chance of draws as dear as these, if none is below `floor` and their expectation is `promised`.

    It assumes nothing else of their distribution. A gambler stakes a fixed share of its wealth on each draw, and gets
    back the stake times (cost − floor) / (promised − floor). If the promise is kept, no bet is favourable. So by
    Markov's inequality it ends with w times its start with a chance of at most 1 / w, also on average over the shares.
    """
    promised *= 1 + AUDIT_SLACK
    if promised <= floor * (1 + 2 * AUDIT_SLACK):  # then every draw must be an optimum
        return float(max(costs) <= promised)
    returns = np.maximum(np.array(costs) - floor, 0) / (promised - floor)
    log_wealth = np.log1p(np.outer(STAKES, returns - 1)).sum(axis=1)
    return float(np.exp(min(0.0, np.log(len(STAKES)) - np.logaddexp.reduce(log_wealth))))


def _received(messages: Iterator[Any], seconds: float, who: str) -> tuple[list[Assignment], bool, bool]:
    """The draws that ended within the limit, whether they are random, and whether the limit stopped the rest.

    Loading the extensions is not timed.
    """
    drawn, end, ended, is_random = [], math.inf, False, False
    for message in messages:
        match message:
            case ("began",):
                end = clock() + seconds
            case ("drawn", assignment, is_random):
                drawn.append(assignment)
            case ("failed", problems):
                raise InputError(*problems)
            case ("ended",):
                ended = True
        if not ended and clock() > end:
            return drawn, is_random, True
    if not ended:
        raise InputError(f"{who} ended its process, by a crash or for lack of memory")
    return drawn, is_random, False


@cache
def _prepare(files: tuple[str, ...], log: str) -> None:
    """From here on, what the worker prints goes to a file, from which the job copies it into its log."""
    load_extensions(files)
    for stream in (sys.stdout, sys.stderr):
        os.dup2(os.open(log, os.O_WRONLY | os.O_APPEND), stream.fileno())
    sys.stdout = sys.stderr  # which holds back no line that the time limit could lose


def _serve(channel: Channel, files: tuple[str, ...], log: str, name: str, *task: Any) -> None:
    """The worker's side."""
    _prepare(files, log)
    channel.send(("began",))
    try:
        for assignment, is_random in draws(ALGORITHMS[name], *task):
            channel.send(("drawn", assignment, is_random))
    except InputError as error:
        channel.send(("failed", error.problems))
    channel.send(("ended",))


def draws(
    entry: Entry, game: Game, mode: Mode, entropy: list[int], count: int, experiment: str
) -> Iterator[tuple[Assignment, bool]]:
    """What a user's `function(game, mode, rng)` returns, checked, and whether it is random.

    One that leaves `rng` untouched is not, and is called once.
    """
    for draw in range(count):
        seed = [*entropy, draw]
        rng = np.random.default_rng(seed)
        untouched = rng.bit_generator.state
        call = f"game, {mode!r}, numpy.random.default_rng({seed})"
        with entry.running(call, game=game.name, seed=entropy[0], experiment=experiment):
            answer = entry.function(game, mode, rng)
            if not hasattr(answer, "items"):
                raise InputError(f"it must return {{agent: [facility, ...]}}, and returned a {type(answer).__name__}")
            assignment = game.assignment(answer)
            admissible_mode(game, assignment, mode)
        is_random = draw > 0 or rng.bit_generator.state != untouched
        yield assignment, is_random
        if not is_random:
            return
