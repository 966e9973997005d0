"""HiGHS, through its own interface. Only a worker imports this."""

import math
from typing import Any

import highspy
import numpy as np

from ixpgame.support.mip.backends import Task
from ixpgame.support.mip.program import Matrix
from ixpgame.support.tolerances import HIGHS_FEASIBILITY

OPTIONS = {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0, "mip_feasibility_tolerance": HIGHS_FEASIBILITY}
ITERATION_WORK = 150e-6
"""For each simplex iteration, which HiGHS tells only at its end."""
REPORT_WORK = 0.2
REDUCED_OPTIONS = {
    "presolve": "off",
    "mip_pscost_minreliable": 1,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
}


def with_highs(task: Task) -> bool:
    """Solve the task with HiGHS, report what it finds, and say whether the clock stopped it."""
    matrix, highs = task.matrix, highspy.Highs()
    options = {**OPTIONS, "mip_abs_gap": task.absolute_gap, **(REDUCED_OPTIONS if task.hints.reduced else {})}
    for name, value in options.items():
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
    if (start := task.hints.start) is not None:
        highs.setSolution(len(start), np.arange(len(start), dtype=np.int32), start)
    return _run(highs, task)


def _stretches(matrix: Matrix) -> tuple[float, float, float]:
    """The work of the set-up, of the first linear program or a round of cuts, and of any other step, as measured.

    HiGHS has no limit in work. But it asks whether to go on before each of these, and so alike in every run.
    """
    entries, integers = len(matrix.value), int(matrix.integer.sum())
    return 5e-6 * entries, 60e-6 * integers * max(1, integers / 1500), 5e-7 * math.sqrt(entries * integers)


def _run(highs: Any, task: Task) -> bool:
    """Report as HiGHS goes, and say whether the clock stopped it. Its own dual bound counts, whatever its status."""
    set_up, a_round, a_step = _stretches(task.matrix)
    work, reported, bounds = set_up, 0.0, list[float]()

    def on_question(event: Any) -> None:
        nonlocal work, reported
        bound, at_root = event.data_out.mip_dual_bound, not event.data_out.mip_node_count
        rounds_go_on = at_root and bounds and (len(bounds) == 1 or bound > bounds[-1])
        bounds[1:] = [bound]
        work = min(work + (a_round if rounds_go_on else a_step), task.work)
        if work >= task.work or task.unwanted():
            event.interrupt()
        elif work > reported + REPORT_WORK:
            reported = work
            task.report(None, bound, work)

    highs.cbMipInterrupt.subscribe(on_question)
    highs.cbMipImprovingSolution.subscribe(
        lambda got: task.report(np.array(got.data_out.mip_solution), -math.inf, work)
    )
    highs.setOptionValue("time_limit", task.seconds)
    highs.run()
    work = max(work, set_up + ITERATION_WORK * highs.getInfo().simplex_iteration_count)
    status, known, solution = highs.getModelStatus(), highspy.HighsModelStatus, highs.getSolution()
    if status == known.kInfeasible:
        task.report(None, math.inf, work)
    else:
        bounded = status in (known.kOptimal, known.kTimeLimit, known.kInterrupt)
        point = np.array(solution.col_value) if solution.value_valid else None
        task.report(point, highs.getInfo().mip_dual_bound if bounded else -math.inf, work)
    return bool(status == known.kTimeLimit)
