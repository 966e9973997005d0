"""Games as the rows of a table. The columns are a game's own arrays, whose indices refer to its lists of names."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pyarrow as pa

from ixpgame.analysis.named import assignment_of, membership_rows
from ixpgame.game.model import Assignment, Game
from ixpgame.game.sizes import sizes
from ixpgame.study.storage.columns import COUNT, FLAG, MEMBERSHIPS, NUMBER, TEXT
from ixpgame.study.storage.layout import MANIFEST, read_manifest, shard_path
from ixpgame.study.storage.tables import Row, read_rows, read_table
from ixpgame.support.errors import InputError
from ixpgame.support.geometry import Positions
from ixpgame.support.provenance import Provenance

_ARRAYS = {
    "opening_cost": NUMBER,
    "connection_agent": COUNT,
    "connection_facility": COUNT,
    "connection_cost": NUMBER,
    "pair_first": COUNT,
    "pair_second": COUNT,
    "pair_cost": NUMBER,
}
_POINTS = pa.list_(pa.list_(NUMBER))

SCHEMA = pa.schema(
    {
        "experiment": TEXT,
        "instance": TEXT,
        "family": TEXT,
        "parameters": TEXT,
        "seed": COUNT,
        "agents": COUNT,
        "facilities": COUNT,
        "connections": COUNT,
        "pairs": COUNT,
        "free_facilities": FLAG,
        "agent_names": pa.list_(TEXT),
        "facility_names": pa.list_(TEXT),
        **{name: pa.list_(kind) for name, kind in _ARRAYS.items()},
        "agent_positions": _POINTS,
        "facility_positions": _POINTS,
        "geographic": FLAG,
        "observed": MEMBERSHIPS,
        "assumptions": TEXT,
        "warnings": pa.list_(TEXT),
        "seconds": NUMBER,
    }
)


@dataclass(frozen=True, eq=False)
class Instance:
    """A game of a study. The game's name is its `instance`, which no other game of the experiment has."""

    experiment: str
    game: Game
    observed: Assignment | None


def game_columns(game: Game, observed: Assignment | None) -> Row:
    row = {
        **sizes(game),
        "free_facilities": not game.opening_cost.any(),
        "agent_names": game.agents,
        "facility_names": game.facilities,
        **{name: getattr(game, name) for name in _ARRAYS},
        "observed": None if observed is None else membership_rows(game, observed),
    }
    if game.positions:
        row["agent_positions"] = game.positions.agents.tolist()
        row["facility_positions"] = game.positions.facilities.tolist()
        row["geographic"] = game.positions.geographic
    return row


def read_instances(path: Path, *, whole: bool = True) -> Iterator[Instance]:
    """The solvers need no warnings, and no positions, which are slow to read."""
    columns = ["experiment", "instance", "agent_names", "facility_names", *_ARRAYS, "observed"]
    return map(_instance, read_rows(path, None if whole else columns))


def read_instance(experiment: str, instance: str, results: str | Path = "results") -> Game:
    """A game of a study, by the first two columns of its summary. It can be read as soon as it has been made."""
    folder = Path(results) / "instances" / experiment
    # Shards of earlier configs may still lie there. The plan lists the current ones, unless the last run failed first.
    shards = sorted(folder.glob("*.parquet"), key=lambda path: -path.stat().st_mtime_ns)
    if (manifest := Path(results) / MANIFEST).exists():
        listed = {shard_path(Path(results), "instances", shard["key"]) for shard in read_manifest(manifest)["shards"]}
        planned = manifest.stat().st_mtime_ns
        shards = [path for path in shards if path in listed or path.stat().st_mtime_ns > planned]
    if not shards:
        raise InputError(f"{results}: there are no games of an experiment {experiment!r}")
    for path in shards:
        if instance in read_table(path, ["instance"])["instance"].to_pylist():
            return next(_instance(row).game for row in read_rows(path) if row["instance"] == instance)
    raise InputError(f"{results}: the experiment {experiment!r} has no game {instance!r}")


def _instance(row: Row) -> Instance:
    positions = None
    if row.get("geographic") is not None:
        agents, facilities = (np.reshape(row[f"{kind}_positions"], (-1, 2)) for kind in ("agent", "facility"))
        positions = Positions(agents, facilities, row["geographic"])
    arrays: Row = {
        name: np.array(row[name], np.float64 if kind == NUMBER else np.int64) for name, kind in _ARRAYS.items()
    }
    notes = json.loads(row.get("assumptions") or "{}")
    game = Game(
        agents=tuple(row["agent_names"]),
        facilities=tuple(row["facility_names"]),
        name=row["instance"],
        positions=positions,
        warnings=tuple(row.get("warnings") or ()),
        unit=notes.get("unit", ""),
        provenance=Provenance.read(notes.get("provenance"), row["instance"]),
        **arrays,
    )
    return Instance(row["experiment"], game, None if row["observed"] is None else assignment_of(game, row["observed"]))
