"""What the summary writes, and where each part stands in the report. Planning reads this, so it imports little."""

from collections.abc import Mapping
from typing import Any

GATHERED = "gathered.json"
"""What the pass over the shards learns besides the tables: warnings, package versions and the audit's verdict."""
OVERVIEW = "overview.json"
COUNTEREXAMPLES = "counterexamples"
REPORT = "report.html"
FIGURE_WARNINGS = "warnings.txt"
"""In the folder of figures, and in each folder of maps."""
WORST_WARNINGS = "warnings.log"
"""In the folder of worst games, where a text file is the caption of an experiment."""

TABLES = {
    "summary": True,
    "statistics": True,
    "audit": True,
    "memberships": True,
    "roundings": False,
    "constructions": False,
    "budgets": False,
    "dynamics": False,
    "rules": False,
}
"""The Parquet files, and whether each has a CSV file beside it."""

GATHERED_TABLES = [name for name in TABLES if name != "statistics"]
"""Those that come from the shards. The statistics are computed from these."""

MAIN_QUESTIONS = ("pos", "approximation", "tradeoff")
QUESTIONS = (*MAIN_QUESTIONS, "rules", "memberships", "policy", "dynamics", "savings", "growth", "threshold", "prices")
"""Each has a figure and a table of its name."""
EVIDENCE = ("worst_games", "statistics", "measures", "real_games")
"""The other tables to read, but for the sweeps' and the audit."""


def swept(manifest: Mapping[str, Any]) -> list[str]:
    """The experiments in which a parameter varies."""
    varied = (shard for shard in manifest["shards"] if any(place["order"] for place in shard["places"]))
    return list(dict.fromkeys(shard["experiment"] for shard in varied))
