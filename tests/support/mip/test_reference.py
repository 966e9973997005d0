"""What may be concluded from each of PuLP's solvers. `.ci/run` installs those of the slow tests."""

import math
import os
import time
from concurrent.futures import ThreadPoolExecutor
from itertools import product

import numpy as np
import pulp
import pytest

from ixpgame import InputError, write_game
from ixpgame.cli.process import main
from ixpgame.families.gaps import frustrated_game
from ixpgame.families.geometric import geometric_game
from ixpgame.solving.optimum.social_optimum import find_optimum
from ixpgame.support.installed import installed_solver
from ixpgame.support.limits import Limits, Meter, solver_name
from ixpgame.support.mip import reference
from ixpgame.support.mip.backends import Hints, Task
from ixpgame.support.mip.program import Program
from ixpgame.support.mip.run import solve_program
from samples import both_modes

LICENSED = ["GUROBI", "CPLEX_PY"]
OTHERS = ["COIN_CMD", "CyLP", "GLPK_CMD", "HiGHS_CMD", "SCIP_CMD", "SCIP_PY", *LICENSED]
real_solvers = pytest.mark.parametrize(
    "solver", ["PULP_CBC_CMD", *(pytest.param(name, marks=pytest.mark.slow) for name in OTHERS)]
)


@pytest.fixture
def solve(solver, tmp_path, monkeypatch, capfd):
    """Gives the best point and bound, with a space in the temporary folder, and checks that nothing is left over."""
    try:
        solver == "fast" or installed_solver(solver)
    except InputError as error:
        (pytest.fail if os.environ.get("IXPGAME_ALL_SOLVERS") else pytest.skip)(str(error))
    (folder := tmp_path / "my files").mkdir()
    monkeypatch.setenv("TMPDIR", str(folder))
    monkeypatch.setattr("tempfile.tempdir", None)
    monkeypatch.setattr("ixpgame.support.mip.run.GRACE_SECONDS", 300)

    def solve(program, meter, ceiling):
        reports = list(solve_program(lambda: program, solver, meter=meter, ceiling=ceiling, gap=0))
        assert (meter.limit < 1 or not list(folder.iterdir())) and capfd.readouterr() == ("", "")
        points = [point for point, _ in reports if point is not None]
        return points[-1] if points else None, max((bound for _, bound in reports), default=-math.inf)

    return solve


@real_solvers
def test_a_finished_search_is_exact_where_a_default_gap_would_stop_early(solver, solve):
    """Each cover is within 0.001% of the best one."""
    rng, program = np.random.default_rng(1), Program()
    cost, size = rng.integers(20, 60, 12).astype(float), rng.integers(20, 60, 12)
    chosen = program.variables(cost, integer=True)
    program.variables(np.array([1e8]), lower=1.0, integer=True)
    program.at_most(np.array([-201.0]), (0, chosen, -size))
    sets = np.array(list(product([0, 1], repeat=12)))
    least = (sets @ cost)[sets @ size >= 201].min()
    point, bound = solve(program, meter := Meter(Limits(math.inf)), 2e8)
    assert not meter.cut_short
    if solver == "GLPK_CMD":
        assert 1e8 + least - 11 < bound <= 1e8 + least
    else:
        assert point[:12].round() @ cost == least
        assert bound == pytest.approx(1e8 + least, rel=1e-12)


def market_split():
    """Cornuéjols and Dawande's market split, with a planted solution of cost 1 that no solver finds in a second."""
    rng, program = np.random.default_rng(1), Program()
    weights = rng.integers(0, 100, (7, 60))
    target, (row, column) = weights @ (rng.random(60) < 0.5), np.indices(weights.shape).reshape(2, -1)
    chosen, miss = program.variables(np.zeros(60), integer=True), program.variables(np.ones(7), upper=np.inf)
    program.variables(np.ones(1), lower=1.0)
    for sign in (1.0, -1.0):
        program.at_most(sign * target, (row, chosen[column], sign * weights.ravel()), (np.arange(7), miss, -1.0))
    return program, lambda point: np.abs(weights @ point[:60].round() - target).sum()


@real_solvers
def test_a_search_that_meets_its_time_limit_proves_nothing_and_says_so(solver, solve):
    program, missed = market_split()
    point, bound = solve(program, meter := Meter(Limits(1.3)), 10_000)
    assert bound <= 1 + 1e-9 and meter.cut_short
    assert point is None or missed(point) > 0


@pytest.mark.parametrize("solver", ["fast", *(pytest.param(name, marks=pytest.mark.slow) for name in LICENSED)])
def test_a_work_limit_stops_a_solver_at_the_same_place_whatever_else_runs(solver, solve):
    program, missed = market_split()

    def outcome(work):
        point, bound = solve(program, meter := Meter(Limits(math.inf, work=work)), 10_000)
        assert meter.work == work and not meter.cut_short and missed(point) > 0
        return point.tolist(), bound

    with ThreadPoolExecutor(2) as threads:
        assert list(threads.map(outcome, [0.3, 0.3])) == [outcome(0.3)] * 2


def test_a_solver_that_counts_no_work_gets_seconds_instead_and_is_cut_short():
    meter = Meter(Limits(math.inf, work=0.5))
    list(solve_program(lambda: market_split()[0], "PULP_CBC_CMD", meter=meter, ceiling=10_000, gap=0))
    assert meter.spent() and meter.cut_short


@pytest.mark.slow
@pytest.mark.parametrize(("solver", "name"), [("GUROBI", "gurobi"), ("CPLEX_PY", "cplex")])
def test_a_game_too_large_for_a_free_edition_gets_the_licences_message(solver, name, solve, tmp_path, capfd):
    assert solver_name(name) == solver
    write_game(geometric_game(1, 150, 5, 6, 0.8), tmp_path / "game.json")
    assert main(["solve", str(tmp_path / "game.json"), "--solver", name, "--only", "optimum"]) == 2
    (line,) = (line for line in capfd.readouterr().err.splitlines() if line.startswith("error"))
    assert "size-limited license" in line or "Community Edition" in line


@pytest.mark.slow
@pytest.mark.parametrize("solver", ["GUROBI"])
def test_gurobi_follows_the_settings_in_the_working_folder(solve, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "gurobi.env").write_text("# mine\nThreads 2\nSolutionLimit 1\nTimeLimit 9999\nLogFile mine.log\n")
    solve(market_split()[0], Meter(Limits(600)), 10_000)
    log = (tmp_path / "mine.log").read_text()
    assert "up to 2 threads" in log and "Solution limit reached" in log
    assert float(log.rpartition("TimeLimit to value")[2].split()[0]) <= 600


@pytest.mark.slow
@both_modes
@real_solvers
def test_games_get_the_proven_optimum(solver, solve, mode):
    for game in (frustrated_game(0, length=5, connection=1.6, noise=0.1), geometric_game(1, 12, 3, 4, 0.8)):
        fast, found = (find_optimum(game, mode, Limits(600, solver=name)) for name in ("fast", solver))
        assert found.cost == pytest.approx(fast.cost, rel=1e-9) and found.lower_bound <= found.cost
        assert found.proven or (solver == "GLPK_CMD" and found.lower_bound > found.cost * (1 - 2e-7))


def mocked(solver, tmp_path, monkeypatch, values):
    """Runs a stand-in that calls any point optimal. Returns the points that were reported, with their bounds."""
    reports, program = [], Program()
    program.each_at_most(-1.0, (program.variables(np.array([3.0, 4.0]), integer=True)[:1], -1.0))

    class StandIn(pulp.LpSolver):
        def actualSolve(self, problem):
            problem.assignVarsVals({f"x{i:09}": value for i, value in enumerate(values)})
            problem.assignStatus(pulp.LpStatusOptimal)

    monkeypatch.setattr(pulp, "getSolver", lambda name, **options: StandIn())
    task = Task(
        program.matrix(), time.monotonic() + 600, math.inf, 0, Hints(), lambda *report: reports.append(report), bool
    )
    reference.with_pulp(solver, task, str(tmp_path))
    return [(point.tolist(), bound) for point, bound, _ in reports if point is not None]


def test_every_solver_that_writes_files_keeps_them_in_the_working_folder():
    task = Task(market_split()[0].matrix(), math.inf, math.inf, 0, Hints(), print, bool)
    for kind in pulp.apis._all_solvers:
        options = reference._options(kind.name, reference.Backend(), task)
        assert options.get("keepFiles", False) == issubclass(kind, pulp.LpSolver_CMD), kind.name


TRUSTED = {"HiGHS", "GUROBI", "CPLEX_PY", "PULP_CBC_CMD", "COIN_CMD", "HiGHS_CMD", "SCIP_PY", "CyLP"}


@pytest.mark.parametrize("solver", sorted({kind.name for kind in pulp.apis._all_solvers} - TRUSTED))
def test_pulps_word_alone_proves_nothing(solver, tmp_path, monkeypatch):
    assert mocked(solver, tmp_path, monkeypatch, [1, 1]) == [([1, 1], -math.inf)]


@pytest.mark.parametrize("values", [[], [0, 0], [1, 0.5], [2, 0], [1, math.nan]])
def test_what_is_no_solution_is_dropped(values, tmp_path, monkeypatch):
    assert mocked("COIN_CMD", tmp_path, monkeypatch, values) == []
