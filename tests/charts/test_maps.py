from dataclasses import replace

import numpy as np
import pytest
from matplotlib.collections import LineCollection
from matplotlib.patches import FancyArrowPatch, PathPatch

from ixpgame import Game, read_game, solve
from ixpgame.charts.maps import map_figure
from ixpgame.charts.style import save_figure
from ixpgame.support.geometry import Positions
from samples import ROOT

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")
PARTS = ["best_stable", "subsidy", "peering"]


@pytest.fixture(scope="module")
def game():
    return read_game(ROOT / "data" / "example")


@pytest.fixture(scope="module")
def result(game):
    return solve(game, only=PARTS)


def texts(artist):
    return {text.get_text() for text in artist.texts}


def drawn(axes, kind):
    return [child for child in axes.get_children() if isinstance(child, kind)]


def placed(game, agents, facilities, geographic=True):
    return replace(game, positions=Positions(np.array(agents, float), np.array(facilities, float), geographic))


def test_both_states_and_the_payments_are_drawn(game, result):
    first, second = map_figure(game, result).axes
    assert (first.get_title("left"), second.get_title("left")) == ("Optimum: cost 244", "Best stable state: cost 267")
    assert {"Amsterdam (3)", "Milan (3)", "Cobalt Media +1", "Frankfurt"} <= texts(first)
    assert {"Amsterdam", "Milan (3)", "Cobalt Media", "no payments, 9.4% dearer"} <= texts(second)
    assert [len(drawn(axes, LineCollection)[0].get_segments()) for axes in (first, second)] == [6, 3]
    assert [len(drawn(axes, FancyArrowPatch)) for axes in (first, second)] == [1, 0]
    assert len(drawn(first, PathPatch)) == 1


def test_unproven_costs_come_with_their_bounds(game, result):
    cut_short = result | {part: result[part] | {"proven": False, "lower_bound": 200} for part in ("optimum", PARTS[0])}
    titles = [axes.get_title("left") for axes in map_figure(game, cut_short).axes]
    assert titles == ["Best found: cost 244 (bound 200)", "Best stable found: cost 267 (bound 200)"]


def test_unknown_positions_are_counted(game, result):
    figure = map_figure(placed(game, np.full((6, 2), np.nan), [(0, 0), (np.nan, np.nan), (900, 700)], False), result)
    assert "Without a position: 6 of the agents, 1 of the exchanges." in figure.texts[0].get_text()
    assert {"Amsterdam (3)", "Milan (3)"} <= texts(figure.axes[0])
    assert not drawn(figure.axes[0], PathPatch)
    for nowhere in (replace(game, positions=None), placed(game, np.full((6, 2), np.nan), np.full((3, 2), np.nan))):
        assert {"opening", "members", "Milan"} <= texts(map_figure(nowhere, result).axes[0])


@pytest.mark.parametrize(("east", "west"), [((174, -37), (-172, -14)), ((8, 50), (8, 50))])
def test_the_frame_fits_across_the_date_line_and_around_one_point(east, west, game, result):
    axes = map_figure(placed(game, [east, west] * 3, [east, west, east]), result).axes[0]
    low, high = axes.get_xlim()
    assert low < east[0] <= west[0] % 360 < high < low + 40


def test_a_remote_agent_is_drawn_at_the_edge():
    names = [f"a{i}" for i in range(11)]
    game = Game.from_costs({"f": 0}, {(name, "f"): 1 for name in names}, {("a0", "a1"): 5})
    game = placed(game, [*((i, 45 + i % 4) for i in range(10)), (-74, 41)], [(5, 50)])
    figure = map_figure(game, solve(game, only=PARTS))
    assert figure.axes[0].get_xlim()[0] > -5
    assert "Beyond the edge: a10." in figure.texts[0].get_text()


def test_names_are_never_markup(tmp_path):
    one, other, site = r"$\frac{$", "<b>\x1b", "_$x^2$"
    game = Game.from_costs({site: 0}, {(one, site): 1, (other, site): 1}, {(one, other): 5}, name=r"$\oops$")
    game = placed(game, [(0, 0), (9, 9)], [(5, 2)], False)
    figure = map_figure(game, solve(game, only=PARTS))
    save_figure(figure, tmp_path / "map.svg", tmp_path / "map.pdf")
    assert {one, "<b>□", f"{site} (2)"} <= texts(figure.axes[0])
    assert not any(text.get_parse_math() for text in [*figure.texts, *figure.axes[0].texts])
