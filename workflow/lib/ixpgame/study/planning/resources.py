"""What a job asks of a cluster. The figures are a few times the measured ones, and double with each attempt."""

import math

from ixpgame.study.planning.config import Budgets, Experiment
from ixpgame.study.planning.plan import Plan, Shard
from ixpgame.study.planning.stage_settings import STAGES

EASY_SIZE = 3000
"""Up to this many connections and pairs, few games reach a time limit."""
SECONDS_PER_WORK = 3
"""A unit of work takes about a second, and up to this on some games and processors."""
START_MINUTES = 5
"""For starting Python on a shared file system, and for compiling."""
STREAMING_MEGABYTES = 4000
"""Enough for the summary and the figures of ten million rows."""


def shard_memory(shard: Shard, attempt: int) -> int:
    """Megabytes: the libraries, the largest game's search, and the rows that wait to be written."""
    return _grown(800 + shard.size * (0.005 + 0.002 * min(shard.games, 256)), attempt)


def shard_minutes(shard: Shard, stage: str, attempt: int) -> int:
    return _grown(START_MINUTES + shard_seconds(shard, stage) / 60, attempt)


def shard_seconds(shard: Shard, stage: str) -> float:
    """The most that its games are likely to take, with the hard ones' searches running to their limit."""
    cases = _cases(shard)
    hard = cases if shard.size > EASY_SIZE else 2 + cases / 100
    return cases * (0.05 + shard.size / 1000) + hard * math.prod(_searches(shard, stage))


def _searches(shard: Shard, stage: str) -> tuple[int, float]:
    """How many searches of one game and mode may run to their limit, and about how many seconds that is."""
    if stage == "budgets" and isinstance(budgets := shard.setup.budgets, Budgets):
        return len(budgets.of_optimum) + sum(0 < share < 1 for share in budgets.of_delta), _seconds(budgets)
    if stage == "rules":
        limits = shard.setup.model_copy(update={"work_limit": shard.setup.rules_work_limit or shard.setup.work_limit})
        return STAGES[stage].searches * len(shard.setup.rules or ()), _seconds(limits)
    return STAGES[stage].searches, _seconds(shard.setup)


def _seconds(limits: Experiment | Budgets) -> float:
    return min(limits.time_limit or math.inf, SECONDS_PER_WORK * (limits.work_limit or math.inf))


def study_memory(plan: Plan, attempt: int) -> int:
    """Megabytes for our jobs that read every game's results, a batch at a time."""
    return min(loading_memory(plan, attempt), _grown(STREAMING_MEGABYTES, attempt))


def loading_memory(plan: Plan, attempt: int) -> int:
    """Megabytes for a user's figure, which gets whole tables. Budgets and dynamics have many rows for each game."""
    kilobytes = sum(
        _cases(shard) * (4 + 3 * bool(shard.setup.budgets) + 7 * bool(shard.setup.dynamics))
        for shard in plan.shards.values()
    )
    return _grown(1000 + kilobytes / 1000, attempt)


def study_minutes(plan: Plan, attempt: int) -> int:
    return _grown(2 * START_MINUTES + rows(plan) / 100_000 + len(plan.shards) / 100, attempt)


def frontier_minutes(effort: int, attempt: int) -> int:
    return _grown(START_MINUTES + effort / 10, attempt)


def _cases(shard: Shard) -> int:
    return shard.games * len(shard.setup.modes or ())


def rows(plan: Plan) -> int:
    return sum(_cases(shard) for shard in plan.shards.values())


def _grown(amount: float, attempt: int) -> int:
    return math.ceil(amount * 2 ** (attempt - 1))
