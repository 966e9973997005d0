import json
import os
import resource
import subprocess
import sys
import time
from contextlib import suppress
from dataclasses import replace

import psutil
import pytest

import ixpgame
from ixpgame.analysis import optimum
from studies import ROOT, Study, assert_same_tables, described, job_of, run_in_process, solve_shards, table, tasks_of

CONFIG = {"shard_size": 3, "experiments": {"drawn": {"family": "random", "seeds": 6, "parameters": {"agents": 6}}}}


@pytest.mark.slow
def test_a_restart_after_kill_9_keeps_finished_shards_and_ends_with_the_same_tables(tmp_path):
    study, log = Study(tmp_path / "killed", CONFIG), tmp_path / "first.log"
    with log.open("w") as output:
        run = psutil.Popen(study.command("summary", "--cores", "1"), cwd=study.folder, stdout=output, stderr=output)
    started = study.folder / "logs/optimum/drawn"
    while len(list(started.glob("*.log"))) < 2:  # on one core, the first of these jobs has then ended
        assert run.poll() is None, log.read_text()
        time.sleep(0.02)
    run.suspend()
    for process in [*run.children(recursive=True), run]:
        with suppress(psutil.NoSuchProcess):
            process.kill()
    run.wait()
    first = min(study.results.glob("optimum/drawn/*.parquet"), key=os.path.getmtime)
    kept = {path: path.stat().st_mtime_ns for path in [first, *study.results.glob("instances/drawn/*.parquet")]}
    assert list((study.folder / ".snakemake/locks").iterdir())

    study.run("--unlock")
    study.run("summary")
    assert {path: path.stat().st_mtime_ns for path in kept} == kept
    run_in_process(CONFIG, tmp_path / "whole")
    assert_same_tables(study.results, tmp_path / "whole")


def test_a_job_that_cannot_finish_writing_leaves_no_file(tmp_path):
    solve_shards(CONFIG, tmp_path)
    tasks, output = tasks_of(CONFIG), tmp_path / "full/out.parquet"
    job = replace(job_of(tasks, tasks.shards("payments")[0], tmp_path), output={"payments": output})
    done = subprocess.run(
        [sys.executable, "-B", ROOT / "scripts/payments.py", tmp_path / "no.log"],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000)),
        input=json.dumps(described(job), default=str),
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode != 0
    assert "File too large" in done.stderr
    assert list(output.parent.iterdir()) == []


def test_a_hard_game_is_marked_unproven_with_bounds_and_counted(tmp_path):
    hard = {"elements": 250, "sets": 80, "choices": 4, "peering": 0.6, "noise": 0}
    experiments = {"hard": {"family": "set_cover", "seeds": 2, "parameters": hard, "modes": "single"}}
    summary = run_in_process({"time_limit": 0.05, "rounding": {"draws": 2}, "experiments": experiments}, tmp_path)
    assert len(summary) == 2
    assert not summary.optimum_proven.any()
    assert summary[["pos", "poa", "delta_ratio"]].isna().all(axis=None)
    assert (summary.optimum_lower_bound < summary.optimum).all()
    assert (summary.pos_lower < summary.pos_upper).all()
    pos = table(tmp_path, "statistics").query("quantity == 'pos' and parameters == 'all'").iloc[0]
    assert (pos.games, pos.unproven, pos.mean_upper) == (2, 2, pytest.approx(summary.pos_upper.mean()))
    assert pos.isna()["mean"]
    audited = table(tmp_path, "audit").set_index("theorem").loc["4.3"]
    assert (audited.games, audited.unproven, audited.isna().closest) == (2, 2, True)


def test_a_failure_names_the_game(tmp_path, monkeypatch):
    def broken(*arguments, **named):
        raise ixpgame.VerificationError("planted")

    monkeypatch.setattr(optimum, "find_optimum", broken)
    with pytest.raises(ixpgame.VerificationError, match=r"random agents=6 .* seed=0.* drawn, single mode"):
        solve_shards(CONFIG, tmp_path)
    assert not list(tmp_path.glob("optimum/*/*"))
