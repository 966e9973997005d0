"""The `finds` stage: verify the best game for each mode and goal, and save the games with their table."""

import json
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from ixpgame.data.files.writer import write_game
from ixpgame.frontier.exact import Figures
from ixpgame.frontier.finds import Find, best_finds
from ixpgame.frontier.goals import GOALS, SUBSIDY_GOALS, Goal
from ixpgame.frontier.search import proof_finds
from ixpgame.frontier.verification import verified_figures
from ixpgame.game.model import MODES
from ixpgame.study.stages.frontier import read_shard
from ixpgame.study.storage.columns import COUNT, FLAG, NUMBER, TEXT
from ixpgame.study.storage.job import Job
from ixpgame.study.storage.tables import Row, write_rows
from ixpgame.support.errors import InputError

SCHEMA = pa.schema(
    {
        **dict.fromkeys(("mode", "goal", "kind", "description"), TEXT),
        **{"value": NUMBER, "limit": NUMBER, "exact": TEXT, "agents": COUNT, "facilities": COUNT},
        **dict.fromkeys(("optimum", "best_stable", "pos", "delta", "delta_ratio"), NUMBER),
        **{"unique_optimum": FLAG, "seed": COUNT, "file": TEXT, "assignment": TEXT, "origin": TEXT},
    }
)


def run(job: Job) -> None:
    searches = job.settings["searches"].items()
    finds = [find for name, made in searches for find in read_shard(job.results / f"frontier/shards/{name}.json", made)]
    wanted = set(GOALS if job.settings["goals"] is None else job.settings["goals"])
    if wanted.intersection(SUBSIDY_GOALS):
        finds += [find for find in proof_finds() if find.goal in wanted]
    folders: dict[str, Path] = {mode: job.output[mode] for mode in MODES}
    collect(finds, folders, job.output["finds"], job.provenance, job.settings["own_goals"])


def collect(
    finds: Iterable[Find],
    folders: Mapping[str, Path],
    table: Path,
    provenance: Mapping[str, Any],
    own_goals: Mapping[str, str] | None = None,
) -> None:
    """Save the best find for each mode and goal as a game in its mode's folder, and list them all in `table`.

    Nothing is written unless every one of them passes verification. `own_goals` describes the user's goals.
    """
    finds = best_finds(finds)
    if homeless := sorted({find.game.mode for find in finds} - folders.keys()):
        raise InputError(*(f"no folder is given for the finds in {mode} mode" for mode in homeless))
    goals = GOALS | {name: Goal("own", description) for name, description in (own_goals or {}).items()}
    rows = [table_row(find, goals[find.goal], verified_figures(find)) for find in finds]
    for folder in folders.values():
        folder.mkdir(parents=True, exist_ok=True)
        for earlier in folder.glob("*.json"):  # an earlier search may have reached a goal that this one did not
            earlier.unlink()
    for find in finds:
        write_game(find.game.to_game(find.goal), folders[find.game.mode] / f"{find.goal}.json")
    write_rows(table, rows, SCHEMA, provenance)


def table_row(find: Find, goal: Goal, figures: Figures) -> Row:
    """`assignment` is the optimum at which `delta` is taken, as JSON text."""
    game, limit = find.game, goal.limit(find.game)
    return {
        "mode": game.mode,
        "goal": find.goal,
        "kind": goal.kind,
        "description": goal.description,
        "value": float(find.value),
        "limit": None if limit is None else float(limit),
        "exact": None if find.own else str(find.value),
        "agents": game.agents,
        "facilities": len(game.opening),
        "optimum": figures.optimum,
        "best_stable": figures.best_stable,
        "pos": float(figures.pos),
        "delta": figures.subsidy,
        "delta_ratio": float(figures.subsidy_ratio),
        "unique_optimum": figures.unique,
        "seed": find.seed,
        "file": f"{game.mode}/{find.goal}.json",
        "assignment": json.dumps(game.to_game().memberships(np.array(game.joined(figures.state), dtype=np.bool_))),
        "origin": "proof" if find.proven else "search",
    }
