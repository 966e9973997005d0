"""The config of a study. Every key is checked, and config/README.md describes them."""

from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BaseModel, BeforeValidator, Field, TypeAdapter, ValidationError

from ixpgame.study.planning.values import Positive, Seconds, Section, Work, listed, percent
from ixpgame.support.errors import InputError
from ixpgame.support.limits import DEFAULT_WORK, solver_name

BUDGET_WORK = 2.0
"""The units of work for each budget, if the config states no limit under `budgets`."""


def _switch(model: type[BaseModel]) -> BeforeValidator:
    """A stage that can be left out: false, true for its defaults, or its settings."""

    def read(value: Any) -> Any:
        if isinstance(value, Mapping | model):
            return model.model_validate(value)
        try:
            return None if value is None else TypeAdapter(bool).validate_python(value) and model()
        except ValidationError:
            raise ValueError(
                f"expected true, false or the keys {', '.join(model.model_fields)}, not {value!r}"
            ) from None

    return BeforeValidator(read)


Name = Annotated[str, Field(pattern=r"^[A-Za-z0-9][A-Za-z0-9_-]{0,63}$")]
Modes = Annotated[
    list[Literal["single", "multi"]],
    Field(min_length=1),
    BeforeValidator(listed),
    AfterValidator(lambda modes: sorted(set(modes), reverse=True)),
]
Alphas = Annotated[
    list[Annotated[float, Field(ge=1, le=2)]], BeforeValidator(listed), AfterValidator(lambda a: sorted({1.0, *a}))
]
Gap = Annotated[float, Field(ge=0, lt=1), BeforeValidator(percent)]

Names = Annotated[list[str], BeforeValidator(listed), AfterValidator(lambda names: list(dict.fromkeys(names)))]
Solver = Annotated[str, AfterValidator(solver_name)]
Shares = Annotated[
    list[Annotated[float, Field(ge=0), BeforeValidator(percent)]],
    BeforeValidator(listed),
    AfterValidator(lambda shares: sorted(set(shares))),
]


class Budgets(Section):
    of_optimum: Shares = Field(default=[0.01])
    of_delta: Shares = Field(default=[0.0, 0.1, 0.25, 0.5, 0.75, 1.0])
    time_limit: Seconds | None = None
    work_limit: Work | None = None


class DynamicsConfig(Section):
    runs: Positive = 20
    seed: Annotated[int, Field(ge=0)] = 0


class Experiment(Section):
    """The keys that default to None take the study's value."""

    family: str
    parameters: dict[str, Any] = Field(default={})
    seeds: Positive | None = None
    map: bool | dict[str, Any] = False
    pack: bool = False
    on_request: bool = False
    modes: Modes | None = None
    shard_size: Positive | None = None
    solver: Solver | None = None
    time_limit: Seconds | None = None
    work_limit: Work | None = None
    gap: Gap | None = None
    threads: Positive | None = None
    strict: bool | None = None
    rules: Names | None = None
    rules_work_limit: Work | None = None
    budgets: Annotated[Budgets | Literal[False] | None, _switch(Budgets)] = None
    dynamics: Annotated[DynamicsConfig | Literal[False] | None, _switch(DynamicsConfig)] = None


class RoundingConfig(Section):
    draws: Positive = 20
    seed: Annotated[int, Field(ge=0)] = 0


class Frontier(Section):
    seeds: Positive = 4
    effort: Positive = 100
    goals: Annotated[list[str], Field(min_length=1), BeforeValidator(listed)] | None = None


class Config(Section):
    experiments: Annotated[dict[Name, Experiment], Field(min_length=1)]
    select: Annotated[list[str], Field(min_length=1), BeforeValidator(listed)] | None = None
    modes: Modes = Field(default=["single", "multi"])
    alphas: Alphas = Field(default=[1.0, 1.1, 1.25, 1.5, 1.75, 2.0])
    shard_size: Positive = 1000
    solver: Solver = "fast"
    time_limit: Seconds | None = None
    work_limit: Work | None = None
    gap: Gap = 0.0
    threads: Positive = 1
    strict: bool = False
    rules: Names = Field(default=[])
    rules_work_limit: Work | None = None
    extensions: Annotated[list[Annotated[str, Field(min_length=1)]], BeforeValidator(listed)] = Field(default=[])
    budgets: Annotated[Budgets | Literal[False], _switch(Budgets)] = Budgets()
    dynamics: Annotated[DynamicsConfig | Literal[False], _switch(DynamicsConfig)] = DynamicsConfig()
    rounding: RoundingConfig = RoundingConfig()
    frontier: Frontier = Frontier()

    def selected(self) -> dict[str, Experiment]:
        """The experiments to run, each with the study's values filled in."""
        shared = Experiment.model_fields.keys() & Config.model_fields.keys()
        return {
            name: _limited(
                entry.model_copy(update={key: _inherited(getattr(entry, key), getattr(self, key)) for key in shared})
            )
            for name, entry in self.experiments.items()
            if (name in self.select if self.select else not entry.on_request)
        }


def _limited(entry: Experiment) -> Experiment:
    """The experiment with the default limits of work, wherever it states no limit."""
    defaults: dict[str, Any] = {}
    if not (entry.time_limit or entry.work_limit):
        defaults["work_limit"] = DEFAULT_WORK
    if entry.budgets and not (entry.budgets.time_limit or entry.budgets.work_limit):
        defaults["budgets"] = entry.budgets.model_copy(update={"work_limit": BUDGET_WORK})
    return entry.model_copy(update=defaults)


def _inherited(own: Any, shared: Any) -> Any:
    """An experiment's value, else the study's. A stage's settings are inherited key by key."""
    if isinstance(own, BaseModel) and isinstance(shared, BaseModel):
        return shared.model_copy(update={key: getattr(own, key) for key in own.model_fields_set})
    return shared if own is None else own


def read_config(merged: Mapping[str, Any], overrides: Mapping[str, Any] | None = None) -> Config:
    """Check Snakemake's merged config. `overrides` is the part from `--configfile` and `--config`.

    Snakemake merges deeply, which would mix a preset's experiments into the default ones. So an override that states
    an experiment's family replaces that experiment, and unless it has `select` only its own experiments run. To
    override a key of an experiment is to request it.
    """
    values = dict(merged)
    given = (overrides or {}).get("experiments")
    if isinstance(given, Mapping) and isinstance(values.get("experiments"), Mapping):
        given = {name: entry for name, entry in given.items() if name in values["experiments"]}
        given = {name: {"on_request": False, **entry} for name, entry in given.items() if isinstance(entry, Mapping)}
        requested = {name: {**values["experiments"][name], "on_request": given[name]["on_request"]} for name in given}
        whole = {name: entry for name, entry in given.items() if "family" in entry}
        values["experiments"] = {**values["experiments"], **requested, **whole}
        if whole:
            values["select"] = (overrides or {}).get(
                "select", [name for name in given if not given[name]["on_request"]]
            )
    try:
        config = Config.model_validate(values)
    except ValidationError as error:
        known = {
            key
            for model in (Config, Experiment, RoundingConfig, Frontier, Budgets, DynamicsConfig)
            for key in model.model_fields
        }
        raise InputError(*described(error, "config: ", known)) from None
    problems = [
        f"config: select: there is no experiment {name!r}{suggestion(name, config.experiments)}"
        for name in config.select or []
        if name not in config.experiments
    ]
    if len({name.lower() for name in config.experiments}) < len(config.experiments):
        problems.append("config: experiments: two names differ only in case, and so may share a folder")
    if problems:
        raise InputError(*problems)
    return config


def described(error: ValidationError, prefix: str, known: Iterable[str]) -> list[str]:
    """A line for each cause, which starts with the prefix and the key's place."""
    lines = []
    for problem in error.errors():
        place, cause = ".".join(map(str, problem["loc"])), f"{problem['msg']}, not {problem['input']!r}"
        if problem["type"] == "extra_forbidden":
            cause = f"unknown key{suggestion(str(problem['loc'][-1]), known)}"
        elif problem["type"] == "value_error":
            cause = str(problem["ctx"]["error"])
        elif problem["type"] == "missing":
            cause = "this key is required"
        elif problem["type"] == "string_pattern_mismatch":
            cause = "a name has up to 64 letters, digits, hyphens and underscores, and starts with a letter or digit"
        lines.append(f"{(prefix + place.removesuffix('.[key]')).rstrip('.')}: {cause}")
    return lines


def suggestion(word: str, known: Iterable[str]) -> str:
    close = get_close_matches(word, sorted(set(known) - {word}), 1)
    return f"; did you mean {close[0]!r}?" if close else ""
