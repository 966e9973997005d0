import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import ixpgame
from ixpgame.study.figures.marks import MOST_DOTS, draw_strips, keys_of
from ixpgame.study.figures.tradeoff import draw_tradeoff
from ixpgame.study.stages.maps import draw_maps, file_stem
from ixpgame.support.registry import FIGURES
from studies import draw_study, planned, run_in_process, solve_shards


def strips(lower, upper):
    rows = pd.DataFrame({"x_lower": lower, "x_upper": upper, "family": "f", "mode": "single"})
    draw_strips(axes := Figure().subplots(), rows, "x", "family", "mode")
    return [np.asarray(dots.get_offsets()) for dots in axes.collections], list(keys_of([axes]))


def test_a_strip_shows_equal_games_apart_and_the_same_on_every_run():
    (dots, mean, _), keys = strips([0.5] * 300, 0.5)
    assert len(np.unique(dots[:, 1])) == 300 and mean.tolist() == [[0.5, 0]]
    assert np.array_equal(dots, strips([0.5] * 300, 0.5)[0][0])
    assert keys == ["single", "mean"]


def test_a_long_strip_keeps_its_outlier_and_its_mean():
    values = np.append(np.linspace(0, 1, 20_000), 50)
    (dots, mean, _), _ = strips(values, values)
    assert len(dots) <= MOST_DOTS + 1 and dots[:, 0].max() == 50
    assert (np.median(dots[:, 0]), mean[0, 0]) == pytest.approx((0.5, values.mean()), abs=0.005)


def test_an_unproven_game_is_its_two_bounds_and_the_legend_says_so():
    marks, keys = strips([1.0], [2.0])
    assert [dots[0, 0] for dots in marks] == [1, 2]
    assert keys == ["single", "unproven: at least", "at most"]


def games(**columns):
    return pd.DataFrame({"family": "random", "mode": "single"} | columns)


def test_the_tradeoff_shows_proven_games_as_points_and_the_others_as_boxes():
    rows = games(pos_lower=[1.2, 1.1], pos_upper=[1.2, 1.5], delta_ratio_lower=0.1, delta_ratio_upper=[0.1, 0.2])
    draw_tradeoff(rows, axes := Figure().subplots())
    (points,) = (line for line in axes.lines if line.get_label() == "random")
    assert points.get_xydata().tolist() == [[1.2, 0.1]]
    assert axes.collections[0].get_paths()[0].get_extents().extents.tolist() == [1.1, 0.1, 1.5, 0.2]


@pytest.mark.parametrize(("mode", "ends"), [("single", [(0.5, 0), (0.6, 0.2)]), ("multi", [(0.5, 0.25)])])
def test_a_panel_has_only_the_limits_of_its_own_mode(mode, ends):
    rows = games(mode=[mode], pos_lower=1, pos_upper=1, delta_ratio_lower=0, delta_ratio_upper=0)
    draw_tradeoff(rows, axes := Figure().subplots())
    drawn = [line.get_ydata()[[0, -1]] for line in axes.lines if line.get_linestyle() != "None"]
    assert np.array(drawn) == pytest.approx(np.array(ends))


@pytest.mark.slow
def test_one_mode_unproven_games_and_awkward_names_are_drawn(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = [r"$\frac$.json", "_empty.json"]
    ixpgame.write_game(ixpgame.Game.from_costs({"f": 0}, {("a", "f"): 0, ("b", "f"): 0}, {("a", "b"): 1}), names[0])
    ixpgame.write_game(ixpgame.Game.from_costs({}, {}, {("a", "b"): 1}), names[1])
    hard = {"elements": 200, "sets": 60, "choices": 4, "noise": 0}
    experiments = {
        "mine": {"family": "files", "parameters": {"path": names}},
        "hard": {"family": "set_cover", "parameters": hard, "time_limit": 0.02},
    }
    settings = {"modes": "single", "rounding": {"draws": 1}, "budgets": False, "dynamics": False}
    run_in_process(settings | {"experiments": experiments}, tmp_path)
    draw_study(settings | {"experiments": experiments}, tmp_path)
    assert {path.stem for path in tmp_path.glob("figures/*.png")} >= set(FIGURES.sources)
    assert "of 3 games is [1, " in (tmp_path / "figures/pos.txt").read_text()
    assert "1 are unproven" in (tmp_path / "figures/pos.txt").read_text()
    assert "No game was solved in both modes" in (tmp_path / "figures/savings.txt").read_text()


def test_only_the_chosen_game_gets_a_map(tmp_path):
    experiment = {"family": "sndlib", "parameters": {"transit_price": [1, 3]}, "map": {"transit_price": 3}}
    config = {"modes": "multi", "experiments": {"real": experiment}}
    solve_shards(config, tmp_path)
    plan = planned(config)
    draw_maps(tmp_path, plan.map_shards("real"), plan.maps["real"], tmp_path / "maps")
    (drawn,) = (tmp_path / "maps").glob("*.png")
    assert "transit-price-3" in drawn.name


def test_a_name_is_never_a_path():
    assert file_stem("../../etc/x").startswith("etc-x-")
    assert file_stem("北") != file_stem("南")
