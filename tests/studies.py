"""Two ways to run a study: through Snakemake, as users do, and much faster by calling the scripts in this process."""

import dataclasses
import json
import re
import runpy
import subprocess
import sys
import tarfile
import time
from pathlib import Path

import pandas as pd
import yaml

from ixpgame.study.planning import digests, stage_settings
from ixpgame.study.planning.config import read_config
from ixpgame.study.planning.plan import Plan
from ixpgame.study.planning.tasks import Tasks
from ixpgame.study.storage.job import Job
from ixpgame.study.storage.layout import MANIFEST, read_manifest
from ixpgame.study.summary.contents import swept

ROOT = Path(__file__).parents[1]
STAGES = ("instances", "optimum", "approximations", "equilibrium", "payments")
TABLES = ("summary", "roundings", "constructions", "memberships", "statistics", "audit")
EXTENSION = '''\
import ixpgame


@ixpgame.family
def ring(seed: int, agents: int = 5) -> ixpgame.Game:
    small = ixpgame.generate("geometric", seed, agents=agents, facilities=2)
    return small.scaled(pairs=1.5)


@ixpgame.algorithm
def nobody(game, mode, rng):
    return {}


@ixpgame.measure
def joined(game, solution) -> float:
    return sum(map(len, solution["optimum"]["assignment"].values()))


@ixpgame.figure
def joined_by_size(summary, ax) -> None:
    """How many memberships the optimum has."""
    ax.plot(summary["agents"], summary["joined"], "o")
'''


def planned(config):
    return Plan(read_config(config))


def tasks_of(config):
    digests._file_digest.cache_clear()  # a real run plans once, and a test may have edited a game since
    return Tasks(planned(config), ROOT / "scripts")


def work_of(script):
    return runpy.run_path(str(ROOT / "scripts" / f"{script}.py"))["run"]


def files_of(tasks, name):
    """The named inputs and outputs of the task's rule, below `results/`. A shard's are taken from the rule's text."""
    stage, _, key = name.partition("/")
    if stage in stage_settings.STAGES:
        rule = (ROOT / f"workflow/rules/{stage}.smk").read_text().partition("_shard:")[2].partition("output:")[0]
        reads = re.findall(r'(\w+)=(with_gap\()?"results/(\w+)/{shard}', rule)
        gap = tasks.plan.shards[key].setup.gap
        inputs = {name: f"{earlier}/{key}.parquet" for name, with_gap, earlier in reads if gap or not with_gap}
        return inputs, {stage: f"{name}.parquet"}
    summary = {"summary": "summary.parquet"}
    return {
        "plan": ({}, {"plan": MANIFEST}),
        "summary": ({"plan": MANIFEST}, {}),
        "tables": (summary, {}),
        "worst": (summary, {"games": "figures/worst"}),
        "maps": ({}, {"maps": f"figures/maps/{key}"}),
        "plots": (summary, {"warnings": "figures/warnings/built-in.txt"}),
        "figure": (summary, {"warnings": f"figures/warnings/{key}.txt"}),
        "report_page": (summary, {"warnings": "figures/warnings.txt"}),
        "frontier": ({}, {"search": f"frontier/shards/{key}.json"}),
        "own_goal": ({}, {"search": f"frontier/shards/{key}.json"}),
        "finds": ({}, {"finds": "frontier/finds.parquet", "single": "frontier/single", "multi": "frontier/multi"}),
        "extremes": (summary | {"finds": "frontier/finds.parquet"}, {}),
    }[stage]


def job_of(tasks, name, results):
    task = tasks[name]
    files = [{key: results / path for key, path in side.items()} for side in files_of(tasks, name)]
    return Job(
        name, results, *files, json.loads(json.dumps(task.settings)), task.code, tasks.current(name), task.threads
    )


def described(job, sources=(), begun=None):
    """What a rule tells the job's script."""
    facts = {field.name: getattr(job, field.name) for field in dataclasses.fields(job)}
    return facts | {"results_as_target": "results", "sources": sources, "begun": begun or time.time_ns()}


def run_task(tasks, name, results):
    """Do one job as its script would, with the check that its inputs are current."""
    job = job_of(tasks, name, results)
    assert job.provenance["recipes"][name.partition("/")[0]] == tasks[name].recipe
    work_of(tasks[name].script.stem)(job)


def draw_study(config, results):
    """The maps, the figures and the report of a study whose summary is there."""
    tasks = tasks_of(config)
    own = [f"figure/{name}" for name in tasks.own_figures]
    for name in (*(f"maps/{name}" for name in tasks.plan.maps), "plots", "worst", *own, "report_page"):
        run_task(tasks, name, results)


def solve_shards(config, results):
    tasks = tasks_of(config)
    for name in (*tasks.all_shards(), "plan"):
        run_task(tasks, name, results)


def unpack_released_study(folder):
    """What `ixpgame init` of the first release wrote, and its `ixpgame run summary --config select=[example]`."""
    with tarfile.open(ROOT / "tests/formats/released_study.tar.xz") as archive:
        archive.extractall(folder, filter="data")
    return Study(folder)


def summarise(results):
    """Make the summary again from the stored plan, without a config."""
    manifest = read_manifest(results / MANIFEST)
    settings = {"plan": manifest.get("recipe")}
    work_of("summary")(Job("summary", results, {"plan": results / MANIFEST}, {}, settings, "test"))
    work_of("tables")(Job("tables", results, {}, {}, {"sweeps": swept(manifest)}, "test"))
    return table(results, "summary")


def run_in_process(config, results):
    solve_shards(config, results)
    tasks = tasks_of(config)
    for name in ("summary", "tables"):
        run_task(tasks, name, results)
    return table(results, "summary")


def table(results, name):
    return pd.read_parquet(results / f"{name}.parquet")


def assert_same_tables(one, other):
    for name in TABLES:
        pd.testing.assert_frame_equal(table(one, name), table(other, name), check_exact=True, obj=name)


class Study:
    """A folder with a config, and a Snakefile either there or in this checkout."""

    def __init__(self, folder, config=None):
        self.folder, self.results = folder, folder / "results"
        if config:
            self.configure(config)

    def configure(self, config):
        (self.folder / "config").mkdir(parents=True, exist_ok=True)
        (self.folder / "config/config.yaml").write_text(yaml.safe_dump(config, sort_keys=False))

    def command(self, *arguments):
        snakefile = [] if (self.folder / "Snakefile").exists() else ["--snakefile", str(ROOT / "Snakefile")]
        return [sys.executable, "-m", "snakemake", *snakefile, *arguments]

    def watched(self, *arguments):
        return [sys.executable, "-m", "ixpgame", "run", *self.command(*arguments)[3:]]

    def watch(self, *arguments, succeeds=True):
        return self._output(self.watched(*arguments), succeeds)

    def run(self, *arguments, succeeds=True):
        return self._output(self.command(*arguments), succeeds)

    def _output(self, command, succeeds):
        done = subprocess.run(command, cwd=self.folder, capture_output=True, text=True, check=False)
        assert (done.returncode == 0) == succeeds, done.stdout + done.stderr
        return done.stdout + done.stderr

    def stale(self, *arguments):
        """The jobs of a dry run, each as the name of its log: `stage/experiment/shard`, `summary` and so on."""
        return set(re.findall(r"^ +log: logs/(.*)\.log$", self.run("--dry-run", *arguments), re.MULTILINE))
