"""The shipped results of the quick and the default study, and whether a run reproduces them."""

import csv
import hashlib
import json
import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from ixpgame.study.planning.digests import PACKAGE, files_digest
from ixpgame.study.planning.plan import Plan
from ixpgame.support.wording import counted

FOLDER = PACKAGE / "study/reference"
"""A JSON file for each study, which `scripts/refresh_reference.py` writes."""
_BOUNDED = ("pos", "delta_ratio", "saving")
"""Their bounds are proven. Other means depend on which of several tied answers a processor's rounding leads to."""
_SAME, _ROUNDING = 1e-9, 1e-6

Means = dict[str, list[float]]
"""By mode and quantity: the bounds on an experiment's mean, and the interval that another processor's must meet."""


def setups(plan: Plan) -> dict[str, str]:
    """For each experiment, a digest of all that decides its results."""
    found = {}
    for name, entry in plan.experiments.items():
        files = sorted({path for shard in plan.shards.values() if shard.experiment == name for path in shard.files})
        own = entry.model_dump(exclude={"map", "pack", "shard_size", "strict", "threads"}, exclude_none=True)
        facts = [own, plan.config.model_dump(include={"alphas", "rounding"}), files_digest(files)]
        found[name] = hashlib.sha256(json.dumps(facts, sort_keys=True, default=str).encode()).hexdigest()[:16]
    return found


def shipped(plan: Plan) -> tuple[dict[str, Any], list[str]]:
    """The shipped study that shares the most experiments with the plan, and those experiments."""
    ours, studies = setups(plan), [json.loads(path.read_bytes()) for path in sorted(FOLDER.glob("*.json"))]
    shared = [(study, [name for name in ours if study["setups"].get(name) == ours[name]]) for study in studies]
    return max(shared, key=lambda pair: len(pair[1]), default=({}, []))


def read_means(statistics: Path) -> dict[str, Means]:
    found: dict[str, Means] = {}
    with statistics.open(encoding="utf-8-sig", newline="") as file:
        for row in csv.DictReader(file):
            with suppress(ValueError):  # a mean without bounds
                if row["parameters"] == "all":
                    bounds = [float(row["mean_lower"]), float(row["mean_upper"])]
                    ends = [] if row["quantity"] in _BOUNDED else [row["ci_lower"], row["ci_upper"]]
                    wide = [*bounds, *map(float, filter(None, ends))]
                    means = found.setdefault(row["experiment"], {})
                    means[f"{row['mode']} {row['quantity']}"] = [*bounds, min(wide), max(wide)]
    return found


def verdict(plan: Plan, statistics: Path) -> str | None:
    """Compare a study's `statistics.csv` with the shipped results. None unless it has one of their experiments."""
    study, shared = shipped(plan)
    if not shared:
        return None
    part = f" in the {counted(len(shared), 'experiment')} that this run shares with it"
    whole = len(shared) == len(plan.experiments) == len(study["setups"])
    subject = f"the shipped {study['name']} study{'' if whole else part}"
    return compared(study["means"], read_means(statistics), shared, subject)


def compared(expected: Mapping[str, Means], found: Mapping[str, Means], shared: Sequence[str], subject: str) -> str:
    pairs = {
        f"{name}, {key}": (theirs, found.get(name, {}).get(key, [math.nan] * 4))
        for name in shared
        for key, theirs in expected[name].items()
    }
    if apart := [key for key, (theirs, ours) in pairs.items() if not _meet(theirs[2:], ours[2:])]:
        theirs, ours = (f"{low:.6g} to {high:.6g}" for _, _, low, high in pairs[apart[0]])
        return f"DIFFERS from {subject}: {len(apart)} of {len(pairs)} means; {apart[0]} is {ours}, not {theirs}"
    same = all(
        math.isclose(one, other, rel_tol=_SAME, abs_tol=_SAME)
        for theirs, ours in pairs.values()
        for one, other in zip(theirs, ours, strict=True)
    )
    how = "are the same" if same else "agree in their intervals, though not in every digit"
    return f"matches {subject}: all {len(pairs)} means {how}"


def _meet(one: Sequence[float], other: Sequence[float]) -> bool:
    slack = _ROUNDING * max(1, abs(one[0]))
    return one[0] <= other[1] + slack and other[0] <= one[1] + slack
