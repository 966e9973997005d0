"""Run the study in this folder; all further arguments go to Snakemake."""

from argparse import Namespace
from typing import NoReturn


def run(options: Namespace) -> NoReturn:
    from ixpgame.study.running.launch import Launch

    launch = Launch(options.words)
    if not launch.runs_jobs:
        raise SystemExit(0 if launch.run() else 1)
    from ixpgame.cli.watch import watch

    raise SystemExit(watch(launch))
