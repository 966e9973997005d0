"""List a game's stable assignments, cheapest first."""

from argparse import ArgumentParser, Namespace

import ixpgame
from ixpgame.cli import flags


def add_arguments(parser: ArgumentParser) -> None:
    flags.add_game(parser)
    flags.add_mode(parser)
    flags.add_rule(parser)
    parser.add_argument(
        "--within", metavar="SHARE", type=flags.share, help="only those this close to the cheapest, such as 0.05 or 5%%"
    )
    parser.add_argument("--limit", metavar="N", type=int, help="only the first N")
    flags.add_json(parser)
    flags.add_limits(parser.add_argument_group("the search"))


def run(options: Namespace) -> str:
    from ixpgame.cli.states_summary import states_summary

    rule, game = flags.chosen_rule(options), flags.chosen_game(options)
    result = ixpgame.states(
        game, options.mode, rule=rule, within=options.within, limit=options.limit, **flags.chosen_search(options)
    )
    return flags.output(options, result, lambda: states_summary(game, result))
