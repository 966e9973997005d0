"""An observed assignment in a study has the figures that `check` and `transition` give it."""

import shutil

import pytest

import ixpgame
from ixpgame.data.files.assignments import read_assignment
from samples import hard_cover
from studies import ROOT, run_in_process, table

pytestmark = pytest.mark.slow


def study(tmp_path, observed, **settings):
    market = shutil.copytree(ROOT / "data/example", tmp_path / "market")
    (market / "observed.csv").write_text(observed)
    experiments = {"own": {"family": "files", "parameters": {"path": str(market)}}, "other": {"family": "tight"}}
    config = {"budgets": False, "dynamics": False, "experiments": experiments} | settings
    return run_in_process(config, tmp_path / "results").set_index(["experiment", "mode"])


@pytest.mark.parametrize("observed", [(ROOT / "data/example/today.csv").read_text(), "agent,facility\nAtlas Cloud,\n"])
def test_a_folders_own_observed_assignment_is_checked(observed, tmp_path):
    summary, game = study(tmp_path, observed), ixpgame.read_game(tmp_path / "market")
    today = game.memberships(read_assignment(tmp_path / "market/observed.csv", game))
    rows = table(tmp_path / "results", "memberships")
    assert rows["mode"].tolist() == ["single", "multi"]
    for row in rows.itertuples():
        fit, move = ixpgame.check(game, today, row.mode).fit, ixpgame.transition(game, today, mode=row.mode)
        assert (row.memberships, row.worth_nothing, row.paying) == (fit.memberships, fit.worth_nothing, fit.paying)
        assert (row.movers, row.anchors) == (len(move.steps), len(move.anchors))
        assert row.move_cost_lower == row.move_cost_upper == move.total
        assert row.over_best_stable_lower == row.over_best_stable_upper == move.start.cost / move.end.cost > 1
        own = summary.loc["own", row.mode]
        assert (own.observed_cost, own.observed_move_cost_upper) == (move.start.cost, move.total)
    assert summary.loc["other"].observed_cost.isna().all()


def test_a_slip_in_a_folders_own_observed_assignment_stops_the_study(tmp_path):
    with pytest.raises(ixpgame.InputError, match=r"observed\.csv, row 2: unknown agent 'Nobody'"):
        study(tmp_path, "agent,facility\nNobody,Nowhere\n")


def test_the_summary_says_when_the_clock_stopped_a_search(tmp_path):
    ixpgame.write_game(ixpgame.Game.from_costs(*hard_cover(0, 60, 25)), tmp_path / "hard.json")
    game = {"family": "files", "parameters": {"path": str(tmp_path / "hard.json")}}
    experiments = {"clock": game | {"time_limit": 1e-9}, "work": game | {"work_limit": 1e-9}}
    config = {"modes": "single", "budgets": False, "dynamics": False, "experiments": experiments}
    summary = run_in_process(config, tmp_path / "results")
    assert (summary.optimum_proven.tolist(), summary.cut_short.tolist()) == ([False, False], [True, False])
