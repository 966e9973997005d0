"""The `approximations` stage: the linear program, and every rounding of its point."""

from dataclasses import replace
from functools import partial

import numpy as np

from ixpgame.analysis.approximations import approximate
from ixpgame.analysis.case import Case
from ixpgame.analysis.known import Known
from ixpgame.analysis.named import membership_rows
from ixpgame.study.settings import RoundingSettings
from ixpgame.study.stages.shard_loop import ShardItem, for_each_case, stored_optimum
from ixpgame.study.storage.job import Job
from ixpgame.study.storage.stage_tables import APPROXIMATIONS
from ixpgame.study.storage.tables import Row


def run(job: Job) -> None:
    settings = RoundingSettings(**job.settings)
    case_of = partial(Case, limits=settings.limits(job.threads), seed=settings.seed, draws=settings.draws)
    job.write(for_each_case(job, case_of, stored_optimum, _rows), APPROXIMATIONS)


def _rows(item: ShardItem, known: Known) -> list[Row]:
    """Round the game. In single mode one with opening costs is rounded again without them: Theorem 7.1's case."""
    case, game, rng = item.case, known.game, np.random.default_rng(item.case.entropy)
    found = approximate(case, rng)
    row = {"roundings": found.rows(game, known.searched)}
    if case.mode == "single" and game.opening_cost.any():
        free = replace(case, game=game.rescaled(opening=0.0))
        again = approximate(free, rng)
        row["roundings"] += again.rows(free.game, again.optimum(free))
    if case.limits.gap or not known.searched.proven:
        row["best_draws"] = [{"assignment": membership_rows(game, one.best)} for one in found.roundings.values()]
    return [row]
