"""Measures the pipeline itself: small games beside a commit, a sweep's overhead, planning, and a large summary.

Run it on an idle machine: python benchmarks/sweep.py [small] [throughput] [planning] [summary]
"""

import argparse
import io
import json
import math
import os
import subprocess
import sys
import tarfile
import tempfile
import time
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq
import yaml

from ixpgame.study.planning.config import read_config
from ixpgame.study.planning.plan import Plan
from ixpgame.study.storage.layout import MANIFEST, read_manifest, shard_path
from ixpgame.study.summary.contents import swept
from ixpgame.support.registry import FIGURES

ROOT = Path(__file__).resolve().parents[1]
STAGES = ("instances", "optimum", "approximations", "equilibrium", "payments")
CORES = 2
SWEEP = {
    "shard_size": 5000,
    "budgets": False,
    "dynamics": False,
    "experiments": {
        "geometric": {
            "family": "geometric",
            "seeds": 5000,
            "parameters": {"agents": 15, "facilities": 4, "peering": [0.3, 0.8]},
        },
        "random": {"family": "random", "seeds": 5000, "parameters": {"agents": 12, "peering": [1, 2]}},
    },
}
SMALL = {
    "geometric": {"agents": 15, "facilities": 4, "peering": 0.8},
    "random": {"agents": 12},
    "regional": {"agents": 20, "facilities": 4},
    "preferential": {"agents": 16},
    "planted": {"agents": 18},
}
"""The families that `small` can take, with their parameters."""
WARMING_SEEDS = 60


class Usage(NamedTuple):
    seconds: float
    megabytes: float
    cpu_seconds: float


def measured(folder: Path, *command: str | Path, given: str = "", tree: Path = ROOT) -> Usage:
    started, environment = time.monotonic(), os.environ | {"PYTHONPATH": str(tree / "workflow/lib")}
    environment["POLARS_MAX_THREADS"] = "1"  # as the rules set it
    with (folder / "output.log").open("w") as log:
        process = subprocess.Popen(
            [sys.executable, *command], cwd=folder, env=environment, stdin=subprocess.PIPE, stdout=log, stderr=log
        )
        assert process.stdin
        with process.stdin as settings:
            settings.write(given.encode())
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit((folder / "output.log").read_text()[-3000:])
    return Usage(time.monotonic() - started, usage.ru_maxrss / 1024, usage.ru_utime + usage.ru_stime)


def snakemake(folder: Path, config: dict[str, Any], *arguments: str, tree: Path = ROOT, cores: int = CORES) -> Usage:
    (folder / "config").mkdir(parents=True, exist_ok=True)
    (folder / "config/config.yaml").write_text(yaml.safe_dump(config))
    return measured(
        folder, "-m", "snakemake", "--snakefile", tree / "Snakefile", *arguments, "--cores", str(cores), tree=tree
    )


def small(folder: Path, commit: str, families: Sequence[str], games: int) -> None:
    """Small games through every stage to the summary, on one core, here and at a commit. All processes' time counts.

    With budgets and dynamics there are a tenth as many games. A short study first fills each cache of compiled code.
    """
    archive = subprocess.run(["git", "archive", commit], cwd=ROOT, stdout=subprocess.PIPE, check=True)
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder / "tree", filter="data")
    trees = {"then": folder / "tree", "now": ROOT}

    def study(name: str, side: str, seeds: int, **keys: bool) -> Usage:
        experiments = {one: {"family": one, "seeds": seeds, "parameters": SMALL[one]} for one in families}
        config = {"shard_size": seeds, "experiments": experiments, **keys}
        return snakemake(folder / name / side, config, "summary", tree=trees[side], cores=1)

    for side in trees:
        study("warm", side, WARMING_SEEDS)
    for name, count, keys in (("without", games, {"budgets": False, "dynamics": False}), ("with", games // 10, {})):
        seeds = count // len(families)
        count, results = seeds * len(families), [folder / name / side / "results" for side in trees]
        whole = [study(name, side, seeds, **keys).cpu_seconds for side in trees]
        print(f"{count:,} games {name} budgets and dynamics, {_compared(*results)}. ms a game at {commit}, and here:")
        for label, (then, now) in {"whole study": whole, "on the games": list(map(_on_games, results))}.items():
            print(f"  {label}: {1000 * then / count:.1f}, {1000 * now / count:.1f}; {then / now:.2f} times as fast")


def _on_games(results: Path) -> float:
    """The seconds that the stages have recorded, which leave out starting jobs, reading, writing and the summary."""
    shards = [path for stage in (*STAGES, "budgets", "dynamics") for path in results.glob(f"{stage}/*/*.parquet")]
    return sum(pc.sum(pq.read_table(path, columns=["seconds"])[0]).as_py() for path in shards)


def _compared(*results: Path) -> str:
    """Ends the benchmark if a proven number differs."""
    keys, numbers = ["experiment", "instance", "mode"], ["optimum", "pos", "poa", "delta"]
    then, now = (
        pq.read_table(one / "summary.parquet", columns=keys + numbers).sort_by([(key, "ascending") for key in keys])
        for one in results
    )
    if different := [name for name in keys + numbers if then[name].to_pylist() != now[name].to_pylist()]:
        sys.exit(f"the summaries differ in {', '.join(different)}")
    return f"with the same {', '.join(numbers)}"


def throughput(folder: Path) -> None:
    """Overhead is all of the cores' time that is not spent on a game, idle time and the summary included."""
    snakemake(folder / "warm", {"experiments": {"warm": {"family": "frustrated", "seeds": 5}}}, "summary")
    seconds, results = snakemake(folder, SWEEP).seconds, folder / "results"
    games = pq.read_metadata(results / "summary.parquet").num_rows // 2
    work = {stage: pc.sum(pq.read_table(results / stage, columns=["seconds"])[0]).as_py() for stage in STAGES}
    size = sum(path.stat().st_size for path in results.rglob("*") if path.is_file())
    print(f"{games:,} games in both modes: {seconds:.0f} s on {CORES} cores, {games / seconds:.1f} games a second")
    print(f"overhead {1 - sum(work.values()) / (CORES * seconds):.1%}; {size / games / 1000:.1f} kB of results a game")
    print("ms a game:", ", ".join(f"{stage} {1000 * spent / games:.1f}" for stage, spent in work.items()))


def planning(folder: Path) -> None:
    large = yaml.safe_load((ROOT / "config/large.yaml").read_text())
    huge = yaml.safe_load((ROOT / "config/large.yaml").read_text()) | {"shard_size": 20_000}
    for experiment in huge["experiments"].values():
        if "seeds" in experiment:
            experiment["seeds"] *= 90
    for config in (large, huge):
        shards = Plan(read_config(config)).shards.values()
        usage = snakemake(folder / "planning", config, "--dry-run")
        games = sum(shard.games for shard in shards)
        print(f"planning {games:,} games in {len(shards)} shards: {usage.seconds:.1f} s, {usage.megabytes:.0f} MB")


def summary(folder: Path, rows: int) -> None:
    """The sweep's shards are copied under new seeds. Their figures repeat, but they are read like any others."""
    if not (folder / "results" / MANIFEST).exists():
        throughput(folder)
    source, results = folder / "results", folder / f"{rows}/results"
    manifest, shards = read_manifest(source / MANIFEST), []
    copies = math.ceil(rows / pq.read_metadata(source / "summary.parquet").num_rows)
    for shard in manifest["shards"]:
        tables = {stage: pq.read_table(shard_path(source, stage, shard["key"])) for stage in shard["stages"]}
        for copy in range(copies):
            shift = copy * shard["seeds"][1]
            shards.append(shard | {"key": f"{shard['key']}-{copy}", "seeds": [shift + end for end in shard["seeds"]]})
            for stage, table in tables.items():
                path = shard_path(results, stage, shards[-1]["key"])
                path.parent.mkdir(parents=True, exist_ok=True)
                pq.write_table(_renamed(table, shift), path)
    (results / MANIFEST).write_text(json.dumps(manifest | {"shards": shards}))
    jobs: dict[str, dict[str, Any]] = {
        "summary": {"input": {"plan": results / MANIFEST}, "settings": {"plan": manifest["recipe"]}},
        "tables": {"input": {}, "settings": {"sweeps": swept(manifest)}},
        "plots": {"input": {}, "settings": {"figures": list(FIGURES), "sweeps": swept(manifest)}},
        "worst": {"input": {}, "settings": {}},
    }
    outputs = {"warnings": folder / "warnings.txt", "games": results / "figures/worst"}
    for script, own in jobs.items():
        job = {"name": script, "results": results, "results_as_target": "results", "code": "", "current": {}, **own}
        job |= {"output": outputs, "threads": 1, "sources": [], "begun": time.time_ns()}
        command = ROOT / f"scripts/{script}.py", folder / "output.log"
        usage = measured(folder, *command, given=json.dumps(job, default=str))
        made = pq.read_metadata(results / "summary.parquet").num_rows
        print(f"{script} of {made:,} rows: {usage.cpu_seconds:.0f} processor s, {usage.megabytes:.0f} MB", flush=True)
    print(f"largest figure: {max(path.stat().st_size for path in results.glob('figures/**/*.*')) / 1000:.0f} kB")


def _renamed(table: pa.Table, shift: int) -> pa.Table:
    changes = {"instance": pc.binary_join_element_wise(table["instance"], f"+{shift}", "")}
    if "seed" in table.column_names:
        changes["seed"] = pc.add(table["seed"], shift)
    for name, column in changes.items():
        table = table.set_column(table.column_names.index(name), name, column)
    return table


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("parts", nargs="*", help="by default all four")
    parser.add_argument("--commit", default="88ea758", help="what `small` is measured beside (default: %(default)s)")
    parser.add_argument("--families", nargs="+", choices=SMALL, default=["geometric"], help="for `small`")
    parser.add_argument("--games", type=int, default=2000, help="for `small` (default: %(default)s)")
    parser.add_argument(
        "--rows", type=int, default=10**7, help="for `summary` (default: %(default)s, in 25 GB of disk)"
    )
    parser.add_argument("--keep", type=Path, help="work in this new folder, and keep it")
    given = parser.parse_args()
    parts: dict[str, Callable[[Path], None]] = {
        "small": partial(small, commit=given.commit, families=given.families, games=given.games),
        "throughput": throughput,
        "planning": planning,
        "summary": partial(summary, rows=given.rows),
    }
    if unknown := set(given.parts) - parts.keys():
        parser.error(f"unknown part {min(unknown)!r}")
    with tempfile.TemporaryDirectory() as scratch:
        for part in given.parts or parts:
            parts[part]((given.keep or Path(scratch)).resolve())
