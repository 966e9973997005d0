"""The `optimum` stage: the search for the optimum, and among tied ones for that with the least subsidy."""

from functools import partial

from ixpgame.analysis.case import Case
from ixpgame.analysis.known import Known
from ixpgame.analysis.optimum import optimum_row, search_optimum, searched_in_single_mode
from ixpgame.study.settings import OptimumSettings
from ixpgame.study.stages.shard_loop import ShardItem, for_each_case
from ixpgame.study.storage.columns import FLAG, MEMBERSHIPS, NUMBER, TEXT, result_schema
from ixpgame.study.storage.job import Job
from ixpgame.study.storage.tables import Row

OPTIMUM = result_schema(
    cost=NUMBER,
    lower_bound=NUMBER,
    proven=FLAG,
    cut_short=FLAG,
    solver=TEXT,
    assignment=MEMBERSHIPS,
    delta_lower=NUMBER,
)


def run(job: Job) -> None:
    settings = OptimumSettings(**job.settings)
    case_of = partial(Case, limits=settings.limits(job.threads))
    job.write(for_each_case(job, case_of, partial(_search, settings), _rows, settings.modes), OPTIMUM)


def _search(settings: OptimumSettings, item: ShardItem) -> Known:
    case = item.case
    single = partial(searched_in_single_mode, case) if settings.solve_single else item.single
    return Known(case.game, case.mode, search_optimum(case, ties=True, single=single))


def _rows(item: ShardItem, known: Known) -> list[Row]:
    return [optimum_row(known.game, known.searched) | {"solver": item.case.limits.solver}]
