"""The flags that commands share, each beside the function that reads it."""

import json
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import ixpgame
from ixpgame.api.options import available_cores
from ixpgame.support.errors import InputError
from ixpgame.support.limits import DEFAULT_WORK, FAST

if TYPE_CHECKING:
    from argparse import _ArgumentGroup

    from ixpgame.game.model import Game

MODES = ("single", "multi")


def add_game(parser: ArgumentParser) -> None:
    """`GAME`, and the flags for reading files."""
    forms = "a folder of facilities.csv, connections.csv and pairs.csv, or a .xlsx, .json or .yaml file"
    parser.add_argument("game", metavar="GAME", type=Path, help=forms)
    files = parser.add_argument_group("reading files")
    files.add_argument("--decimal", metavar="MARK", choices=(".", ","), help="the decimal mark: '.' or ','")
    files.add_argument("--encoding", metavar="NAME", help="the code page of text that is not Unicode, such as cp1250")
    files.add_argument("--strict", action="store_true", help="make every warning about a file an error")


def chosen_game(options: Namespace, path: Path | None = None) -> "Game":
    """`GAME`, or another game read with the same flags."""
    return ixpgame.read_game(
        path or options.game, decimal=options.decimal, encoding=options.encoding, strict=options.strict
    )


def chosen_assignment(options: Namespace, path: Path, game: "Game") -> dict[str, list[str]]:
    from ixpgame.data.files.assignments import read_assignment

    single = options.mode == "single"
    joined = read_assignment(path, game, encoding=options.encoding, single=single, strict=options.strict)
    return game.memberships(joined)


def add_mode(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--mode", choices=MODES, default="single", help="an agent joins at most one facility (the default), or any set"
    )


def add_implied_mode(parser: ArgumentParser, unless: str = ", or is in a metro from PeeringDB") -> None:
    """For a command that is given an assignment."""
    parser.add_argument(
        "--mode", choices=MODES, help=f"default: single, unless an agent is given several facilities{unless}"
    )


def add_rule(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--rule",
        metavar="NAME",
        default="paper",
        help="which states are stable: paper (the default), any_deviation, equal_shares, traffic_shares or pairwise",
    )
    parser.add_argument(
        "--extension",
        metavar="FILE",
        type=Path,
        action="append",
        help="a Python file with an @ixpgame.rule of your own",
    )


def chosen_rule(options: Namespace) -> str:
    """The rule's name, which is checked before a large game is read."""
    from ixpgame.solving.rules.lookup import rule_named

    if options.extension:
        from ixpgame.study.loading import load_extensions

        if missing := [file for file in options.extension if not file.is_file()]:
            raise InputError(f"{missing[0]}: no such file")
        load_extensions(options.extension)
    return rule_named(options.rule).name


def add_limits(search: "_ArgumentGroup", default_work: float = DEFAULT_WORK) -> None:
    search.add_argument(
        "--time-limit",
        metavar="SECONDS",
        type=float,
        help="stop by the clock, with the best so far and a bound; another run may give another result",
    )
    search.add_argument(
        "--work-limit",
        metavar="W",
        type=float,
        help="stop after W units of work, each roughly a second on one core; every run then gives the same result "
        f"(default: {default_work:g} if no other limit is given; inf for none)",
    )
    search.add_argument("--total-time", metavar="SECONDS", type=float, help="for all the command's searches together")


def add_search(parser: ArgumentParser, default_work: float = DEFAULT_WORK) -> None:
    add_limits(search := parser.add_argument_group("each exact search"), default_work)
    search.add_argument(
        "--gap", type=share, default=0.0, help="stop once the bound is this close to the cost, such as 0.02 or 2%%"
    )
    search.add_argument(
        "--solver", metavar="NAME", default=FAST, help=f"{FAST} (the default), highs, cbc, or another PuLP solver"
    )
    search.add_argument(
        "--threads",
        metavar="N",
        type=int,
        default=available_cores(),
        help="the cores that a long search may use (default: all)",
    )


def chosen_search(options: Namespace) -> dict[str, Any]:
    """The keyword arguments for the limits, the solver, the threads and the progress."""
    from ixpgame.cli.progress import shown_progress

    names = ("time_limit", "work_limit", "total_time", "gap", "solver", "threads")
    limits = {name: getattr(options, name) for name in names if name in options}
    return limits | {"progress": options.at_end.enter_context(shown_progress())}


def add_json(parser: ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print the whole result as JSON instead of a summary")


def output(options: Namespace, result: Mapping[str, Any], summary: Callable[[], str]) -> str:
    """The summary, or with `--json` the result and every warning that the command has given."""
    return as_json({**result, "warnings": options.warnings}) if options.json else summary()


def as_json(result: Mapping[str, Any]) -> str:
    """ASCII, so that names arrive exactly whatever the encoding of the pipe."""
    return json.dumps(result, allow_nan=False).replace("\x7f", "\\u007f")


def share(text: str) -> float:
    try:
        return float(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
    except ValueError:
        raise ArgumentTypeError(f"expected a share such as 0.02 or 2%, not {text!r}") from None
