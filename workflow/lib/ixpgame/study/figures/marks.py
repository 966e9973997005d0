"""The marks that the study's figures share. What is not proven is drawn by its bounds or hollow, never as a dot.

Each mark gives the legend its own key, so a legend shows what is drawn and nothing else.
"""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import polars as pl
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure, SubFigure
from matplotlib.ticker import FuncFormatter, NullLocator

from ixpgame.charts.style import COLUMN, SMALL, look, short
from ixpgame.study.findings.experiments import Experiment, collected
from ixpgame.study.findings.quantities import Quantity
from ixpgame.study.findings.wording import NOTHING_SHOWN

Look = Mapping[str, Any]
MODE_LOOKS = {"single": look(0) | {"markersize": 4.5}, "multi": look(1)}
"""Where the modes agree, the first shows behind the second."""
MOST_DOTS = 300
"""A strip of more games is their density, with dots for the outermost."""
_OUTERMOST, _BINS, _CROWD = 10, 60, 5000
_SHARED = "0.3"
"""The colour of a key that explains a mark of all series."""
_GOLDEN = (5**0.5 - 1) / 2


class Strip(NamedTuple):
    """The games of one experiment and mode, on the line `row` of a figure."""

    row: str
    series: str
    experiment: Experiment
    quantity: Quantity
    mode: str


def key(ax: Axes, label: str, **style: Any) -> None:
    style = {"color": _SHARED, "linestyle": ""} | style
    ax.plot([], [], label=label, **style)


def distinct(names: Sequence[str], length: int) -> list[str]:
    """The names, shortened no further than keeps them apart. Matplotlib would hide one that begins with `_`."""
    longest = max(map(len, names), default=0)
    while len({short(name, length) for name in names}) < len(set(names)) and length < longest:
        length += 1
    return [f" {text}" if (text := short(name, length)).startswith("_") else text for name in names]


def with_games(strips: Sequence[Strip]) -> list[Strip]:
    found = (strip.experiment.overall(strip.quantity, strip.mode) for strip in strips)
    return [strip for strip, one in zip(strips, found, strict=True) if one is not None and (one.games or one.infinite)]


def strips_height(strips: Sequence[Strip]) -> float:
    """In inches."""
    return 0.1 + len({strip.row for strip in strips}) * (0.06 + 0.1 * len({strip.series for strip in strips}))


def draw_strips(ax: Axes, strips: Sequence[Strip], styles: Mapping[str, Look], rows: Sequence[str] = ()) -> None:
    """Each strip's games, with a tick at their mean. Set the x-axis's scale first, as densities are taken along it."""
    rows = rows or list(dict.fromkeys(strip.row for strip in strips))
    series = [name for name in styles if any(strip.series == name for strip in strips)]
    for name, label in zip(series, distinct(series, 36), strict=True):
        key(ax, label, color=styles[name]["color"], marker=styles[name]["marker"])
    for strip in strips:
        height = 0.84 / len(series)
        middle = rows.index(strip.row) + height * (series.index(strip.series) + 0.5) - 0.42
        _draw_strip(ax, strip, middle, height, styles[strip.series])
    name_rows(ax, rows)
    if ax.get_xscale() == "linear":
        ax.locator_params(axis="x", nbins=5)


def name_rows(ax: Axes, rows: Sequence[str]) -> None:
    for place in range(0, len(rows), 2):
        ax.axhspan(place - 0.5, place + 0.5, color="0.95", linewidth=0, zorder=0)
    ax.set_yticks(range(len(rows)), distinct(rows, 16))
    ax.set_ylim(len(rows) - 0.5, -0.5)
    ax.tick_params(axis="y", length=0)


def _draw_strip(ax: Axes, strip: Strip, middle: float, height: float, style: Look) -> None:
    found, colour = strip.experiment.overall(strip.quantity, strip.mode), style["color"]
    games, is_open = strip.experiment.values(strip.quantity, strip.mode), pl.col("lower") != pl.col("upper")
    games = games.filter(pl.col("lower").is_finite())
    marks = [("", games.filter(~is_open), "lower", {"marker": style["marker"], "mew": 0, "alpha": 0.6})]
    if found.unproven:
        hollow, bounded = {"mfc": "none", "mew": 0.5}, games.filter(is_open, pl.col("upper").is_finite())
        marks.append(("unproven: at least", games.filter(is_open), "lower", hollow | {"marker": ">"}))
        marks.append(("at most", bounded, "upper", hollow | {"marker": "<"}))
    for label, rows, end, mark in marks:
        binned = rows.group_by(bin=pl.col(end).round_sig_figs(4)).agg(pl.col(end).max(), pl.len())
        values, counts = collected(binned).sort(end).select(end, "len").to_numpy().T
        if counts.sum() > MOST_DOTS:
            if not label:
                _draw_density(ax, values, counts, middle, height, colour)
            every = -(-len(values) // _BINS) if label else len(values)
            dots = np.unique([*values[:_OUTERMOST], *values[::every], *values[-_OUTERMOST:]])
        else:
            dots = np.repeat(values, counts.astype(np.int64))
        offsets = (np.arange(len(dots)) * _GOLDEN + 0.5) % 1 - 0.5  # evenly spread, and the same on every run
        size = 2.2 if found.games > 12 and not label else 3.2
        ax.plot(dots, middle + 0.7 * height * offsets, linestyle="", color=colour, markersize=size, **mark)
        if label and len(dots):
            key(ax, label, **mark)
    if found.games > 1:
        means = [mean for mean in {found.mean_lower, found.mean_upper} if np.isfinite(mean)]
        darker = tuple(0.5 * part for part in to_rgb(colour))
        ax.vlines(sorted(means), middle - height / 2, middle + height / 2, color=darker, linewidth=1.2, zorder=4)
        key(ax, "mean", marker="|", markersize=7, mew=1.2)
    if found.infinite:
        place: Look = {"ha": "right", "va": "center", "transform": ax.get_yaxis_transform()}
        ax.text(1, middle, f"{found.infinite:,} at ∞", fontsize=SMALL, color=colour, **place)


def _draw_density(ax: Axes, values: Any, counts: Any, middle: float, height: float, colour: Any) -> None:
    """Its thickness is the square root of the density, so that a few games still show beside a million."""
    scale = ax.xaxis.get_transform()
    if len(values) > 1:
        games, edges = np.histogram(scale.transform(values), min(_BINS, -(-len(values) // 3)), weights=counts)
        half = height / 2 * np.sqrt(games / games.max())
        style = {"color": colour, "alpha": 0.45, "linewidth": 0, "fill": True}
        ax.stairs(middle + half, scale.inverted().transform(edges), baseline=middle - half, **style)
        ax.patches[-1].sticky_edges.y.clear()
        key(ax, "density", marker="s", markersize=5, mew=0, alpha=0.45)


def draw_bounds(ax: Axes, points: Any, label: str, style: Look) -> None:
    """A line through rows of x and the two bounds on a mean. It follows the lower, and a hollow mark is the upper."""
    x, lower, upper = points.T
    ax.plot(x, lower, label=label, markeredgewidth=0, **style)
    if (is_open := (lower < upper) & np.isfinite(upper)).any():
        hollow: Look = {"marker": "v", "mfc": "none", "mew": 0.5, "linestyle": ""}
        ax.plot(x[is_open], upper[is_open], color=style["color"], **hollow)
        key(ax, "unproven: at most", **hollow)


def draw_scatter(ax: Axes, games: pl.LazyFrame, cell: tuple[float, float], label: str, style: Look) -> None:
    """A mark for each game, hollow if it is `unproven`, at its `x` and `y`.

    Of the games that fall in one cell only the highest is drawn, which loses no outlier. A crowd of games gets larger
    cells, and marks that are darker the more games they stand for.
    """
    cells = collected(_highest(games.with_columns(count=pl.lit(1, pl.Int64)), cell))
    if cells.is_empty():
        return
    if crowded := cells["count"].sum() > _CROWD:
        cells = collected(_highest(cells.lazy(), (4 * cell[0], 4 * cell[1])))
        key(ax, "darker: more games", marker="o")
    key(ax, label, color=style["color"], marker=style["marker"])
    for (unproven,), part in sorted(cells.partition_by("unproven", as_dict=True).items()):
        look: dict[str, Any] = {"facecolors": style["color"], "edgecolors": "none", "alpha": 0.8}
        if unproven:
            look |= {"facecolors": "none", "edgecolors": style["color"], "linewidths": 0.5}
            key(ax, "unproven, at its best assignment", marker="o", mfc="none", mew=0.5)
        elif crowded:
            colour, counts = np.array(to_rgb(style["color"])), part["count"].to_numpy()
            shade = np.log(counts)[:, None] / np.log(max(counts.max(), 2))
            look |= {"facecolors": (1 - shade) * (0.6 + 0.4 * colour) + shade * 0.45 * colour, "alpha": 1}
        order = 2 + 1 / (1 + len(part))  # no group hides a rarer one
        look |= {"marker": style["marker"], "zorder": order, "rasterized": len(part) > 2000}
        ax.scatter(part["x"], part["y"], 4 if crowded else 10, **look)


def _highest(games: pl.LazyFrame, cell: tuple[float, float]) -> pl.LazyFrame:
    """The highest game of each cell, and of those the furthest, with the sum of the cell's `count`."""
    across, up = ((pl.col(name) / side).round().alias(f"cell {name}") for name, side in zip("xy", cell, strict=True))
    height = pl.col("y") + 1e-6 * cell[1] / cell[0] * pl.col("x")
    cells = games.group_by(across, up, "unproven").agg(pl.col("x", "y").max_by(height), pl.col("count").sum())
    return cells.drop_nulls().sort("count", "x", "y")


def mode_panels(figure: Figure, modes: Sequence[str], height: float) -> list[tuple[Axes, str]]:
    """A titled panel for each mode, one above the other. The height is in inches."""
    figure.set_size_inches(COLUMN, 0.3 + (height + 0.3) * len(modes))
    panels = figure.subplots(len(modes), squeeze=False, sharex=True, sharey=True)[:, 0]
    for ax, mode in zip(panels, modes, strict=True):
        ax.set_title(f"{mode} mode")
    return list(zip(panels, modes, strict=True))


def keys_of(panels: Sequence[Axes]) -> dict[str, Artist]:
    """The series, then the marks that they share."""
    keys = {label: handle for axes in panels for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)}
    shared = {label: handle for label, handle in keys.items() if getattr(handle, "get_color", str)() == _SHARED}
    return {label: handle for label, handle in keys.items() if label not in shared} | shared


def legend_below(figure: Figure | SubFigure) -> float:
    """One legend for all panels, in as many columns as fit. The whole figure grows by its height, which is returned."""
    if not (keys := keys_of(figure.axes)):
        return 0
    whole, lengths = figure.get_figure(root=True), [len(label) for label in keys]
    assert whole is not None

    def letters(columns: int) -> int:
        return sum(max(column, default=0) + 8 for column in np.array_split(lengths, columns))

    columns = max(count for count in range(1, 7) if count == 1 or letters(count) <= 19 * whole.get_figwidth())
    figure.legend(list(keys.values()), list(keys), loc="outside lower center", ncols=columns, handlelength=2.4)
    height: float = 0.135 * -(-len(keys) // columns)
    whole.set_figheight(whole.get_figheight() + height)
    return height


def in_percent(axis: Any) -> None:
    axis.set_major_formatter(FuncFormatter(lambda share, _: f"{100 * share:,g}%"))


def ratio_scale(ax: Axes) -> None:
    """An x-axis for costs over the optimum, which is linear near 1 and logarithmic beyond. See `ratio_ticks`."""
    ax.set_xscale("function", functions=(lambda x: np.arcsinh((x - 1) / 0.05), lambda x: 1 + 0.05 * np.sinh(x)))


def ratio_ticks(ax: Axes, most: int) -> None:
    end = max(1.25, 1 + 1.5 * (ax.dataLim.x1 - 1))
    ticks = [tick for tick in (1, 1.1, 2, 10, 100, 1e4, 1e6, 1e9) if tick <= end]
    if len(ticks) < most and end > 1.5:
        ticks = [*ticks, 1.3] if end < 100 else ticks
    ax.set_xticks(ticks[:: -(-len(ticks) // most)], minor=False)
    ax.xaxis.set(major_formatter="{x:g}", minor_locator=NullLocator())
    ax.set_xlim(0.985, end)


def say(ax: Axes, text: str) -> None:
    """In place of a drawing for which the study has no data."""
    ax.set_axis_off()
    ax.text(0.5, 0.5, text, ha="center", va="center", fontsize=SMALL + 1, transform=ax.transAxes)


def blank(figure: Figure, text: str) -> str:
    """Say why a figure is empty, and give the end of its caption."""
    figure.set_size_inches(COLUMN, 0.6)
    say(figure.subplots(), text)
    return f"{text} {NOTHING_SHOWN}"
