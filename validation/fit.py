"""How well the game fits the memberships of a PeeringDB dump, with nothing fitted. docs/validation.md has results."""

import argparse
from collections import Counter
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from ixpgame import Game, InputError, import_metros
from ixpgame.analysis.fit import fit
from ixpgame.game.deviations import Incentives
from ixpgame.game.model import Assignment

Case = tuple[Game, Assignment]


def shuffled(game: Game, today: Assignment, rng: np.random.Generator) -> Assignment:
    """Each network gets the exchanges of another, at random. In a metro every network can join every exchange."""
    return rng.permutation(today.reshape(len(game.agents), len(game.facilities))).ravel()


def shares(cases: Iterable[Case]) -> dict[str, float]:
    """Shares of all the memberships, or of all the networks. A network counts once in each of its metros."""
    total: Counter[str] = Counter()
    for game, today in cases:
        found = fit(game, today)
        total.update({key: found[key] for key in ("memberships", "worth_nothing", "paying")})
        total["networks"] += len(game.agents)
        total["joiners"] += int(np.count_nonzero(Incentives(game, "multi", today).joining_gain()))
    return {
        "Memberships worth their cost": total["paying"] / total["memberships"],
        "Memberships worth nothing": total["worth_nothing"] / total["memberships"],
        "Networks that would gain by joining more": total["joiners"] / total["networks"],
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("dump", type=Path, help="in any form that `ixpgame import peeringdb` reads")
    parser.add_argument("--min-networks", type=int, default=30, help="in a metro (default: 30)")
    options = parser.parse_args()
    try:
        metros = import_metros(options.dump, min_networks=options.min_networks, min_exchanges=2).values()
    except InputError as error:
        parser.error(str(error))
    cases, rng = [(metro.game, metro.game.assignment(metro.observed)) for metro in metros], np.random.default_rng(0)
    real, control = shares(cases), shares((game, shuffled(game, today, rng)) for game, today in cases)
    print(f"{len(cases)} metros with several exchanges, and {sum(today.sum() for _, today in cases):,} memberships\n")
    print("| | real | shuffled |\n|---|---|---|")
    for name, share in real.items():
        print(f"| {name} | {share:.0%} | {control[name]:.0%} |")


if __name__ == "__main__":
    main()
