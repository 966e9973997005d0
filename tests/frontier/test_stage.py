import json
from dataclasses import replace
from fractions import Fraction

import pandas as pd
import pyarrow.parquet as pq
import pytest

import ixpgame
from ixpgame.frontier import verification
from ixpgame.frontier.exact import WholeGame
from ixpgame.frontier.finds import Find
from ixpgame.frontier.goals import BAND_WIDTH, BANDS, GOALS, goals
from ixpgame.frontier.hubs import blocks
from ixpgame.game.model import MODES
from ixpgame.study.stages.finds import SCHEMA, collect, run
from ixpgame.study.stages.frontier import read_shard
from ixpgame.study.storage.job import Job
from ixpgame.study.storage.tables import read_provenance
from ixpgame.support.errors import InputError, VerificationError
from ixpgame.support.version import FORMAT_VERSION

COUPLE = WholeGame("single", 2, (0,), {(0, 0): 0, (1, 0): 3}, {(0, 1): 2})
THIRD = Find("subsidy", Fraction(1, 3), 0, COUPLE)


def collected(folder, shards, built=()):
    finds = [*(find for shard in shards for find in read_shard(shard)), *built]
    collect(finds, {mode: folder / mode for mode in MODES}, folder / "finds.parquet", {"code": "test"})
    return pd.read_parquet(folder / "finds.parquet")


def write_shard(path, *finds, version=FORMAT_VERSION):
    path.write_text(json.dumps({"format_version": version, "finds": [find.to_dict() for find in finds]}))
    return path


@pytest.fixture(scope="module")
def results(shards, tmp_path_factory):
    folder = tmp_path_factory.mktemp("frontier")
    game, figures = blocks(3, 1000)
    return folder, collected(folder, shards.values(), [Find("tradeoff", figures.tradeoff, None, game, figures)])


@pytest.mark.slow
def test_each_goal_has_one_row_and_one_game(results):
    folder, table = results
    expected = [f"{mode}/{goal}.json" for mode in MODES for goal in goals(mode)]
    assert table["file"].tolist() == expected
    assert sorted(path.relative_to(folder).as_posix() for path in folder.glob("*/*")) == sorted(expected)
    assert pq.read_schema(folder / "finds.parquet").equals(SCHEMA)
    assert read_provenance(folder / "finds.parquet") == {"code": "test"}
    built = table[table["origin"] == "proof"]
    assert set(built["file"]) == {"multi/tradeoff.json"}
    assert table["seed"].isna().tolist() == (table["origin"] == "proof").tolist()
    assert set(table["kind"]) == {"tradeoff", "subsidy", "band", "construction", "rounding", "rule"}
    assert set(table.loc[table["limit"].isna(), "goal"]) == {
        "kleinberg_tardos_opening",
        "correlated",
        "traffic_shares",
        "pairwise",
        "any_deviation",
    }


@pytest.mark.slow
def test_solving_a_saved_game_gives_the_figures_of_its_row(results):
    folder, table = results
    for row in table.itertuples():
        game = ixpgame.read_game(folder / row.file)
        solved = ixpgame.solve(game, row.mode)
        assert (len(game.agents), len(game.facilities)) == (row.agents, row.facilities)
        assert solved["optimum"]["assignment"] == json.loads(row.assignment)
        assert (solved["optimum"]["cost"], solved["best_stable"]["cost"]) == (row.optimum, row.best_stable)
        assert (solved["pos"], solved["subsidy"]["total"]) == pytest.approx((row.pos, row.delta))
        assert row.value == float(Fraction(row.exact))
        if row.kind == "tradeoff":
            assert row.value == pytest.approx((1 - row.delta / row.optimum) / solved["pos"])
        elif row.kind == "construction":
            assert row.value == pytest.approx(solved["equilibrium"]["cost"] / row.best_stable)
        elif row.goal == "threshold":
            assert row.value == pytest.approx(solved["approximations"]["threshold"]["cost"] / row.optimum)
        elif row.kind == "rule":
            assert row.value == pytest.approx(ixpgame.solve(game, row.mode, rule=row.goal).pos)
        elif row.kind != "rounding":
            assert row.value == row.delta_ratio == row.delta / row.optimum
        if row.kind == "band":
            assert 0 <= Fraction(int(row.best_stable), int(row.optimum)) - BANDS[row.goal] < BAND_WIDTH
        if row.goal == "kleinberg_tardos":
            assert not game.opening_cost.any()


@pytest.mark.parametrize("connection", [(0, 4), (4, 0)])
def test_of_tied_optima_the_table_takes_the_one_with_the_least_subsidy(tmp_path, connection):
    game = replace(COUPLE, connections={(0, 0): connection[0], (1, 0): connection[1]})
    assert {game.subsidy(optimum) for optimum in game.optima()} == {0, 2}
    shard = write_shard(tmp_path / "shard.json", Find("kleinberg_tardos", Fraction(1), 0, game))
    (row,) = collected(tmp_path, [shard]).itertuples()
    assert not row.unique_optimum
    assert row.delta == 0 == ixpgame.solve(ixpgame.read_game(tmp_path / row.file))["subsidy"]["total"]


def test_the_better_shard_wins_and_older_games_go(tmp_path):
    better = Find("subsidy", Fraction(2, 5), 1, WholeGame("single", 2, (0,), {(0, 0): 0, (1, 0): 5}, {(0, 1): 3}))
    collected(tmp_path, [write_shard(tmp_path / "old.json", replace(THIRD, goal="band_1.3"))])
    table = collected(tmp_path, [write_shard(tmp_path / f"{find.seed}.json", find) for find in (THIRD, better)])
    assert table[["exact", "seed", "limit"]].to_numpy().tolist() == [["2/5", 1, 0.5]]
    assert [path.name for path in (tmp_path / "single").iterdir()] == ["subsidy.json"]
    assert list((tmp_path / "multi").iterdir()) == []


@pytest.mark.parametrize("claim", [replace(THIRD, value=Fraction(2, 5)), replace(THIRD, goal="band_1.9")])
def test_a_false_claim_stops_the_run_before_anything_is_written(tmp_path, claim):
    shard = write_shard(tmp_path / "shard.json", claim)
    with pytest.raises(VerificationError, match="its figure is"):
        collected(tmp_path, [shard])
    assert list(tmp_path.iterdir()) == [shard]


@pytest.mark.parametrize(
    "wrong", [{"optimum": 8003}, {"best_stable": 13002}, {"best_stable": 13004}, {"subsidy": 3999}]
)
def test_the_solvers_check_the_solution_that_comes_with_a_game(tmp_path, wrong):
    game, figures = blocks(2, 1000)
    figures = replace(figures, **wrong)
    with pytest.raises(VerificationError, match="and the solver's"):
        collected(tmp_path, [], [Find("tradeoff", figures.tradeoff, None, game, figures)])


@pytest.mark.parametrize("bound", ["curve", "goal"])
def test_a_find_beyond_a_proven_bound_stops_the_run(tmp_path, monkeypatch, bound):
    if bound == "curve":
        monkeypatch.setattr(verification, "subsidy_limit", lambda *_: Fraction(1, 4))
    else:
        monkeypatch.setitem(GOALS, "subsidy", replace(GOALS["subsidy"], limit=lambda _: Fraction(1, 4)))
    with pytest.raises(VerificationError, match="breaks the proven"):
        collected(tmp_path, [write_shard(tmp_path / "shard.json", THIRD)])


def test_an_unusable_shard_is_named(tmp_path):
    newer = write_shard(tmp_path / "newer.json", THIRD, version=FORMAT_VERSION + 1)
    unknown = write_shard(tmp_path / "unknown.json", replace(THIRD, goal="threshold"))
    truncated = tmp_path / "truncated.json"
    truncated.write_text(newer.read_text()[:40])
    for path in (newer, unknown, truncated):
        with pytest.raises(InputError, match=path.name):
            read_shard(path)


@pytest.mark.slow
def test_the_job_adds_the_games_of_the_proof(tmp_path, monkeypatch):
    monkeypatch.setattr(verification, "WORK", 1)
    outputs = {"finds": tmp_path / "finds.parquet"} | {mode: tmp_path / mode for mode in MODES}
    goals = {"goals": None, "own_goals": {}}
    (tmp_path / "frontier/shards").mkdir(parents=True)
    write_shard(tmp_path / "frontier/shards/single-0.json", THIRD)
    with pytest.raises(InputError, match=r"present settings and code.* --forcerun .*single-0\.json"):
        run(Job("finds", tmp_path, {}, outputs, {"searches": {"single-0": "another"}} | goals, "code"))
    run(Job("finds", tmp_path, {}, outputs, {"searches": {"single-0": ""}} | goals, "code"))
    multi = pd.read_parquet(outputs["finds"]).query("mode == 'multi'")
    assert multi["goal"].tolist() == ["tradeoff", "band_1.7", "band_1.8", "band_1.9"]
    assert ((multi["value"] - multi["limit"]).abs() < 0.03).all()


def test_a_shard_of_the_first_format_opens(tmp_path):
    assert read_shard(write_shard(tmp_path / "shard.json", THIRD, version=1)) == [THIRD]


def test_a_mode_without_a_folder_is_refused(tmp_path):
    with pytest.raises(InputError, match="single mode"):
        collect([THIRD], {"multi": tmp_path}, tmp_path / "finds.parquet", {})
