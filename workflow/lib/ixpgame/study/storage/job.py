"""What the workflow tells a stage's script, and how the script ends."""

import argparse
import gc
import json
import os
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pyarrow as pa

from ixpgame.study.storage import receipts
from ixpgame.study.storage.layout import MANIFEST, read_manifest, shard_path
from ixpgame.study.storage.tables import Row, read_provenance, write_rows
from ixpgame.support import atomic
from ixpgame.support.errors import InputError
from ixpgame.support.version import __version__


@dataclass(frozen=True)
class Job:
    inputs: list[Path]
    outputs: list[Path]
    settings: dict[str, Any]
    code: str
    """A digest of the source files that the stage runs."""
    threads: int = 1

    @property
    def input(self) -> dict[str, Path]:
        """A shard's tables, by the stage that wrote each."""
        return {path.parents[1].name: path for path in self.inputs}

    def provenance(self) -> dict[str, Any]:
        """This job's code and settings, with those of the tables that it reads."""
        return {
            "version": __version__,
            "code": self.code,
            "packages": receipts.package_versions(self.settings.get("solver", "")),
            "settings": self.settings,
            "inputs": [read_provenance(path) for path in self.inputs if path.suffix == ".parquet"],
        }

    def write(self, rows: Iterable[Row], schema: pa.Schema) -> None:
        (output,) = self.outputs
        _without_pandas()
        write_rows(output, rows, schema, self.provenance())


class _NoPandas:
    def find_spec(self, name: str, *_: object) -> None:
        if name == "pandas":
            raise ModuleNotFoundError(name)


def _without_pandas() -> None:
    """pyarrow looks for pandas once, at its first array. Not finding it saves a quarter of a small job's time."""
    sys.meta_path.insert(0, _NoPandas())
    pa.array([])
    del sys.meta_path[0]


class Superseded(BaseException):
    """A later run has begun this job. It is no Exception, so that no stage takes it for a fault of its own."""


def run_job(work: Callable[[Job], None]) -> None:
    """The settings come as JSON on standard input, since they can be too long for an argument."""
    parser = argparse.ArgumentParser(description=sys.modules["__main__"].__doc__)
    parser.add_argument("--input", nargs="*", type=Path, default=[])
    parser.add_argument("--output", nargs="+", type=Path, required=True)
    parser.add_argument("--code", default="")
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--results", type=Path, default=Path("results"))
    parser.add_argument("--task", help="the name of the receipt to write")
    parser.add_argument("--sources", nargs="*", type=Path, default=[])
    given, settings = parser.parse_args(), sys.stdin.read()
    pa.set_cpu_count(1)
    pa.set_io_thread_count(1)
    gc.freeze()  # the imports make most of a job's objects, and none of them is garbage
    gc.set_threshold(100_000)  # nor are the rows that wait to be written
    job = Job(given.input, given.output, json.loads(settings), given.code, given.threads)
    try:
        if given.task:
            run = int(os.environ.get(receipts.RUN) or time.time_ns())
            run_with_receipt(work, job, given.results, given.task, run, given.sources)
        else:
            work(job)
    except InputError as error:
        print(*getattr(error, "__notes__", []), error, sep="\n", file=sys.stderr)
        sys.exit(2)
    gc.freeze()


def run_with_receipt(
    work: Callable[[Job], None], job: Job, results: Path, task: str, run: int, sources: Iterable[Path] = ()
) -> None:
    """Do the job for the run that began at the time `run`, unless a later run takes it over first.

    A job that was taken over ends without an error, since Snakemake would answer one by removing the newer outputs.
    """
    receipt = receipts.receipt_path(results, task)

    def guard() -> None:
        if receipts.superseded(receipt, run):
            raise Superseded

    atomic.guards.append(guard)
    try:
        receipts.write_receipt(receipt, {"run": run})
        made = {
            "run": run,
            "recipe": receipts.recipe(job.code, json.dumps(job.settings)),
            "inputs": receipts.fingerprints(_all_inputs(job), results),
            "packages": receipts.package_versions(job.settings.get("solver", "")),
        }
        work(job)
        library = receipts.loaded_modules()
        made["outputs"] = receipts.fingerprints(job.outputs, results)
        made["library"] = receipts.fingerprints(library, receipts.LIBRARY)
        if edited := [path for path in (*sources, *library) if _edited_since(run, path)]:
            print(f"{edited[0]} changed after the run began, so the next run does this job again", file=sys.stderr)
        else:
            receipts.write_receipt(receipt, made)
    except (Exception, Superseded):
        if not receipts.superseded(receipt, run):
            raise
        print("A later run has taken over this job, so its results are dropped.", file=sys.stderr)
    finally:
        atomic.guards.remove(guard)


def _all_inputs(job: Job) -> Iterator[Path]:
    """The plan stands for the shards that it lists, which would not fit on a command line."""
    for path in job.inputs:
        yield path
        for shard in read_manifest(path)["shards"] if path.name == MANIFEST else ():
            yield from (shard_path(path.parent, stage, shard["key"]) for stage in shard["stages"])


def _edited_since(run: int, path: Path) -> bool:
    """The plan's digests are from the start of the run, and do not describe a file that has changed since."""
    return not path.exists() or run < path.stat().st_ctime_ns <= time.time_ns()
