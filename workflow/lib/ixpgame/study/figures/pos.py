"""The price of stability of each experiment's games."""

from matplotlib.figure import Figure

from ixpgame.charts.style import BOUND, COLUMN
from ixpgame.study.figures.marks import MODE_LOOKS, Strip, draw_strips, legend_below, strips_height
from ixpgame.study.findings.experiments import Experiment
from ixpgame.study.findings.quantities import POS
from ixpgame.study.findings.questions import each
from ixpgame.support.registry import figure

STYLES = {f"{mode} mode": style for mode, style in MODE_LOOKS.items()}


@figure
def pos(experiments: list[Experiment], figure: Figure) -> None:
    """The price of stability (PoS) of each experiment's games, over all its grid points and seeds. A mark is a game.
    No game exceeds the bound of 2, which is due to Anshelevich and Zhu."""
    strips = [Strip(one.name, f"{mode} mode", one, POS, mode) for one, mode in each(experiments)]
    figure.set_size_inches(COLUMN, 0.45 + max(strips_height(strips), 0.9))
    draw_strips(ax := figure.subplots(), strips, STYLES)
    ax.axvline(2, label="bound of 2", **BOUND)
    ax.set(xlabel="price of stability (PoS)", xlim=(0.97, 2.03), xticks=[1, 1.25, 1.5, 1.75, 2])
    ax.xaxis.set_major_formatter("{x:g}")
    legend_below(figure)
