"""A run either fails or leaves the tables of a run from nothing, whatever went before."""

import contextlib
import os
import random
import re
import shlex
import shutil
import subprocess
import time
from pathlib import Path

import psutil
import pytest

from studies import ROOT, STAGES, Study, assert_same_tables, run_in_process, table

HOWS = ("fails", "is-killed", "run-is-killed", "run-is-cancelled")
SCRIPTS = (*STAGES, "plan", "summary", "tables")


class World:
    """A study of a game file and some random games, and what can befall it between runs."""

    def __init__(self, folder, seed=0):
        self.study, self.rng = Study(folder / "study"), random.Random(seed)
        self.cost, self.alpha, self.seeds = "5", 1.5, 0
        self._references, self._copies = folder / "references", {}
        self.backup = folder / "backup"
        shutil.copytree(ROOT / "data/example", self.study.folder / "game")
        self.save()

    @property
    def config(self):
        experiments = {"mine": {"family": "files", "parameters": {"path": "game"}}}
        if self.seeds:
            experiments["drawn"] = {"family": "geometric", "seeds": self.seeds, "parameters": {"agents": 5}}
        return {
            "modes": "single",
            "alphas": [self.alpha],
            "budgets": False,
            "dynamics": False,
            "experiments": experiments,
        }

    def save(self):
        self.study.configure(self.config)
        rows = (ROOT / "data/example/facilities.csv").read_text(encoding="utf-8").splitlines()
        cells = rows[1].split(",")
        rows[1] = ",".join([cells[0], self.cost, *cells[2:]])
        (self.study.folder / "game/facilities.csv").write_text("\n".join(rows) + "\n", encoding="utf-8")

    def befall(self):
        rng, results = self.rng, self.study.results
        files = sorted(results.glob("*/*/*.parquet"))
        event = rng.choice(["cost", "cost", "alpha", "seeds", "delete", "cut", "restore", "forget", "backup"])
        if event == "cost" or self.cost == "lots":
            self.cost = rng.choice([cost for cost in ("5", "9", "lots") if cost != self.cost])
        elif event == "alpha":
            self.alpha = 3.25 - self.alpha
        elif event == "seeds":
            self.seeds = (self.seeds + 1) % 3
        elif event == "delete" and files:
            rng.choice(files).unlink()
        elif event == "cut" and files:
            os.truncate(rng.choice(files), 100)
        elif event == "restore" and (older := [p for p in files if self._copies.get(p) not in (None, p.read_bytes())]):
            path = rng.choice(older)
            times = path.stat()
            path.write_bytes(self._copies[path])
            os.utime(path, ns=(times.st_atime_ns, times.st_mtime_ns))
        elif event == "forget":
            shutil.rmtree(self.study.folder / ".snakemake", ignore_errors=True)
        elif event == "backup":
            shutil.rmtree(results)
            shutil.copytree(self.backup, results)
        self._copies = {path: path.read_bytes() for path in files if path.exists()} | self._copies
        self.save()
        return event

    def assert_current(self):
        reference = self._references / f"{self.cost}-{self.alpha}-{self.seeds}"
        with contextlib.chdir(self.study.folder):
            if not reference.exists():
                run_in_process(self.config, reference)
        assert_same_tables(self.study.results, reference)


def started(world, fault, target):
    faulty = {"PYTHONPATH": f"{Path(__file__).parent / 'faulty'}{os.pathsep}{os.environ.get('PYTHONPATH', '')}"}
    faulty |= {"FAULT": " ".join(fault or "---"), "TESTS_SESSION": str(os.getsid(0))}
    command, folder = world.study.command(target, "--cores", "1"), world.study.folder
    return subprocess.Popen(
        command, cwd=folder, env=os.environ | faulty, start_new_session=True, stderr=subprocess.PIPE, text=True
    )


def run_summary(world, fault=None):
    """Whether the run succeeded, after the one command that a refusal names, and what it said."""
    with started(world, fault, "summary") as run:
        said = run.communicate()[1]
    if fault and fault[1] == "run-is-killed":
        world.study.run("--unlock")
    if not fault and run.returncode and (command := re.search(r"run `snakemake (--force.*?)`", said)):
        return True, world.study.run("summary", *shlex.split(command[1]))
    return run.returncode == 0, said


@pytest.mark.slow
def test_a_series_of_edits_faults_and_deletions(tmp_path):
    world, history, checked = World(tmp_path, int(os.environ.get("SERIES", 3))), [], 0
    assert run_summary(world)[0]
    shutil.copytree(world.study.results, world.backup)
    for _ in range(int(os.environ.get("STEPS", 10))):
        event, rng = world.befall(), world.rng
        fault = (rng.choice(SCRIPTS), rng.choice(HOWS), rng.choice(["before", "after"])) if rng.random() < 0.4 else None
        succeeded, said = run_summary(world, fault)
        history.append((event, world.cost, fault, succeeded))
        if world.cost == "lots":
            assert not succeeded, history
        elif succeeded:
            world.assert_current()
            checked += 1
        else:
            assert fault, (history, said)
    assert 0 < checked < len(history), history


@pytest.mark.slow
def test_every_run_fails_until_the_file_is_mended(tmp_path):
    world = World(tmp_path)
    assert run_summary(world)[0]
    before = table(world.study.results, "summary")
    world.cost = "lots"
    world.save()
    for target in ("summary", "summary", "equilibrium", str(next(world.study.results.glob("payments/*/*")))):
        assert "lots" in world.study.run(target.removeprefix(f"{world.study.folder}/"), succeeds=False)
    assert "add --report-after-run" in world.study.run("summary", "--report", "report.html", succeeds=False)
    assert table(world.study.results, "summary").equals(before)
    world.cost = "9"
    world.save()
    assert run_summary(world)[0]
    assert not table(world.study.results, "summary").equals(before)


@pytest.mark.slow
def test_a_setting_that_goes_back_and_a_backup_that_is_put_back(tmp_path):
    world = World(tmp_path)
    assert run_summary(world)[0]
    shutil.copytree(world.study.results, world.backup)
    for alpha, restored in ((1.25, False), (1.25, True), (1.5, False)):
        world.alpha = alpha
        world.save()
        if restored:
            shutil.copytree(world.backup, world.study.results, dirs_exist_ok=True)
        world.study.run("results/constructions.parquet")
        world.assert_current()


@pytest.mark.slow
def test_a_job_that_outlives_its_snakemake_leaves_newer_results_alone(tmp_path):
    world = World(tmp_path)
    stalled = world.study.folder / "stalled"
    try:
        with started(world, ("equilibrium", "stalls", "before"), "equilibrium") as run:
            while not (stalled.exists() and stalled.read_text()):
                assert run.poll() is None
                time.sleep(0.05)
            run.kill()
        orphan, world.alpha = psutil.Process(int(stalled.read_text())), 1.25
        world.save()
        world.study.run("--unlock")
        world.study.run("equilibrium")
        (shard,) = world.study.results.glob("equilibrium/mine/*.parquet")
        newer = shard.read_bytes()
    finally:
        stalled.unlink(missing_ok=True)
    with contextlib.suppress(psutil.NoSuchProcess):
        while orphan.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.05)
    assert shard.read_bytes() == newer
    assert world.study.stale("equilibrium") == set()
