"""How long a search may run, with which solver, and whom it tells of its progress."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from numbers import Integral

from ixpgame.support.clock import clock
from ixpgame.support.errors import InputError
from ixpgame.support.installed import installed_solver

FAST = "fast"
DEFAULT_WORK = 60.0
"""The units of work that a search gets if the user states no limit."""


@dataclass(frozen=True)
class Limits:
    """When a search stops, and how it runs. The first limit reached ends it. `stated_limits` adds the default."""

    seconds: float = math.inf
    """For each search."""
    gap: float = 0.0
    """Stop once (cost − bound) / cost is this small."""
    solver: str = FAST
    """`fast`, or the name of a PuLP solver for the reference program."""
    progress: Callable[[str, float, float], None] | None = None
    """Called often with the search's name, lower bound and best cost."""
    threads: int = 1
    """How many cores a long search may use. A proven result does not depend on it."""
    work: float = math.inf
    """For each search, in units of roughly a second on one core. A result that this limit stops is repeatable."""
    deadline: float = math.inf
    """When the whole command must end, as a reading of `clock()`."""

    def __post_init__(self) -> None:
        if isinstance(self.threads, bool) or not isinstance(self.threads, Integral) or self.threads < 1:
            raise InputError(f"the number of threads must be a whole number from 1, not {self.threads!r}")
        for name, value in (("time limit", self.seconds), ("work limit", self.work)):
            check_positive(name, value)
        if not hasattr(self.gap, "__float__"):
            raise InputError(f"the gap must be a number, not {self.gap!r}")
        if not 0 <= self.gap < 1:
            raise InputError(f"the gap must be at least 0 and below 1, not {self.gap}")

    def share(self, fraction: float) -> "Limits":
        """For a step that may use only this fraction of the time until the deadline."""
        if self.deadline == math.inf:
            return self
        now = clock()
        return replace(self, deadline=min(self.deadline, now + fraction * (self.deadline - now)))


class Meter:
    """What one search has used of its limits. It is the only place where a search meets the clock.

    Work is counted from the sizes of the steps taken, never measured, so it is the same in every run.
    """

    def __init__(self, limits: Limits) -> None:
        self.work, self.limit = 0.0, float(limits.work)
        self.cut_short = False
        """Whether the clock stopped the search, so that another run may give another result."""
        self.end = min(clock() + limits.seconds, limits.deadline)

    def charge(self, nanoseconds: float) -> None:
        """Count a step that takes about this long on one core. A unit of work is 10⁹ of these."""
        self.work += nanoseconds / 1e9

    @property
    def work_left(self) -> float:
        return self.limit - self.work

    @property
    def seconds_left(self) -> float:
        return self.end - clock()

    def out_of_time(self) -> bool:
        """Ask only where there is more to do, as a yes marks the search as cut short."""
        self.cut_short = self.cut_short or self.seconds_left <= 0
        return self.cut_short

    def spent(self) -> bool:
        """Whether the search must stop, for its work or for the clock."""
        return self.work >= self.limit or self.out_of_time()

    @contextmanager
    def portion(self, work: float) -> Iterator[None]:
        """Allow only this much more work for a while."""
        whole, self.limit = self.limit, min(self.limit, self.work + work)
        try:
            yield
        finally:
            self.limit = whole


def check_positive(name: str, value: float) -> None:
    if isinstance(value, bool) or not hasattr(value, "__float__"):
        raise InputError(f"the {name} must be a number, not {value!r}")
    if math.isnan(value) or value <= 0:
        raise InputError(f"the {name} must be positive, not {value}")


def stated_limits(
    time_limit: float | None = None,
    work_limit: float | None = None,
    total_time: float | None = None,
    *,
    default_work: float = DEFAULT_WORK,
) -> Limits:
    """The limits that a user states, and no others. With none, work is limited, so that the result repeats."""
    if time_limit is None and work_limit is None and total_time is None:
        return Limits(work=default_work)
    if total_time is not None:
        check_positive("total time", total_time)
    return Limits(
        seconds=math.inf if time_limit is None else time_limit,
        work=math.inf if work_limit is None else work_limit,
        deadline=math.inf if total_time is None else clock() + total_time,
    )


def solver_name(name: str) -> str:
    """PuLP's own spelling of an installed solver's name, or `fast`."""
    return {FAST: FAST, "highs": "HiGHS"}.get(name.lower()) or installed_solver(name)
