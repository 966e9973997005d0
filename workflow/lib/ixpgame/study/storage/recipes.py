"""What a stored table was made from, and the refusal of one that is not the current one.

A job's *recipe* is a digest of its code and settings. A table records the recipe of the job that wrote it, and those
of all the tables behind it. Snakemake decides what runs, so a recipe only ever stops a reader.
"""

import hashlib
import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ixpgame.study.storage.tables import read_provenance, remedy
from ixpgame.support.errors import InputError

Recipes = Mapping[str, str]
"""A recipe for each stage."""

_NAMED = 10


def recipe(code: str, settings: Mapping[str, Any]) -> str:
    return hashlib.sha256(f"{code} {json.dumps(settings)}".encode()).hexdigest()[:16]


def is_current(provenance: Mapping[str, Any], current: Recipes) -> bool:
    """Whether a table and all those behind it were made by the current recipes."""
    made = provenance.get("recipes")
    return bool(made) and all(current.get(stage) == digest for stage, digest in dict(made or {}).items())


def current_provenance(tables: Mapping[Path, Recipes]) -> list[dict[str, Any]]:
    """Read the provenance of each table, and refuse the tables that were not made by the recipes given for them."""
    found = [read_provenance(path) for path in tables]
    stale = [path for (path, current), made in zip(tables.items(), found, strict=True) if not is_current(made, current)]
    if stale:
        more = f" (nor were {len(stale) - 1:,} more)" if stale[1:] else ""
        advice = remedy(*stale) if len(stale) <= _NAMED else "to make all again, run `snakemake --forceall`"
        raise InputError(f"{stale[0]}: was not made from the study's present games, settings and code{more}; {advice}")
    return found
