"""Solving a program with the chosen solver, at a scale where the solver's absolute tolerances do not matter.

Solvers overrun their time limits, ignore Ctrl-C, print, crash and keep threads, so each runs in a worker process.
"""

import contextlib
import math
import tempfile
import time
from collections.abc import Callable, Generator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ixpgame.support.arrays import Floats
from ixpgame.support.errors import InputError
from ixpgame.support.installed import solvers
from ixpgame.support.limits import FAST, Meter
from ixpgame.support.mip.backends import Hints, Task
from ixpgame.support.mip.program import Program
from ixpgame.support.workers import Channel, WorkerError

SCALE_EXPONENT = 24
"""The objective is scaled so that the ceiling is near 2**24: tolerances of 1e-6 are then 1e-13 of it."""
GRACE_SECONDS = 1.0
"""How long after its limit a solver may take to hand over what it has."""
WITHOUT_PULP = (FAST, "HiGHS")
"""The solvers that use HiGHS's own interface, which reports bounds as it goes and can be stopped by work."""


class _Order(NamedTuple):
    program: Program
    solver: str
    end: float
    work: float
    ceiling: float
    gap: float
    hints: Hints
    folder: str


def solve_program(
    build: Callable[[], Program],
    solver: str,
    *,
    meter: Meter,
    ceiling: float,
    gap: float,
    hints: Hints | None = None,
) -> Generator[tuple[Floats | None, float], None, None]:
    """Yield points and lower bounds until the two are within `gap`, or the meter stops, and (None, -inf) in silences.

    `ceiling` is the positive objective of a known solution. No cost is negative. Building counts towards the time.
    The solver ends with the iterator. Several threads may call this at once. Apart from the silences, what is yielded
    and charged is the same in every run, unless the meter is marked as cut short.
    """
    end, work, before, cut_short = time.monotonic() + meter.seconds_left, meter.work_left, meter.work, True
    if hints is None or solver != FAST:
        hints = Hints()
    with contextlib.ExitStack() as stack:
        folder = "" if solver in WITHOUT_PULP else stack.enter_context(tempfile.TemporaryDirectory())
        order = _Order(build(), solver, end, work, ceiling, gap, hints, folder)
        try:
            for message in stack.enter_context(contextlib.closing(solvers.run(_solve, order))):
                match message:
                    case InputError():
                        raise message
                    case bool():
                        cut_short = message
                    case point, bound, used:
                        meter.work = max(meter.work, meter.limit if used >= work else before + used)
                        yield point, bound
                    case None:
                        yield None, -math.inf
                # What was waiting to be read has a turn of its own.
                if time.monotonic() > end + GRACE_SECONDS * (1 if message is None else 2):
                    break
        except WorkerError as error:
            raise RuntimeError(f"the solver failed:\n{error}") from None
    meter.cut_short |= cut_short


def _solve(channel: Channel, order: _Order) -> None:
    """Sends its reports, and then whether the clock stopped the solver, or the solver's error."""
    scale = 2.0 ** (SCALE_EXPONENT - math.frexp(order.ceiling)[1])
    matrix = order.program.matrix()
    matrix = replace(matrix, cost=np.minimum(matrix.cost, 2 * order.ceiling) * scale)

    def report(point: Floats | None, bound: float, work: float) -> None:
        channel.send((point, bound / scale, work))

    task = Task(matrix, order.end, order.work, order.gap * scale, order.hints, report, channel.unwanted)
    if order.solver in WITHOUT_PULP:
        from ixpgame.support.mip.highs import with_highs

        channel.send(with_highs(task))
    else:
        from ixpgame.support.mip.reference import with_pulp

        try:
            channel.send(with_pulp(order.solver, task, order.folder))
        except InputError as error:
            channel.send(error)
