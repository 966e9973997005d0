"""Runs a mode's roundings (Theorems 7.1 to 7.3) over several draws, and computes each cost from its assignment."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ixpgame.game.costs import social_cost
from ixpgame.game.deviations import Incentives
from ixpgame.game.model import Assignment, Game, Mode
from ixpgame.solving.dynamics import descend
from ixpgame.support.arrays import Floats, some, total
from ixpgame.support.limits import Limits, Meter, stated_limits
from ixpgame.support.registry import ALGORITHMS
from ixpgame.support.tolerances import SEARCH_GAP

PASS_NANOSECONDS, VISIT_NANOSECONDS = 200_000, 24
"""The work of a pass of local search, and in it of each connection of each agent's partners."""


@dataclass(frozen=True, eq=False)
class Rounding:
    """One algorithm's outcome: the assignments of its first draw and of its cheapest, and the cost of every draw."""

    assignment: Assignment
    best: Assignment
    costs: Floats
    guarantee: float | None
    cut_short: bool
    """Whether the clock ended the local search of some draw."""

    @property
    def mean(self) -> float:
        return total(self.costs) / len(self.costs)

    @classmethod
    def of(
        cls, drawn: Sequence[Assignment], costs: Sequence[float], guarantee: float | None, cut_short: bool = False
    ) -> "Rounding":
        figures = np.array(costs)
        return cls(drawn[0], drawn[int(figures.argmin())], figures, guarantee, cut_short)


class Cleaner:
    """Local search on the social cost, which is the potential with doubled pair costs. All uses share the limits."""

    def __init__(self, game: Game, mode: Mode, limits: Limits) -> None:
        self._game, self._mode, self._progress = game, mode, limits.progress
        self._meter = Meter(limits)
        visits = game.layout.visits + len(game.connection_cost)
        self._pass_nanoseconds = PASS_NANOSECONDS + VISIT_NANOSECONDS * visits
        self._seen: dict[bytes, tuple[Assignment, float, bool]] = {}

    def __call__(self, start: Assignment) -> tuple[Assignment, float, bool]:
        """Return an assignment that costs no more than `start`, its cost, and whether the clock stopped the search."""
        if (key := start.tobytes()) not in self._seen:
            state = Incentives(self._game.doubled, self._mode, start, exact=False)
            passes = descend(state)
            while not self._meter.spent():
                self._meter.charge(self._pass_nanoseconds)
                if next(passes, None) is None:
                    break
                if self._progress is not None:
                    self._progress("clean-up", 0.0, social_cost(self._game, state.assignment))
            self._seen[key] = state.assignment, social_cost(self._game, state.assignment), self._meter.cut_short
        return self._seen[key]


def roundings(
    game: Game,
    mode: Mode,
    point: Floats,
    rng: np.random.Generator,
    draws: int,
    limits: Limits | None = None,
    lower_bound: float = 0.0,
) -> dict[str, Rounding]:
    """Run the mode's algorithms as published, each followed by `<name>_cleaned`: the same draws after local search.

    A built-in algorithm is `function(game, point, rng)`, declared with its `modes`, its `guarantee` as a function of
    the game, and whether it is `random`. A draw that meets the `lower_bound` needs no local search.
    """
    clean = Cleaner(game, mode, limits or stated_limits())
    entries = [entry for name in ALGORITHMS.sources if mode in (entry := ALGORITHMS[name]).facts["modes"]]
    results = {}
    for entry in sorted(entries, key=lambda entry: entry.facts["random"]):
        count = draws if entry.facts["random"] else 1
        repeats = 1 if some(point % 1) else count  # all draws from a whole point are alike
        drawn = [entry.function(game, point, rng) for _ in range(count // repeats)]
        costs, guarantee = [social_cost(game, assignment) for assignment in drawn], entry.facts["guarantee"](game)
        outcomes = [
            clean(one) if cost > lower_bound * (1 + SEARCH_GAP) else (one, cost, False)
            for one, cost in zip(drawn, costs, strict=True)
        ]
        cleaned, cleaned_costs, late = zip(*outcomes, strict=True)
        results[entry.name] = Rounding.of(drawn, costs * repeats, guarantee)
        results[f"{entry.name}_cleaned"] = Rounding.of(cleaned, cleaned_costs * repeats, guarantee, any(late))
    return results
