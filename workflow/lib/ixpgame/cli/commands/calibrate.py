"""Find the least change of costs that makes an observed assignment stable, and draw others that do."""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import ixpgame
from ixpgame.cli import flags
from ixpgame.cli.terminal import note
from ixpgame.solving.policy import DEFAULT_RUNS
from ixpgame.support.errors import InputError

if TYPE_CHECKING:
    from ixpgame.api.results.calibration import Calibration


def add_arguments(parser: ArgumentParser) -> None:
    flags.add_game(parser)
    parser.add_argument("assignment", metavar="ASSIGNMENT", type=Path, help="today: a table of agent and facility")
    add_draws(parser)
    parser.add_argument("--total-time", metavar="SECONDS", type=float, help="begin no further draw after this long")
    parser.add_argument(
        "--out", metavar="FOLDER", type=Path, help="write the game with the least change, and draws.csv"
    )
    flags.add_json(parser)


def add_draws(parser: ArgumentParser) -> None:
    """The flags that `compare` has too."""
    flags.add_implied_mode(parser)
    draws = parser.add_argument_group("draws of the costs that explain today")
    draws.add_argument("--draws", metavar="N", type=int, default=DEFAULT_RUNS, help=f"default: {DEFAULT_RUNS}")
    draws.add_argument(
        "--spread",
        metavar="S",
        type=float,
        help="the standard deviation of a cost's logarithm (default: 0, or 1 if an importer modelled the costs)",
    )
    draws.add_argument("--seed", metavar="N", type=int, default=0, help="default: 0")


def chosen_draws(options: Namespace) -> dict[str, Any]:
    return {"draws": options.draws, "spread": options.spread, "seed": options.seed}


def run(options: Namespace) -> str:
    from ixpgame.cli.compare_summary import calibrate_summary
    from ixpgame.cli.progress import shown_progress

    game = flags.chosen_game(options)
    if options.out and options.out.resolve() == options.game.resolve():
        raise InputError(f"--out: {options.out} is the game itself, whose costs would be lost; give another folder")
    today = flags.chosen_assignment(options, options.assignment, game)
    limits = {"total_time": options.total_time, "progress": options.at_end.enter_context(shown_progress())}
    result = ixpgame.calibrate(game, today, options.mode, **chosen_draws(options), **limits)
    if options.out:
        _write(result, today, options.out)
        note(f"wrote {options.out}")
    return flags.output(options, result, lambda: calibrate_summary(game, result))


def _write(result: "Calibration", today: dict[str, list[str]], folder: Path) -> None:
    """A game folder with `observed.csv`, and `draws.csv` with a row for each cost and a column for each draw."""
    from ixpgame.data.files.assignments import assignment_text
    from ixpgame.data.files.delimited import delimited_text
    from ixpgame.data.files.replacing import write_folder
    from ixpgame.data.files.writer import csv_files, game_notes, reporting_unwritable
    from ixpgame.data.tables.spreadsheet import as_text
    from ixpgame.solving.policy.calibration import costs_of

    game = result.game
    ends = [*map(game.connection_names, range(len(game.connection_cost))), *(("", name) for name in game.facilities)]
    columns = (costs_of(drawn).tolist() for drawn in result.drawn)
    rows = ([*map(as_text, names), *costs] for names, *costs in zip(ends, *columns, strict=True))
    files = csv_files(game, list_agents=True) | {"observed.csv": assignment_text(game, game.assignment(today))}
    files["draws.csv"] = delimited_text(["agent", "facility", *(f"draw_{n + 1}" for n in range(result.draws))], rows)
    with reporting_unwritable(folder):
        write_folder(folder, game_notes(game), files)
