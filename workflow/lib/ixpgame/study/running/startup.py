"""From the place and the options with which Snakemake was started to the study's tasks."""

import json
from collections.abc import Mapping, MutableMapping
from pathlib import Path
from typing import Any

from ixpgame.study.planning.config import read_config
from ixpgame.study.planning.config_text import read_config_file
from ixpgame.study.planning.plan import Plan
from ixpgame.study.planning.tasks import Tasks
from ixpgame.study.running.adapter import Workflow
from ixpgame.study.running.folder import bundle
from ixpgame.support.atomic import write_text
from ixpgame.support.errors import InputError
from ixpgame.support.input_warnings import reading, warn

CONFIG = Path("config/config.yaml")
HOME = Path(".snakemake/ixpgame/home")
"""Where a cluster's job finds the path of the study's folder. It may get no environment variables from the run."""
STANDS_FOR = "stands_for"
"""The one key of a config that stands in for a file which Snakemake cannot read."""


def study_home(workflow: Workflow) -> Path:
    """The folder with the study's config, which need not be the working one: `--directory` changes that."""
    if not workflow.is_main and HOME.is_file():
        return Path(HOME.read_text(encoding="utf-8"))
    near = workflow.snakefile.parent
    beside = [near, near.parent] if near.name == "workflow" else [near]
    folders = [Path.cwd(), *(folder for folder in beside if folder != bundle()), workflow.started_in]
    home = next((folder.resolve() for folder in folders if (folder / CONFIG).is_file()), bundle())
    write_text(HOME, str(home))
    return home


def merged(*layers: Mapping[str, Any]) -> dict[str, Any]:
    """Later layers win, key by key at every depth, as in Snakemake."""
    values: dict[str, Any] = {}
    for layer in layers:
        for key, value in layer.items():
            if isinstance(value, Mapping):
                value = merged(values[key] if isinstance(values.get(key), Mapping) else {}, value)
            values[key] = value
    return values


def plan_study(values: MutableMapping[str, Any], workflow: Workflow, home: Path) -> Tasks:
    """`values` is Snakemake's config. It gains the study's own file, and over it `--configfile` and `--config`."""
    at_home = home == Path.cwd().resolve()
    own = [] if workflow.has_config else [CONFIG if at_home else home / CONFIG]
    workflow.add_sources(own)
    with reading(strict=False) as warnings:
        given = [read_config_file(path) for path in workflow.config_files]
        given = [read_config_file(Path(layer[STANDS_FOR])) if STANDS_FOR in layer else layer for layer in given]
        overrides = merged(*given, workflow.config_words)
        if home == bundle() and home not in workflow.snakefile.parents and "experiments" not in {*values, *overrides}:
            warn(f"there is no {CONFIG} here or beside the Snakefile, so this is the packaged default study")
        values.pop(STANDS_FOR, None)
        whole = merged(values, *map(read_config_file, own), overrides)
        values.update(json.loads(json.dumps(whole, default=str)))  # as plain numbers, for the user's rules
        # The catalog deploys a module with the shipped configs, but without the example games that they name.
        fallback = home if not at_home else bundle() if workflow.has_config else None
        plan = Plan(read_config(whole, overrides), fallback)
        said = warnings[:]
        warnings.clear()  # the workflow speaks them through Snakemake's log
    if said and plan.config.strict:
        raise InputError(*said)
    return Tasks(plan, bundle() / "scripts", said)


def config_files(workflow: Workflow, home: Path) -> list[Path]:
    """The files that the study's config was read from."""
    return [*([] if workflow.has_config else [home / CONFIG]), *workflow.config_files]
