"""Start a study of your own."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from ixpgame.cli.terminal import paragraphs, shell_word


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("folder", metavar="FOLDER", type=Path)


def run(options: Namespace) -> str:
    from ixpgame.study.running.folder import init_study

    init_study(options.folder)
    return paragraphs(
        [f"Wrote a study to {options.folder}. Its experiments are in config/config.yaml."],
        ["Next:", f"  cd {shell_word(options.folder)}", "  snakemake"],
    )
