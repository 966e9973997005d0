"""Measure the price of stability under shares: its targets in units of work, and CP-SAT on the same games.

The exit status is 1 if a target is missed, or if CP-SAT and ixpgame contradict each other.
"""

import argparse
import math
import os
import sys
import time
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import NamedTuple

from ixpgame import Game, generate, solve
from ixpgame.game.costs import social_cost
from ixpgame.game.model import MODES, Mode
from ixpgame.solving.rules.equal_shares import EqualShares
from ixpgame.support.atomic import write_text
from ixpgame.support.limits import Limits, Meter
from race_models import EqualShareModels
from race_runs import PEERS, peer_reports, reported_assignment
from report import figure, hardware, table

PEERINGS = (2.5, 3.0, 5.0)
"""The family's default, the default study's, and the hardest of those tried."""


class Target(NamedTuple):
    """This `share` of the games must end with an interval no wider than `width`, within `work` for each search."""

    agents: int
    facilities: int
    modes: tuple[Mode, ...]
    rules: tuple[str, ...]
    work: float
    width: float
    share: float
    games: int


TARGETS = {
    "small": Target(30, 6, MODES, ("equal_shares", "traffic_shares"), 1, 0.0, 0.95, 40),
    "single": Target(150, 8, ("single",), ("equal_shares",), 2, 0.0, 1.0, 10),
    "multi": Target(150, 8, ("multi",), ("equal_shares",), 10, 0.03, 1.0, 10),
}


def _games(target: Target, peering: float, count: int) -> Iterator[Game]:
    for seed in range(count):
        yield generate("regional", seed, agents=target.agents, facilities=target.facilities, peering=peering)


def _ours(target: Target, mode: Mode, rule: str, peering: float) -> dict[str, str]:
    widths, seconds = [], []
    for game in _games(target, peering, target.games):
        began = time.process_time()
        found = solve(game, mode, rule=rule, only=["pos"], work_limit=target.work, threads=1)
        seconds.append(time.process_time() - began)
        widths.append(found.pos_upper - found.pos_lower)
    met = sum(width <= target.width for width in widths) >= target.share * len(widths)
    return {
        "game": f"{target.agents} × {target.facilities}, {mode}, peering {peering:g}",
        "rule": rule,
        "proven": f"{widths.count(0)} of {len(widths)}",
        "widest interval": figure(max(widths)) if max(widths) else "",
        "mean s": figure(sum(seconds) / len(seconds)),
        "longest s": figure(max(seconds)),
        "target": "met" if met else "MISSED",
    }


def _beside_cp_sat(game: Game, mode: Mode, work: float, python: str, seconds: float) -> dict[str, str]:
    """CP-SAT's answers are taken on to stable states by the library, at no charge."""
    began = time.process_time()
    found = solve(game, mode, rule="equal_shares", only=["pos"], work_limit=work, threads=1)
    ours, best, optimum = time.process_time() - began, found.best_stable, found.optimum.cost
    models, before = EqualShareModels(game, mode, "best stable state"), os.times()
    reports = peer_reports(PEERS["CP-SAT"], models, python, seconds)
    theirs = sum(os.times()[2:4]) - sum(before[2:4])
    bound = max((report["bound"] * models.unit for report in reports), default=0.0)
    answers = (reported_assignment(models, report) for report in reports if report["point"])
    states = (EqualShares().settle(game, mode, answer, Meter(Limits())) for answer in answers)
    cost = min((social_cost(game, state) for state in states if state is not None), default=math.inf)
    agreed = bound <= best.cost * (1 + 1e-9) and best.lower_bound <= cost
    return {
        "game": f"{game.name}, {mode}",
        "our PoS": f"{best.lower_bound / optimum:.4f} to {best.cost / optimum:.4f}",
        "our s": figure(ours),
        "CP-SAT's PoS": f"{bound / optimum:.4f} to {cost / optimum:.4f}",
        "its s": figure(theirs),
        "target": "" if agreed else "WRONG",
    }


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("rows", nargs="*", metavar="ROW", help=f"of {', '.join(TARGETS)} and peer (default: all that can run)")
    add("--peers-python", metavar="PATH", help="a Python with OR-Tools, for the row peer")
    add("--seconds", type=float, default=30, metavar="S", help="for CP-SAT (default: 30)")
    add("--games", type=int, default=2, help="of each mode in the row peer (default: 2)")
    add("--output", type=Path, metavar="FOLDER", default=Path(__file__).parent / "output" / "shares")
    options = parser.parse_args()
    if unknown := [row for row in options.rows if row not in (*TARGETS, "peer")]:
        parser.error(f"unknown row {unknown[0]!r}; choose from {', '.join(TARGETS)}, peer")
    if "peer" in options.rows and not options.peers_python:
        parser.error("the row peer needs --peers-python")
    os.sched_setaffinity(0, [max(os.sched_getaffinity(0))])
    for mode in MODES:  # load the compiled code
        solve(generate("regional", 0, agents=60, peering=5), mode, rule="equal_shares", work_limit=0.2, threads=1)
    failed = False
    for row in options.rows or [*TARGETS, *(["peer"] if options.peers_python else [])]:
        if row == "peer":
            lines = [
                _beside_cp_sat(game, mode, TARGETS[mode].work, options.peers_python, options.seconds)
                for mode in MODES
                for game in _games(TARGETS[mode], PEERINGS[1], options.games)
            ]
        else:
            target = TARGETS[row]
            lines = [_ours(target, *case) for case in product(target.modes, target.rules, PEERINGS)]
        failed |= any(line["target"] in ("MISSED", "WRONG") for line in lines)
        write_text(options.output / f"{row}.md", f"{hardware()}\n\n{table(lines)}")
        print(table(lines), flush=True)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
