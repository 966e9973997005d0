"""The `dynamics` stage: where runs of improving moves end."""

from functools import partial

from ixpgame.analysis.case import Case
from ixpgame.analysis.dynamics import dynamics_rows, run_starts
from ixpgame.analysis.known import Known
from ixpgame.game.states import admissible_mode
from ixpgame.study.settings import DynamicsSettings
from ixpgame.study.stages.restoring import RESTORING, restored
from ixpgame.study.stages.shard_loop import ShardItem, for_each_case
from ixpgame.study.storage.job import Job
from ixpgame.study.storage.policy_tables import DYNAMICS
from ixpgame.study.storage.tables import Row


def run(job: Job) -> None:
    settings = DynamicsSettings(**job.settings)
    case_of = partial(Case, seed=settings.seed)
    job.write(for_each_case(job, case_of, restored, partial(_rows, settings.runs), columns=RESTORING), DYNAMICS)


def _rows(runs: int, item: ShardItem, known: Known) -> list[Row]:
    """Play the config's runs, then one from each of two simple states, and one from today if the mode allows it."""
    today, starts = item.instance.observed, [*run_starts(runs, None), "cheapest", "together"]
    if today is not None and admissible_mode(known.game, today) in ("single", known.mode):
        starts.append("today")
    return dynamics_rows(item.case, known, starts, today)
