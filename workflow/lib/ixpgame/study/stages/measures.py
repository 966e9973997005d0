"""The `measures` stage: a user's measures of each game, from the solution that the other stages have stored."""

import math
from functools import partial
from numbers import Real

import numpy as np

from ixpgame.analysis.case import Case
from ixpgame.analysis.known import Known
from ixpgame.study.loading import load_extensions
from ixpgame.study.settings import ExtensionSettings
from ixpgame.study.stages.restoring import restored
from ixpgame.study.stages.shard_loop import ShardItem, for_each_case
from ixpgame.study.stages.solutions import answers
from ixpgame.study.storage.columns import NUMBER, result_schema
from ixpgame.study.storage.job import Job
from ixpgame.study.storage.tables import Row
from ixpgame.support.errors import InputError
from ixpgame.support.registry import MEASURES


def run(job: Job) -> None:
    extensions = ExtensionSettings(**job.settings).extensions
    load_extensions(extensions["files"])
    schema = result_schema(**dict.fromkeys(extensions["names"], NUMBER))
    job.write(for_each_case(job, Case, restored, partial(_rows, extensions["names"])), schema)


def _rows(names: list[str], item: ShardItem, known: Known) -> list[Row]:
    return [answers((MEASURES[name] for name in names), _number, item, known)]


def _number(value: object) -> float | None:
    """None and NaN count as missing in the measure's statistics, and an infinite value counts apart too."""
    if value is None:
        return None
    if not isinstance(value, Real | np.bool_):
        raise InputError(f"it must return a number or None, and returned {value!r:.60}")
    return None if math.isnan(number := float(value)) else number
