"""Find a game's optimum, stable states and payments."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from pathlib import Path

import ixpgame
from ixpgame.analysis.parts import DEFAULT_DRAWS, DEFAULT_PARTS, PARTS
from ixpgame.cli import flags, plot_file
from ixpgame.support.errors import InputError

MAP_PARTS = ("optimum", "best_stable", "subsidy", "peering")


def add_arguments(parser: ArgumentParser) -> None:
    flags.add_game(parser)
    flags.add_mode(parser)
    flags.add_rule(parser)
    others = ", ".join(part for part in PARTS if part not in DEFAULT_PARTS)
    parser.add_argument(
        "--only",
        metavar="PART,...",
        type=_parts,
        action="extend",
        help=f"compute just these and what they need (default: {', '.join(DEFAULT_PARTS)}; also: {others})",
    )
    parser.add_argument(
        "--alpha", metavar="A", type=float, default=1.0, help="make the equilibrium A-stable, from 1 (the default) to 2"
    )
    parser.add_argument("--seed", metavar="N", type=int, default=0, help="of the roundings (default: 0)")
    parser.add_argument(
        "--draws",
        metavar="N",
        type=int,
        default=DEFAULT_DRAWS,
        help=f"of each random rounding (default: {DEFAULT_DRAWS})",
    )
    parser.add_argument(
        "--map",
        metavar="FILE",
        type=Path,
        help="draw the optimum beside the best stable state, as .png, .pdf or .svg",
    )
    flags.add_json(parser)
    flags.add_search(parser)


def run(options: Namespace) -> str:
    from ixpgame.cli.solution_summary import solution_summary

    rule, game, only = flags.chosen_rule(options), flags.chosen_game(options), options.only
    if options.map:
        plot_file.check_picture(options.map)
        only = only and [*only, *(MAP_PARTS if rule == "paper" else MAP_PARTS[:2])]
    search = flags.chosen_search(options)
    result = ixpgame.solve(
        game, options.mode, rule=rule, only=only, alpha=options.alpha, seed=options.seed, draws=options.draws, **search
    )
    if options.map:
        from ixpgame.charts.maps import map_figure

        if not result["best_stable"]:
            raise InputError(f"{options.game}: no stable state was found under {rule}, so there is no map to draw")
        plot_file.write_picture(options.map, lambda: map_figure(game, result))
    return flags.output(options, result, lambda: solution_summary(game, result))


def _parts(text: str) -> list[str]:
    parts = [part.strip().replace("-", "_") for part in text.split(",") if part.strip()]
    if unknown := [part for part in parts or [text] if part not in PARTS]:
        raise ArgumentTypeError(f"unknown part {unknown[0]!r}; choose from {', '.join(PARTS)}")
    return parts
