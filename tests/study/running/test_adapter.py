"""What we take from Snakemake beyond its manual. If this fails after an upgrade, mend `adapter.py`."""

import json
import re
import subprocess
import sys
import tarfile
from pathlib import Path

import pytest

from ixpgame.study.running import adapter
from studies import ROOT

MODULE = """\
import json
from pathlib import Path
from ixpgame.study.running.adapter import Workflow

ours = Workflow(workflow)
seen = {name: str(value) for name, value in vars(ours).items()} | {"here": str(workflow.current_basedir)}
ours.add_sources([Path("more.yaml")])

def look(wildcards):
    seen.update(blinding=ours.blinding_options(), fetched=[str(ours.fetch(name)) for name in "ad"])
    Path("seen.json").write_text(json.dumps(seen))
    return []

rule a:
    input: look
    output: touch("results/a")
rule all:
    input: "results/a"
"""
MAIN = """\
module m:
    snakefile: "module/Snakefile"
    config: config
    prefix: "there"
use rule * from m as m_*
"""
TIMERS = """\
import threading
from ixpgame.study.running.adapter import Workflow

ours = Workflow(workflow)

rule all:
    input: expand("{number}", number=range(3))
rule a:
    input: lambda wildcards: ours.lift_default_rate_limit() or []
    output: touch("{number,[0-9]}")
onsuccess:
    print(sum(isinstance(thread, threading.Timer) for thread in threading.enumerate()))
"""
DRIVER = """\
import sys
from snakemake_interface_logger_plugins.base import LogHandlerBase
from ixpgame.study.running import adapter

class Handler(LogHandlerBase):
    writes_to_stream = has_filter = has_formatter = True
    writes_to_file = needs_rulegraph = False

    def emit(self, record):
        if getattr(record, "event", None) == "job_info":
            print(record.rule_name)

assert adapter.execute(*adapter.parse(sys.argv[1:]), Handler)
"""


def test_snakemake_still_does_what_the_adapter_expects(tmp_path):
    files = {"Snakefile": MAIN, "module/Snakefile": MODULE, "given.yaml": "x: 1", "more.yaml": "y: 2"}
    for name, text in (files | {"there/results/a": ""}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)

    def run(words):
        command = [sys.executable, "-c", DRIVER, "m_all", "--cores=1", *words.split()]
        return subprocess.check_output(command, cwd=tmp_path, text=True).split()

    assert sorted(run("--dry-run --forcerun m_a --configfile given.yaml --config key=3")) == ["m_a", "m_all"]
    seen = json.loads((tmp_path / "seen.json").read_text())
    del seen["_workflow"], seen["_paths"]
    assert "given.yaml" in seen.pop("config_files")
    assert seen == {
        "is_main": "True",
        "snakefile": str(tmp_path / "Snakefile"),
        "started_in": str(tmp_path),
        "here": str(tmp_path / "module"),
        "results": "there/results",
        "has_config": "True",
        "config_words": "{'key': 3}",
        "local_results": "there/results",
        "shares_sources": "True",
        "blinding": [],
        "fetched": ["there/results/a", "None"],
    }
    run("--touch --drop-metadata --rerun-triggers mtime")
    assert len(json.loads((tmp_path / "seen.json").read_text())["blinding"]) == 3
    run("--archive all.tar")
    with tarfile.open(tmp_path / "all.tar") as archive:
        assert "more.yaml" in archive.getnames()
    (tmp_path / "wide.yaml").write_text("x: 1", encoding="utf-16")
    assert [adapter.can_read_config(tmp_path / name) for name in ("given.yaml", "wide.yaml")] == [True, False]


@pytest.mark.slow
def test_finished_jobs_leave_no_threads_unless_the_user_limits_their_rate(tmp_path):
    (tmp_path / "Snakefile").write_text(TIMERS)

    def timers(*options):
        command = [sys.executable, "-m", "snakemake", "--cores=1", "--scheduler=greedy", "--forceall", *options]
        return int(subprocess.check_output(command, cwd=tmp_path))

    assert timers() == 0
    assert timers("--max-jobs-per-timespan=99/1s") > 0


def test_no_other_file_goes_beyond_snakemakes_manual():
    """The Snakefile needs its own folder to find the library, and so cannot ask the adapter for that."""
    uses = re.compile(r"(?:from|import) (snakemake(?:\.\w+)*) |(?<![\w/.])(workflow\.\w+)")
    found = {
        "".join(use)
        for path in [ROOT / "workflow/Snakefile", *ROOT.glob("workflow/rules/*.smk")]
        for use in uses.findall(path.read_text())
    }
    assert found == {"snakemake.utils", "workflow.current_basedir", "workflow.source_path"}
    importers = [
        path
        for path in ROOT.glob("workflow/lib/**/*.py")
        if re.search(rb"(from|import) snakemake\b", path.read_bytes())
    ]
    assert importers == [Path(adapter.__file__)]
