"""Every game's subsidy against its price of stability."""

from collections.abc import Sequence

import numpy as np
import polars as pl
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from ixpgame.charts.style import COLUMN, look
from ixpgame.study.figures.marks import Look, distinct, draw_scatter, legend_below
from ixpgame.study.findings.curve import subsidy_limits
from ixpgame.study.findings.experiments import Experiment, collected, modes_of
from ixpgame.study.findings.quantities import BEST_DELTA, BEST_POS, UNPROVEN
from ixpgame.support.registry import figure

MOST_GROUPS = 5
_WHOLE = (1.0, 0.6)
"""How far the axes reach beyond PoS 1 and Δ 0."""
_CELLS = 400
_LIMITS = {"single": "min((3 − PoS)/4, (2/3)(2 − PoS))", "multi": "min(1/2, 9/4 − PoS)"}


@figure
def tradeoff(experiments: list[Experiment], figure: Figure) -> str:
    """The least subsidy Δ that stabilises an optimum, as a share of its cost, against the price of stability. A mark is
    a game."""
    modes, detail = modes_of(experiments), _detail(experiments)
    figure.set_size_inches(COLUMN, 0.3 + (1.55 if detail else 1.9) * len(modes))
    panels = figure.subplots(len(modes), 2 if detail else 1, squeeze=False, sharex="col", sharey="col")
    for row, mode in zip(panels, modes, strict=True):
        draw_tradeoff(experiments, mode, row[0])
        row[0].set(title=f"{mode} mode", xlabel="")
        if detail:
            row[0].add_patch(Rectangle((1, 0), *detail, fill=False, edgecolor="0.4", linewidth=0.5, zorder=4))
            draw_tradeoff(experiments, mode, row[1], detail)
            row[1].set(title="detail", xlabel="", ylabel="")
            for ax in row:
                ax.locator_params(nbins=4)
    for ax in panels[-1]:
        ax.set_xlabel("PoS" if detail else "price of stability (PoS)")
    legend_below(figure)
    caption = limits_caption(modes)
    if detail:
        caption += " The detail enlarges the box."
    if len(experiments) > MOST_GROUPS:
        caption += f" The {MOST_GROUPS - 1} experiments with the largest subsidies are named."
    return caption


def limits_caption(modes: Sequence[str]) -> str:
    """The formulas and the sources of the lines that `draw_limit` draws."""
    limits = " and ".join(f"{_LIMITS[mode]} in {mode} mode" for mode in modes)
    caption = f"The solid line is the limit proven in the manual of ixpgame, which is not peer reviewed: {limits}."
    if "single" in modes:
        caption += " The dashed line is Anshelevich and Zhu's bound for single mode, 1 − (2/5) PoS."
    return caption


def _detail(experiments: Sequence[Experiment]) -> tuple[float, float] | None:
    """The corner that holds about nineteen in twenty of the games that need a subsidy, if it is small."""
    games = experiments[0].tables("summary").filter(BEST_DELTA > 0)
    reach = []
    for value in (BEST_POS - 1, BEST_DELTA):
        counts = collected(games.group_by(value.round_sig_figs(2).alias("value")).len()).sort("value")
        if counts.is_empty():
            return None
        reach.append(1.25 * np.quantile(counts["value"], 0.95, weights=counts["len"], method="inverted_cdf"))
    return (min(max(reach[0], 0.01), _WHOLE[0]), max(reach[1], 1e-4)) if reach[1] < _WHOLE[1] / 4 else None


def _groups(experiments: Sequence[Experiment]) -> list[tuple[str, list[Experiment], Look]]:
    """Few groups, with looks that can be told apart. The experiments with the smallest subsidies share a grey one."""
    named = list(experiments)
    if len(named) > MOST_GROUPS:
        largest = dict(collected(named[0].tables("summary").group_by("experiment").agg(BEST_DELTA.max())).rows())
        named = sorted(named, key=lambda one: -(largest[one.name] or 0))[: MOST_GROUPS - 1]
    labels = distinct([one.name for one in named], 20)
    groups: list[tuple[str, list[Experiment], Look]] = [
        (label, [one], look(place)) for place, (label, one) in enumerate(zip(labels, named, strict=True))
    ]
    if rest := [one for one in experiments if one not in named]:
        groups.append((f"{len(rest)} other experiments", rest, {"color": "0.6", "marker": "o"}))
    return groups


def draw_tradeoff(experiments: Sequence[Experiment], mode: str, ax: Axes, reach: tuple[float, float] = _WHOLE) -> None:
    draw_limit(mode, ax)
    for label, members, style in _groups(experiments):
        draw_subsidies(ax, pl.concat([one.games(mode) for one in members]), label, style, reach)
    ax.set(xlabel="price of stability (PoS)", ylabel="least Δ / optimum")
    ax.set(xlim=(1 - 0.04 * reach[0], 1 + 1.04 * reach[0]), ylim=(-0.04 * reach[1], 1.04 * reach[1]))


def draw_subsidies(ax: Axes, games: pl.LazyFrame, label: str, style: Look, reach: tuple[float, float] = _WHOLE) -> None:
    """`games` are rows of the summary."""
    marks = games.select(x=BEST_POS, y=BEST_DELTA, unproven=UNPROVEN)
    if reach != _WHOLE:
        marks = marks.filter(pl.col("x") <= 1 + 1.1 * reach[0], pl.col("y") <= 1.1 * reach[1])
    draw_scatter(ax, marks, (reach[0] / _CELLS, reach[1] / _CELLS), label, style)


def draw_limit(mode: str, ax: Axes) -> None:
    pos = np.linspace(1, 2, 201)
    ax.plot(pos, subsidy_limits([mode] * len(pos), pos), color="0.1", linewidth=1, label="proven limit")
    if mode == "single":
        ax.plot(pos, 1 - 2 / 5 * pos, "--", color="0.45", linewidth=1, label="Anshelevich–Zhu bound")
