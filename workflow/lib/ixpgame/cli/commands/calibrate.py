"""Find the least change of costs that makes an observed assignment stable."""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import TYPE_CHECKING

import ixpgame
from ixpgame.cli import flags
from ixpgame.cli.terminal import note
from ixpgame.support.errors import InputError

if TYPE_CHECKING:
    from ixpgame.game.model import Game


def add_arguments(parser: ArgumentParser) -> None:
    flags.add_game(parser)
    parser.add_argument("assignment", metavar="ASSIGNMENT", type=Path, help="today: a table of agent and facility")
    flags.add_implied_mode(parser)
    parser.add_argument(
        "--out", metavar="FOLDER", type=Path, help="write the game with the least change, and observed.csv"
    )
    flags.add_json(parser)


def run(options: Namespace) -> str:
    from ixpgame.cli.compare_summary import calibrate_summary

    game = flags.chosen_game(options)
    if options.out and options.out.resolve() == options.game.resolve():
        raise InputError(f"--out: {options.out} is the game itself, whose costs would be lost; give another folder")
    today = flags.chosen_assignment(options, options.assignment, game)
    result = ixpgame.calibrate(game, today, options.mode)
    if options.out:
        _write(result.game, today, options.out)
        note(f"wrote {options.out}")
    return flags.output(options, result, lambda: calibrate_summary(game, result))


def _write(game: "Game", today: dict[str, list[str]], folder: Path) -> None:
    """Write a game folder, with today as `observed.csv`."""
    from ixpgame.data.files.assignments import assignment_text
    from ixpgame.data.files.replacing import write_folder
    from ixpgame.data.files.writer import csv_files, game_notes, reporting_unwritable

    files = csv_files(game) | {"observed.csv": assignment_text(game, game.assignment(today))}
    with reporting_unwritable(folder):
        write_folder(folder, game_notes(game), files)
