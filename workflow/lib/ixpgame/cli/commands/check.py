"""Say whether an assignment is stable, who would move, and how well the game fits it."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

import ixpgame
from ixpgame.cli import flags


def add_arguments(parser: ArgumentParser) -> None:
    flags.add_game(parser)
    parser.add_argument("assignment", metavar="ASSIGNMENT", type=Path, help="a table of agent and facility")
    flags.add_implied_mode(parser)
    flags.add_rule(parser)
    flags.add_json(parser)
    flags.add_search(parser)


def run(options: Namespace) -> str:
    from ixpgame.cli.check_summary import check_summary

    rule, game = flags.chosen_rule(options), flags.chosen_game(options)
    assignment = flags.chosen_assignment(options, options.assignment, game)
    result = ixpgame.check(game, assignment, options.mode, rule=rule, **flags.chosen_search(options))
    return flags.output(options, result, lambda: check_summary(game, result))
