"""Positions, and the distances between them."""

from dataclasses import dataclass

import numpy as np

from ixpgame.support.arrays import Floats
from ixpgame.support.errors import InputError
from ixpgame.support.read_only import ReadOnly, numbers

EARTH_RADIUS_KM = 6371.0


@dataclass(frozen=True, eq=False)
class Positions(ReadOnly):
    """Where agents and facilities lie: rows of (longitude, latitude) or (x, y), NaN where unknown."""

    agents: Floats
    facilities: Floats
    geographic: bool

    def __post_init__(self) -> None:
        self.__setstate__({kind: numbers(getattr(self, kind), "positions") for kind in ("agents", "facilities")})

    @property
    def any_known(self) -> bool:
        return bool(np.isfinite(self.agents).any() or np.isfinite(self.facilities).any())

    def check(self, agents: int, facilities: int) -> None:
        if (self.agents.shape, self.facilities.shape) != ((agents, 2), (facilities, 2)):
            raise InputError("positions need a row of two coordinates for each agent and each facility")


def distances(origins: Floats, targets: Floats, *, geographic: bool) -> Floats:
    """From every origin to every target: great-circle kilometres for (longitude, latitude), else Euclidean."""
    if not geographic:
        return np.linalg.norm(origins[:, None] - targets[None], axis=2)
    here, there = np.radians(origins)[:, None], np.radians(targets)[None]
    half = np.sin((here - there) / 2) ** 2
    haversine = half[..., 1] + np.cos(here[..., 1]) * np.cos(there[..., 1]) * half[..., 0]
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(haversine, 1.0)))
