"""Measure this checkout beside a released commit: the start-up, and the games of `run.py` through the public `solve`.

The two take turns on one core, or with `--together` run at once on a core each. The start-up has the whole machine.
The exit status is 1 if their answers contradict each other.
"""

import argparse
import io
import json
import os
import statistics
import subprocess
import sys
import tarfile
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import product
from pathlib import Path
from typing import NamedTuple

from games import random_game, regional_game
from ixpgame import generate, write_game
from ixpgame.families.geometric import geometric_game
from ixpgame.game.model import MODES, Game
from ixpgame.support.atomic import write_text
from measuring import Run
from optimum_rows import HARD
from report import figure, gap_text, hardware, table
from saved_games import save_game
from settings import CASES, DEGREE, label
from stable_rows import HARDEST

ROOT = Path(__file__).parents[1]
ROWS = ("start-up", "optimum", "stable", "stable-multi", "small", "hard", "stages", "roundings", "huge")
SMALL_PARTS = "approximations,equilibrium,subsidy,peering,potential_minimiser,doubling,witnesses,pos,poa,best_stable"


class Case(NamedTuple):
    name: str
    games: list[Callable[[], Game]]
    mode: str
    parts: str
    gap: float = 0.0


def _geometric(agents: int, facilities: int, mode: str, parts: str, seed: int, peering: float) -> Case:
    game = partial(geometric_game, seed, agents, facilities, DEGREE, peering)
    return Case(label(agents, facilities, mode, seed, peering), [game], mode, parts)


def cases(row: str, brief: bool) -> Iterator[Case]:
    some = CASES[:1] if brief else CASES
    if row == "optimum":
        yield from (_geometric(1000, 20, mode, "optimum", *case) for mode, case in product(MODES, CASES))
    elif row == "stable":
        yield from (_geometric(300, 10, "single", "best_stable", *case) for case in CASES + HARDEST)
    elif row == "stable-multi":
        games: list[Callable[[], Game]] = [partial(random_game, seed, 15, 4, 0.4) for seed in range(1, 26)]
        yield Case("25 random games of 15 × 4, multi", games, "multi", "best_stable")
    elif row == "small":
        games = [partial(geometric_game, seed, 10, 3, DEGREE, 0.4) for seed in range(200)]
        yield Case("200 games of 10 × 3, every part", games, "single", SMALL_PARTS)
    elif row == "hard":
        yield from (
            Case(f"{name}, {mode}", [game], mode, "optimum") for name, (game, modes) in HARD.items() for mode in modes
        )
    elif row in ("stages", "roundings"):
        parts = "equilibrium,subsidy,peering" if row == "stages" else "approximations"
        yield from (_geometric(10_000, 30, mode, parts, *case) for mode, case in product(MODES, some))
    elif row == "huge":
        for mode, (seed, peering) in product(MODES, [(2, 0.25), (1, 0.4), (3, 0.8)][: 1 if brief else None]):
            game = partial(regional_game, seed, 100_000, 1000, peering)
            yield Case(label(100_000, 1000, mode, seed, peering), [game], mode, "optimum", 0.01)


def _python(root: Path, cache: Path, *arguments: object) -> tuple[float, str]:
    environment = os.environ | {"PYTHONPATH": str(root / "workflow" / "lib"), "NUMBA_CACHE_DIR": str(cache)}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    started = time.perf_counter()
    command = [sys.executable, *map(str, arguments)]
    done = subprocess.run(command, cwd=root, env=environment, capture_output=True, text=True, check=False)
    if done.returncode:
        raise SystemExit(f"{' '.join(command[:8])} failed in {root}:\n{done.stderr}")
    return time.perf_counter() - started, done.stdout


def start_up(roots: list[Path], folder: Path) -> Iterator[tuple[str, list[Run]]]:
    """The whole command. Python's bytecode is there from the start, and the cache of compiled code is not."""
    write_game(geometric_game(1, 300, 10, DEGREE, 0.4), geometric := folder / "geometric.json")
    write_game(generate("regional", 1, agents=300, facilities=10), regional := folder / "regional.json")
    games = {"data/example": ROOT / "data" / "example", "geometric 300 × 10": geometric, "regional 300 × 10": regional}
    for root in roots:
        _python(root, folder, "-m", "compileall", "-q", "workflow/lib")
    for name, game in games.items():
        caches = [Path(tempfile.mkdtemp(dir=folder)) for _ in roots]
        commands = [partial(_python, *both, "-m", "ixpgame", "solve", game) for both in zip(roots, caches, strict=True)]
        first, *later = ([command()[0] for command in commands] for _ in range(6))
        yield f"`ixpgame solve`, {name}, first run", [Run(seconds, 0, 0, 0) for seconds in first]
        medians = map(statistics.median, zip(*later, strict=True))
        yield f"`ixpgame solve`, {name}, median of 5 later runs", [Run(seconds, 0, 0, 0) for seconds in medians]


def solved(case: Case, roots: list[Path], folder: Path, together: bool) -> list[Run]:
    paths, cores = [folder / f"{index}.npz" for index in range(len(case.games))], sorted(os.sched_getaffinity(0))
    for game, path in zip(case.games, paths, strict=True):
        save_game(game(), path)

    def run(side: int) -> Run:
        os.sched_setaffinity(0, {cores[side % len(cores) if together else 0]})  # of this thread and what it starts
        arguments = ROOT / "benchmarks" / "release_entry.py", case.mode, case.parts, 600, case.gap, *paths
        seconds, lower, cost = json.loads(_python(roots[side], folder / "cache", *arguments)[1])
        return Run(seconds, 0, lower, cost)

    with ThreadPoolExecutor(1 + together) as threads:
        return list(threads.map(run, range(len(roots))))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("rows", nargs="*", metavar="ROW", help=f"any of {', '.join(ROWS)} (default: all)")
    parser.add_argument("--commit", default="06caf3c", help="the release (default: %(default)s)")
    parser.add_argument("--brief", action="store_true", help="one seed for the games of 10,000 agents and more")
    parser.add_argument("--together", action="store_true", help="run the two at once")
    parser.add_argument("--output", type=Path, metavar="FOLDER", default=Path(__file__).parent / "output")
    options = parser.parse_args()
    if unknown := [row for row in options.rows if row not in ROWS]:
        parser.error(f"unknown row {unknown[0]!r}; choose from {', '.join(ROWS)}")
    lines, agreed = [], True
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        archive = subprocess.run(["git", "archive", options.commit], cwd=ROOT, stdout=subprocess.PIPE, check=True)
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall(folder / "release", filter="data")
        roots = [folder / "release", ROOT]
        for row in dict.fromkeys(options.rows or ROWS):
            measured = ((one.name, solved(one, roots, folder, options.together)) for one in cases(row, options.brief))
            for name, (then, now) in start_up(roots, folder) if row == "start-up" else measured:
                agreed &= (same := then.agrees_with(now))
                line = {"row": f"`{row}`", "case": name, f"{options.commit}, s": figure(then.seconds)}
                line |= {"now, s": figure(now.seconds), "times faster": f"{then.seconds / now.seconds:.2f}"}
                line |= {"gap then": gap_text(then), "gap now": gap_text(now), "note": "" if same else "WRONG"}
                print(*filter(None, line.values()), sep=" | ", flush=True)
                lines.append(line)
                write_text(options.output / "beside_release.md", f"{hardware()}\n\n{table(lines)}")
    print(f"wrote {options.output / 'beside_release.md'}")
    return int(not agreed)


if __name__ == "__main__":
    sys.exit(main())
