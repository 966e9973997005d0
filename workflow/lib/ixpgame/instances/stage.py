"""The `instances` stage: the games of one shard."""

import json
import time
from collections.abc import Callable, Iterator, Mapping
from importlib import import_module
from typing import Any

from ixpgame.game.model import Game
from ixpgame.instances.store import game_columns
from ixpgame.storage.tables import Row

_MODULES = {
    "tight": "tight",
    "random": "graphs",
    "preferential": "graphs",
    "planted": "graphs",
    "geometric": "geometric",
    "set_cover": "gaps",
    "frustrated": "gaps",
    "multiway_cut": "gaps",
    "sndlib": "sndlib",
}
"""Each has a function `<family>_game`. Only the one in use is imported, as networkx takes longer than most shards."""


def generator(family: str) -> Callable[..., Game]:
    return getattr(import_module(f"ixpgame.instances.{_MODULES[family]}"), f"{family}_game")


def generated_rows(shard: Mapping[str, Any]) -> Iterator[Row]:
    """`shard` is what `ixpgame.study.plan.Shard.settings` gives."""
    make = generator(shard["family"])
    for name, parameters in shard["points"].items():
        if shard["seeds"] is None:
            yield instance_row(shard, name, parameters) | game_columns(make(**parameters), None)
            continue
        for seed in range(*shard["seeds"]):
            row = instance_row(shard, f"{name} seed={seed}", parameters) | {"seed": seed}
            yield row | game_columns(make(seed, **parameters), None)


def timed(rows: Iterator[Row]) -> Iterator[Row]:
    started = time.monotonic()
    for row in rows:
        yield row | {"seconds": time.monotonic() - started}
        started = time.monotonic()


def instance_row(shard: Mapping[str, Any], name: str, parameters: Mapping[str, Any]) -> Row:
    described = json.dumps(parameters, ensure_ascii=False)
    return {"experiment": shard["experiment"], "instance": name, "family": shard["family"], "parameters": described}
