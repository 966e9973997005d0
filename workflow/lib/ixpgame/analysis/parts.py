"""The parts of a solution, and what each needs."""

from collections.abc import Iterable

from ixpgame.support.errors import InputError

DEFAULT_DRAWS = 20
DEFAULT_PARTS = ("optimum", "approximations", "equilibrium", "best_stable", "subsidy", "peering", "pos", "poa")
PARTS = (*DEFAULT_PARTS, "potential_minimiser", "doubling", "witnesses")
PAYMENTS = frozenset({"subsidy", "peering", "doubling", "witnesses"})
"""The parts about the assignment that the payments stabilise."""
NEED_LEAST_SUBSIDY = PAYMENTS | {"equilibrium"}
"""The parts whose numbers depend on which of several optima is taken. They turn on the search among ties."""


def with_needs(only: Iterable[str] | None) -> frozenset[str]:
    """The named parts, or the default ones, and those that they need."""
    names = set(DEFAULT_PARTS if only is None else [only] if isinstance(only, str) else only)
    if unknown := sorted(names - set(PARTS), key=str):
        raise InputError(f"unknown part {', '.join(map(repr, unknown))}; choose from {', '.join(PARTS)}")
    if "pos" in names:
        names.add("best_stable")
    if names - {"approximations", "potential_minimiser"}:
        names.add("optimum")
    return frozenset(names)
