"""Running one entrant on one game, and judging what it found: no cost is taken on trust."""

import json
import math
import os
import signal
import subprocess
import sys
import tempfile
import threading
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ixpgame.game.costs import social_cost
from ixpgame.game.model import Assignment, Game
from ixpgame.solving.equilibrium.construction import construct
from race_models import GameModels, LocationModels, Search
from race_rows import Race

HERE = Path(__file__).parent
Trace = list[tuple[float, float, float]]
"""Seconds, the best bound so far, and the best cost so far."""

KEYS: dict[Search, str] = {"optimum": "optimum", "best stable state": "best_stable"}
GRACE_SECONDS = 2
SETTLED_POINTS = 8
"""How many of a peer's assignments are taken on to a stable state, which is slow in a large game."""

running: set[int] = set()


class Peer(NamedTuple):
    script: str
    model: str
    module: str | None = None
    """What the peers' own Python must be able to import. Without it, the peer runs in this Python."""
    variant: str = ""


PEERS = {
    "annealing": Peer("by_annealing.py", "arrays"),
    "toulbar2": Peer("by_toulbar2.py", "network", "pytoulbar2"),
    "CP-SAT": Peer("by_cp_sat.py", "linear", "ortools"),
    "HiGHS": Peer("by_highs.py", "linear"),
    "α-expansion": Peer("by_expansion.py", "labelling", "gco"),
    "α-expansion with closing": Peer("by_expansion.py", "labelling", "gco", "closing"),
}


def enters(name: str, race: Race) -> bool:
    """α-expansion is for single mode, and has its own rows to itself. Facility location has no pairs for it."""
    if PEERS[name].model == "labelling":
        return race.mode == "single" and not race.published
    return race.row != "expansion"


def end(process: int) -> None:
    if process in running:
        running.discard(process)
        os.killpg(process, signal.SIGKILL)


def _lines(command: list[Any], seconds: float = math.inf) -> list[Any]:
    """What the process prints. It is ended if it overruns the time, which counts from its first line."""
    with subprocess.Popen(list(map(str, command)), stdout=subprocess.PIPE, start_new_session=True) as process:
        assert process.stdout
        running.add(process.pid)
        timer = threading.Timer(min(seconds, 1e6) * 1.05 + GRACE_SECONDS, end, [process.pid])
        timer.daemon, lines = True, [process.stdout.readline()]
        timer.start()
        lines += process.stdout.readlines()
        timer.cancel()
        stopped = process.pid not in running
        running.discard(process.pid)
    if process.returncode and not stopped:
        raise RuntimeError(f"{Path(command[1]).name} ended with status {process.returncode}")
    return [json.loads(line) for line in lines if line.rstrip().endswith(b"}")]


def best_so_far(events: Trace) -> Trace:
    trace: Trace = []
    lower, upper = 0.0, math.inf
    for seconds, bound, cost in sorted(events):
        if bound > lower or cost < upper:
            lower, upper = max(lower, bound), min(upper, cost)
            trace.append((seconds, lower, upper))
    return trace


def run_ours(race: Race, game: Game, saved: Path) -> dict[str, Any]:
    (printed,) = _lines([sys.executable, HERE / "race_entry.py", saved, race.mode, race.work, race.seconds])
    found, result = printed["found"], {"seconds": printed["seconds"], "traces": {}}
    if race.work == "budget":
        return result | {"points": [(point["lower_bound"], point["cost"]) for point in found["points"]]}
    if race.work == "dynamics":
        return result | {"ends": [run["cost"] / found["optimum"]["cost"] for run in found["runs"]]}
    for search, key in KEYS.items():
        if key in found:
            cost, events = (
                social_cost(game, game.assignment(found[key]["assignment"])),
                printed["traces"].get(search, []),
            )
            if not math.isclose(cost, found[key]["cost"], rel_tol=1e-9):
                raise RuntimeError(f"the {search} costs {cost}, not {found[key]['cost']}")
            result["traces"][search] = best_so_far(
                [*map(tuple, events), (printed["seconds"], found[key]["lower_bound"], cost)]
            )
    return result


def peer_reports(peer: Peer, models: GameModels | LocationModels, python: str, seconds: float) -> list[dict[str, Any]]:
    """The answers and bounds that a peer prints."""
    with tempfile.TemporaryDirectory() as folder:
        np.savez(path := Path(folder, "model.npz"), **getattr(models, peer.model)())
        script = HERE / "entrants" / peer.script
        return _lines([python if peer.module else sys.executable, script, path, seconds, peer.variant], seconds)[1:]


def reported_assignment(models: GameModels | LocationModels, report: dict[str, Any]) -> Assignment:
    return models.assignment(np.unpackbits(np.frombuffer(bytes.fromhex(report["point"]), np.uint8)) > 0)


def run_peer(race: Race, game: Game, search: Search, name: str, python: str, seconds: float) -> dict[str, Any]:
    """In the race for a stable state, the library takes a peer's assignments on to stable ones, in no time."""
    peer, models = PEERS[name], LocationModels(game) if race.published else GameModels(game, race.mode, search)
    reports = peer_reports(peer, models, python, seconds)
    bounding = search == "optimum" or peer.model == "linear"  # the others bound the potential
    events = [(one["seconds"], one["bound"] * models.unit * bounding, math.inf) for one in reports]
    points = [one for one in reports if one["point"] is not None]
    if search != "optimum" and len(points) > SETTLED_POINTS:
        points = [points[round(index)] for index in np.linspace(0, len(points) - 1, SETTLED_POINTS)]
    for one in points:
        assignment = reported_assignment(models, one)
        if race.mode == "single" and np.bincount(game.connection_agent[assignment], minlength=1).max() > 1:
            raise RuntimeError(f"{name} put an agent at two facilities in single mode")
        if search != "optimum":
            assignment = construct(game, race.mode, assignment).assignment
        events.append((one["seconds"], 0.0, social_cost(game, assignment)))
    return {"seconds": seconds, "traces": {search: best_so_far(events)}}
