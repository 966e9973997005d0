"""The solvers, their settings, and what may be concluded from their status.

Each reports candidate points and lower bounds. Callers recompute the cost of every point themselves.
"""

import math
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ixpgame.game.model import Floats
from ixpgame.solver.program import Matrix

Report = Callable[[Floats | None, float], None]
"""Receives a point, or None, and a lower bound, or minus infinity."""

HIGHS_OPTIONS = {"mip_feasibility_tolerance": 1e-8, "output_flag": False}


@dataclass(frozen=True)
class Task:
    matrix: Matrix
    seconds: float
    absolute_gap: float
    cutoff: float
    """Only points below this are of interest. A bound above it says no more than that there is none."""


def with_highs(task: Task, report: Report) -> None:
    """Hand the matrix to HiGHS as it is, which for a small remainder is much quicker than going through PuLP."""
    import highspy

    matrix, highs = task.matrix, highspy.Highs()
    options = {"threads": 1, "time_limit": task.seconds, "mip_rel_gap": 0.0, "mip_abs_gap": task.absolute_gap}
    for name, value in {**HIGHS_OPTIONS, **options, "objective_bound": task.cutoff}.items():
        highs.setOptionValue(name, value)
    model = highspy.HighsLp()
    model.num_col_, model.num_row_ = len(matrix.cost), len(matrix.limit)
    model.col_cost_, model.col_lower_, model.col_upper_ = matrix.cost, matrix.lower, matrix.upper
    model.row_lower_, model.row_upper_ = np.full(len(matrix.limit), -np.inf), matrix.limit
    model.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
    model.a_matrix_.start_, model.a_matrix_.index_, model.a_matrix_.value_ = matrix.start, matrix.column, matrix.value
    kinds = (highspy.HighsVarType.kContinuous, highspy.HighsVarType.kInteger)
    model.integrality_ = [kinds[flag] for flag in matrix.integer.tolist()]
    highs.passModel(model)
    _run_highs(highs, task, report)


def _run_highs(highs: Any, task: Task, report: Report) -> None:
    import highspy

    last = time.monotonic()

    def on_bound(event: Any) -> None:
        nonlocal last
        if time.monotonic() > last + 0.2:
            last = time.monotonic()
            report(None, min(event.data_out.mip_dual_bound, task.cutoff))

    highs.cbMipInterrupt.subscribe(on_bound)
    highs.cbMipImprovingSolution.subscribe(lambda event: report(np.array(event.data_out.mip_solution), -math.inf))
    highspy.Highs.resetGlobalScheduler(False)  # the parent process may have used HiGHS with other threads
    highs.run()
    status, known = highs.getModelStatus(), highspy.HighsModelStatus
    solution = highs.getSolution()
    point = np.array(solution.col_value) if solution.value_valid else None
    if status in (known.kInfeasible, known.kObjectiveBound):
        report(None, task.cutoff)
    elif status in (known.kOptimal, known.kTimeLimit):
        report(point, min(highs.getInfo().mip_dual_bound, task.cutoff))
    else:
        report(point, -math.inf)


def with_pulp(solver: str, task: Task, report: Report) -> None:
    """Solve through PuLP, which calls a run that met its time limit "Optimal": only `sol_status` tells."""
    import pulp

    matrix, problem = task.matrix, pulp.LpProblem("ixpgame", pulp.LpMinimize)
    bounds = zip(matrix.lower.tolist(), matrix.upper.tolist(), matrix.integer.tolist(), strict=True)
    variables = [
        problem.add_variable(f"x{i:09}", low, None if high == math.inf else high, "Integer" if whole else "Continuous")
        for i, (low, high, whole) in enumerate(bounds)
    ]
    problem += pulp.LpAffineExpression(zip(variables, matrix.cost.tolist(), strict=True))
    entries = list(zip((variables[c] for c in matrix.column.tolist()), matrix.value.tolist(), strict=True))
    for begin, end, limit in zip(matrix.start[:-1], matrix.start[1:], matrix.limit.tolist(), strict=True):
        problem += pulp.LpAffineExpression(entries[begin:end]) <= limit

    options: dict[str, Any] = {"msg": False, "timeLimit": None if task.seconds == math.inf else task.seconds}
    if solver == "HiGHS":
        backend = pulp.HiGHS(gapRel=0.0, gapAbs=task.absolute_gap, threads=1, **options, **HIGHS_OPTIONS)
        backend.callSolver = lambda model: _run_highs(model.solverModel, task, report)
        backend.findSolutionValues = lambda model: (pulp.LpStatusNotSolved, pulp.LpSolutionNoSolutionFound)
        problem.solve(backend)
        return
    try:
        backend, gap_is_set = pulp.getSolver(solver, gapRel=0.0, **options), True
    except TypeError:  # this solver's gap is its own, so its "optimal" proves nothing
        backend, gap_is_set = pulp.getSolver(solver, **options), False
    with tempfile.TemporaryDirectory() as folder:
        backend.tmpDir = folder
        problem.solve(backend)
    if problem.sol_status in (pulp.LpSolutionOptimal, pulp.LpSolutionIntegerFeasible):
        point = np.array([variable.varValue or 0.0 for variable in variables])
        report(point, -math.inf)
        if gap_is_set and problem.sol_status == pulp.LpSolutionOptimal:
            report(None, min(float(matrix.cost @ point), task.cutoff))
