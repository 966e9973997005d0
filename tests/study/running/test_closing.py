import json
import shutil
import time
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import pytest

from ixpgame.study.running.closing import Study
from ixpgame.study.storage.packages import installed_version
from studies import run_in_process, tasks_of

CONFIG = {"experiments": {"one": {"family": "tight"}}, "modes": "single", "budgets": False, "dynamics": False}


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    run_in_process(CONFIG, folder / "results")
    (folder / "config.yaml").touch()

    def fetch(name):
        return path if (path := folder / "results" / name).is_file() else None

    return Study(tasks_of(CONFIG), folder, folder, Path("results"), fetch, [folder / "config.yaml"], time.time_ns())


def test_only_current_results_are_quoted(study):
    assert "1 solved, all proven" in study.closing() and "Report" not in study.closing()
    assert replace(study, tasks=tasks_of(CONFIG | {"gap": 0.1})).closing().startswith("Shards")


def test_one_files_many_warnings_do_not_hide_anothers(study):
    text = study.closing([*(f"a.xlsx, row {row}: a formula" for row in range(9)), "b.csv: two units"])
    assert "b.csv: two units" in text and "and 5 more" in text


def test_a_config_that_changed_during_the_run_is_named(study):
    assert "has changed" not in study.closing()
    assert "config.yaml has changed since this run began" in replace(study, begun=0).closing()


def test_other_package_versions_are_named_with_the_option_that_recomputes(study, tmp_path):
    assert "--forceall" not in study.closing()
    overview = study.overview()
    overview["packages"].append({"numpy": "1.0"})
    (tmp_path / "overview.json").write_text(json.dumps(overview))
    text = replace(study, fetch=lambda name: tmp_path / name if name == "overview.json" else None).closing()
    assert f"numpy 1.0 (now {installed_version('numpy')}); to compute them again, add --forceall" in text


def test_a_full_disk_is_named(study, monkeypatch):
    assert study.full_disk() is None
    monkeypatch.setattr(shutil, "disk_usage", lambda folder: SimpleNamespace(free=40_000))
    assert study.full_disk().startswith("the disk is full: 40 kB")
