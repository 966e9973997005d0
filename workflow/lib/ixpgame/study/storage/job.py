"""What a rule tells its script, and how the script ends."""

import gc
import json
import os
import sys
import time
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property, partial
from pathlib import Path
from typing import Any

import pyarrow as pa

from ixpgame.study.storage.packages import package_versions
from ixpgame.study.storage.recipes import Recipes, current_provenance, recipe
from ixpgame.study.storage.tables import Row, write_rows
from ixpgame.support import atomic
from ixpgame.support.errors import InputError
from ixpgame.support.version import __version__


@dataclass(frozen=True)
class Job:
    """One run of a stage's script."""

    name: str
    """The stage, and after a slash the shard if it has one, as in `optimum/regional/3fa2c41b09de-0`."""
    results: Path
    input: Mapping[str, Path]
    output: Mapping[str, Path]
    """The single files among the rule's inputs and outputs, by their names in the rule."""
    settings: dict[str, Any]
    code: str
    """A digest of the source files that the stage runs."""
    current: Recipes = field(default_factory=dict)
    """The recipes by which its input tables must have been made."""
    threads: int = 1

    @cached_property
    def provenance(self) -> dict[str, Any]:
        """This job's code and settings, with those of the tables that it reads. It refuses one that is not current."""
        inputs = current_provenance({path: self.current for path in self.input.values() if path.suffix == ".parquet"})
        behind = {stage: digest for table in inputs for stage, digest in table["recipes"].items()}
        return {
            "version": __version__,
            "job": self.name,
            "code": self.code,
            "packages": package_versions(self.settings.get("solver", "")),
            "settings": self.settings,
            "recipes": behind | {self.name.partition("/")[0]: self.recipe},
            "inputs": inputs,
        }

    @property
    def recipe(self) -> str:
        return recipe(self.code, self.settings)

    def write(self, rows: Iterable[Row], schema: pa.Schema) -> None:
        """Write the job's one table."""
        (output,) = self.output.values()
        _without_pandas()
        write_rows(output, rows, schema, self.provenance)


class _NoPandas:
    def find_spec(self, name: str, *_: object) -> None:
        if name == "pandas":
            raise ModuleNotFoundError(name)


def _without_pandas() -> None:
    """Keep pyarrow from importing pandas at its first array, which takes a quarter of a small job's time.

    pyarrow has no setting for this. It still finds pandas when it is asked for a frame.
    """
    sys.meta_path.insert(0, _NoPandas())
    pa.array([])
    del sys.meta_path[0]


class Superseded(BaseException):
    """A later run has begun this job. It is no Exception, so that no stage takes it for a fault of its own."""


def run_job(work: Callable[[Job], None]) -> None:
    """Do the job that `job` in `workflow/rules/common.smk` describes, as JSON on standard input.

    The one argument is the log to which the job's output goes. Bad input ends it with status 2, and with lines that
    begin with `error:`.
    """
    given = json.load(sys.stdin)
    pa.set_cpu_count(1)
    pa.set_io_thread_count(1)
    gc.freeze()  # the imports make most of a job's objects, and none of them is garbage
    gc.set_threshold(100_000)  # nor are the rows that wait to be written
    files: dict[str, Any] = {
        side: {name: Path(path) for name, path in given[side].items()} for side in ("input", "output")
    }
    facts = {name: given[name] for name in ("settings", "code", "current", "threads")}
    job = Job(given["name"], Path(given["results"]), **files, **facts)
    superseded = partial(_has_new_log, Path(sys.argv[1]))
    atomic.guards.append(partial(_guard, superseded, list(map(Path, given["sources"])), given["begun"]))
    try:
        _ = job.provenance  # refuses stale inputs before any work
        work(job)
    except (Exception, Superseded) as error:
        if superseded():  # Snakemake would answer a failure by removing the newer outputs
            return
        if not isinstance(error, InputError):
            raise
        for line in (*getattr(error, "__notes__", []), *error.problems):
            print("error:", line.replace(given["results"], given["results_as_target"]), file=sys.stderr)
        sys.exit(2)
    gc.freeze()


def _guard(superseded: Callable[[], bool], sources: Iterable[Path], begun: int) -> None:
    """Stop a write if a later run has begun the job, or if the job's recipe no longer describes what it has read."""
    if superseded():
        raise Superseded
    modules = [module for name, module in list(sys.modules.items()) if name.startswith("ixpgame.")]
    code = [Path(file) for module in modules if (file := getattr(module, "__file__", None))]
    if edited := edited_since(begun, [*sources, *code]):
        raise InputError(f"{edited[0]} has changed since this run began; run again")


def _has_new_log(log: Path) -> bool:
    """Whether the log is no longer the file that this process writes to. Snakemake replaces it to begin a job."""
    with suppress(FileNotFoundError):
        return not os.path.samestat(log.stat(), os.fstat(sys.stderr.fileno()))
    return False


def edited_since(begun: int, files: Iterable[Path]) -> list[Path]:
    """The files that have changed or gone since a time in nanoseconds. A time yet to come is a wrong clock's."""
    return [path for path in files if not path.exists() or begun < path.stat().st_ctime_ns <= time.time_ns()]
