"""The code and settings of every job of a study, which are its rule's `params`.

A task's name is also that of its log. Which files it reads and writes stands in its rule, in `workflow/rules/`.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from ixpgame.study.planning.digests import code_digest
from ixpgame.study.planning.plan import Plan
from ixpgame.study.planning.stage_settings import STAGES
from ixpgame.study.storage.recipes import Recipes, recipe
from ixpgame.study.summary.contents import swept
from ixpgame.support.registry import FIGURES


@dataclass(frozen=True)
class Task:
    """A job as the plan has it."""

    name: str
    script: Path
    settings: dict[str, Any]
    threads: int = 1
    sources: Sequence[Path] = ()
    """The user's files that it reads."""
    unused_code: tuple[str, ...] = ()

    @property
    def code(self) -> str:
        return code_digest(self.script, self.unused_code)

    @cached_property
    def recipe(self) -> str:
        return recipe(self.code, self.settings)


class Tasks:
    """The tasks of a plan, by name. Each is made when it is first asked for."""

    def __init__(self, plan: Plan, scripts: Path, warnings: Sequence[str] = ()) -> None:
        """`warnings` are those about the config."""
        self.plan, self._scripts, self.warnings = plan, scripts, warnings
        self.own_figures = plan.extensions.names("figure")
        self.figures = [name for name in FIGURES if name not in self.own_figures]
        self._task = cache(self._make)

    def __getitem__(self, name: str) -> Task:
        return self._task(name)

    def shards(self, stage: str) -> list[str]:
        """The tasks of one stage."""
        shards = self.plan.shards
        return [f"{stage}/{key}" for key, shard in shards.items() if STAGES[stage].applies(self.plan, shard)]

    def all_shards(self) -> list[str]:
        return [name for stage in STAGES for name in self.shards(stage)]

    @cached_property
    def sweeps(self) -> list[str]:
        """The experiments that get a figure and a table of their own."""
        return swept(self["plan"].settings)

    def searches(self) -> list[str]:
        """The searches for extreme games. One for our goals is `MODE-SEED`, and one for a user's `GOAL/MODE-SEED`."""
        goals, seeds = self.plan.goals, range(self.plan.config.frontier.seeds)
        kinds = [] if goals.built_in == [] else ["single", "multi"]
        kinds += [f"{entry.name}/{mode}" for entry in goals.own for mode in entry.modes]
        return [f"{kind}-{seed}" for kind in kinds for seed in seeds]

    def current(self, name: str) -> Recipes:
        """The recipes of the tables that a task may read."""
        kind, _, key = name.partition("/")
        if kind in STAGES:
            return self._shard_recipes(key)
        read = {
            "tables": ["summary"],
            "plots": ["summary"],
            "worst": ["summary"],
            "figure": ["summary", "tables"],
            "report_page": ["summary"],
            "extremes": ["summary", "finds"],
        }
        return {other: self[other].recipe for other in read.get(kind, [])}

    def _shard_recipes(self, key: str) -> Recipes:
        shard = self.plan.shards[key]
        return {name: self[f"{name}/{key}"].recipe for name, stage in STAGES.items() if stage.applies(self.plan, shard)}

    def _make(self, name: str) -> Task:
        kind, _, key = name.partition("/")
        script = self._scripts / f"{'plots' if kind == 'figure' else kind}.py"
        if kind not in STAGES:
            settings = self._over_many_shards(kind, key)
            return Task(name, script, settings, sources=self._extensions(settings))
        stage, shard = STAGES[kind], self.plan.shards[key]
        settings = stage.settings(self.plan, shard)
        return Task(
            name,
            script,
            settings,
            threads=(shard.setup.threads or 1) if stage.searches else 1,
            sources=[*(shard.files if kind == "instances" else ()), *self._extensions(settings)],
            unused_code=shard.unused_code() if kind == "instances" else (),
        )

    def _over_many_shards(self, kind: str, key: str) -> dict[str, Any]:
        """The settings of a job after the shards. They hold the recipes of what it reads, so its own covers those."""
        plan = self.plan
        measures = {entry.name: entry.description for entry in plan.extensions.entries("measure")}
        match kind:
            case "plan":
                return self._manifest()
            case "summary":
                return {"plan": self["plan"].recipe}
            case "maps":
                stages = ["instances", "optimum", "equilibrium", "payments"]
                if plan.experiments[key].gap:  # the stable states then build on the roundings
                    stages.append("approximations")
                made = {
                    shard: {stage: self[f"{stage}/{shard}"].recipe for stage in stages}
                    for shard in plan.map_shards(key)
                }
                return {"shards": made, "games": plan.maps[key]}
            case "tables":
                return {"sweeps": self.sweeps, "measures": measures, **self.current(kind)}
            case "plots":
                return {"figures": self.figures, "sweeps": self.sweeps, "measures": measures, **self.current(kind)}
            case "figure":
                return {"figures": [key], "extensions": plan.extensions.settings("figure", key), **self.current(kind)}
            case "report_page":
                return {
                    "figures": self.figures,
                    **{name: self[name].recipe for name in ("tables", "plots", "worst")},
                    "own_figures": {name: self[f"figure/{name}"].recipe for name in self.own_figures},
                    "maps": {name: self[f"maps/{name}"].recipe for name in plan.maps},
                }
            case "frontier":
                return self._search(key) | {"goals": plan.goals.built_in}
            case "own_goal":
                goal, search = key.split("/")
                return self._search(search) | {"goal": goal, "extensions": plan.extensions.settings("goal", goal)}
            case "finds":
                tasks = {name: self[f"{'own_goal' if '/' in name else 'frontier'}/{name}"] for name in self.searches()}
                return {
                    "searches": {name: task.recipe for name, task in tasks.items()},
                    "goals": plan.goals.built_in,
                    "own_goals": {entry.name: entry.description or entry.name for entry in plan.goals.own},
                }
            case "worst" | "extremes":
                return dict(self.current(kind))
        raise KeyError(kind)

    def _search(self, key: str) -> dict[str, Any]:
        mode, seed = key.split("-")
        return {"mode": mode, "seed": int(seed), "effort": self.plan.config.frontier.effort}

    def _extensions(self, settings: dict[str, Any]) -> list[Path]:
        return self.plan.extensions.sources if settings.get("extensions") else []

    def _manifest(self) -> dict[str, Any]:
        manifest = self.plan.manifest()
        for entry in manifest["shards"]:
            entry["recipes"] = self._shard_recipes(entry["key"])
            entry["stages"] = list(entry["recipes"])
        return manifest | {"warnings": list(self.warnings)}
