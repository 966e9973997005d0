"""The result of `relaxation`."""

from ixpgame.api.results.views import Result
from ixpgame.support.wording import amount


class Relaxation(Result):
    """What `relaxation` returns."""

    mode: str
    point: dict[str, dict[str, float]]
    """`point[agent][facility]` is from 0 to 1. It has every agent, with every facility that the agent can join."""
    cost: float
    """The linear program's objective at the point."""
    lower_bound: float
    """No point costs less, and so no assignment does."""
    gap: float
    cut_short: bool

    def figures(self) -> list[tuple[str, str]]:
        parts = [part for row in self["point"].values() for part in row.values()]
        return [
            ("Cost", f"{amount(self['cost'])}, with a gap of {self['gap']:.2g}"),
            ("Fractional", f"{sum(0 < part < 1 for part in parts):,} of {len(parts):,} connections"),
        ]
