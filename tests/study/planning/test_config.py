import re
from math import inf
from pathlib import Path

import pytest
import yaml

from ixpgame.study.planning import resources
from ixpgame.study.planning.config import Config, Experiment, Frontier, RoundingConfig, read_config
from ixpgame.study.planning.families import family_names, find_family
from ixpgame.study.planning.plan import Plan
from ixpgame.study.planning.tasks import Tasks
from ixpgame.study.running.startup import merged
from ixpgame.study.settings import SearchSettings
from ixpgame.support.errors import InputError
from studies import ROOT, planned


def one(**experiment):
    return {"experiments": {"e": experiment}}


def preset(name):
    return yaml.safe_load((ROOT / f"config/{name}.yaml").read_text())


@pytest.mark.parametrize(
    ("config", "cause"),
    [
        (one(family="tight") | {"time_limt": 1}, "time_limt: unknown key; did you mean 'time_limit'?"),
        (one(family="tight") | {"alphas": [2.5]}, "alphas.0: Input should be less than or equal to 2"),
        (one(family="tight") | {"select": ["f"]}, "there is no experiment 'f'"),
        (one(family="tight", seed=3), "experiments.e.seed: unknown key; did you mean 'seeds'?"),
        (one(family="tight", seeds=3), "takes no seeds"),
        (one(family="geometrik"), "did you mean 'geometric'?"),
        (one(family="random", parameters={"agent": 3}), "parameters.agent: unknown key; did you mean 'agents'?"),
        (one(family="random", parameters={"peering": [1, -1]}), "parameters.peering: Input should be greater"),
        (one(family="random", parameters={"peering": []}), "the list is empty"),
        (one(family="tight") | {"solver": "hihgs"}, "solver: the solver 'hihgs' is not available"),
        (one(family="tight") | {"time_limit": True}, "time_limit: expected a number, not true"),
        (one(family="random", parameters={"peering": True}), "peering: expected a number"),
        (one(family="random", parameters={"degree": 20}), "parameters: degree is 20, and can be at most 9"),
        (one(family="sndlib", parameters={"exchanges": 23}), "at most 22"),
        (one(family="files", parameters={"path": "~a.json"}), "~a.json: no such file"),
        (one(family="files", parameters={"path": "a.json", "encoding": "bogus"}), "bogus"),
        (one(family="geometric", map={"peering": 7}), "the grid has no game"),
        (one(family="files"), "parameters.path: this key is required"),
        (one(family="files", parameters={"path": "nowhere.json"}), "nowhere.json: no such file"),
        ({"experiments": {"../up": {"family": "tight"}}}, "a name has up to 64 letters"),
        ({"experiments": {"a": {"family": "tight"}, "A": {"family": "tight"}}}, "differ only in case"),
        ({}, "experiments: this key is required"),
    ],
)
def test_a_bad_config_names_key_and_cause(config, cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        planned(config)


def test_numbers_may_come_as_text_and_name_the_same_games():
    text = planned(one(family="tight", parameters={"epsilon": ["1e-6", "1"]}) | {"time_limit": "1e1"})
    numbers = planned(one(family="tight", parameters={"epsilon": [1.0, 0.000001, 1]}) | {"time_limit": 10})
    assert [(s.settings(), s.limits()) for s in text.shards.values()] == [
        (s.settings(), s.limits()) for s in numbers.shards.values()
    ]


def test_an_override_with_a_family_replaces_and_selects_and_one_without_adjusts():
    merged = {"experiments": {"a": {"family": "tight", "seeds": 5}, "b": {"family": "random", "seeds": 2}}}
    replaced = read_config(merged, {"experiments": {"a": {"family": "tight"}}}).selected()
    assert {name: entry.seeds for name, entry in replaced.items()} == {"a": None}
    assert list(read_config(merged, {"experiments": {"b": {"seeds": 2}}}).selected()) == ["a", "b"]


def test_a_list_is_one_value_where_the_parameter_takes_a_list(tmp_path):
    (tmp_path / "dump.json").write_text("{}")
    for countries, games in ((["DE", "FR"], 1), ([["DE"], ["FR", "NL"]], 2)):
        parameters = {"path": str(tmp_path / "dump.json"), "countries": countries}
        assert len(planned(one(family="peeringdb", parameters=parameters)).shards) == games


def test_a_new_value_in_a_long_sweep_changes_one_shard():
    def shards(values):
        plan = planned(one(family="tight", parameters={"epsilon": values}) | {"shard_size": 8})
        return {key: set(shard.points) for key, shard in plan.shards.items()}

    values = [n / 100 for n in range(1, 60)]
    before, after = shards(values), shards([0.005, *values])
    assert len(before) > 7
    assert max(map(len, after.values())) <= 8
    assert sum(map(len, after.values())) == 60
    assert sum(after.get(key) != points for key, points in before.items()) <= 1


def test_the_default_config_states_the_defaults():
    stated = read_config(preset("config"))
    limits = stated.model_dump(include={"time_limit", "work_limit"})
    assert stated == Config(experiments=stated.experiments, **limits)


@pytest.mark.parametrize(("name", "least"), [("quick", 10), ("config", 1000), ("large", 100_000)])
def test_presets_have_their_sizes(name, least):
    plan = Plan(read_config(preset(name)), fallback=ROOT)
    assert least <= sum(shard.games for shard in plan.shards.values()) < 10 * least


def test_the_manual_has_every_key_and_parameter():
    manual = (ROOT / "config/README.md").read_text()
    planned(one(family="tight"))  # which unloads any extensions
    parameters = {key for name in family_names() if name != "peeringdb" for key in find_family(name).parameters}
    words = {key for model in (Config, Experiment, RoundingConfig, Frontier) for key in model.model_fields}
    assert [
        word for word in sorted({*words, *parameters, *family_names()}) if not re.search(rf"[`.]{word}[`.]", manual)
    ] == []


def test_resources_grow_with_games_size_and_attempts():
    def shard(agents, seeds):
        (only,) = planned(one(family="geometric", seeds=seeds, parameters={"agents": agents})).shards.values()
        return only

    for need in (resources.shard_memory, lambda shard, attempt: resources.shard_minutes(shard, "optimum", attempt)):
        assert need(shard(10, 1), 1) < need(shard(10, 1000), 1) < need(shard(10_000, 1000), 1)
        assert need(shard(10, 1), 2) >= 2 * need(shard(10, 1), 1) - 1


def test_the_summary_asks_for_bounded_memory():
    small, large = (planned(one(family="random", seeds=seeds)) for seeds in (10, 5_000_000))
    assert resources.study_memory(small, 1) < 1100
    assert [resources.study_memory(large, attempt) for attempt in (1, 2)] == [4000, 8000]


def test_a_users_figure_asks_for_more_than_a_million_loaded_rows_were_measured_to_take():
    def asked(**stages):
        return resources.loading_memory(planned(one(family="random", seeds=500_000, **stages)), 1)

    assert 3200 < asked(budgets=False, dynamics=False) < asked(dynamics=False) < asked()


def _limits(*layers):
    """The seconds and the work of each stage's searches, where the later layers lie over the first."""
    tasks = Tasks(Plan(read_config(merged(*layers), merged(*layers[1:]))), Path("scripts"))
    given = {name: tasks[name].settings for name in tasks.all_shards() if "solver" in tasks[name].settings}
    found = {
        name: SearchSettings(time_limit=told["time_limit"], work_limit=told["work_limit"]).limits(1)
        for name, told in given.items()
    }
    return {name.partition("/")[0]: (limits.seconds, limits.work) for name, limits in found.items()}


def test_with_a_work_limit_alone_the_clock_stops_no_stage():
    study = {"experiments": {"a": {"family": "tight"}}}
    limits = _limits(study | {"work_limit": 5})
    assert set(limits) == {"optimum", "approximations", "equilibrium", "payments", "budgets"}
    assert limits.pop("budgets") == (inf, 2)
    assert set(limits.values()) == {(inf, 5)}
    assert _limits(study)["optimum"] == _limits(study)["payments"] == (inf, 60)
    assert _limits(study)["budgets"] == (inf, 2)
    assert _limits(study | {"work_limit": 5, "budgets": {"time_limit": 1}})["budgets"] == (1, inf)
    assert _limits({"time_limit": 9, "experiments": {"a": {"family": "tight", "work_limit": 3}}})["optimum"] == (9, 3)


def test_only_the_stated_limits_apply_in_whichever_layer_they_stand():
    study = {"experiments": {"a": {"family": "tight"}}}
    assert _limits(study, {"time_limit": 600})["optimum"] == (600, inf)
    assert _limits(study | {"work_limit": 5}, {"time_limit": 600})["optimum"] == (600, 5)
    assert _limits(study, {"experiments": {"b": {"family": "tight", "time_limit": 600}}})["optimum"] == (600, inf)
    assert _limits(study | {"work_limit": 5}, {"time_limit": 600, "work_limit": None})["optimum"] == (600, inf)
