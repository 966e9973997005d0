"""Let agents make improving moves in a random order, and see where they end."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

import ixpgame
from ixpgame.cli import flags, plot_file
from ixpgame.solving.policy import DEFAULT_RUNS, NAMED_STARTS, REFERENCE_WORK
from ixpgame.support.errors import InputError


def add_arguments(parser: ArgumentParser) -> None:
    flags.add_game(parser)
    flags.add_implied_mode(parser, unless="")
    parser.add_argument(
        "--from",
        dest="start",
        metavar="ASSIGNMENT",
        help=f"start every run from a table of agent and facility, or from one of: {', '.join(NAMED_STARTS)} "
        "(default: one run from nobody joined, one from the optimum, and the rest from random states)",
    )
    parser.add_argument("--runs", metavar="N", type=int, default=DEFAULT_RUNS, help=f"default: {DEFAULT_RUNS}")
    parser.add_argument("--seed", metavar="N", type=int, default=0, help="of the random states and orders (default: 0)")
    plot_file.add_plot(parser, "where the runs end, and the path of one")
    flags.add_json(parser)
    flags.add_search(parser, REFERENCE_WORK)


def run(options: Namespace) -> str:
    from ixpgame.cli.policy_summaries import dynamics_summary

    plot_file.check_plot(options)
    game, start = flags.chosen_game(options), options.start
    if start is not None and start not in NAMED_STARTS:
        if not start or not Path(start).exists():
            raise InputError(f"--from: {start!r} is neither a file nor one of {', '.join(NAMED_STARTS)}")
        start = flags.chosen_assignment(options, Path(start), game)
    search = flags.chosen_search(options)
    result = ixpgame.dynamics(game, options.mode, start=start, runs=options.runs, seed=options.seed, **search)
    plot_file.write_plot(options, result)
    return flags.output(options, result, lambda: dynamics_summary(game, result))
