"""The `claims` stage: whether a user's conjectures hold in each game, by the solution that other stages have stored."""

from functools import partial

import numpy as np

from ixpgame.analysis.case import Case
from ixpgame.analysis.known import Known
from ixpgame.study.loading import load_extensions
from ixpgame.study.settings import ExtensionSettings
from ixpgame.study.stages.restoring import restored
from ixpgame.study.stages.shard_loop import ShardItem, for_each_case
from ixpgame.study.stages.solutions import answers
from ixpgame.study.storage.columns import FLAG, TEXT, result_schema, rows_of
from ixpgame.study.storage.job import Job
from ixpgame.study.storage.tables import Row
from ixpgame.support.errors import InputError
from ixpgame.support.registry import CLAIMS

SCHEMA = result_schema(claims=rows_of(claim=TEXT, holds=FLAG))
"""A claim is left out where it does not apply."""


def run(job: Job) -> None:
    extensions = ExtensionSettings(**job.settings).extensions
    load_extensions(extensions["files"])
    job.write(for_each_case(job, Case, restored, partial(_rows, extensions["names"])), SCHEMA)


def _rows(names: list[str], item: ShardItem, known: Known) -> list[Row]:
    entries = [CLAIMS[name] for name in names if known.mode in CLAIMS[name].modes]
    found = answers(entries, _truth, item, known)
    return [{"claims": [{"claim": name, "holds": holds} for name, holds in found.items() if holds is not None]}]


def _truth(value: object) -> bool | None:
    if not isinstance(value, bool | np.bool_ | None):
        raise InputError(f"it must return True, False or None, and returned {value!r:.60}")
    return None if value is None else bool(value)
