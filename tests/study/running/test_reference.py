import json
import runpy
import shutil

import pytest

from ixpgame.study.running import reference
from studies import ROOT, planned, run_in_process, tasks_of

CONFIG = {"experiments": {"e": {"family": "random", "seeds": 3}}, "work_limit": 9, "budgets": False, "dynamics": False}


def test_a_run_is_held_against_the_shipped_means_of_its_experiments(tmp_path, monkeypatch):
    monkeypatch.setattr(reference, "FOLDER", tmp_path)
    plan, results = planned(CONFIG), tmp_path / "results"
    summary = run_in_process(CONFIG, results)

    def verdict(key="single pos", shift=0.0, plan=plan):
        means = reference.read_means(results / "statistics.csv")
        means["e"][key] = [end + shift for end in means["e"][key]]
        study = {"name": "tiny", "setups": reference.setups(planned(CONFIG)), "means": means}
        (tmp_path / "tiny.json").write_text(json.dumps(study))
        return reference.verdict(plan, results / "statistics.csv")

    assert reference.read_means(results / "statistics.csv")["e"]["single pos"] == pytest.approx(
        [summary.pos[::2].mean()] * 4
    )
    assert verdict().startswith("matches the shipped tiny study: all") and verdict().endswith("are the same")
    assert "not in every digit" in verdict(shift=1e-7)
    assert "DIFFERS from the shipped tiny study: 1 of" in verdict(shift=1e-4)
    assert "e, single pos is" in verdict(shift=-1e-4)
    assert "not in every digit" in verdict("single pos_above_1.02", 1e-4)
    assert verdict(plan=planned(CONFIG | {"threads": 2, "shard_size": 1})) == verdict()
    assert verdict(plan=planned(CONFIG | {"gap": 0.1})) is None
    more = planned(CONFIG | {"experiments": CONFIG["experiments"] | {"f": {"family": "tight"}}})
    assert "in the 1 experiment that this run shares with it" in verdict(plan=more)


def test_unproven_bounds_must_meet_and_a_missing_mean_differs():
    def compared(found):
        return reference.compared({"e": {"multi pos": [1.1, 1.2, 1.1, 1.2]}}, {"e": found}, ["e"], "it").split()[0]

    assert compared({"multi pos": [1.15, 1.3, 1.15, 1.3]}) == "matches"
    assert compared({"multi pos": [1.25, 1.3, 1.25, 1.3]}) == compared({}) == "DIFFERS"


def test_an_edited_game_is_another_experiment(tmp_path):
    game = shutil.copy(ROOT / "data/two_cities.json", tmp_path / "game.json")
    config = {"experiments": {"e": {"family": "files", "parameters": {"path": str(game)}}}}
    before = reference.setups(tasks_of(config).plan)
    game.write_bytes(game.read_bytes().replace(b'"cost": ', b'"cost": 1', 1))
    assert reference.setups(tasks_of(config).plan) != before


@pytest.mark.slow
@pytest.mark.parametrize("name", ["quick", "default"])
def test_the_shipped_results_are_those_of_todays_configs(name):
    """If not, run scripts/refresh_reference.py. `tests/install/run` checks the quick study's numbers."""
    plan = runpy.run_path(str(ROOT / "scripts/refresh_reference.py"))["plan_of"](name)
    study, shared = reference.shipped(plan)
    assert (study["name"], shared) == (name, list(plan.experiments))
