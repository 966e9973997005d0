import os
import sys

import pytest
from snakemake.cli import parse_args
from snakemake.utils import available_cpu_count

from ixpgame import InputWarning
from ixpgame.study.running.folder import init_study
from ixpgame.study.running.launch import OWN_OUTPUT, Launch
from ixpgame.support.errors import InputError

SITES = {"three": "cores: 3\nscheduler: ilp", "jobs": "jobs: 7", "plain": "latency-wait: 9"}


@pytest.fixture
def study(tmp_path, monkeypatch):
    init_study(tmp_path)
    for name, text in SITES.items():
        (tmp_path / name).mkdir()
        (tmp_path / name / "config.yaml").write_text(text)
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("SNAKEMAKE_PROFILE", raising=False)


@pytest.fixture
def typed(monkeypatch):
    def typed(line):
        monkeypatch.setattr(sys, "argv", line.split())
        return line.split()[2 if line.startswith("ixpgame") else 1 :]

    return typed


@pytest.mark.parametrize(
    ("words", "cores", "jobs"),
    [
        ("", available_cpu_count(), None),
        ("--profile three", 3, None),
        ("--profile=three --cores 5", 5, None),
        ("--profile jobs", None, 7),
        ("--profile plain", available_cpu_count(), None),
        ("-j 1", None, 1),
        ("--profile none -j 1", None, 1),
        ("--profile=none", available_cpu_count(), None),
    ],
)
def test_the_sites_profile_wins(study, typed, words, cores, jobs):
    options = Launch(typed(f"ixpgame run {words}")).options
    assert (options.cores, options.jobs, options.rerun_incomplete) == (cores, jobs, True)
    assert "three" not in words or options.scheduler == "ilp"


def test_so_does_one_from_the_environment(study, typed, monkeypatch):
    monkeypatch.setenv("SNAKEMAKE_PROFILE", "three")
    assert Launch(typed("ixpgame run")).options.cores == 3


def test_so_it_does_under_plain_snakemake(study, typed):
    assert parse_args(typed("snakemake"))[1].cores == available_cpu_count()
    assert parse_args(typed("snakemake --profile none"))[1].cores == available_cpu_count()
    options = parse_args(typed("snakemake --profile three"))[1]
    assert (options.cores, options.scheduler, options.max_checksum_file_size) == (3, "ilp", 10**12)


def test_queries_keep_their_own_output(study):
    for words in ("", "summary --forceall", "--report r.html --report-after-run"):
        assert Launch(words.split()).runs_jobs, words
    for words in ("-n", "--verbose", "--dag", "--report r.html", "--quiet", "--list-rules"):
        assert not Launch(words.split()).runs_jobs, words
    assert set(OWN_OUTPUT) <= set(vars(Launch([]).options))


def test_outside_a_study_it_says_how_to_make_one(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match="ixpgame init"):
        Launch([])
    init_study(tmp_path / "there")
    assert Launch(["--directory", "there"]).options.snakefile.samefile("there/Snakefile")


def test_a_cache_that_cannot_be_written_moves_into_the_study(tmp_path, monkeypatch):
    init_study(tmp_path)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "Snakefile"))
    with pytest.warns(InputWarning, match="cannot write to"):
        Launch([])
    assert os.environ["XDG_CACHE_HOME"] == str(tmp_path / ".snakemake/cache")
