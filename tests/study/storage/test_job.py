"""How a job's script ends, and which tables it refuses."""

import json
import os
import shutil
import subprocess
import sys
import time

import pytest

import ixpgame
from ixpgame.study.storage.job import Job
from studies import ROOT, described, run_in_process, run_task, solve_shards, summarise, tasks_of

CONFIG = {"modes": "single", "budgets": False, "dynamics": False}
SCRIPT = """\
import os, sys
from ixpgame.study.storage.job import run_job
from ixpgame.support.atomic import write_text

def work(job):
    exec(job.settings["first"])
    write_text(job.output["out"], "old")

run_job(work)
"""
TAKE_OVER = "os.remove(sys.argv[1]); open(sys.argv[1], 'w'); job.output['out'].write_text('new')"


def start(folder, first="", **facts):
    job = Job("test", folder, {}, {"out": folder / "out"}, {"first": first}, "code")
    with (folder / "log").open("w") as log:
        given = json.dumps(described(job, **facts), default=str)
        return subprocess.run([sys.executable, "-c", SCRIPT, log.name], input=given, text=True, stderr=log).returncode


@pytest.mark.parametrize("ending", ["", "; 1 / 0"])
def test_a_job_that_outlives_its_run_leaves_the_newer_result_and_ends_quietly(tmp_path, ending):
    assert start(tmp_path, TAKE_OVER + ending) == 0
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"out": "new", "log": ""}


def test_a_file_edited_during_the_run_stops_the_job(tmp_path):
    (game := tmp_path / "game").write_text("1")
    assert start(tmp_path, sources=[game], begun=game.stat().st_ctime_ns - 1) == 2
    assert "game has changed since this run began" in (tmp_path / "log").read_text()
    assert not (tmp_path / "out").exists()
    assert start(tmp_path, sources=[game], begun=time.time_ns()) == 0
    assert (tmp_path / "out").read_text() == "old"


def test_writing_a_table_loads_no_pandas_and_leaves_it_usable(tmp_path):
    first = (
        "import pyarrow as pa; job.write([{'x': 1}], pa.schema({'x': pa.int64()})); assert 'pandas' not in sys.modules"
        "; assert pa.table({'x': [1]}).to_pandas().x[0] == 1"
    )
    assert start(tmp_path, first) == 0, (tmp_path / "log").read_text()


def drawn(**settings):
    return CONFIG | settings | {"experiments": {"e": {"family": "random", "seeds": 2, "parameters": {"agents": 4}}}}


def test_every_reader_refuses_a_shard_of_other_settings_and_one_that_was_built_on_it(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    results, tasks = tmp_path / "results", tasks_of(drawn())
    solve_shards(drawn(), results)
    solve_shards(drawn(gap=0.5), tmp_path / "other")
    (optimum,), (payments,) = tasks.shards("optimum"), tasks.shards("payments")
    for name in (optimum, payments):
        shutil.copy(tmp_path / f"other/{name}.parquet", results / f"{name}.parquet")
    with pytest.raises(ixpgame.InputError, match=f"`snakemake --forcerun results/{optimum}.parquet`"):
        run_task(tasks, payments, results)
    run_task(tasks, optimum, results)
    with pytest.raises(ixpgame.InputError, match=f"`snakemake --forcerun results/{payments}.parquet`"):
        summarise(results)
    run_task(tasks, payments, results)
    assert len(summarise(results)) == 2
    with pytest.raises(ixpgame.InputError, match=r"--forcerun results/summary\.parquet"):
        run_task(tasks, "plots", results)
    with pytest.raises(ixpgame.InputError, match=r"--forcerun results/plan\.json"):
        run_task(tasks_of(drawn(gap=0.5)), "summary", results)


def test_read_instance_gives_the_summarys_game_whatever_the_times_or_refuses(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    example, results = ixpgame.read_game(ROOT / "data/example"), tmp_path / "results"
    config = CONFIG | {"experiments": {"e": {"family": "files", "parameters": {"path": "*.json"}}}}

    def save(names, scale):
        for name in names:
            ixpgame.write_game(example.scaled(pairs=scale), f"{name}.json")

    def pair_costs():
        return ixpgame.read_instance("e", "a.json").pair_cost.sum() / example.pair_cost.sum()

    save("ab", 1)
    run_in_process(config, results)
    earlier = list(results.glob("instances/e/*"))
    save("abcde", 2)  # so many share a shard, and the earlier two stay on disk
    run_in_process(config, results)
    for path in earlier:
        os.utime(path, (time.time() + 60,) * 2)
    assert pair_costs() == 2
    save("a", 3)
    tasks = tasks_of(config)
    for name in ("plan", *tasks.shards("instances")):
        run_task(tasks, name, results)
    with pytest.raises(ixpgame.InputError, match="run `snakemake summary`"):
        pair_costs()
    (results / "summary.parquet").unlink()
    assert pair_costs() == 3
