"""Checks and defaults of the arguments that the public functions share."""

import os
from collections.abc import Callable
from dataclasses import replace

from ixpgame.support.errors import InputError
from ixpgame.support.limits import DEFAULT_WORK, Limits, solver_name, stated_limits


def check_game(game: object) -> None:
    from ixpgame.game.model import Game  # brings numpy, which `--help` does without

    if not isinstance(game, Game):
        raise InputError(f"expected a Game, not {game!r:.60}; `read_game` reads one from its files")


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def chosen_limits(
    time_limit: float | None,
    gap: float,
    solver: str,
    threads: int | None,
    progress: Callable[[str, float, float], None] | None,
    work_limit: float | None = None,
    total_time: float | None = None,
    default_work: float = DEFAULT_WORK,
) -> Limits:
    """The limits of a call's searches. Without `threads`, a search may use every core that this process may."""
    return replace(
        stated_limits(time_limit, work_limit, total_time, default_work=default_work),
        gap=gap,
        solver=solver_name(solver),
        progress=progress,
        threads=available_cores() if threads is None else threads,
    )
