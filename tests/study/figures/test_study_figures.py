import html
import json
import re

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import ixpgame
from ixpgame import plot
from ixpgame.charts.style import PAGE, paper_style
from ixpgame.study.figures.approximation import approximation
from ixpgame.study.figures.marks import MOST_DOTS, keys_of
from ixpgame.study.figures.pos import pos
from ixpgame.study.figures.sweeps import sweep_caption, sweep_figure
from ixpgame.study.figures.tradeoff import limits_caption
from ixpgame.study.findings.curve import subsidy_limits
from ixpgame.study.findings.experiments import experiments_of, given_tables
from ixpgame.study.findings.sweeps import answer
from ixpgame.study.stages.maps import draw_maps, file_stem
from ixpgame.support.registry import FIGURES
from made_up import METHODS, games
from printing import text_faults
from studies import draw_study, planned, run_in_process, solve_shards

FIVE = {"agents": [6, 12], "facilities": [2, 3], "degree": [2, 4], "opening": [0, 1], "peering": [0.5, 2]}


def experiments(rows):
    return experiments_of(given_tables({"summary": pd.DataFrame(rows)}))


def strip(values):
    pos(experiments(games("e", {}, len(values), values.__getitem__)), figure := Figure())
    (ax,) = figure.axes
    return ax, [line.get_xydata() for line in ax.lines[:-1] if len(line.get_xdata())]


def legend(ax):
    return [text.get_text() for text in ax.get_legend().texts]


def test_a_strip_shows_equal_games_apart():
    ax, (dots,) = strip([1.5] * MOST_DOTS)
    assert len(np.unique(dots[:, 1])) == MOST_DOTS and list(keys_of([ax])) == ["single mode", "bound of 2", "mean"]


def test_a_long_strip_is_a_density_that_keeps_its_outlier_and_its_mean():
    ax, (dots,) = strip(values := [*np.linspace(1, 1.2, 5000), 1.9])
    assert len(dots) < 30 and dots[:, 0].max() == 1.9 and "density" in keys_of([ax])
    assert ax.collections[0].get_segments()[0][0, 0] == pytest.approx(np.mean(values))


def test_an_unproven_game_is_its_two_bounds_and_the_legend_says_so():
    ax, marks = strip([(1.1, 1.4)])
    assert [dots[0, 0] for dots in marks] == [1.1, 1.4] and {"unproven: at least", "at most"} <= set(keys_of([ax]))


def test_the_tradeoff_has_few_groups_and_shows_an_unproven_game_hollow_at_its_best_assignment():
    rows = [row for n in range(9) for row in games(f"e{n}", {}, 1, lambda _, n=n: (1.1, 1.6) if n == 8 else 1 + n / 20)]
    ax = plot.tradeoff(pd.DataFrame(rows), Figure().subplots())
    assert legend(ax)[2:] == ["e8", "e7", "e6", "e5", "5 other experiments", "unproven, at its best assignment"]
    (hollow,) = (dots for dots in ax.collections if not len(dots.get_facecolors()))
    assert hollow.get_offsets().tolist() == [pytest.approx([1.6, 0.15])]


@pytest.mark.parametrize(("mode", "ends"), [("single", [(0.5, 0), (0.6, 0.2)]), ("multi", [(0.5, 0.25)])])
def test_a_panel_has_only_the_limits_of_its_own_mode(mode, ends):
    ax = plot.tradeoff(pd.DataFrame(games("e", {}, 1, lambda _: 1.0, [mode])), Figure().subplots())
    drawn = [line.get_ydata()[[0, -1]] for line in ax.lines if line.get_linestyle() != "None"]
    assert np.array(drawn) == pytest.approx(np.array(ends))


def rounded_sweep(ratio):
    rows = games("e", {"x": [1, 2], "y": [1, 2], "z": [3]}, 2, lambda seed, x, **_: 1 + x / 10 + seed / 100)
    summary = pd.DataFrame(rows).assign(idle=[0.175] * 4 + [0.008333] * 2 + [0.06] * 2)
    shared = summary[["experiment", "instance", "family", "mode", "seed", "parameters"]]
    roundings = shared.assign(method=METHODS["single"][0], opening_costs=True, fractional=ratio > 1)
    roundings = roundings.assign(ratio_lower=ratio, ratio_upper=ratio)
    return experiments_of(given_tables({"summary": summary, "roundings": roundings}))[0]


@pytest.mark.parametrize("ratio", [1.0, 1.5])
def test_captions_say_what_is_drawn(ratio):
    sweep, meanings = rounded_sweep(ratio), {"idle": "The share that joins nothing"}
    panels = {ax.get_title(): [text.get_text() for text in ax.texts] for ax in sweep_figure(sweep).axes}
    assert sorted(panels["idle, single mode"]) == ["0.008", "0.060", "0.175", "0.175"]
    assert ("Kleinberg–Tardos ratio, single mode" in panels) == (ratio > 1)
    for caption in (sweep_caption(sweep, meanings), answer(sweep, meanings, briefly=False).table.about):
        assert "idle: The share that joins nothing. The family is random" in caption and "All have z = 3." in caption
        assert ("ratio" in caption) == ("Kleinberg–Tardos" in caption) == (ratio > 1)
    caption = approximation([sweep], Figure())
    assert ("At the top" in caption) == ("Below" in caption) == ("set_cover" not in caption) == (ratio > 1)


@pytest.mark.parametrize("mode", ["single", "multi"])
def test_the_captions_formula_is_the_drawn_limit(mode):
    caption = limits_caption([mode])
    formula = re.search(r"(min\(.*\)) in", caption)[1].replace("−", "-").replace(")(", ")*(")
    values = np.linspace(1, 2, 41)
    assert [eval(formula, {"PoS": one}) for one in values] == pytest.approx(subsidy_limits([mode] * 41, values))
    assert ("Anshelevich and Zhu" in caption) == (mode == "single")


def test_the_lines_of_five_parameters_are_told_apart():
    summary = pd.DataFrame(games("e", FIVE, 1, lambda _, **point: 1 + sum(point.values()) / 30))
    ax = plot.sweep(summary, "pos", "peering", ax=Figure().subplots())
    assert legend(ax) == [line.get_label() for line in ax.lines] and len(set(legend(ax))) == 16
    assert len({(line.get_color(), line.get_marker()) for line in ax.lines}) == 16
    for line in ax.lines:
        others = sum(float(part.split()[1]) for part in line.get_label().split(", "))
        assert line.get_ydata() == pytest.approx(1 + (others + line.get_xdata()) / 30)
    for arguments, message in ((("pos", "port"), "e varies agents"), (("poss",), "choose from pos")):
        with pytest.raises(ixpgame.InputError, match=message):
            plot.sweep(summary, *arguments)


@pytest.mark.slow
@pytest.mark.parametrize(
    "grid",
    [FIVE, {"path": [f"data/a rather long folder/game {n}.json" for n in range(40)]}, {"x": range(30), "y": "abc"}],
)
def test_a_sweep_is_readable(grid):
    draw = np.random.default_rng(0)
    (experiment,) = experiments(games("e", grid, 2, lambda *_, **__: 1 + draw.random(), ["single", "multi"]))
    with paper_style():
        assert text_faults(sweep_figure(experiment), PAGE) == []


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
    page, overview = (tmp_path / "report.html").read_text(), json.loads((tmp_path / "overview.json").read_text())
    assert re.findall('<img alt="(.*?)"', page)[:6] == ["pos", "approximation", "tradeoff", "mine", "mine", "hard"]
    opening = [html.unescape(re.sub("</?code>", "`", item)) for item in re.findall("<li>(.*?) <a", page)]
    assert opening == overview["headlines"] and not re.search(r"\[|\bnan\b|\binf\b|∞", " ".join(opening))
    assert not {"budgets", "policy", "dynamics", "savings"} & set(re.findall('<img alt="(.*?)"', page))
    caption = (tmp_path / "figures/worst/hard.txt").read_text()
    assert "unproven" in caption and "sheet of the game's costs" in caption and "elements=" not in caption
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
