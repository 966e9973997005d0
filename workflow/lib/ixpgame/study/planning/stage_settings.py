"""The stages that have a job for each shard: to which shards each applies, and what it takes from the config."""

from collections.abc import Callable
from dataclasses import asdict, dataclass
from typing import Any

from ixpgame.study import settings
from ixpgame.study.planning.config import Budgets
from ixpgame.study.planning.plan import Plan, Shard

Settings = dict[str, Any]


@dataclass(frozen=True)
class Stage:
    """A stage with one job for each shard."""

    settings: Callable[[Plan, Shard], Settings]
    """The job's settings, ready for JSON."""
    applies: Callable[[Plan, Shard], object] = lambda plan, shard: True
    searches: int = 0
    """How many searches of one game and mode may each run to their limit. With any, the job gets `threads`."""


def _instances(plan: Plan, shard: Shard) -> Settings:
    extensions = {"extensions": plan.extensions.settings("family", shard.family.name)} if shard.extended else {}
    return shard.settings() | extensions


def _payments(_: Plan, shard: Shard) -> Settings:
    return asdict(settings.SearchSettings(**shard.limits()))


def _solve_single(shard: Shard) -> bool:
    """With a gap, multi mode consults single mode as `solve` does, and has to solve it if the study does not."""
    return bool(shard.setup.gap) and shard.setup.modes == ["multi"]


def _optimum(_: Plan, shard: Shard) -> Settings:
    modes = shard.setup.modes or []
    return asdict(settings.OptimumSettings(**shard.limits(), modes=modes, solve_single=_solve_single(shard)))


def _approximations(plan: Plan, shard: Shard) -> Settings:
    rounding = plan.config.rounding
    return asdict(settings.RoundingSettings(**shard.limits(), draws=rounding.draws, seed=rounding.seed))


def _algorithms(plan: Plan, shard: Shard) -> Settings:
    extensions = plan.extensions.settings("algorithm")
    return asdict(settings.AlgorithmSettings(**_approximations(plan, shard), extensions=extensions))


def _equilibrium(plan: Plan, shard: Shard) -> Settings:
    alphas = plan.config.alphas
    return asdict(settings.EquilibriumSettings(**shard.limits(), alphas=alphas, solve_single=_solve_single(shard)))


def _budgets(_: Plan, shard: Shard) -> Settings:
    """The budgets have their own limits of time and work, in place of the experiment's."""
    assert isinstance(shard.setup.budgets, Budgets)
    return asdict(settings.BudgetSettings(**shard.limits() | shard.setup.budgets.model_dump()))


def _dynamics(_: Plan, shard: Shard) -> Settings:
    assert shard.setup.dynamics
    return asdict(settings.DynamicsSettings(runs=shard.setup.dynamics.runs, seed=shard.setup.dynamics.seed))


def _rules(plan: Plan, shard: Shard) -> Settings:
    names = shard.setup.rules or []
    limits: Settings = shard.limits() | {"work_limit": shard.setup.rules_work_limit or shard.setup.work_limit}
    own = [name for name in names if name in plan.extensions.names("rule")]
    extensions = plan.extensions.settings("rule", *own) if own else None
    return asdict(settings.RuleSettings(**limits, rules=names, extensions=extensions))


def _functions(kind: str) -> Stage:
    """The stage that calls a user's functions of one kind on each stored solution."""
    return Stage(
        lambda plan, shard: asdict(settings.ExtensionSettings(extensions=plan.extensions.settings(kind))),
        applies=lambda plan, shard: plan.extensions.names(kind),
    )


STAGES = {
    "instances": Stage(_instances),
    "optimum": Stage(_optimum, searches=2),
    "approximations": Stage(_approximations, searches=3),
    "algorithms": Stage(_algorithms, applies=lambda plan, shard: plan.extensions.names("algorithm")),
    "equilibrium": Stage(_equilibrium, searches=2),
    "payments": Stage(_payments),
    "checks": Stage(lambda plan, shard: {}, applies=lambda plan, shard: shard.observed, searches=1),
    "budgets": Stage(_budgets, applies=lambda plan, shard: shard.setup.budgets, searches=1),
    "dynamics": Stage(_dynamics, applies=lambda plan, shard: shard.setup.dynamics),
    "rules": Stage(_rules, applies=lambda plan, shard: shard.setup.rules, searches=2),
    "measures": _functions("measure"),
    "claims": _functions("claim"),
}
