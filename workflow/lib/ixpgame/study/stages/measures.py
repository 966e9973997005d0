"""The `measures` stage: a user's measures of each game, from the solution that the other stages have stored."""

import math
from copy import deepcopy
from functools import partial
from numbers import Real

import numpy as np

from ixpgame.analysis.approximations import record_of_rows
from ixpgame.analysis.case import Case
from ixpgame.analysis.known import Known
from ixpgame.analysis.parts import PARTS
from ixpgame.analysis.payments import Payments, witnesses_of_row
from ixpgame.analysis.solution import SolvedParts
from ixpgame.analysis.stable_states import construction_of_row, minimiser_of_row
from ixpgame.api.results.solution import Solution
from ixpgame.study.loading import load_extensions
from ixpgame.study.settings import MeasureSettings
from ixpgame.study.stages.restoring import restored
from ixpgame.study.stages.shard_loop import ShardItem, Stored, for_each_case
from ixpgame.study.storage.columns import NUMBER, result_schema
from ixpgame.study.storage.job import Job
from ixpgame.study.storage.tables import Row
from ixpgame.support.errors import InputError
from ixpgame.support.registry import MEASURES


def run(job: Job) -> None:
    extensions = MeasureSettings(**job.settings).extensions
    load_extensions(extensions["files"])
    schema = result_schema(**dict.fromkeys(extensions["names"], NUMBER))
    job.write(for_each_case(job, Case, restored, partial(_rows, extensions["names"])), schema)


def stored_solution(known: Known, stored: Stored) -> Solution:
    """What `solve` returns with every part, from a study's rows. The equilibrium is that of α = 1."""
    game, states, paid = known.game, stored["equilibrium"], stored["payments"]
    solved = SolvedParts(
        known,
        equilibrium=construction_of_row(game, states),
        minimiser=minimiser_of_row(game, states),
        payments=Payments.of_row(game, paid),
        strain=paid["doubling_strain"],
        witnesses=witnesses_of_row(game, paid) if known.mode == "single" else None,
    )
    return Solution(solved.record(PARTS) | record_of_rows(game, stored["approximations"]["roundings"]))


def _rows(names: list[str], item: ShardItem, known: Known) -> list[Row]:
    game, solution, row = known.game, stored_solution(known, item.stored), {}
    parts = [part for part in PARTS if part in solution]
    setup = f"solution = ixpgame.solve(game, {known.mode!r}, only={parts})"
    for name in names:
        entry, own = MEASURES[name], solution if name == names[-1] else deepcopy(solution)  # a measure may change it
        with entry.running("game, solution", game=game.name, experiment=item.instance.experiment, setup=setup):
            row[name] = _number(entry.function(game, own))
    return [row]


def _number(value: object) -> float | None:
    """None and NaN leave the game out of the measure's statistics."""
    if value is None:
        return None
    if not isinstance(value, Real | np.bool_):
        raise InputError(f"it must return a number or None, and returned {value!r:.60}")
    if math.isinf(number := float(value)):
        raise InputError(f"it returned {number}, of which there is no mean; return None to leave the game out")
    return None if math.isnan(number) else number
