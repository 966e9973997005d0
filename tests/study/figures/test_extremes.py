from fractions import Fraction
from itertools import product

import numpy as np
import pandas as pd
import polars as pl
import pytest

from ixpgame.charts.drawing import CUT, USED, fits_on_ring
from ixpgame.charts.style import paper_style, save_figure
from ixpgame.data.files.writer import write_game
from ixpgame.frontier.exact import WholeGame
from ixpgame.frontier.finds import Find
from ixpgame.frontier.goals import GOALS
from ixpgame.frontier.hubs import blocks
from ixpgame.study.figures.extremes import extremes_caption, extremes_figure, frontier_caption, frontier_figure
from ixpgame.study.stages.finds import table_row

CROSSING = WholeGame(
    "single",
    4,
    (0, 0),
    {(0, 0): 0, (1, 1): 0, (2, 0): 0, (2, 1): 401, (3, 0): 401, (3, 1): 0},
    {(0, 3): 301, (1, 2): 301, (2, 3): 99},
)
COVER = WholeGame(
    "multi",
    6,
    (7, 8, 9, 11),
    {(agent, facility): 0 for agent, facility in product(range(6), range(4)) if agent // 2 != facility},
    {(0, 1): 6, (2, 3): 10, (4, 5): 50},
)
BLOCKS = blocks(2, 1000)
FINDS = [
    Find("band_1.6", BLOCKS.figures.subsidy_ratio, None, *BLOCKS),
    Find("tradeoff", Fraction(601, 1402), 0, CROSSING),
    Find("band_1.4", Fraction(199, 500), 0, CROSSING),
    Find("threshold", Fraction(35, 11), 0, COVER),
]


@pytest.fixture
def frontier(tmp_path):
    rows = [table_row(find, GOALS[find.goal], find.game.solve()) for find in FINDS]
    for find, row in zip(FINDS, rows, strict=True):
        write_game(find.game.to_game(find.goal), tmp_path / row["file"])
    return pd.DataFrame(rows)


def study(mode, pos, ratio, proven=True):
    games = pl.DataFrame({"best_stable": pos}).with_columns(
        mode=pl.lit(mode), delta=np.asarray(ratio), optimum=1, held=1
    )
    known = pl.lit(np.asarray(proven)) if np.ndim(proven) else pl.lit(proven)
    return games.lazy().with_columns(pos=pl.when(known).then("best_stable"), delta_ratio="delta")


def marks(axes):
    return [dots.get_offsets().tolist() for dots in axes.collections]


def line(axes, start):
    (found,) = (line for line in axes.lines if line.get_label().startswith(start))
    return found.get_xydata()


def texts(axes):
    return [text.get_text() for text in axes.texts]


def test_each_panel_has_its_own_modes_games_and_limit(frontier):
    summary = pl.concat([study("single", [1.05, 1.25], [0.02, 0.03], [True, False]), study("multi", [1.2], [0.1])])
    single, multi = frontier_figure(summary, frontier).axes
    assert (marks(single), marks(multi)) == ([[[1.05, 0.02]], [[1.25, 0.03]]], [[[1.2, 0.1]]])
    assert not len(single.collections[1].get_facecolors())
    assert line(single, "found by the search").tolist() == [[1.402, 0.398]]
    assert line(multi, "game of the proof").tolist() == [[float(BLOCKS.figures.pos), 4000 / 8004]]
    assert line(single, "Anshelevich–Zhu bound")[-1] == pytest.approx([2, 1 / 5])
    assert multi.get_legend_handles_labels()[1] == ["proven limit", "study's game", "game of the proof"]
    assert [line(axes, "proven limit")[-1, 1] for axes in (single, multi)] == [0, 0.25]


def test_a_table_of_the_first_format_is_drawn(frontier):
    single, _ = frontier_figure(study("single", [1.0], [0.0]), frontier.drop(columns="origin")).axes
    assert line(single, "found by the search").tolist() == [[1.402, 0.398]]


def test_the_captions_quote_the_table(frontier):
    assert "is 0.4287, and no game goes below 3/7" in frontier_caption(frontier)
    assert "For 1 more goal the best game comes from the proof" in extremes_caption(frontier, "multi")
    assert "proof" not in extremes_caption(frontier, "single")


def test_a_huge_study_is_thinned_but_keeps_its_outlier(frontier):
    crowd = np.random.default_rng(0).random((2, 10**5)) / 20
    summary = study("single", [*1 + crowd[0], 1.7], [*crowd[1], 0.15])
    (points,) = marks(frontier_figure(summary, frontier).axes[0])
    assert len(points) < 1000
    assert [1.7, 0.15] in points


def test_empty_tables_leave_only_the_bounds(frontier, tmp_path):
    figure = frontier_figure(study("single", [1.0], [0.0]).head(0), frontier[:0])
    assert [(len(axes.lines), len(axes.collections)) for axes in figure.axes] == [(2, 0), (1, 0)]
    assert extremes_figure(frontier[:0], tmp_path, "multi").get_suptitle() == "No extreme games in multi mode"


def test_a_small_game_is_drawn_once_with_its_costs_and_optimum(frontier, tmp_path):
    (axes,) = extremes_figure(frontier, tmp_path, "single").axes
    assert "0.4287" in axes.get_title()
    assert "0.3980" in axes.get_title()
    assert sorted(text for text in texts(axes) if text.isdigit()) == [*"0000", "301", "301", "401", "401", "99"]
    used = [text.get_text() for text in axes.texts if text.get_color() == USED["color"]]
    assert sorted(used) == ["0", "0", "401", "401"]
    assert sum(drawn.get_color() == CUT["color"] and drawn.is_dashed() for drawn in axes.lines) == 1


def test_a_larger_game_is_drawn_on_a_grid(frontier, tmp_path):
    assert not fits_on_ring(COVER.to_game())
    with paper_style():
        figure = extremes_figure(frontier, tmp_path, "multi")
        save_figure(figure, tmp_path / "extremes.png")
    (axes,) = figure.axes
    assert texts(axes).count("0") == len(COVER.connections)
    assert {"f4\n11", "6", "10"} <= set(texts(axes))
    assert [text.get_position() for text in axes.texts if text.get_color() == "w"] == [(4, -n) for n in range(1, 7)]
