"""A quantity against an experiment's parameters: curves for one, a heat map for two, and blocks of those for more."""

import json
import textwrap
from collections.abc import Mapping, Sequence
from decimal import ROUND_FLOOR
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import polars as pl
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator, NullLocator
from matplotlib.transforms import ScaledTranslation

from ixpgame.charts.style import COLUMN, PAGE, SMALL, look, short
from ixpgame.study.figures import marks
from ixpgame.study.figures.marks import MODE_LOOKS, Look, distinct, key, legend_below
from ixpgame.study.findings.experiments import Experiment, modes_of
from ixpgame.study.findings.grid import Grid
from ixpgame.study.findings.quantities import BEST_POS, DELTA, POS, Quantity, measure, rounding
from ixpgame.study.findings.sweeps import axis_of, contents, covered, defined, is_optimal
from ixpgame.study.findings.wording import decimals, fixed, listed
from ixpgame.support.registry import figure

MOST_LINES, MOST_EXPERIMENTS = 16, 4
MOST_ROWS, MOST_COLUMNS = 12, 32
"""Of a heat map in blocks. Parameters that would make it larger are averaged over."""
MOST_APART = 4
"""Where the points form no grid, so many parameters get curves of their own."""
_GAP = 0.25
"""Between two blocks of a heat map, in cells."""
_BLOCK = 1.6
"""The height of an experiment's panels among those of others, in inches."""
_OPTIMAL = "roundings that are optimal"
_UNVARIED = {"growth": "agents", "threshold": "peering", "prices": "a price of games from data"}


class _Series(NamedTuple):
    label: str
    style: Look
    quantity: Quantity
    mode: str


def sweep_figure(experiment: Experiment) -> Figure:
    """The PoS, Δ, the approximation ratios and the user's measures, against all that varies."""
    grid = experiment.grid
    return _heat_maps(experiment) if len(grid.parameters) > 1 and grid.is_full else _curves(experiment)


def _goes_unsaid(experiment: Experiment, method: str, mode: str) -> bool:
    """Whether it is one of our roundings, and finds the optimum in every game."""
    return method not in experiment.algorithms(mode) and is_optimal(experiment, method, mode)


def sweep_caption(experiment: Experiment, meanings: Mapping[str, str]) -> str:
    """What `sweep_figure` draws, and of which games. `meanings` are the measures' docstrings."""
    grid, shown = experiment.grid, experiment.grid.parameters
    drawn = [(name, mode) for mode in experiment.modes for name in experiment.methods(mode)]
    if len(shown) > 1 and grid.is_full:
        across, down = _blocks(grid, shown)
        shown, how = [*across, *down], "A cell is the mean of its games."
        if unsaid := [one for one in drawn if _goes_unsaid(experiment, *one)]:
            drawn = [one for one in drawn if one not in unsaid]
            some = any(name not in experiment.algorithms(mode) for name, mode in drawn)
            how += f" Every rounding {'without a panel ' if some else ''}finds the optimum in every game."
        if any(experiment.overall(one, mode).unproven for one in (POS, DELTA) for mode in experiment.modes):
            how += " A cell with a dot or the sign ≥ has unproven games, and shows the lower bound."
    else:
        shown, how = shown[:MOST_APART], "A mark is the mean of its games."
        if len(shown) > 1:
            how = "The points form no grid, so a mark is the mean of all games with that one value."
    if hidden := [name for name in grid.parameters if name not in shown]:
        how += f" The means are over all values of {listed(hidden)}."
    what = (
        f"The experiment {experiment.name}, against {listed(shown)}: {contents(experiment, [one[0] for one in drawn])}."
    )
    return " ".join([what, *defined(experiment, meanings), covered(experiment), how])


def _curves(experiment: Experiment) -> Figure:
    def by_mode(quantity: Quantity) -> tuple[str, list[_Series]]:
        return quantity.label, [_Series(f"{mode} mode", MODE_LOOKS[mode], quantity, mode) for mode in experiment.modes]

    panels, styles = [by_mode(POS), by_mode(DELTA)], {_OPTIMAL: {"color": "0.55", "marker": "o", "linestyle": "-"}}
    for mode in experiment.modes:
        ours = [name for name in experiment.methods(mode) if name not in experiment.algorithms(mode)]
        ratios = {_OPTIMAL if is_optimal(experiment, name, mode) else rounding(name).label: name for name in ours}
        series = [
            _Series(label, styles.setdefault(label, look(1 + len(styles))), rounding(name), mode)
            for label, name in ratios.items()
        ]
        if series:
            panels.append((f"ratios, {mode} mode", series))
    for name in dict.fromkeys(name for mode in experiment.modes for name in experiment.algorithms(mode)):
        panels.append((f"{name} ratio", by_mode(rounding(name))[1]))
    panels += [by_mode(measure(name)) for name in experiment.measures]
    parameters = experiment.grid.parameters[:MOST_APART]
    columns = max(len(parameters), 2)
    rows = -(-len(panels) * len(parameters) // columns)
    height = 1.35 if all(map(experiment.grid.is_numeric, parameters)) else 1.8
    figure = Figure(figsize=(COLUMN if columns == 2 else PAGE, 0.1 + height * rows), layout="constrained")
    for place, ((title, series), parameter) in enumerate(product(panels, parameters), 1):
        ax = figure.add_subplot(rows, columns, place)
        for order, one in enumerate(series):
            cells = experiment.cells(one.quantity, one.mode, [parameter])
            _draw_curve(ax, experiment.grid, parameter, cells, one.label, one.style, (order + 0.5) / len(series))
        _label_axes(ax, experiment.grid, parameter, series[0].quantity, letters=20)
        ax.set_ylabel("")
        ax.set_title(short(title, 24), fontsize=SMALL + 1)
        _note_apart(ax, experiment, [(one.quantity, one.mode) for one in series])
        if not np.isfinite(ax.dataLim.y0):
            marks.say(ax, "no finite value")
    legend_below(figure)
    return figure


def _note_apart(ax: Axes, experiment: Experiment, drawn: Sequence[tuple[Quantity, str]]) -> None:
    """Add to the title how many values are in no mean."""
    found = [experiment.overall(quantity, mode) for quantity, mode in drawn]
    counts = {name: sum(getattr(one, name, 0) for one in found) for name in ("infinite", "missing")}
    if apart := [f"{count:,} {name}" for name, count in counts.items() if count]:
        ax.set_title(f"{ax.get_title()}\nwithout {', '.join(apart)}".strip(), fontsize=SMALL)


def _draw_curve(
    ax: Axes, grid: Grid, parameter: str, cells: pd.DataFrame, label: str, style: Look, turn: float
) -> None:
    """`cells` are estimates, indexed by the parameter's level. Over names, `turn` moves a series from 0 to 1 aside."""
    cells = cells[cells.games > 0].sort_index()
    places, numeric = cells.index.to_numpy(), grid.is_numeric(parameter)
    x = np.array(grid.levels[parameter], np.float64)[places] if numeric else places + 0.6 * (turn - 0.5)
    if not numeric or not grid.is_full:
        style = {**style, "linestyle": ""}
    marks.draw_bounds(ax, np.column_stack([x, cells.mean_lower, cells.mean_upper]), label, style)
    if (known := np.isfinite(cells.ci_lower + cells.ci_upper).to_numpy()).any():
        low, high = cells.ci_lower[known], cells.ci_upper[known]
        aside = ScaledTranslation(3 * (turn - 0.5) / 72 if numeric else 0, 0, ax.figure.dpi_scale_trans)
        ax.vlines(x[known], low, high, color=style["color"], linewidth=0.7).set_transform(ax.transData + aside)
        key(ax, "95% CI", marker="|", markersize=7, mew=0.7)


def _label_axes(ax: Axes, grid: Grid, parameter: str, quantity: Quantity, letters: int = 40) -> None:
    """About so many `letters` fit along the x-axis."""
    levels = grid.levels[parameter]
    if not grid.is_numeric(parameter):
        labels = distinct(grid.labels(parameter), 14)
        step, upright = -(-2 * len(labels) // letters), len(labels) * (max(map(len, labels)) + 1) <= letters
        ax.set_xticks(range(len(labels))[::step], labels[::step], rotation=0 if upright else 90)
        ax.set_xlim(-0.5, len(labels) - 0.5)
    else:
        _number_axis(ax, np.array(levels, np.float64), grid.labels(parameter), letters)
    if quantity.percent:
        marks.in_percent(ax.yaxis)
    low, high = ax.dataLim.intervaly
    unit = 1 if quantity.percent else abs(high) or 1
    if 0 <= high - low < 1e-3 * unit:  # so that tiny differences look tiny
        ax.set_ylim(low - 0.004 * unit, high + 0.02 * unit)
    ax.locator_params(axis="y", nbins=4)
    ax.set(xlabel=short(parameter, 24), ylabel=quantity.label)


def _number_axis(ax: Axes, levels: Any, labels: Sequence[str], letters: int) -> None:
    """It is logarithmic if that spreads the values more evenly, and has its ticks at them if there is room."""

    def steps(places: Any) -> Any:
        return np.diff(places) / (np.ptp(places) or 1)

    gaps, scale = steps(levels), "linear"
    if levels[0] > 0 and levels[-1] >= 8 * levels[0] and steps(np.log(levels)).max() < gaps.max():
        gaps, scale = steps(np.log(levels)), "log"
    ax.set_xscale(scale)
    if gaps.min() * letters >= max(map(len, labels)) + 0.5:
        ax.set_xticks(levels, labels)
    elif scale == "log":
        ax.xaxis.set(
            major_locator=LogLocator(subs=(1, 3) if levels[-1] < 50 * levels[0] else (1,), numticks=letters // 5)
        )
        ax.xaxis.set_major_formatter("{x:g}")
    else:
        ax.xaxis.set_major_locator(MaxNLocator(letters // 6, integer=bool((levels % 1 == 0).all())))
    ax.xaxis.set_minor_locator(NullLocator())


def _draw_lines(
    ax: Axes, grid: Grid, shown: Sequence[str], cells: pd.DataFrame, prefix: str = "", first: int = 0
) -> int:
    """A curve along the first parameter for each combination of the others. Returns the number of curves."""
    places, lines = grid.cells(shown)[0][cells.index], grid.cells(shown[1:])[0]
    names = [[f"{name} {label}" for label in distinct(grid.labels(name), 20)] for name in shown[1:]]
    for order, line in enumerate(lines):
        own = (places[:, 1:] == line).all(axis=1)
        label = ", ".join(filter(None, [prefix, *(labels[place] for labels, place in zip(names, line, strict=True))]))
        label = distinct([label or "mean"], 200)[0]
        style = look(first + order)
        _draw_curve(ax, grid, shown[0], cells[own].set_axis(places[own, 0]), label, style, (order + 0.5) / len(lines))
    return len(lines)


def _with_lines(grid: Grid, parameter: str, most: int) -> list[str]:
    """The parameter, and as many of the others as give no more than so many curves."""
    others: list[str] = []
    for name in reversed(grid.parameters):
        if name != parameter and grid.is_full and grid.combinations([*others, name]) <= most:
            others.append(name)
    return [parameter, *(name for name in grid.levels if name in others)]


def _averaged(grid: Grid, shown: Sequence[str]) -> str:
    hidden = [name for name in grid.parameters if name not in shown]
    return f"mean over {', '.join(hidden)}" if hidden else ""


def draw_sweep(experiment: Experiment, quantity: Quantity, mode: str, parameters: Sequence[str], ax: Axes) -> None:
    """Curves along one parameter, or a heat map of several."""
    grid = experiment.grid
    if len(parameters) > 1:
        across, down = _blocks(grid, parameters)
        _draw_heat_map(ax, experiment, quantity, mode, across, down)
        shown = [*across, *down]
    else:
        shown = _with_lines(grid, parameters[0], MOST_LINES)
        _draw_lines(ax, grid, shown, experiment.cells(quantity, mode, shown))
        _label_axes(ax, grid, shown[0], quantity)
    about = [
        *([quantity.label] if len(parameters) > 1 else []),
        experiment.name,
        f"{mode} mode",
        _averaged(grid, shown),
    ]
    ax.set_title(textwrap.fill(", ".join(filter(None, about)), 60))
    _note_apart(ax, experiment, [(quantity, mode)])


def draw_statistics(points: pd.DataFrame, ax: Axes) -> None:
    """`points` are the rows of the table `statistics` on the PoS at the grid points of one experiment and mode."""
    grid = Grid([json.loads(text) for text in points.parameters])
    if not grid.parameters:
        grid = Grid([{"experiment": name} for name in (points.experiment.iloc[0], "")])
        _draw_curve(ax, grid, "experiment", points.set_axis([0]), "mean", look(0), 0.5)
        ax.set(xticks=[0], xticklabels=[points.experiment.iloc[0]], ylabel=POS.label)
        return
    shown = grid.parameters if grid.is_full else grid.parameters[:1]
    cells = points.set_axis(grid.cells(shown)[1])
    if grid.is_full:
        _draw_lines(ax, grid, shown, cells)
    else:
        _draw_curve(ax, grid, shown[0], cells, "grid point", look(0) | {"linestyle": ""}, 0.5)
    _label_axes(ax, grid, shown[0], POS)


def _blocks(grid: Grid, parameters: Sequence[str]) -> tuple[list[str], list[str]]:
    """The parameters along each side of a heat map, from the one that changes with each cell to the outermost."""
    across, down = [parameters[0]], [parameters[1]]
    for name in parameters[2:]:
        fitting = [
            side
            for side, most in ((down, MOST_ROWS), (across, MOST_COLUMNS))
            if grid.combinations([*side, name]) <= most
        ]
        if fitting:
            min(fitting, key=grid.combinations).append(name)
    return across, down


def _side(grid: Grid, parameters: Sequence[str]) -> tuple[Any, Any]:
    """One side of a heat map: the edges of its cells and gaps, and the places of the cells among those."""
    inner, count = len(grid.levels[parameters[0]]), grid.combinations(parameters)
    cells = np.arange(count) + np.arange(count) // inner
    widths = np.full(cells[-1] + 1, _GAP)
    widths[cells] = 1
    return np.append(0, np.cumsum(widths)), cells


def _draw_heat_map(
    ax: Axes, experiment: Experiment, quantity: Quantity, mode: str, across: Sequence[str], down: Sequence[str]
) -> None:
    grid, shown = experiment.grid, [*reversed(across), *reversed(down)]
    cells = experiment.cells(quantity, mode, shown)
    places = grid.cells(shown)[0][cells.index].T
    (xs, columns), (ys, rows) = _side(grid, across), _side(grid, down)
    column = columns[
        np.ravel_multi_index(places[: len(across)], [len(grid.levels[name]) for name in shown[: len(across)]])
    ]
    row = rows[np.ravel_multi_index(places[len(across) :], [len(grid.levels[name]) for name in shown[len(across) :]])]
    means = np.full((len(ys) - 1, len(xs) - 1), np.nan)
    means[row, column] = cells.mean_lower
    every = pd.concat([experiment.cells(quantity, one, shown) for one in experiment.modes]).mean_lower.dropna()
    low, high = (every.min(), every.max()) if len(every) else (0, 1)  # the modes share their colours
    if high - low <= 1e-3 * abs(high):
        high = low + 0.02 * (abs(low) or 1)
    mesh = ax.pcolormesh(xs, ys, means, cmap="viridis", vmin=low, vmax=high, rasterized=means.size > 2000)
    bar = ax.figure.colorbar(mesh, ax=ax, ticks=MaxNLocator(3), aspect=12, pad=0.02)
    if quantity.percent:
        marks.in_percent(bar.ax.yaxis)
    inks = np.where(cells.mean_lower < (low + high) / 2, "white", "black")
    texts = _cell_texts(quantity, cells, every, 40 // len(columns)) if len(columns) * len(rows) <= 144 else []
    if texts and len(rows) <= MOST_ROWS:
        for x, y, text, ink in zip(xs[column], ys[row], texts, inks, strict=True):
            ax.text(x + 0.5, y + 0.5, text, color=ink, fontsize=SMALL, ha="center", va="center_baseline")
    elif (unproven := (cells.mean_lower < cells.mean_upper).to_numpy()).any():
        ax.scatter(xs[column[unproven]] + 0.5, ys[row[unproven]] + 0.5, 2, inks[unproven], linewidths=0)
    _name_columns(ax, grid, across, xs[columns] + 0.5)
    _name_rows(ax, grid, down, ys[rows] + 0.5)
    ax.tick_params(length=0)
    ax.spines[:].set_visible(False)


def _cell_texts(quantity: Quantity, cells: pd.DataFrame, means: pd.Series, letters: int) -> list[str]:
    """The cells' means, all with the decimals that suit `means`. There are none if they need more letters."""
    scale = 100 if quantity.percent else 1

    def text(cell: Any, places: int | None) -> str:
        if not cell.games:
            return "∞" if cell.infinite else ""
        if cell.mean_lower < cell.mean_upper:
            return f"≥{fixed(scale * cell.mean_lower, places, ROUND_FLOOR)}"
        return fixed(scale * cell.mean_lower, places)

    places = decimals(scale * means, 2 if quantity.percent else 3)
    texts = [text(cell, places) for cell in cells.itertuples()]
    return texts if max(map(len, texts), default=0) <= letters else []


def _cell_names(grid: Grid, parameters: Sequence[str], *, in_full: bool) -> list[tuple[str, ...]]:
    """The values at each cell of one side, from the outermost parameter inwards. `in_full` adds its name."""
    parts = [
        [f"{short(name, 14)} {label}" if in_full else label for label in distinct(grid.labels(name), 14)]
        for name in reversed(parameters)
    ]
    return list(product(*parts))


def _name_columns(ax: Axes, grid: Grid, across: Sequence[str], places: Any) -> None:
    full = _cell_names(grid, across, in_full=True)
    if len(across) > 1 and len(full) * (1 + max(len(part) for parts in full for part in parts)) <= 42:
        ax.set_xticks(places, ["\n".join(reversed(parts)) for parts in full])
        return
    names = [", ".join(parts) for parts in _cell_names(grid, across, in_full=False)]
    upright = len(names) * (max(map(len, names)) + 1) <= 46
    step = 1 if upright else -(-len(names) // 16)
    ax.set_xticks(places[::step], names[::step], rotation=0 if upright else 90)
    ax.set_xlabel(", ".join(reversed(across)))


def _name_rows(ax: Axes, grid: Grid, down: Sequence[str], places: Any) -> None:
    names = [", ".join(parts) for parts in _cell_names(grid, down, in_full=True)]
    if len(down) == 1 or max(map(len, names)) > 36:
        names = [", ".join(parts) for parts in _cell_names(grid, down, in_full=False)]
        ax.set_ylabel(", ".join(reversed(down)))
    step = -(-len(names) // MOST_ROWS)
    ax.set_yticks(places[::step], names[::step])


def _heat_maps(experiment: Experiment) -> Figure:
    grid, modes = experiment.grid, experiment.modes
    across, down = _blocks(grid, grid.parameters)
    panels = [(quantity, mode) for quantity in (POS, DELTA, *map(measure, experiment.measures)) for mode in modes]
    panels += [
        (rounding(name), mode)
        for mode in modes
        for name in experiment.methods(mode)
        if not _goes_unsaid(experiment, name, mode)
    ]
    rows, height = -(-len(panels) // 2), 0.55 + 0.16 * min(max(grid.combinations(down), 3), MOST_ROWS)
    figure = Figure(figsize=(PAGE, 0.3 + rows * height), layout="constrained")
    for place, (quantity, mode) in enumerate(panels):
        ax = figure.add_subplot(rows, 2, place + 1)
        _draw_heat_map(ax, experiment, quantity, mode, across, down)
        unit = " ratio" if quantity.table == "roundings" else " in %" if quantity.percent else ""
        ax.set_title(f"{short(quantity.label, 32)}{unit}, {mode} mode", fontsize=SMALL + 1)
        _note_apart(ax, experiment, [(quantity, mode)])
        ax.tick_params(labelleft=place % 2 == 0, labelbottom=place >= len(panels) - 2 or grid.combinations(across) <= 9)
    if not any(
        quantity.table == "roundings" and quantity.name not in experiment.algorithms(mode) for quantity, mode in panels
    ):
        figure.suptitle("Every rounding finds the optimum in every game.", fontsize=SMALL)
    figure.supxlabel(ax.get_xlabel())
    figure.supylabel(ax.get_ylabel())
    for ax in figure.axes:
        ax.set(xlabel="", ylabel="")
    return figure


@figure
def growth(experiments: list[Experiment], figure: Figure) -> str:
    """The mean price of stability (PoS) against the number of agents, in each experiment that varies it."""
    if any(axis_of(one, "growth") for one in experiments):
        return _draw_along(experiments, figure, "growth")
    for ax, mode in marks.mode_panels(figure, modes_of(experiments), 1.4):
        draw_growth(experiments, mode, ax)
        ax.label_outer()
    legend_below(figure)
    return "None does, so a mark is a game at the size that it has."


@figure
def threshold(experiments: list[Experiment], figure: Figure) -> str:
    """The mean price of stability (PoS) against peering, the scale of the pair costs, in each experiment that varies
    it."""
    return _draw_along(experiments, figure, "threshold")


@figure
def prices(experiments: list[Experiment], figure: Figure) -> str:
    """The price of stability (PoS) of games from data, as a modelled price varies."""
    return _draw_along(experiments, figure, "prices")


def _draw_along(experiments: Sequence[Experiment], figure: Figure, question: str) -> str:
    """A block for each experiment that varies the question's parameter, with its modes side by side."""
    if not (varied := {one: parameter for one in experiments if (parameter := axis_of(one, question))}):
        return marks.blank(figure, f"No experiment varies {_UNVARIED[question]}.")
    chosen, caption = list(varied)[:MOST_EXPERIMENTS], []
    figure.set_size_inches(COLUMN, _BLOCK * len(chosen))
    blocks, heights = figure.add_gridspec(len(chosen), 1), []
    for place, one in enumerate(chosen):
        block = figure.add_subfigure(blocks[place])
        shown = _with_lines(one.grid, varied[one], 9)
        for ax, mode in zip(block.subplots(1, len(one.modes), sharey=True, squeeze=False)[0], one.modes, strict=True):
            _draw_lines(ax, one.grid, shown, one.cells(POS, mode, shown))
            _label_axes(ax, one.grid, shown[0], POS, letters=40 // len(one.modes))
            ax.set_title(f"{short(one.name, 16)}, {mode}", fontsize=SMALL)
            ax.label_outer()
        heights.append(_BLOCK + legend_below(block))
        if averaged := _averaged(one.grid, shown):
            caption.append(f"In {one.name}, it is the {averaged}.")
    blocks.set_height_ratios(heights)
    if len(varied) > len(chosen):
        caption.append(f"The first {len(chosen)} of {len(varied)} experiments are shown.")
    return " ".join(caption)


def draw_first(experiments: Sequence[Experiment], mode: str, question: str, quantity: Quantity, ax: Axes) -> None:
    """The first experiment that varies the question's parameter."""
    for one in experiments:
        if mode in one.modes and (parameter := axis_of(one, question)):
            return draw_sweep(one, quantity, mode, [parameter], ax)
    return marks.say(ax, f"No experiment varies {_UNVARIED[question]}.")


def draw_growth(experiments: Sequence[Experiment], mode: str, ax: Axes) -> None:
    """The curves of all experiments that vary `agents`. If none does, each game at the size that it has."""
    varied = [one for one in experiments if mode in one.modes and axis_of(one, "growth")]
    varied, drawn = [one for one in varied if one.grid.is_numeric("agents")], 0
    for one in varied:
        shown = _with_lines(one.grid, "agents", MOST_LINES // len(varied))
        name = ", ".join(filter(None, [one.name, _averaged(one.grid, shown)]))
        drawn += _draw_lines(ax, one.grid, shown, one.cells(POS, mode, shown), name, drawn)
    if not varied:
        for place, (one, name) in enumerate(
            zip(experiments, distinct([one.name for one in experiments], 20), strict=True)
        ):
            games = one.games(mode).select(x="agents", y=BEST_POS, unproven=pl.col("pos").is_null())
            marks.draw_scatter(ax, games, (1, 0.002), name, look(place))
    if ax.dataLim.x0 > 0 and ax.dataLim.x1 >= 30 * ax.dataLim.x0:
        ax.set_xscale("log")
        ax.xaxis.set(major_formatter="{x:,g}", minor_locator=NullLocator())
    ax.set(xlabel="agents", ylabel="PoS")
