"""The limits on a study's size, which are checked before its grids and seeds are multiplied out."""

from collections.abc import Mapping
from dataclasses import dataclass

from ixpgame.study.planning.config import Experiment
from ixpgame.study.planning.families import Family
from ixpgame.support.errors import InputError

MOST_GAMES = 50_000_000
MOST_JOBS = 30_000
"""In each stage. Snakemake holds every job in memory before it starts the first."""
MOST_STUDY_POINTS = 300_000


@dataclass(frozen=True)
class Size:
    """That of an experiment."""

    points: int
    games: int
    jobs: int

    @classmethod
    def at_least(cls, experiment: Experiment, family: Family, points: int) -> "Size":
        """Shards that several points share are counted as if they were full."""
        most, seeds = experiment.shard_size or 1, experiment.seeds or 1
        if not family.seeded or is_packed(experiment):
            return cls(points, points * seeds, -(-points // (most // seeds)))
        return cls(points, points * seeds, points * -(-seeds // most))


def is_packed(experiment: Experiment) -> bool:
    """Whether the grid points of a random family share shards."""
    return experiment.pack and 2 * (experiment.seeds or 1) <= (experiment.shard_size or 1)


def check_size(sizes: Mapping[str, Size]) -> None:
    """Refuse a study past a limit, and name the experiment that has the largest part in it."""
    for kind, noun, most, advice in (
        ("games", "games", MOST_GAMES, "lower `seeds`, or divide it into several studies"),
        ("points", "grid points", MOST_STUDY_POINTS, "divide it into several studies"),
        ("jobs", "jobs in each stage", MOST_JOBS, "raise `shard_size`, or set `pack: true` if a point has few seeds"),
    ):
        counts = {name: getattr(size, kind) for name, size in sizes.items()}
        if (total := sum(counts.values())) > most:
            largest = max(counts, key=counts.__getitem__)
            raise InputError(
                f"config: experiments.{largest}: the study has {total:,} {noun}, and the limit is {most:,}; {advice}"
            )
