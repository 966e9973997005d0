"""The workflow as a module, and in Snakemake's reports and archives."""

import shutil
import subprocess
import tarfile

import pytest

from ixpgame.study.planning.config_text import read_config_file
from ixpgame.study.running.folder import init_study
from studies import EXTENSION, ROOT, Study

ONE_GAME = {"experiments": {"one": {"family": "tight"}}, "modes": "single", "budgets": False, "dynamics": False}


def as_module(folder, prefix):
    (folder / "Snakefile").write_text(
        f"module games:\n    snakefile: {str(ROOT / 'workflow/Snakefile')!r}\n    config: {ONE_GAME!r}\n"
        f"    prefix: {prefix!r}\n\nuse rule * from games as games_*\n"
    )
    return Study(folder)


@pytest.mark.slow
def test_a_module_keeps_to_its_prefix(tmp_path):
    as_module(tmp_path, "theirs").run("games_instances", "--cores", "1")
    assert (tmp_path / "theirs/results/instances/one/sweep.parquet").is_file()
    assert not (tmp_path / "results").exists()


@pytest.mark.slow
def test_a_module_with_a_prefix_has_a_report_and_nothing_to_do_a_second_time(tmp_path):
    (tmp_path / "first").mkdir()
    as_module(tmp_path / "first", "theirs").run("games_all", "--cores", "1", "--report", "r.html", "--report-after-run")
    assert "ixpgame" in (tmp_path / "first/r.html").read_text()
    assert "Nothing to be done" in as_module(tmp_path / "first", "theirs").run("games_all", "--cores", "1")


@pytest.mark.slow
def test_a_module_runs_from_a_git_address_as_the_catalog_deploys_it(tmp_path):
    """The catalog writes this Snakefile and copies `config/`, but neither the scripts nor the example games."""
    repository, study = tmp_path / "repository", Study(tmp_path / "study")
    shutil.copytree(ROOT / "workflow", repository / "workflow", ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copytree(ROOT / "config", study.folder / "config")
    git = ["git", "-C", repository, "-c", "user.name=Test", "-c", "user.email=test@example.org"]

    def deploy(tag):
        for words in (["init"], ["add", "."], ["commit", "--message", tag], ["tag", tag]):
            subprocess.run([*git, *words], check=True, capture_output=True)
        (study.folder / "Snakefile").write_text(
            'configfile: "config/config.yaml"\n\nmodule ixpgame:\n'
            f'    snakefile: gitfile("{repository}", path="workflow/Snakefile", tag="{tag}")\n'
            "    config: config\n\nuse rule * from ixpgame\n"
        )

    deploy("today")
    words = ["--cores", "1", "--configfile", "config/quick.yaml"]
    assert {job.split("/")[1] for job in study.stale("instances", *words) - {"plan"}} == set(
        read_config_file(ROOT / "config/quick.yaml")["experiments"]
    )
    study.watch(*words, "--config", "select=[example]", "--report", "r.html", "--report-after-run")
    assert (study.results / "report.html").is_file() and (study.folder / "r.html").is_file()

    (repository / "workflow/lib/ixpgame/support/version.py").write_text('__version__ = "0.1"\n')
    deploy("other")
    assert "these are the rules of ixpgame 0.1" in study.run("--dry-run", succeeds=False)


@pytest.mark.slow
def test_a_report_needs_only_its_own_target_to_be_current(tmp_path):
    study = Study(tmp_path, ONE_GAME)
    study.run("optimum")
    study.run("optimum", "--report", "r.html")
    assert "optimum_shard" in (tmp_path / "r.html").read_text()
    study.run("summary")
    study.configure(ONE_GAME | {"alphas": [1.3]})
    assert "add --report-after-run" in study.run("summary", "--report", "other.html", succeeds=False)


@pytest.mark.slow
def test_an_archive_without_git_has_all_that_the_study_reads(tmp_path):
    init_study(tmp_path / "study")
    experiments = {
        "folder": {"family": "files", "parameters": {"path": "data/example", "assignment": "data/example/today.csv"}},
        "listed": {"family": "files", "parameters": {"table": "games.csv"}},
        "own": {"family": "ring"},
    }
    study = Study(tmp_path / "study", {"extensions": "mine.py", "experiments": experiments})
    (study.folder / "mine.py").write_text(EXTENSION)
    (study.folder / "games.csv").write_text("path\ndata/two_cities.json\n")
    study.watch("instances", "--archive", str(tmp_path / "study.tar"))
    with tarfile.open(tmp_path / "study.tar") as archive:
        archive.extractall(tmp_path / "unpacked", filter="data")
    Study(tmp_path / "unpacked").watch("instances")
    assert len(list(tmp_path.glob("unpacked/results/instances/*/*.parquet"))) == 3
