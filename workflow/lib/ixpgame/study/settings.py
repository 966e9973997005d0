"""What each stage is told. The planner fills these in, and the job reads them back from JSON.

A job runs again when its settings change, so a stage's class has only what that stage uses.
"""

from dataclasses import dataclass, replace
from typing import Any, Literal

from ixpgame.support.limits import FAST, Limits, solver_name, stated_limits


@dataclass(frozen=True, kw_only=True)
class SearchSettings:
    """The limits of each search, which are all that `payments` is told."""

    solver: str = FAST
    time_limit: float | None = None
    work_limit: float | None = None
    gap: float = 0.0

    def limits(self, threads: int) -> Limits:
        limits = stated_limits(self.time_limit, self.work_limit)
        return replace(limits, gap=self.gap, solver=solver_name(self.solver), threads=threads)


@dataclass(frozen=True, kw_only=True)
class OptimumSettings(SearchSettings):
    modes: list[Literal["single", "multi"]]
    solve_single: bool
    """Whether to solve single mode where multi mode consults it, because the study has no rows of it."""


@dataclass(frozen=True, kw_only=True)
class EquilibriumSettings(SearchSettings):
    alphas: list[float]
    solve_single: bool


@dataclass(frozen=True, kw_only=True)
class RoundingSettings(SearchSettings):
    draws: int
    seed: int


@dataclass(frozen=True, kw_only=True)
class AlgorithmSettings(RoundingSettings):
    extensions: dict[str, Any]
    """The `files` to load, the `names` of the user's functions, and a `digest` of their code."""


@dataclass(frozen=True, kw_only=True)
class BudgetSettings(SearchSettings):
    of_optimum: list[float]
    """Budgets as shares of the optimum's cost."""
    of_delta: list[float]
    """Budgets as shares of the optimum's subsidy."""


@dataclass(frozen=True, kw_only=True)
class RuleSettings(SearchSettings):
    rules: list[str]
    extensions: dict[str, Any] | None
    """Of the user's rules among them, if there are any."""


@dataclass(frozen=True, kw_only=True)
class DynamicsSettings:
    runs: int
    seed: int


@dataclass(frozen=True, kw_only=True)
class ExtensionSettings:
    """Of `measures` and `claims`."""

    extensions: dict[str, Any]
