"""Say what a change does: to the optimum and the best stable state, or with --from to today's costs."""

import re
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import ixpgame
from ixpgame.cli import flags, plot_file
from ixpgame.support.errors import InputError

if TYPE_CHECKING:
    from ixpgame.game.model import Game


def add_arguments(parser: ArgumentParser) -> None:
    flags.add_game(parser)
    parser.add_argument("other", metavar="OTHER", nargs="?", type=Path, help="the game afterwards (default: GAME)")
    parser.add_argument(
        "--from",
        dest="start",
        metavar="ASSIGNMENT",
        type=Path,
        help="today, as a table of agent and facility: gives the effect before anybody moves",
    )
    parser.add_argument("--solve", action="store_true", help="with --from, also solve the game before and after")
    change = parser.add_argument_group("the change")
    change.add_argument(
        "--without", metavar="FACILITY,...", action="append", default=[], help="remove these from the game afterwards"
    )
    change.add_argument(
        "--scale",
        metavar="KIND=FACTOR,...",
        type=_factors,
        action="extend",
        default=[],
        help="multiply its opening, connections or pairs costs, such as pairs=0.5; or one facility's fees: Milan=0.5",
    )
    change.add_argument("--add", metavar="NAME", action="append", default=[], help="add a new facility")
    change.add_argument("--add-opening", metavar="COST", type=float, help="its cost (default: the others' median)")
    change.add_argument(
        "--add-connection", metavar="COST", type=float, help="of connecting to it (default: each agent's median)"
    )
    flags.add_implied_mode(parser)
    plot_file.add_plot(parser, "what changes, and who gains and loses")
    flags.add_json(parser)
    flags.add_search(parser)


def run(options: Namespace) -> str:
    from ixpgame.cli.compare_summary import compare_summary

    plot_file.check_plot(options)
    if len(scale := dict(options.scale)) < len(options.scale):
        raise InputError("--scale: a kind of cost is given twice")
    if len(options.add) > 1:
        raise InputError("--add takes one facility; for several, give a game that has them as OTHER")
    if not (options.start or options.other or options.without or scale or options.add):
        raise InputError("there is nothing to compare with: give another game, --add, --without or --scale")
    game = flags.chosen_game(options)
    other = flags.chosen_game(options, options.other) if options.other else None
    start = flags.chosen_assignment(options, options.start, game) if options.start else None
    if start is None and options.mode is None and game.provenance is None:
        _refuse_unclear_mode(options, game)
    without = [name for text in options.without for name in _names(text, (other or game).facilities)]
    result = ixpgame.compare(
        game,
        other,
        options.mode,
        start=start,
        without=without,
        scale=scale,
        add=next(iter(options.add), None),
        add_opening=options.add_opening,
        add_connection=options.add_connection,
        solve=options.solve,
        strict=options.strict,
        **flags.chosen_search(options),
    )
    plot_file.write_plot(options, result)
    return flags.output(options, result, lambda: compare_summary(game, other, without, options.add, scale, result))


def _refuse_unclear_mode(options: Namespace, game: "Game") -> None:
    """Refuse the default of single mode where the game's folder shows agents at several facilities."""
    path = options.game / "observed.csv"
    if not path.is_file():
        return
    advice = "give --mode multi or --mode single"
    try:
        observed = flags.chosen_assignment(options, path, game)
    except InputError as error:
        raise InputError(*error.problems, f"{path} would show the mode; mend it, or {advice}") from None
    if any(len(joined) > 1 for joined in observed.values()):
        raise InputError(f"{path} has agents at several facilities, but the default is single mode; {advice}")


def _factors(text: str) -> list[tuple[str, float]]:
    """A comma separates only where it follows a factor, as it may be part of a facility's name."""
    try:
        parts = re.sub(r"(=[^=,]*),", "\\1\n", text).split("\n")
        return [(kind.strip(), float(factor)) for kind, factor in (part.rsplit("=", 1) for part in parts)]
    except ValueError:
        raise ArgumentTypeError(f"expected KIND=FACTOR, such as pairs=0.5,opening=2, not {text!r}") from None


def _names(text: str, known: Collection[str]) -> Iterator[str]:
    """A comma separates names, unless it is part of a facility's name. The longest name is taken first."""
    parts = text.split(",")
    while parts:
        length = next((n for n in range(len(parts), 1, -1) if ",".join(parts[:n]).strip() in known), 1)
        yield ",".join(parts[:length]).strip()
        del parts[:length]
