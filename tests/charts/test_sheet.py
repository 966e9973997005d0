import numpy as np
import pytest
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

import ixpgame
from ixpgame import plot
from ixpgame.charts.maps import map_figure
from ixpgame.charts.sheet import BLUE, ORANGE

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")
GAME = ixpgame.Game.from_costs(
    {"Milan": 1.5, "Paris": 4},
    {("Alder", "Milan"): 2, ("$x^$", "Milan"): 2.25, ("Cedar", "Milan"): 3, ("Cedar", "Paris"): 1},
    {("Alder", "$x^$"): 50, ("$x^$", "Cedar"): 30},
)


def boxes(axes, colour=None):
    cells = [child for child in axes.collections if isinstance(child, PolyCollection)]
    chosen = [child for child in cells if colour in (None, to_hex(child.get_facecolor()[0]))]
    return sorted(tuple(path.vertices[:4].mean(axis=0).round(6)) for child in chosen for path in child.get_paths())


def test_a_state_shows_every_cost_and_fills_those_that_are_paid():
    axes = plot.state(GAME, {"Alder": ["Milan"], "$x^$": ["Milan"], "Cedar": ["Paris"]}, Figure().subplots())
    axes.figure.draw_without_rendering()
    written = {tuple(np.round(text.get_position(), 6)): text.get_text() for text in axes.texts}
    assert sorted(written[place] for place in boxes(axes, BLUE)) == ["1", "1.5", "2", "2.25", "4"]
    assert [written[place] for place in boxes(axes, ORANGE)] == ["30", "30"]
    assert {"3", "50", *GAME.agents, *GAME.facilities} <= set(written.values())
    assert axes.get_xlabel() == "cost 70.75\nopening 5.5 + connections 5.25 + cut pairs 60"


@pytest.mark.parametrize(("agents", "facilities"), [(3, 2), (20, 4), (200, 40)])
def test_places_do_not_depend_on_the_state(agents, facilities):
    game = ixpgame.generate("random", agents=agents, facilities=facilities)
    joined = {agent: ["f1", "f2"][: place % 3] for place, agent in enumerate(game.agents)}
    one, other = (plot.state(game, state, Figure().subplots()) for state in (joined, {}))
    assert boxes(one) == boxes(other)
    assert len(boxes(one, BLUE)) == 2 + sum(map(len, joined.values()))
    assert len(boxes(other, ORANGE)) == 2 * len(game.pair_cost)


def test_both_panels_share_their_places_and_add_up_to_their_costs():
    game = ixpgame.generate("random", 3, agents=10, facilities=3)
    result = ixpgame.solve(game, only=["best_stable", "subsidy", "peering"])
    assert result.best_stable.cost > result.optimum.cost
    first, second = map_figure(game, result).axes
    assert set(boxes(second)) < set(boxes(first))  # which has the subsidies too
    for axes, state in ((first, result.optimum), (second, result.best_stable)):
        terms = next(text.get_text() for text in axes.texts if " + " in text.get_text()).replace(",", "").split(" + ")
        assert sum(float(term.split()[-1]) for term in terms) == state.cost


def test_a_game_without_pairs_is_drawn():
    game = ixpgame.Game.from_costs({"f": 0}, {("a", "f"): 0}, {})
    figure = map_figure(game, ixpgame.solve(game, only=["best_stable", "subsidy", "peering"]))
    assert [len(boxes(axes)) for axes in figure.axes] == [2, 2]
