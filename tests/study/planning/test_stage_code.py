"""Which of the library's files make a stage run again."""

import json
import pickle
import subprocess
import sys
from functools import cache
from pathlib import Path

import pytest

from ixpgame.study.loading import load_extensions
from ixpgame.study.planning import digests
from ixpgame.study.planning.digests import PACKAGE, code_files
from ixpgame.study.planning.stage_settings import STAGES
from studies import ROOT, job_of, tasks_of

OWN_CODE = {
    "instances": ["families/"],
    "optimum": ["solving/optimum/", "solving/search/", "analysis/optimum"],
    "approximations": ["solving/approximations/", "analysis/approximations"],
    "algorithms": [],
    "equilibrium": ["solving/equilibrium/", "analysis/stable_states"],
    "payments": ["solving/payments/", "analysis/payments"],
    "checks": ["analysis/verdict", "analysis/fit"],
    "budgets": ["solving/policy/curve", "analysis/budget"],
    "dynamics": ["solving/policy/play", "analysis/dynamics"],
    "rules": [],
    "measures": [],
    "claims": [],
    "summary": ["study/summary/"],
    "tables": ["study/findings/experiments", "study/summary/statistics"],
    "plots": ["study/figures/", "charts/", "study/summary/report"],
}
"""In the order of the stages."""


def code_of(stage):
    return {path.relative_to(PACKAGE).as_posix() for path in code_files(ROOT / f"scripts/{stage}.py")}


@pytest.mark.parametrize("stage", [*STAGES, "summary", "tables", "plots"])
def test_no_stage_depends_on_a_later_one(stage):
    order, code = list(OWN_CODE), code_of(stage)
    for place in [f"study/stages/{stage}.py", *OWN_CODE[stage]]:
        assert any(path.startswith(place) for path in code), place
    later = [(f"study/stages/{name}.py", *OWN_CODE[name]) for name in order[order.index(stage) + 1 :]]
    assert sorted(path for path in code if any(map(path.startswith, later))) == []


@pytest.mark.parametrize(
    ("stage", "beside"),
    [("equilibrium", "approximations"), ("payments", "approximations"), ("payments", "equilibrium")],
)
def test_nor_do_the_solving_stages_depend_on_those_beside_them(stage, beside):
    assert sorted(path for path in code_of(stage) if path.startswith(tuple(OWN_CODE[beside]))) == []


SOLVING = ("optimum", "approximations", "equilibrium", "payments", "checks", "budgets", "dynamics")


@pytest.mark.parametrize("stage", SOLVING)
def test_no_solving_stage_depends_on_a_reader(stage):
    assert sorted(path for path in code_of(stage) if path.startswith("data/")) == []


MINE = """
import ixpgame, numpy

@ixpgame.family
def framed(): return ixpgame.Game.from_frames({"f": 1}, {("a", "f"): 1}, {})

@ixpgame.family
def read(): return ixpgame.read_game("game.json")

@ixpgame.family
def bare(): return ixpgame.Game.from_arrays("a", "f", [1], ([0], [0], [1]), ([], [], []))

@ixpgame.family
def computed(): return getattr(ixpgame, "gene" + "rate")("tight")

@ixpgame.algorithm
def nobody(game, mode, rng): return {}

@ixpgame.measure
def rows(game, solution): return len(game.to_frames().pairs)
"""
FAMILIES = ("framed", "read", "bare", "computed", "tight", "set_cover", "growing")
STUDY = {
    "extensions": "mine.py",
    "experiments": {name: {"family": name} for name in FAMILIES}
    | {"file": {"family": "files", "parameters": {"path": str(ROOT / "data/example")}}},
}


@pytest.fixture
def changed_by(tmp_path, monkeypatch):
    """The jobs whose own code or settings an edit of one of the library's files changes."""
    monkeypatch.chdir(tmp_path)
    Path("mine.py").write_text(MINE)
    digest = digests._file_digest

    def recipes():
        digests.code_digest.cache_clear()
        tasks = tasks_of(STUDY)
        return {name: (tasks[name].code, tasks[name].settings) for name in tasks.all_shards()}

    def changed(file):
        assert (PACKAGE / file).is_file()
        before = recipes()
        monkeypatch.setattr(
            digests, "_file_digest", cache(lambda path: b"" if path == PACKAGE / file else digest(path))
        )
        return {name.rpartition("/")[0] for name, recipe in recipes().items() if recipe != before[name]}

    yield changed
    digests.code_digest.cache_clear()
    load_extensions([])


@pytest.mark.parametrize(
    ("file", "experiments", "stages"),
    [
        ("data/tables/numbers.py", {"framed", "read", "computed", "file"}, {"algorithms", "measures"}),
        ("data/objects/conversions.py", {"framed", "read", "computed", "file"}, {"algorithms", "measures"}),
        ("data/files/delimited.py", {"read", "computed", "file"}, set()),
        ("families/regional.py", {"growing", "computed"}, set()),
        ("charts/maps.py", {"computed"}, set()),
    ],
)
def test_an_edit_of_the_library_changes_the_jobs_that_run_that_file(file, experiments, stages, changed_by):
    changed = changed_by(file)
    assert {name.partition("/")[2] for name in changed if name.startswith("instances/")} == experiments
    assert {name.partition("/")[0] for name in changed} == {"instances", *stages}


@pytest.mark.slow
@pytest.mark.parametrize("family", ["set_cover", "growing", "files"])
def test_the_digests_cover_every_module_that_the_jobs_load(family, tmp_path):
    """Each job runs in a process of its own, which then lists its modules."""
    parameters = {"path": str(ROOT / "data/example"), "assignment": str(ROOT / "data/example/today.csv")}
    config = {"experiments": {"e": {"family": family, "parameters": parameters if family == "files" else {}}}}
    script = """if True:
        import json, pickle, runpy, sys
        job = pickle.load(sys.stdin.buffer)
        runpy.run_path(sys.argv[1])["run"](job)
        print(json.dumps([module.__file__ for name, module in sys.modules.items() if name.startswith("ixpgame.")]))
    """
    listed = {PACKAGE / "support/input_warnings.py"}  # the library's __init__ imports it only to offer its class
    tasks = tasks_of(config)
    for task in (tasks[name] for name in tasks.all_shards()):
        job = pickle.dumps(job_of(tasks, task.name, tmp_path))
        loaded = json.loads(subprocess.check_output([sys.executable, "-c", script, task.script], input=job))
        assert set(map(Path, loaded)) - code_files(task.script, task.unused_code) <= listed, task.name
