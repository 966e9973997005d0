"""Games as the rows of a table. The columns are a game's own arrays, whose indices refer to its lists of names."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pyarrow as pa

from ixpgame.analysis.named import assignment_of, membership_rows
from ixpgame.game.model import Assignment, Game, unchecked_game
from ixpgame.game.sizes import sizes
from ixpgame.study.storage.columns import COUNT, FLAG, MEMBERSHIPS, NUMBER, TEXT
from ixpgame.study.storage.layout import MANIFEST, read_manifest, shard_path
from ixpgame.study.storage.recipes import is_current
from ixpgame.study.storage.tables import Row, read_provenance, read_rows, read_table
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
    """The solvers need no warnings and no positions, which are slow to read. Nor do they check each game again."""
    columns = ["experiment", "instance", "agent_names", "facility_names", *_ARRAYS, "observed"]
    return (_instance(row, whole) for row in read_rows(path, None if whole else columns, arrays=_ARRAYS))


def read_instance(experiment: str, instance: str, results: str | Path = "results") -> Game:
    """A game of a study, by the first two columns of its summary.

    It is the game that the summary's numbers are about. One that is not in a summary yet can be read as soon as it has
    been made.

    Raises:
        InputError: if there is no such game, or if it has been made anew since the summary was written.
    """
    rows = read_rows(shard_of(experiment, instance, results))
    return next(_instance(row).game for row in rows if row["instance"] == instance)


def shard_of(experiment: str, instance: str, results: str | Path) -> Path:
    """The shard of the `instances` stage that holds a game."""
    folder, known = Path(results), False
    for shards, command in ((_summarised(folder), "snakemake summary"), (_planned(folder), "snakemake instances")):
        own = {path: made for path, made in shards.items() if path.parent.name == experiment and path.is_file()}
        known = known or bool(own)
        for path, made in own.items():
            if instance not in read_table(path, ["instance"])["instance"].to_pylist():
                continue
            if made and not is_current(read_provenance(path), {"instances": made}):
                raise InputError(f"{path}: its games are not those of the study's other results; run `{command}`")
            return path
    if not known:
        raise InputError(f"{results}: there are no games of an experiment {experiment!r}")
    raise InputError(f"{results}: the experiment {experiment!r} has no game {instance!r}")


def _summarised(results: Path) -> dict[Path, str | None]:
    """The shards of games that the summary was made from, with their recipes."""
    summary = results / "summary.parquet"
    made = read_provenance(summary).get("games", {}) if summary.is_file() else {}
    return {shard_path(results, "instances", key): digest for key, digest in made.items()}


def _planned(results: Path) -> dict[Path, str | None]:
    """The shards of games in the plan of the last run, with their recipes. Earlier configs may have left others."""
    if not (results / MANIFEST).exists():
        return dict.fromkeys(sorted(results.glob("instances/*/*.parquet")))
    return {
        shard_path(results, "instances", shard["key"]): shard.get("recipes", {}).get("instances")
        for shard in read_manifest(results / MANIFEST)["shards"]
    }


def _instance(row: Row, whole: bool = True) -> Instance:
    positions = None
    if row.get("geographic") is not None:
        agents, facilities = (np.reshape(row[f"{kind}_positions"], (-1, 2)) for kind in ("agent", "facility"))
        positions = Positions(agents, facilities, row["geographic"])
    arrays: Row = {name: row[name] for name in _ARRAYS}
    notes = json.loads(row.get("assumptions") or "{}")
    game = (Game if whole else unchecked_game)(
        agents=tuple(row["agent_names"]),
        facilities=tuple(row["facility_names"]),
        name=row["instance"],
        positions=positions,
        warnings=tuple(row.get("warnings") or ()),
        unit=notes.get("unit", ""),
        provenance=Provenance.read(notes.get("provenance"), row["instance"]) or Provenance.of_import(notes),
        **arrays,
    )
    return Instance(row["experiment"], game, None if row["observed"] is None else assignment_of(game, row["observed"]))
