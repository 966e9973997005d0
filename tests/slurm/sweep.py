"""Kills a large sweep half way on the cluster of cluster.sh, starts it again, and compares with an unbroken run."""

import filecmp
import subprocess
import sys
import time
from pathlib import Path

from studies import STAGES, Study, assert_same_tables, table
from study import HASTE, PROFILE, queue

GAMES, SHARD_SIZE = 100_000, 2_500
CONFIG = {
    "shard_size": SHARD_SIZE,
    "budgets": False,
    "dynamics": False,
    "experiments": {
        family: {"family": family, "seeds": GAMES // 4, "parameters": {"agents": 8, "peering": peering}}
        for family, peering in (("geometric", [0.4, 0.8]), ("random", [1, 2]))
    },
}


def started(study, log, *options):
    with log.open("w") as output:
        return subprocess.Popen(study.command(*options), cwd=study.folder, stdout=output, stderr=output)


def shards(study):
    return [path for stage in STAGES for path in study.results.glob(f"{stage}/*/*.parquet")]


def main(scratch):
    broken, whole = Study(scratch / "cluster", CONFIG), Study(scratch / "local", CONFIG)
    unbroken = started(whole, scratch / "local.log", "--cores", "1")
    jobs = len(STAGES) * GAMES // SHARD_SIZE

    run = started(broken, scratch / "killed.log", *PROFILE, *HASTE)
    while len(shards(broken)) < jobs / 2 or not queue("--states", "RUNNING"):
        assert run.poll() is None, (scratch / "killed.log").read_text()
        time.sleep(1)
    run.kill()  # its jobs live on, beside those of the next run
    run.wait()
    print(f"Killed with {len(shards(broken))} of {jobs} shards written and {len(queue())} jobs alive", flush=True)

    broken.run("--unlock")
    closing = broken.run(*PROFILE, *HASTE)
    assert f"{GAMES:,} solved" in closing, closing
    while queue():
        time.sleep(1)
    assert "Nothing to be done" in broken.run("--dry-run")

    assert unbroken.wait() == 0, (scratch / "local.log").read_text()
    assert_same_tables(broken.results, whole.results)
    texts = [path.relative_to(whole.results) for kind in ("*.csv", "*.tex") for path in whole.results.rglob(kind)]
    assert filecmp.cmpfiles(broken.results, whole.results, texts, shallow=False)[0] == texts
    rows = len(table(broken.results, "summary"))
    print(f"Slurm: passed. {rows:,} equal rows, and {len(texts)} equal CSV and LaTeX files")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
