"""What a run of the benchmark is asked to do."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

Item = TypeVar("Item")

DEGREE = 10
CASES = ((1, 0.4), (2, 0.25), (3, 0.6), (4, 0.8))
"""Seeds, each with a peering level."""


@dataclass(frozen=True)
class Settings:
    quick: bool
    orlib: Path | None

    def some(self, cases: Sequence[Item]) -> Sequence[Item]:
        return cases[:1] if self.quick else cases

    def size(self, agents: int) -> int:
        """A large game shrinks to a tenth in a quick run."""
        return agents // 10 if self.quick else agents

    def cap(self, seconds: float) -> float:
        """A peer's time limit."""
        return min(seconds, 2.0) if self.quick else seconds


def label(agents: int, facilities: int, mode: str, seed: int, peering: float) -> str:
    return f"{agents:,} × {facilities:,}, {mode}, seed {seed}, peering {peering}"
