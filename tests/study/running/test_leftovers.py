import shutil

import pytest

from ixpgame.cli import main
from studies import EXTENSION, Study, run_task, tasks_of

KEPT = {"experiments": {"kept": {"family": "tight"}, "resting": {"family": "tight"}}, "select": "kept"}
MAP = "game-0a1b2c_single.png"


def files(folder):
    return {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture
def results(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    results = Study(tmp_path, KEPT).results
    tasks = tasks_of({"experiments": KEPT["experiments"] | {"gone": {"family": "tight"}}})
    for name in tasks.shards("instances"):
        run_task(tasks, name, results)
    for name in ("kept", "gone", "mine"):
        (results / "figures/maps" / name).mkdir(parents=True)
        (results / "figures/maps" / name / MAP).write_text("map")
    run_task(tasks_of(KEPT), "plan", results)
    return results


def test_only_the_shards_and_maps_of_gone_experiments_go(results, capsys):
    (shard,) = (results / "instances/gone").iterdir()
    shutil.copytree(shard.parent, results / "instances/backup")
    shutil.copy(shard, shard.with_name("my copy.parquet"))
    (results / "instances/linked").symlink_to(results / "instances/kept")
    (results / "figures/maps/gone/notes.txt").write_text("mine")
    before = files(results)
    assert main(["clean", "--dry-run"]) == 0
    assert files(results) == before
    assert "gone: 2 files" in capsys.readouterr().out
    assert main(["clean"]) == 0
    gone = {f"instances/gone/{shard.name}", f"figures/maps/gone/{MAP}"}
    assert files(results) == before - gone


def test_the_experiments_of_the_last_run_and_of_a_named_config_stay(results, tmp_path, capsys):
    before = files(results)
    (tmp_path / "other.yaml").write_text("experiments: {gone: {family: tight}}")
    assert main(["clean", "--configfile", "other.yaml"]) == 0
    run_task(tasks_of({"experiments": {"gone": {"family": "tight"}}}), "plan", results)
    assert main(["clean"]) == 0
    assert "Kept gone: the last run had them" in capsys.readouterr().out
    assert files(results) == before


def test_in_doubt_nothing_goes(results, tmp_path, capsys):
    before = files(results)
    (tmp_path / "config/config.yaml").write_text("experimnts: {}")
    assert main(["clean"]) == 2
    assert "has no experiments" in capsys.readouterr().err
    assert files(results) == before


def test_the_figures_of_a_removed_extension_go(results, tmp_path):
    drawn = {f"figures/{name}" for name in ("joined_by_size.png", "joined_by_size.pdf", "warnings/joined_by_size.txt")}
    (results / "figures/warnings").mkdir()
    for name in (*drawn, "figures/pos.png", "figures/by_hand.png", "figures/warnings/built-in.txt"):
        (results / name).touch()
    (tmp_path / "mine.py").write_text(EXTENSION)
    Study(tmp_path, KEPT | {"extensions": "mine.py"})
    assert main(["clean"]) == 0
    assert drawn <= (before := files(results))
    Study(tmp_path, KEPT)
    assert main(["clean"]) == 0
    assert files(results) == before - drawn
