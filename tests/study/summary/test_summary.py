import csv
import json
import math

import numpy as np
import pandas as pd
import pyarrow.parquet as pq
import pytest
from scipy import stats

import ixpgame
from brute import Brute
from ixpgame.study.summary import batches
from samples import game_to_dict
from studies import ROOT, assert_same_tables, run_in_process, summarise, table

pytestmark = pytest.mark.slow


def brute(results, row, mode):
    game = game_to_dict(ixpgame.read_instance(row.experiment, row.instance, results))
    return Brute(
        {entry["facility"]: entry["cost"] for entry in game["facilities"]},
        {(entry["agent"], entry["facility"]): entry["cost"] for entry in game["connections"]},
        {(entry["agent"], entry["other"]): entry["cost"] for entry in game["pairs"]},
        mode,
    )


def stored(results, stage):
    rows = [row for path in (results / stage).glob("*/*.parquet") for row in pq.read_table(path).to_pylist()]
    return {(row["instance"], row["mode"]): row for row in rows}


def state(reference, rows):
    return {i: frozenset(row["facility"] for row in rows if row["agent"] == i) for i in reference.agents}


def test_every_stored_figure_and_state_agrees_with_brute_force(results):
    summary, equilibria, payments = (
        table(results, "summary"),
        *(stored(results, s) for s in ("equilibrium", "payments")),
    )
    assert len(summary) == 2 * 18
    assert (summary.pos > 1.02).sum() > 8
    for row in summary.itertuples():
        reference, key = brute(results, row, row.mode), (row.instance, row.mode)
        optimum, held = float(reference.optimum()), state(reference, payments[key]["assignment"])
        assert (row.optimum, row.optimum_proven) == (pytest.approx(optimum), True)
        assert float(reference.cost(held)) == pytest.approx(optimum)
        assert row.pos == row.pos_lower == row.pos_upper
        assert row.pos == pytest.approx(float(reference.best_stable()) / optimum if optimum else 1)
        assert row.poa == pytest.approx(float(reference.worst_stable()) / optimum if optimum else math.nan, nan_ok=True)
        assert row.delta_ratio == pytest.approx(float(reference.subsidy(held)) / optimum if optimum else 0)
        assert reference.holds(held, payments[key]["subsidy_prices"], payments[key]["subsidy_payments"])
        for built in equilibria[key]["constructions"]:
            assert reference.holds(state(reference, built["assignment"]), built["prices"], alpha=built["alpha"])
        if row.mode == "multi":
            single = float(brute(results, row, "single").optimum())
            assert row.saving_lower == row.saving_upper == pytest.approx(1 - optimum / single if single else 0)


def test_the_long_tables_belong_to_their_games(results):
    summary = table(results, "summary").set_index(["instance", "mode"])
    built = table(results, "constructions").query("alpha == 1").set_index(["instance", "mode"])
    assert built.cost.equals(summary.equilibrium.rename("cost"))
    roundings, shards = table(results, "roundings"), stored(results, "approximations")
    for key, rows in roundings.groupby(["instance", "mode"]):
        assert list(rows.mean_cost) == [entry["mean_cost"] for entry in shards[key]["roundings"]]
    assert set(roundings.query("experiment == 'drawn' and mode == 'single'").opening_costs) == {True, False}


def test_small_batches_give_the_same_tables(results, own_results, monkeypatch):
    monkeypatch.setattr(batches, "BATCH_GAMES", 5)
    summarise(own_results)
    assert_same_tables(results, own_results)


def test_a_grid_too_large_to_sort_has_the_same_rows_and_statistics(results, own_results, monkeypatch):
    monkeypatch.setattr(batches, "MOST_SORTED", 1)
    summarise(own_results)
    assert not table(own_results, "summary").equals(table(results, "summary"))
    for name, key in (("summary", ["instance", "mode"]), ("statistics", ["parameters", "mode", "quantity"])):
        both = (table(one, name).sort_values(["experiment", *key], ignore_index=True) for one in (results, own_results))
        pd.testing.assert_frame_equal(*both)


def test_confidence_intervals_resample_seeds_and_are_no_narrower_than_students(results):
    games = table(results, "summary").query("experiment == 'drawn' and mode == 'single'")
    rows = table(results, "statistics").query("experiment == 'drawn' and mode == 'single'")
    samples = {"all": games.groupby("seed").pos.mean(), **dict(list(games.groupby("parameters").pos))}
    for row in rows.query("quantity == 'pos'").itertuples():
        sample = samples.pop(row.parameters)
        if sample.nunique() == 1:
            assert math.isnan(row.ci_lower) and math.isnan(row.ci_upper)
            continue
        student = stats.ttest_1samp(sample, 0).confidence_interval()
        resampled = stats.bootstrap([sample], np.mean, method="percentile", rng=0).confidence_interval
        expected = max(min(student.low, resampled.low), 1), max(student.high, resampled.high)
        assert (row.ci_lower, row.ci_upper) == pytest.approx(expected, abs=0.003)
    assert not samples
    share = rows.query("quantity == 'pos_above_1.02' and value == 1").iloc[0]
    wilson = stats.binomtest(int((games.query("value == 1").pos > 1.02).sum()), 6).proportion_ci(method="wilson")
    assert share.ci_lower <= wilson.low + 1e-9 < wilson.high <= share.ci_upper + 2e-9 < 1
    assert table(results, "statistics").query("experiment == 'tight'").ci_lower.isna().all()


def test_a_gap_leaves_the_rounded_points_as_they_are(tmp_path):
    experiment = {"family": "geometric", "seeds": 8, "parameters": {"agents": 15, "facilities": 4, "peering": 1.2}}
    for gap in (0, 0.05):
        run_in_process({"modes": "multi", "gap": gap, "experiments": {"e": experiment}}, tmp_path / str(gap))
    assert table(tmp_path / "0", "roundings").mean_cost.equals(table(tmp_path / "0.05", "roundings").mean_cost)


def test_names_stay_text_in_every_table(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    name, agents = "=cmd <b>&_{x}$.json", ["NA", "007", "São Paulo"]
    game = ixpgame.Game.from_costs({"=f": 1}, {(agent, "=f"): 1 for agent in agents}, {("NA", "007"): 9})
    ixpgame.write_game(game, name)
    results = tmp_path / "results"
    summary = run_in_process({"experiments": {"mine": {"family": "files", "parameters": {"path": name}}}}, results)
    assert list(summary.instance) == [name] * 2
    assert {row["agent"] for row in stored(results, "optimum")[name, "single"]["assignment"]} == {"NA", "007"}
    assert set(ixpgame.read_instance("mine", name).agents) == set(agents)
    for file in ("summary", "audit"):
        with (results / f"{file}.csv").open(encoding="utf-8", newline="") as text:
            assert next(iter(csv.DictReader(text)))["instance"] in ("'" + name, "")
    assert "&lt;b&gt;&amp;" in (results / "tables/real_games.html").read_text()
    assert r"\textless{}b\textgreater{}\&\_\{x\}$\$$" in (results / "tables/real_games.tex").read_text().replace(
        r"\allowbreak{}", ""
    )


def test_observed_memberships_and_importers_are_experiments(tmp_path):
    (tmp_path / "ufl.txt").write_text("2 2\n0 10\n0 3\n1 1 9\n1 2 9\n")
    example = {"path": str(ROOT / "data/example"), "assignment": str(ROOT / "data/example/today.csv")}
    experiments = {
        "today": {"family": "files", "parameters": example},
        "ufl": {"family": "orlib", "parameters": {"path": str(tmp_path / "ufl.txt")}},
    }
    summary = run_in_process({"experiments": experiments}, tmp_path)
    assert list(summary.query("experiment == 'ufl'").optimum) == [13, 13]
    assumptions = pq.read_table(next(tmp_path.glob("instances/ufl/*.parquet")))["assumptions"][0].as_py()
    assert json.loads(assumptions)["importer"] == "orlib"

    today = pd.read_csv(example["assignment"]).dropna().groupby("agent").facility.agg(list).to_dict()
    expected = ixpgame.check(ixpgame.read_game(example["path"]), today, "multi")
    row = table(tmp_path, "memberships").query("mode == 'multi'").iloc[0]
    assert (row.cost, row.stable, row.restless_agents) == (expected["cost"], expected["stable"], len(expected["moves"]))
