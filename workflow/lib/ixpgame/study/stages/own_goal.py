"""The `own_goal` stage: one search for games that make a user's quantity large."""

import math
from fractions import Fraction
from functools import partial
from numbers import Real

import numpy as np

from ixpgame.frontier.exact import WholeGame
from ixpgame.frontier.search import search_own_goal
from ixpgame.study.loading import load_extensions
from ixpgame.study.stages.frontier import write_shard
from ixpgame.study.stages.solutions import fresh_solution, solving_line
from ixpgame.study.storage.job import Job
from ixpgame.support.errors import InputError
from ixpgame.support.registry import OWN_GOALS, Entry


def run(job: Job) -> None:
    settings = job.settings
    load_extensions(settings["extensions"]["files"])
    entry = OWN_GOALS[settings["goal"]]
    finds = search_own_goal(entry.name, partial(_score, entry), settings["mode"], settings["seed"], settings["effort"])
    write_shard(job.output["search"], finds, job.recipe)


def _score(entry: Entry, whole: WholeGame) -> Fraction | None:
    """The goal's value for the game as it would be saved. One that costs nothing has no ratios, and is passed over."""
    game = whole.to_game(entry.name)
    solution = fresh_solution(game, whole.mode)
    if not solution.optimum.cost:
        return None
    setup = f"game = {whole.source(entry.name)}\n{solving_line(whole.mode)}"
    with entry.running("game, solution", game=f"{whole.agents} by {len(whole.opening)}", setup=setup):
        return _exact(entry.function(game, solution))


def _exact(value: object) -> Fraction | None:
    if value is None:
        return None
    if not isinstance(value, Real | np.bool_):
        raise InputError(f"it must return a number or None, and returned {value!r:.60}")
    if (number := float(value)) == math.inf:
        raise InputError("it returned inf, which no game can improve on; return None or a finite number")
    return Fraction(number) if math.isfinite(number) else None
