"""The statistics and findings of a small study that is really solved."""

import json
import re
from pathlib import Path

import pandas as pd
import pytest

import ixpgame
from ixpgame.study.loading import load_extensions
from studies import run_in_process

pytestmark = pytest.mark.slow

EXTENSION = """
import ixpgame

@ixpgame.algorithm
def everybody(game, mode, rng):
    return dict((agent, [facility]) for agent, facility in map(game.connection_names, range(len(game.connection_cost))))

@ixpgame.measure
def endless(game, solution):
    return 1 / solution.optimum.cost if solution.optimum.cost else float("inf")
"""
DRAWN = {"family": "random", "seeds": 5, "pack": True, "parameters": {"agents": 6, "facilities": 2, "peering": 1.5}}
EXPERIMENTS = {
    "one": DRAWN,
    "other": DRAWN | {"parameters": DRAWN["parameters"] | {"peering": [1.5, 3]}},
    "listed": {"family": "files", "parameters": {"path": "g*.json", "assignment": ["both.csv", "first.csv"]}},
    "once": {"family": "files", "parameters": {"path": "g*.json"}},
    "free": {"family": "files", "parameters": {"path": "free.json"}},
}
CONFIG = {"extensions": ["own.py"], "modes": "single", "budgets": False, "dynamics": False, "alphas": [1]}


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(tmp_path_factory.mktemp("study"))
        Path("own.py").write_text(EXTENSION)
        Path("both.csv").write_text("agent,facility\na,f\nb,f\n")
        Path("first.csv").write_text("agent,facility\na,f\n")
        for name, cost, pair in (("g1", 11, 10), ("g2", 14, 10), ("g3", 5, 10), ("free", 20, 0)):
            game = ixpgame.Game.from_costs({"f": 0}, {("a", "f"): 0, ("b", "f"): cost}, {("a", "b"): pair})
            ixpgame.write_game(game, f"{name}.json")
        run_in_process(CONFIG | {"experiments": EXPERIMENTS}, Path("results"))
        yield ixpgame.read_results("results")
        load_extensions([])


def row(results, experiment, quantity="pos", where="parameters == 'all'"):
    rows = results.statistics.query(f"experiment == @experiment and quantity == @quantity and {where}")
    return rows[["games", "infinite", "mean", "ci_lower", "ci_upper"]].squeeze()


def findings(results, question):
    return json.loads((results.folder / "overview.json").read_text())["answers"][question]["findings"]


def test_experiments_that_share_games_each_keep_their_own(results):
    assert row(results, "one").games == 5 and row(results, "one").ci_lower < row(results, "one").ci_upper
    assert row(results, "one").tolist() == row(results, "other", where="value == 1.5").tolist()


def test_a_file_counts_once_however_many_assignments_it_is_listed_with(results):
    assert row(results, "listed").tolist() == row(results, "once").tolist()
    assert row(results, "listed")[["games", "mean"]].tolist() == pytest.approx([3, (20 / 11 + 20 / 14 + 1) / 3])
    assert row(results, "listed", "today over best stable").games == 6


def test_the_audit_counts_such_a_file_once_too(results):
    assert results.audit.set_index(["theorem", "mode"]).games["4.3", "single"] == 5 + 10 + 3 + 3 + 1


def test_infinite_values_are_counted_apart_and_shown(results):
    for quantity in ("everybody", "endless"):
        found = row(results, "free", quantity)
        assert (found.games, found.infinite) == (0, 1) and pd.isna(found["mean"])
    said = "In `free` (single mode), your algorithm `everybody` has an infinite ratio in 1 game whose optimum is 0."
    assert said in findings(results, "approximation")
    assert "<th>infinite</th>" in (results.folder / "tables/measures.html").read_text()


def test_a_study_without_a_fractional_game_names_a_family_that_has_them(results):
    assert "set_cover" in findings(results, "approximation")[0]


def test_only_an_experiment_that_varies_is_a_sweep(results):
    assert {path.stem for path in results.folder.glob("tables/sweeps/*.tex")} == {"other", "listed", "once"}
    assert any(re.search("`other`.*`peering`", question) for question in results.answers)


def test_todays_assignments_are_described_by_their_median(results):
    (finding,) = findings(results, "memberships")
    median = results.memberships.over_best_stable_lower.median()
    assert f"`listed`, which has 6 observed assignments, today's state costs {median:.3g} times" in finding
