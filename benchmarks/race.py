"""Race ixpgame against open solvers on hard games, and write the tables and plots of docs/performance.md.

Each entrant is a process on one core, and as many run at once as there are cores. Results are saved as they come, and
a run goes on from those that its folder has. The exit status is 1 if an entrant fails or two contradict each other.
"""

import argparse
import json
import os
import queue
import re
import subprocess
import sys
import threading
import traceback
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import metros
import race_runs
from ixpgame.game.model import Game
from ixpgame.support.atomic import write_text
from race_models import Search
from race_report import OURS, Results, contradictions, markdown, plot
from race_rows import LOCATION_FILES, ROWS, Race, Selection, races
from saved_games import load_game, save_game


class Job(NamedTuple):
    race: Race
    entrant: str
    search: Search | None = None
    """ixpgame does all of a race's searches in one run."""


def parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    add = parser.add_argument
    add("rows", nargs="*", metavar="ROW", help=f"any of {', '.join(ROWS)} (default: all)")
    add("--cases", type=re.compile, default="", metavar="PATTERN", help="only the games whose name has this pattern")
    add("--games", type=int, default=1, help="games for each row (default: 1)")
    add("--seed", type=int, default=1, help="of a row's first game (default: 1)")
    add("--locations", type=Path, metavar="FOLDER", help="holds the facility location instances and their optima")
    add("--metros", type=Path, metavar="PATH", help=metros.HELP)
    add("--peers-python", default=sys.executable, metavar="PYTHON", help="has benchmarks/requirements.txt")
    add("--peers", default=",".join(race_runs.PEERS), metavar="NAME,...", help="which peers run; may be empty")
    add("--peer-seconds", type=float, default=float("inf"), metavar="S", help="stop peers this early at the latest")
    add("--both-searches", action="store_true", help="in a PoS row, peers also race for the optimum")
    add("--again", action="store_true", help="run ixpgame again, and keep the peers' saved results")
    add("--shrink", type=int, default=1, metavar="N", help="divide sizes and times by N, to try the benchmark itself")
    add("--cores", type=int, metavar="N", help="use only so many")
    add("--output", type=Path, metavar="FOLDER", default=Path(__file__).parent / "output" / "races")
    options = parser.parse_args()
    options.peers = [name for name in options.peers.split(",") if name]
    for given, known in ((options.rows, ROWS), (options.peers, race_runs.PEERS)):
        if unknown := [name for name in given if name not in known]:
            parser.error(f"unknown name {unknown[0]!r}; choose from {', '.join(known)}")
    if options.locations is None and LOCATION_FILES.keys() & set(options.rows):
        parser.error("the rows on facility location need --locations")
    if options.metros is None and "metros" in options.rows:
        parser.error("the row `metros` needs --metros")
    for name in options.peers:
        module = race_runs.PEERS[name].module
        if module and subprocess.run([options.peers_python, "-c", f"import {module}"], capture_output=True).returncode:
            parser.error(f"{options.peers_python} cannot import {module}: give --peers-python, or leave {name} out")
    return options


class Tournament:
    """The races of one run, and the folder of their results."""

    def __init__(self, options: argparse.Namespace) -> None:
        self.options, self.folder, self.failed = options, options.output, False
        markets = metros.read_metros(options.metros, self.folder) if options.metros else []
        selection = Selection(options.games, options.seed, options.shrink, options.locations, markets)
        self.races = [race for row in dict.fromkeys(options.rows or ROWS) for race in races(row, selection)]
        self.races = [race for race in self.races if options.cases.search(race.case)]
        self.locks = {race: threading.Lock() for race in self.races}
        self.folder.mkdir(parents=True, exist_ok=True)

    def path(self, race: Race, *more: str | None, suffix: str = ".json") -> Path:
        return self.folder / (re.sub(r"\W+", "-", " ".join(filter(None, [race.row, race.case, *more]))) + suffix)

    def peer_jobs(self) -> Iterator[Job]:
        both: tuple[Search, ...] = ("optimum",) if self.options.both_searches else ()
        searches: dict[str, tuple[Search, ...]] = {"optimum": ("optimum",), "pos": ("best stable state", *both)}
        for race in self.races:
            names = [name for name in self.options.peers if race_runs.enters(name, race)]
            yield from (Job(race, name, one) for one in searches.get(race.work, ()) for name in names)

    def game(self, race: Race) -> Game:
        with self.locks[race]:
            if not (saved := self.path(race, suffix=".npz")).exists():
                save_game(race.game(), partial_path := self.path(race, "partial", suffix=".npz"))
                partial_path.replace(saved)
        return load_game(saved)

    def run(self, job: Job, cores: "queue.SimpleQueue[set[int]]") -> None:
        race, path = job.race, self.path(*job)
        if path.exists() and not (self.options.again and job.search is None):
            return
        os.sched_setaffinity(0, mine := cores.get())  # of this thread, and so of what it starts
        work: Callable[[], dict[str, Any]]
        try:
            if job.search is None:
                work = partial(race_runs.run_ours, race, self.game(race), self.path(race, suffix=".npz"))
            else:
                python, seconds = self.options.peers_python, min(race.seconds, self.options.peer_seconds)
                work = partial(race_runs.run_peer, race, self.game(race), job.search, job.entrant, python, seconds)
            result = work()
            if self.options.interrupted:
                return
            write_text(path, json.dumps({"entrant": job.entrant, **result}))
            ends = (
                f"{name} {trace[-1][1]:.8g} to {trace[-1][2]:.8g}" for name, trace in result["traces"].items() if trace
            )
            print(race.row, job.entrant, f"{result['seconds']:.3g} s", *ends, sep=" | ", flush=True)
        except Exception:
            self.failed = True
            print(f"{race.row} | {job.entrant} FAILED\n{traceback.format_exc()}", flush=True)
        finally:
            cores.put(mine)

    def run_all(self, jobs: list[Job], shares: list[set[int]]) -> None:
        cores: queue.SimpleQueue[set[int]] = queue.SimpleQueue()
        for share in shares:
            cores.put(share)
        with ThreadPoolExecutor(len(shares)) as threads:
            try:
                list(threads.map(partial(self.run, cores=cores), jobs))
            except KeyboardInterrupt:
                self.options.interrupted = True
                threads.shutdown(wait=False, cancel_futures=True)
                for process in list(race_runs.running):
                    race_runs.end(process)
                raise

    def results(self) -> Results:
        results: Results = {race: {} for race in self.races}
        for race in self.races:
            jobs = [Job(race, OURS)]
            jobs += [Job(race, name, search) for search in race_runs.KEYS for name in race_runs.PEERS]
            for job in filter(lambda job: self.path(*job).exists(), jobs):
                saved = json.loads(self.path(*job).read_text("utf-8"))
                known = results[race].setdefault(job.entrant, saved)
                known["traces"] |= saved["traces"]
        return {race: entrants for race, entrants in results.items() if OURS in entrants}


def main() -> int:
    tournament = Tournament(options := parse())
    options.interrupted, cores = False, sorted(os.sched_getaffinity(0))[: options.cores]
    longest_first = sorted(tournament.races, key=lambda race: -race.seconds)
    try:
        tournament.run_all(
            [Job(race, OURS) for race in longest_first] + list(tournament.peer_jobs()), [{c} for c in cores]
        )
    finally:
        results = tournament.results()
        write_text(options.output / "table.md", text := markdown(results))
        plot(results, options.output)
        print(f"\n{text}\nwrote table.md and the plots to {options.output}")
    for line in (wrong := contradictions(results)):
        print("WRONG:", line)
    return int(tournament.failed or bool(wrong))


if __name__ == "__main__":
    sys.exit(main())
