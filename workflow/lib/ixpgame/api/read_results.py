"""A study's tables as DataFrames."""

import json
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from ixpgame.study.storage.tables import read_provenance, read_table
from ixpgame.study.summary.contents import OVERVIEW, TABLES
from ixpgame.study.summary.schemas import as_frame, empty_table, migrated
from ixpgame.support.errors import InputError

_ADDED_LATER = ("budgets", "dynamics", "rules")


class Results:
    """The tables of a study, each read when it is first asked for. docs/outputs.md describes their columns."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def _read(self, name: str) -> pd.DataFrame:
        path = self.folder / f"{name}.parquet"
        absent = name in _ADDED_LATER and not path.exists()
        return as_frame(empty_table(name) if absent else migrated(name, read_table(path)))

    @cached_property
    def summary(self) -> pd.DataFrame:
        """A row for each game and mode."""
        return self._read("summary")

    @cached_property
    def statistics(self) -> pd.DataFrame:
        """Means and confidence intervals: a row for each grid point, mode and quantity."""
        return self._read("statistics")

    @cached_property
    def audit(self) -> pd.DataFrame:
        """A row for each theorem, or claim or guarantee of your own, and mode."""
        return self._read("audit")

    @cached_property
    def roundings(self) -> pd.DataFrame:
        """A row for each game, mode and rounding or algorithm."""
        return self._read("roundings")

    @cached_property
    def constructions(self) -> pd.DataFrame:
        """A row for each game, mode and α."""
        return self._read("constructions")

    @cached_property
    def memberships(self) -> pd.DataFrame:
        """For each observed assignment: its stability and fit, and the cost of moving to the best stable state."""
        return self._read("memberships")

    @cached_property
    def budgets(self) -> pd.DataFrame:
        """A row for each game, mode and budget. It is empty if the study has none."""
        return self._read("budgets")

    @cached_property
    def dynamics(self) -> pd.DataFrame:
        """A row for each run of improving moves. It is empty if the study has none."""
        return self._read("dynamics")

    @cached_property
    def rules(self) -> pd.DataFrame:
        """A row for each game, mode and rule of stability. It is empty if the study lists no `rules`."""
        return self._read("rules")

    @cached_property
    def frontier(self) -> pd.DataFrame:
        """The extreme games. It is empty unless the target `frontier` has run."""
        return self._read("frontier/finds") if (self.folder / "frontier/finds.parquet").exists() else pd.DataFrame()

    @cached_property
    def answers(self) -> dict[str, str]:
        """Each question with its answer. Results of format 1 have none."""
        path = self.folder / OVERVIEW
        answers = json.loads(path.read_bytes())["answers"] if path.exists() else {}
        return {one["question"]: one["answer"] for one in answers.values()}

    @cached_property
    def provenance(self) -> dict[str, Any]:
        """The versions, code and settings that made the results."""
        return read_provenance(self.folder / "summary.parquet")

    def __repr__(self) -> str:
        games = len(self.summary[["experiment", "instance"]].drop_duplicates())
        return f"Results of {games:,} games in {self.folder}, with the tables {', '.join(TABLES)} and frontier"


def read_results(folder: str | Path = "results") -> Results:
    """The tables of a study, from its folder or from the `results` folder in it, in any released format.

    Raises:
        InputError: if the folder has no summary, or one of a later format.
    """
    given = Path(folder).expanduser()
    for place in (given, given / "results"):
        if (place / "summary.parquet").is_file():
            read_provenance(place / "summary.parquet")
            return Results(place.absolute())
    raise InputError(f"{folder}: has no summary.parquet; give the folder of a study that has run to its end")
