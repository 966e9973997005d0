"""PuLP's solvers: how each is told to close the gap, and what shows that it did. Only a worker imports this.

PuLP's status is not used as evidence unless it is the solver's own: for several solvers "Optimal" only means that there
is a point, and others have a point under "Not Solved". docs/solvers.md lists each.
"""

import contextlib
import copy
import math
import shutil
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pulp

from ixpgame.support.arrays import Floats, dot, totals
from ixpgame.support.errors import InputError
from ixpgame.support.mip.backends import Task
from ixpgame.support.mip.program import Matrix
from ixpgame.support.tolerances import GLPK_PRUNING, HIGHS_FEASIBILITY, SOLVER_FEASIBILITY

LONGEST_SECONDS = 2e6
"""A solver is not told of a longer limit: GLPK counts it in milliseconds, in 32 bits."""
EARLY_STOP = 0.8
"""A solver that has used this share of its time may have stopped for it, as some look ahead."""
GUROBI_SETTINGS = Path("gurobi.env")
OTHER_COMMANDS = ("XPRESS", "SAS94", "SASCAS")
"""Solvers that PuLP reaches through files, though their names do not end in `_CMD`."""


class Work(NamedTuple):
    """A solver's limit in deterministic work, how many of its units make one of ours, and what it has used."""

    option: str
    scale: float
    used: Callable[[Any], float]


class Backend(NamedTuple):
    options: dict[str, Any] | None = None
    """For PuLP's constructor: no gap, and one thread."""
    closed: Callable[[Any], bool] = lambda problem: False
    """Whether the search was complete, so that the point's objective is a bound."""
    bound: Callable[[Any], float] = lambda problem: -math.inf
    """The solver's own lower bound, where PuLP leaves its model within reach."""
    pruning: float = 0.0
    """The share by which a complete search may miss the optimum."""
    whole_seconds: bool = False
    work: Work | None = None
    """Without a count of work of its own, a solver gets a second for each unit, and may be cut short."""


def _optimal(problem: Any) -> bool:
    return bool(problem.sol_status == pulp.LpSolutionOptimal)


def _file_says(pattern: str, words: str) -> Callable[[Any], bool]:
    return lambda problem: any(words in " ".join(path.read_text().split()[:40]) for path in Path().glob(pattern))


BACKENDS = {
    "PULP_CBC_CMD": Backend({"gapRel": 0.0}, _optimal),
    "COIN_CMD": Backend({"gapRel": 0.0}, _optimal),
    "CyLP": Backend({}, lambda problem: problem.solverModel.status == "solution"),
    "GLPK_CMD": Backend({}, _file_says("*.out", "Status: INTEGER OPTIMAL"), pruning=GLPK_PRUNING, whole_seconds=True),
    "HiGHS_CMD": Backend(
        {"gapRel": 0.0, "options": ["threads=1", f"mip_feasibility_tolerance={HIGHS_FEASIBILITY}"]}, _optimal
    ),
    "SCIP_CMD": Backend({"gapRel": 0.0}, _file_says("*.sol", "solution status: optimal solution found")),
    "FSCIP_CMD": Backend({"gapRel": 0.0, "threads": 1}),
    "SCIP_PY": Backend({"gapRel": 0.0}, bound=lambda problem: problem.solverModel.getDualbound()),
    "GUROBI": Backend(
        {"MIPGap": 0.0, "Threads": 1, "manageEnv": True, "msg": True},
        bound=lambda problem: problem.solverModel.ObjBound,
        work=Work("WorkLimit", 1.0, lambda model: model.Work),
    ),
    "GUROBI_CMD": Backend({"gapRel": 0.0, "threads": 1}),
    "CPLEX_PY": Backend(
        {"gapRel": 0.0, "threads": 1},
        bound=lambda problem: problem.solverModel.solution.MIP.get_best_objective(),
        work=Work("dettimelimit", 1000.0, lambda model: model.get_dettime()),
    ),
    "CPLEX_CMD": Backend({"gapRel": 0.0, "threads": 1}),
    "XPRESS": Backend({"gapRel": 0.0}, whole_seconds=True),
    "XPRESS_PY": Backend({"gapRel": 0.0}),
    "COPT": Backend({"RelGap": 0.0, "Threads": 1}),
    "MOSEK": Backend({"options": {"MSK_DPAR_MIO_TOL_REL_GAP": 0.0, "MSK_IPAR_NUM_THREADS": 1}}),
    "CHOCO_CMD": Backend(whole_seconds=True),
    "MIPCL_CMD": Backend(whole_seconds=True),
}
"""Any other solver gets only the time limit. It gives points, and no bound."""


def with_pulp(solver: str, task: Task, folder: str) -> bool:
    """Report what the solver found, and say whether the clock stopped it.

    `folder` is empty. Solvers work inside it, as some split a path at its spaces and some write where they are.
    """
    problem, variables = _model(task.matrix)
    backend, started = BACKENDS.get(solver, Backend()), time.monotonic()
    options = _options(solver, backend, task)
    engine, seconds = pulp.getSolver(solver, **options), options.get("timeLimit", math.inf)
    if solver == "GUROBI_CMD" and GUROBI_SETTINGS.is_file():
        shutil.copy(GUROBI_SETTINGS, folder)
    with contextlib.chdir("." if solver == "GUROBI" else folder):  # paths in gurobi.env start from the user's folder
        try:
            problem.solve(engine)
        except MemoryError:
            raise
        except Exception as error:  # each solver has classes of its own, and most errors are about its licence
            raise InputError(f"the solver {solver} rejects the program: {' '.join(str(error).split())}") from None
        in_time = time.monotonic() < started + seconds
        work = backend.work.used(problem.solverModel) / backend.work.scale if backend.work else 0.0
        point = np.array([variable.varValue or 0.0 for variable in variables], dtype=np.float64)
        if all(variable.varValue is None for variable in variables) or not _is_feasible(task.matrix, point):
            task.report(None, -math.inf, work)
        else:
            value = dot(task.matrix.cost, np.where(task.matrix.integer, point.round(), point))
            closed = in_time and backend.closed(problem)
            task.report(point, value * (1 - backend.pruning) if closed else min(backend.bound(problem), value), work)
    return time.monotonic() >= started + EARLY_STOP * seconds


def _options(solver: str, backend: Backend, task: Task) -> dict[str, Any]:
    options = {"msg": False, **copy.deepcopy(backend.options or {})}
    if solver.endswith("_CMD") or solver in OTHER_COMMANDS:
        options["keepFiles"] = True  # they then lie in the working folder, where `closed` can read them
    seconds = task.seconds if backend.work else min(task.seconds, max(task.work, 0.01))
    if backend.work and task.work < LONGEST_SECONDS:
        options[backend.work.option] = max(task.work, 0.0) * backend.work.scale
    if seconds < LONGEST_SECONDS:
        options["timeLimit"] = max(int(seconds), 1) if backend.whole_seconds else seconds
        if solver == "XPRESS_PY":  # PuLP takes its limit and does not pass it on
            options["options"] = [("MAXTIME", -max(int(seconds), 1))]
    if (
        solver.startswith("GUROBI") and GUROBI_SETTINGS.is_file()
    ):  # the user's settings win, but not over a tighter limit
        for name, value, *_ in (
            words for line in GUROBI_SETTINGS.read_text().lower().splitlines() if len(words := line.split()) > 1
        ):
            for key in [key for key in options if name == key.lower().replace("gaprel", "mipgap")]:
                ours = options.pop(key)
                if name.endswith("limit"):
                    options[key] = min(ours, float(value))
    return options


def _model(matrix: Matrix) -> tuple[Any, list[Any]]:
    problem = pulp.LpProblem("ixpgame", pulp.LpMinimize)
    bounds = zip(matrix.lower.tolist(), matrix.upper.tolist(), matrix.integer.tolist(), strict=True)
    variables = [
        problem.add_variable(f"x{i:09}", low, None if high == math.inf else high, "Integer" if whole else "Continuous")
        for i, (low, high, whole) in enumerate(bounds)
    ]
    problem += pulp.LpAffineExpression(zip(variables, matrix.cost.tolist(), strict=True))
    entries = list(zip((variables[c] for c in matrix.column.tolist()), matrix.value.tolist(), strict=True))
    for begin, end, limit in zip(matrix.start[:-1], matrix.start[1:], matrix.limit.tolist(), strict=True):
        problem += pulp.LpAffineExpression(entries[begin:end]) <= limit
    return problem, variables


def _is_feasible(matrix: Matrix, point: Floats) -> bool:
    """A solver that was stopped may leave zeros, or its last fractional point."""
    rows = len(matrix.limit)
    row, terms = np.repeat(np.arange(rows), np.diff(matrix.start)), matrix.value * point[matrix.column]
    excess = (totals(row, terms, rows) - matrix.limit) / (1 + totals(row, np.abs(terms), rows))
    errors = excess, np.abs(point - point.round())[matrix.integer], matrix.lower - point, point - matrix.upper
    return all((error <= SOLVER_FEASIBILITY).all() for error in errors)
