"""The `budgets` stage: what shares of the optimum's cost, and of its subsidy, can buy."""

from functools import partial

from ixpgame.analysis.budget import Asked, budget_curve, curve_rows
from ixpgame.analysis.case import Case
from ixpgame.analysis.known import Known
from ixpgame.study.settings import BudgetSettings
from ixpgame.study.stages.restoring import RESTORING, restored
from ixpgame.study.stages.shard_loop import ShardItem, for_each_case
from ixpgame.study.storage.job import Job
from ixpgame.study.storage.policy_tables import BUDGETS
from ixpgame.study.storage.tables import Row


def run(job: Job) -> None:
    settings = BudgetSettings(**job.settings)
    asked = [Asked(share, "optimum") for share in settings.of_optimum]
    asked += [Asked(share, "delta") for share in settings.of_delta]
    case_of = partial(Case, limits=settings.limits(job.threads))
    job.write(for_each_case(job, case_of, restored, partial(_rows, asked), columns=RESTORING), BUDGETS)


def _rows(asked: list[Asked], item: ShardItem, known: Known) -> list[Row]:
    return curve_rows(budget_curve(item.case, known), asked)
