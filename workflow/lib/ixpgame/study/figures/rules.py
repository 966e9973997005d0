"""The price of stability under each rule of stability."""

from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ixpgame.charts.style import COLUMN, PAGE, looks
from ixpgame.study.figures.marks import Strip, blank, draw_strips, legend_below, say, strips_height, with_games
from ixpgame.study.findings.experiments import Experiment, modes_of
from ixpgame.study.findings.rules import compared
from ixpgame.support.registry import figure

_NO_RULES = "The config lists no rules to compare."
_LABEL = "price of stability (PoS)"


@figure
def rules(experiments: list[Experiment], figure: Figure) -> str:
    """The price of stability (PoS) of the same games under each rule of stability. A mark is a game, and one that has
    no stable state is left out."""
    panels = {mode: strips for mode in modes_of(experiments) if (strips := _strips(experiments, mode))}
    if not panels:
        return blank(figure, _NO_RULES)
    every = [strip for strips in panels.values() for strip in strips]
    rows, styles = (
        list(dict.fromkeys(strip.row for strip in every)),
        looks(strip.series for strip in every),
    )
    figure.set_size_inches(COLUMN if len(panels) == 1 else PAGE, 0.65 + max(strips_height(every), 0.9))
    axes = figure.subplots(1, len(panels), squeeze=False, sharex=True, sharey=True)[0]
    for ax, (mode, strips) in zip(axes, panels.items(), strict=True):
        draw_strips(ax, strips, styles, rows)
        ax.set(title=f"{mode} mode", xlabel=_LABEL)
    legend_below(figure)
    return "The rule named paper is that of Anshelevich and Zhu."


def draw_rules(experiments: Sequence[Experiment], mode: str, ax: Axes) -> None:
    if strips := _strips(experiments, mode):
        draw_strips(ax, strips, looks(strip.series for strip in strips))
        ax.set_xlabel(_LABEL)
    else:
        say(ax, _NO_RULES)


def _strips(experiments: Sequence[Experiment], mode: str) -> list[Strip]:
    return with_games(
        [Strip(one.name, name, one, pos, mode) for one in experiments for name, pos in compared(one, mode).items()]
    )
