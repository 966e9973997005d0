"""The input file by which Snakemake makes again any result that it has no record of.

Snakemake sees a change of `params` only through its records in `.snakemake`. Without them it takes every file that
exists for current. So each job has this file as an input, and each run touches it. Snakemake then compares its
checksum with the recorded one, and runs the job if they differ or if there is none.

The file's content changes only when the folder of results is not the one that the records describe, as after a backup
has been put back. For that, each run leaves the same mark in both places.
"""

import hashlib
import secrets
from pathlib import Path

from ixpgame.study.running.adapter import Workflow
from ixpgame.support.atomic import write_text


class Records:
    """The file, brought up to date. `begun` is the start of the run, in nanoseconds by the file system's clock."""

    def __init__(self, workflow: Workflow) -> None:
        folder = Path(".snakemake/ixpgame", *(part for part in workflow.results.parts if part not in ("/", "..")))
        self.path = folder / "not_on_record"
        in_storage = workflow.results != workflow.local_results
        self._marks = [] if in_storage else [folder / "last_run", workflow.results / "last_run.txt"]
        marks = [path.read_text(errors="replace") if path.is_file() else "" for path in self._marks]
        if len(set(marks)) > 1:
            self._era = hashlib.sha256(repr(marks).encode()).hexdigest()[:16]
        else:
            self._era = "".join(marks).partition(" ")[0] or "first"
        if workflow.is_main or not self.path.exists():
            write_text(self.path, self._era)
        self.begun = self.path.stat().st_mtime_ns

    def begin_run(self) -> None:
        """Mark the records and the results as belonging together. Call this before any job starts."""
        mark = f"{self._era} {secrets.token_hex(8)}\n"
        for path in self._marks:
            write_text(path, mark)
