"""What a search needs of a relaxation. A *variable* is a connection, or after the connections a facility."""

import math
from collections.abc import Callable
from typing import Protocol, Self

from ixpgame.support.arrays import Floats, Ints, Mask

Expired = Callable[[], bool]


class Relaxation(Protocol):
    lower: float
    """No admissible assignment that is left costs less, apart from those above a cutoff given."""
    value: float
    """What the fractional point costs, which is about as far as `lower` can rise."""
    work: float
    """About the nanoseconds spent since the copy, but counted and not measured, so that runs repeat."""

    @property
    def room(self) -> int:
        """About the bytes that a copy takes."""

    def copy(self) -> Self: ...

    def decide(self, variables: Ints, taken: bool) -> None: ...

    def tighten(self, cutoff: float, expired: Expired) -> None:
        """One round of work on the bound."""

    def shares(self) -> Floats:
        """The fractional point, by variable."""

    def undecided(self) -> Mask:
        """By variable. Once no connection is, the shares are the only assignment left."""

    def falls_short(self, cutoff: float) -> bool:
        """Whether branching is better than more rounds, as those could not lift the bound above the cutoff."""
        return False


def converge(relaxation: Relaxation, cutoff: float, rounds: int, slack: float, expired: Expired) -> float:
    """Tighten until the bound and value of the last two rounds lie within a share `slack` of the gap.

    With a slack, also stop once the relaxation falls short. Returns how far apart they lie.
    """
    spread = math.inf
    for done in range(rounds):
        before = relaxation.lower, relaxation.value
        relaxation.tighten(cutoff, expired)
        ends = *before, relaxation.lower, relaxation.value
        spread = max(ends) - min(ends)
        if relaxation.lower > cutoff or (done and spread < slack * (cutoff - relaxation.lower)) or expired():
            break
        if slack and relaxation.falls_short(cutoff):
            break
    return spread
