"""The archive holds what release 2.0.0 wrote for `ixpgame init` and `ixpgame run summary --config select=[example]`.

It has Snakemake's records of that run. The first release's study is in `tests/formats/`.
"""

import tarfile
from pathlib import Path

import pandas as pd
import pytest

import ixpgame
from ixpgame.cli import main
from studies import Study, table


@pytest.fixture
def study(tmp_path, monkeypatch):
    with tarfile.open(Path(__file__).with_name("study_of_2.0.0.tar.xz")) as archive:
        archive.extractall(tmp_path, filter="data")
    monkeypatch.chdir(tmp_path)
    return Study(tmp_path)


def test_its_results_open_and_clean_keeps_them(study, capsys):
    found = ixpgame.read_results("results")
    for name in ("summary", "statistics", "roundings", "constructions", "memberships", "audit", "budgets", "dynamics"):
        stored = table(study.results, name)
        assert getattr(found, name)[stored.columns].astype(stored.dtypes).equals(stored), name
    assert len(ixpgame.read_instance("example", found.summary.instance[0]).agents) == 6
    assert main(["clean"]) == 0
    assert "Nothing to remove" in capsys.readouterr().out


@pytest.mark.slow
def test_it_runs_again_and_keeps_its_columns_and_numbers(study):
    names = ("summary", "roundings", "constructions", "memberships", "budgets", "dynamics")
    before = {name: table(study.results, name) for name in names}
    assert "1 solved, all proven" in study.watch("--config", "select=[example]")
    for name, stored in before.items():
        assert set(stored.columns) <= set(table(study.results, name).columns), name
    columns = list(before["summary"].columns)
    pd.testing.assert_frame_equal(table(study.results, "summary")[columns], before["summary"], check_dtype=False)
    assert study.stale("--config", "select=[example]") == set()
