import re
import subprocess

import pytest

from ixpgame.study.running.folder import init_study
from ixpgame.support.errors import InputError
from studies import ROOT, Study

ONE_GAME = {"experiments": {"one": {"family": "tight"}}}


@pytest.mark.slow
def test_lint_misses_only_conda_environments(tmp_path):
    complaints = re.findall(r"^ {4}\* (.*)", Study(tmp_path, ONE_GAME).run("--lint", succeeds=False), re.MULTILINE)
    assert set(complaints) == {"Specify a conda environment or container for each rule.:"}


@pytest.mark.parametrize("words", [[], pytest.param(["--dry-run"], marks=pytest.mark.slow)])
def test_a_bad_config_ends_the_run_with_its_cause_and_status_2(tmp_path, words):
    command = Study(tmp_path, ONE_GAME | {"alpha": 1}).watched(*words)
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert done.returncode == 2
    assert done.stderr.splitlines()[bool(words) :] == ["error: config: alpha: unknown key; did you mean 'alphas'?"]


@pytest.mark.slow
def test_so_does_a_bad_game(tmp_path):
    (tmp_path / "game.json").write_text("{")
    study = Study(tmp_path, {"experiments": {"one": {"family": "files", "parameters": {"path": "game.json"}}}})
    assert subprocess.run(study.watched("instances"), cwd=tmp_path, capture_output=True, check=False).returncode == 2


@pytest.mark.slow
def test_another_directory_runs_the_studys_own_config_under_one_from_windows(tmp_path):
    init_study(tmp_path / "study")
    mine = {"family": "files", "parameters": {"path": "data/example"}}
    study = Study(tmp_path / "study", {"shard_size": 1, "experiments": {"mine": mine, "drawn": {"family": "random"}}})
    (study.folder / "more.yaml").write_text("experiments: {drawn: {seeds: 010}}", encoding="utf-16")
    output = study.watch("instances", "--dry-run", "--directory", "../elsewhere", "--configfile", "more.yaml")
    assert sorted(re.findall(r"log: logs/instances/(\w+)/", output)) == ["drawn"] * 10 + ["mine"]


@pytest.mark.slow
def test_the_packaged_study_is_never_run_in_silence(tmp_path):
    init_study(tmp_path)
    (tmp_path / "config/config.yaml").rename(tmp_path / "config/config.yml")
    assert "so this is the packaged default study" in Study(tmp_path).run("--list-rules")


@pytest.mark.slow
def test_a_preset_runs_its_own_experiments_only(tmp_path):
    stale = Study(tmp_path, ONE_GAME).stale("instances", "--configfile", str(ROOT / "config/large.yaml"))
    experiments = {job.split("/")[1] for job in stale - {"plan"}}
    assert "geometric" in experiments
    assert "one" not in experiments


@pytest.mark.slow
def test_the_frontier_has_a_job_for_each_mode_and_seed(tmp_path):
    stale = Study(tmp_path, ONE_GAME | {"frontier": {"seeds": 2}}).stale("frontier")
    searches = {f"frontier/{mode}-{seed}" for mode in ("single", "multi") for seed in (0, 1)}
    assert {job for job in stale if job.startswith("frontier/")} == searches
    assert {"finds", "extremes"} <= stale


def test_init_makes_a_study_and_overwrites_nothing(tmp_path):
    folder = tmp_path / "my study"
    init_study(folder)
    assert {"summary", "plots", "maps/example"} <= Study(folder).stale()
    manual = (folder / "config/README.md").read_text(encoding="utf-8")
    assert "`docs/running.md` in the manual" in manual
    assert re.findall(r"\]\([^#]", manual) == []
    (folder / "Snakefile").write_text("mine")
    with pytest.raises(InputError, match="exists already"):
        init_study(folder)
    assert (folder / "Snakefile").read_text() == "mine"
