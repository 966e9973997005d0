"""Each folder here contains the example game's shards as a released format stored them. Never write them again."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

import ixpgame
from ixpgame.study.storage.layout import read_manifest
from ixpgame.study.summary.schemas import SCHEMAS
from ixpgame.support.version import FORMAT_VERSION
from studies import summarise, table, unpack_released_study

INSTANCE = "data/example assignment=data/example/today.csv"


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_stored_results_open_whole(version, tmp_path):
    results = shutil.copytree(Path(__file__).parent / str(version), tmp_path / "results")
    assert read_manifest(results / "plan.json")["format_version"] == version
    single = summarise(results).iloc[0]
    assert (single.optimum, single.best_stable, single.delta) == (244, 267, 1)
    checked = table(results, "memberships")
    assert checked.cost.tolist() == [374, 374] and single.observed_cost == 374
    if version >= 3:
        assert (single.observed_memberships, checked.movers[0], single.cut_short) == (6, 4, False)
    else:
        assert pd.isna([single.observed_memberships, checked.movers[0], single.cut_short]).all()
    game = ixpgame.read_instance("example", INSTANCE, results)
    assert "Züri Fibre" in game.agents
    assert ixpgame.solve(game, only="optimum")["optimum"]["cost"] == 244


def test_a_later_format_is_refused(tmp_path):
    (tmp_path / "plan.json").write_text(json.dumps({"format_version": FORMAT_VERSION + 1}))
    with pytest.raises(ixpgame.InputError, match=f"has format version {FORMAT_VERSION + 1}"):
        ixpgame.read_instance("example", INSTANCE, tmp_path)


def test_the_results_that_the_first_release_wrote_open(tmp_path):
    results = unpack_released_study(tmp_path).results
    found = ixpgame.read_results(results)
    for name in ("summary", "statistics", "roundings", "constructions", "memberships", "audit"):
        stored = table(results, name)
        assert getattr(found, name)[stored.columns].astype(stored.dtypes).equals(stored), name
        assert set(SCHEMAS[name]) <= set(getattr(found, name).columns), name
    assert found.rules.empty and {"rule", "pos_lower", "pos_upper"} <= set(found.rules)
    assert found.memberships.move_cost_upper.isna().all() and found.summary.cut_short.isna().all()
    assert len(ixpgame.read_instance("example", INSTANCE, results).agents) == 6


@pytest.mark.slow
def test_a_study_of_the_first_release_runs_and_keeps_its_columns_and_numbers(tmp_path):
    study = unpack_released_study(tmp_path)
    before = {name: table(study.results, name) for name in ("summary", "roundings", "constructions", "memberships")}
    files = [path for path in study.results.rglob("*") if path.is_file()]
    assert "instances/geometric" in " ".join(study.stale())
    assert "1 solved, all proven" in study.watch("--config", "select=[example]")
    assert [path for path in files if not path.exists()] == []
    for name, stored in before.items():
        assert set(stored.columns) <= set(table(study.results, name).columns), name
    columns = list(before["summary"].columns)
    pd.testing.assert_frame_equal(table(study.results, "summary")[columns], before["summary"], check_dtype=False)
