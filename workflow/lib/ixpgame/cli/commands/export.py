"""Write a game for another program: a solver, Gambit or LaTeX."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

import ixpgame
from ixpgame.cli import flags
from ixpgame.support.wording import printable


def add_arguments(parser: ArgumentParser) -> None:
    flags.add_game(parser)
    flags.add_mode(parser)
    forms = ".lp or .mps for the integer program, .nfg for the game under equal shares, .tex for a TikZ picture"
    parser.add_argument("--out", metavar="FILE", type=Path, required=True, help=forms)


def run(options: Namespace) -> str:
    ixpgame.export(flags.chosen_game(options), options.out, options.mode)
    return printable(f"Wrote {options.out}")
