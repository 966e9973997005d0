"""Starts Snakemake in this process, from this environment even if it is not active."""

import contextlib
import hashlib
import io
import json
import os
import sys
from argparse import Namespace
from pathlib import Path
from typing import Any

from ixpgame.study.planning.digests import PACKAGE
from ixpgame.study.running import adapter
from ixpgame.study.running.startup import STANDS_FOR
from ixpgame.support.atomic import write_text
from ixpgame.support.errors import InputError
from ixpgame.support.input_warnings import warn

OWN_OUTPUT = (
    "archive", "cleanup_metadata", "cleanup_shadow", "conda_cleanup_envs", "conda_create_envs_only",
    "container_cleanup_images", "containerize", "d3dag", "dag", "debug", "debug_dag", "delete_all_output",
    "delete_temp_output", "detailed_summary", "dryrun", "filegraph", "generate_unit_tests", "immediate_submit", "lint",
    "list_changes", "list_conda_envs", "list_input_changes", "list_params_changes", "list_rules", "list_target_rules",
    "list_untracked", "logger", "print_compilation", "printshellcmds", "quiet", "rulegraph", "summary", "touch",
    "unlock", "verbose",
)  # fmt: skip
"""The options of Snakemake that ask a question or choose what it prints."""


class Launch:
    """Snakemake's arguments, read and checked. Its help and usage errors end in SystemExit."""

    def __init__(self, arguments: list[str]) -> None:
        said = io.StringIO()  # which profiles it uses, each time that it parses
        try:
            with contextlib.redirect_stderr(said):
                self._parser, self.options = adapter.parse(arguments)
        except Exception as error:
            raise InputError(str(error)) from None
        except SystemExit:
            sys.stderr.write(said.getvalue())
            raise
        self._said = said.getvalue().splitlines(keepends=True)[-1:]
        _fill_defaults(self._parser, self.options)
        self.options.snakefile = self.options.snakefile or _snakefile(self.options)
        _become_its_library(Path(self.options.snakefile), arguments)
        _find_cache(Path(self.options.directory or "", ".snakemake/cache"))
        if self.options.configfile:
            self.options.configfile = [_loadable(Path(path), self.options) for path in self.options.configfile]

    @property
    def runs_jobs(self) -> bool:
        """Whether this is a plain run, whose output is ours to choose."""
        options = vars(self.options)
        only_reports = (options["report"] or options["reporter"]) and not options["report_after_run"]
        return not only_reports and not any(options.get(name) for name in OWN_OUTPUT)

    def run(self, handler: type | None = None) -> bool:
        if not handler:
            sys.stderr.writelines(self._said)
        try:
            return adapter.execute(self._parser, self.options, handler)
        except Exception as error:  # options that do not go together; the workflow's own errors are logged
            raise InputError(str(error)) from None


def _fill_defaults(parser: Any, options: Namespace) -> None:
    """Use all cores and redo what a kill cut short, also where a site's profile has taken the place of the study's."""
    if not (options.cores or options.jobs) and options.executor in (None, "local"):
        options.cores = parser.parse_args(["--cores=all"]).cores
    options.rerun_incomplete = options.rerun_incomplete or not options.ignore_incomplete


def _snakefile(options: Namespace) -> Path:
    for folder in (Path(), Path(options.directory or "")):
        for name in ("Snakefile", "snakefile", "workflow/Snakefile", "workflow/snakefile"):
            if (folder / name).is_file():
                return folder / name
    raise InputError("this folder has no Snakefile; make a study with `ixpgame init FOLDER`, and run this inside it")


def _become_its_library(snakefile: Path, arguments: list[str]) -> None:
    """A checkout's jobs run the library beside its Snakefile, so the plan must come from that one too."""
    for library in (snakefile.parent / "workflow/lib", snakefile.parent / "lib"):
        if (library / "ixpgame").is_dir() and not (library / "ixpgame").samefile(PACKAGE):
            path = os.pathsep.join(filter(None, [str(library.resolve()), os.environ.get("PYTHONPATH")]))
            command = [sys.executable, "-P", "-m", "ixpgame", "run", *arguments]
            os.execve(sys.executable, command, os.environ | {"PYTHONPATH": path})


def _find_cache(spare: Path) -> None:
    """Snakemake does not start without a cache folder that it can write to."""
    cache = Path(os.environ.get("XDG_CACHE_HOME") or "~/.cache", "snakemake/source-cache").expanduser()
    with contextlib.suppress(OSError):
        cache.mkdir(parents=True, exist_ok=True)
    if not os.access(cache, os.W_OK):
        os.environ["XDG_CACHE_HOME"] = str(spare.resolve())
        warn(f"cannot write to {cache}, so the cache is {spare}")


def _loadable(path: Path, options: Namespace) -> Path:
    """The config file, or a stand-in where Snakemake cannot read it. That stays, as a cluster's jobs read it too."""
    if adapter.can_read_config(path):
        return path
    if not path.is_file():
        raise InputError(f"{path}: no such file")
    text = json.dumps({STANDS_FOR: str(path.resolve())})
    name = f"{hashlib.sha256(text.encode()).hexdigest()[:16]}.json"
    write_text(stand_in := Path(options.directory or "", ".snakemake/ixpgame", name), text)
    return stand_in
