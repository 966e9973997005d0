"""Runs a study with an extension on the cluster of cluster.sh, cancels one job, and compares with a local run."""

import re
import subprocess
import sys
import time
from pathlib import Path

from studies import EXTENSION, ROOT, Study, assert_same_tables, table

CONFIG = {
    "shard_size": 4,
    "extensions": ["mine.py"],
    "experiments": {"drawn": {"family": "ring", "seeds": 6, "parameters": {"agents": 8}}},
}
PROFILE = ["--workflow-profile", str(ROOT / "profiles/slurm"), "--slurm-init-seconds-before-status-checks", "1"]
HASTE = ["--seconds-between-status-checks", "1", "--max-status-checks-per-second", "10"]


def queue(*options):
    lines = subprocess.check_output(["squeue", "--noheader", "--format", "%i|%T|%m|%k", *options], text=True)
    return [line.split("|") for line in lines.splitlines()]


def cancel_a_running_job(run):
    while run.poll() is None:
        for job, _, _, comment in queue("--states", "RUNNING"):
            if "optimum_shard" in comment:
                subprocess.run(["scancel", job], check=True)
                return comment
        time.sleep(0.1)
    return None


def main(scratch):
    remote, log = Study(scratch / "cluster", CONFIG), scratch / "snakemake.log"
    local = Study(scratch / "local", CONFIG | {"shard_size": 6})
    for study in (remote, local):
        (study.folder / "mine.py").write_text(EXTENSION)
    with log.open("w") as output:
        command = remote.watched("summary", *PROFILE, *HASTE)
        run = subprocess.Popen(command, cwd=remote.folder, stdout=output, stderr=output)
    cancelled = cancel_a_running_job(run)
    assert run.wait() == 0, log.read_text()

    jobs = sorted(queue("--states", "all"), key=lambda job: int(job[0]))
    attempts = [(state, int(re.sub(r"\D", "", memory))) for _, state, memory, comment in jobs if comment == cancelled]
    assert [state for state, _ in attempts] == ["CANCELLED", "COMPLETED"], jobs
    assert attempts[1][1] >= 2 * attempts[0][1] - 1, attempts
    assert len(jobs) == len(list(remote.results.glob("*/drawn/*.parquet"))) + 3, jobs  # gather, tables, the retry
    assert "6 solved, all proven" in log.read_text(), log.read_text()
    assert "Nothing to be done" in remote.run("summary", "--dry-run")

    local.run("summary")
    assert_same_tables(remote.results, local.results)
    assert "nobody" in set(table(remote.results, "roundings").method)
    assert table(remote.results, "summary").joined.notna().all()
    rows = len(table(remote.results, "summary"))
    print(f"Slurm: passed. {len(jobs)} jobs, one cancelled and retried with twice the memory; {rows} equal rows")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
