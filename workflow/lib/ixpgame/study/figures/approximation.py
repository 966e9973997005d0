"""How often the relaxation is already whole, and what each rounding and each algorithm of a user costs."""

from collections.abc import Sequence
from itertools import chain

import polars as pl
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ixpgame.charts.style import COLUMN, SMALL, look, looks
from ixpgame.study.figures import marks
from ixpgame.study.figures.marks import Look, Strip, draw_strips, key, legend_below, strips_height, with_games
from ixpgame.study.findings.experiments import Experiment, collected, modes_of
from ixpgame.study.findings.quantities import CLEANED, ROUNDINGS, rounding, whole
from ixpgame.study.findings.questions import NONE_FRACTIONAL
from ixpgame.study.findings.wording import listed
from ixpgame.support.registry import figure

_STYLES = {"rounding alone": look(0), "with local search": look(1)}
_PAIRS = {
    "single": [("kleinberg_tardos", False), ("kleinberg_tardos", True)],
    "multi": [("threshold", False), ("correlated", False)],
}
"""The panels of each mode: a rounding, and whether the facilities are free."""


@figure
def approximation(experiments: list[Experiment], figure: Figure) -> str:
    """Approximating the optimum by rounding its linear relaxation."""
    modes = modes_of(experiments)
    rows = [dict(_rounding_panel(experiments, mode, *panel) for panel in _PAIRS[mode]) for mode in modes]
    rows = [row for row in rows if any(row.values())]
    own = {f"your algorithms\n{mode} mode": _own_strips(experiments, mode) for mode in modes}
    rounded, styles = bool(rows), _STYLES | _own_styles([strip for strips in own.values() for strip in strips], 2)
    if any(own.values()):
        rows.append(own)
    heights = [0.15 + 0.13 * len(experiments), *(0.1 + strips_height(list(chain(*row.values()))) for row in rows)]
    figure.set_size_inches(COLUMN, sum(heights) + 0.62 * len(heights))
    grid = figure.add_gridspec(len(heights), 2, height_ratios=heights)
    for place, mode in enumerate(modes):
        _draw_whole(experiments, mode, ax := figure.add_subplot(grid[0, place] if len(modes) > 1 else grid[0, :]))
        ax.tick_params(labelleft=not place)
    for line, row in enumerate(rows, 1):
        names = [one.name for one in experiments if any(strip.row == one.name for strip in chain(*row.values()))]
        for place, (title, strips) in enumerate(row.items()):
            ax = figure.add_subplot(grid[line, place] if len(row) > 1 else grid[line, :])
            _draw_ratios(ax, strips, styles, names, 4)
            ax.set_title(title, fontsize=SMALL)
            ax.tick_params(labelleft=not place)
    legend_below(figure)
    caption = [
        f"{'At the top, the' if rows else 'The'} bars give the share of each experiment's games whose relaxation is "
        "already whole, and so needs no rounding."
    ]
    if rounded:
        caption.append(
            "Below, each game that needs it, with the mean cost of a rounding's draws over the optimum. A guarantee "
            "depends on the game, and the tightest is marked."
        )
    if any(title.startswith(ROUNDINGS["kleinberg_tardos"]) for row in rows for title in row):
        caption.append(
            "Kleinberg–Tardos rounding has one only if facilities are free, so each game is also rounded without its "
            "opening costs."
        )
    if algorithms := list(dict.fromkeys(strip.series for strips in own.values() for strip in strips)):
        caption.append(f"At the bottom, the cost of {listed(algorithms)} over the optimum, in all games.")
    if not rounded:
        caption.append(NONE_FRACTIONAL)
    return " ".join(caption)


def _draw_whole(experiments: Sequence[Experiment], mode: str, ax: Axes) -> None:
    for place, one in enumerate(experiments):
        if methods := one.methods(mode):
            found = one.overall(whole(methods[0]), mode)
            ax.barh(place, found.mean_lower, 0.75, color="0.75")
            text = f"{round(found.mean_lower * found.games):,} of {found.games:,}"
            ax.text(0.02, place, text, fontsize=SMALL, va="center_baseline")
    marks.name_rows(ax, [one.name for one in experiments])
    marks.in_percent(ax.xaxis)
    ax.set(xlim=(0, 1), xticks=[0, 0.5, 1], xlabel="whole relaxations")
    ax.set_title(f"{mode} mode", fontsize=SMALL)


def _rounding_panel(experiments: Sequence[Experiment], mode: str, method: str, free: bool) -> tuple[str, list[Strip]]:
    strips = [
        Strip(one.name, series, one, rounding(name, free=free, fractional=True), mode)
        for one in experiments
        for series, name in zip(_STYLES, (method, method + CLEANED), strict=True)
        if name in one.methods(mode, free=free)
    ]
    return f"{ROUNDINGS[method]}\n{'free facilities' if free else f'{mode} mode'}", with_games(strips)


def _own_strips(experiments: Sequence[Experiment], mode: str) -> list[Strip]:
    strips = [Strip(one.name, name, one, rounding(name), mode) for one in experiments for name in one.algorithms(mode)]
    return with_games(strips)


def _own_styles(strips: Sequence[Strip], first: int) -> dict[str, Look]:
    return {name: look(place) for place, name in enumerate(dict.fromkeys(strip.series for strip in strips), first)}


def _guarantee(strip: Strip) -> float | None:
    """The least factor that the method is guaranteed on these games, if each of them has one."""
    rows, factor = strip.quantity.rows(strip.experiment.rows("roundings", strip.mode)), pl.col("guarantee")
    least, lacking = collected(rows.select(factor.min(), lacking=factor.null_count())).row(0)
    return None if lacking else least


def _draw_ratios(ax: Axes, strips: Sequence[Strip], styles: dict[str, Look], rows: Sequence[str], ticks: int) -> None:
    marks.ratio_scale(ax)
    draw_strips(ax, strips, styles, rows)
    bound: Look = {"marker": "x", "markersize": 4, "mew": 0.9, "linestyle": ""}
    for strip in strips:
        if CLEANED not in strip.quantity.name and (least := _guarantee(strip)):
            ax.plot(least, rows.index(strip.row), color=styles[strip.series]["color"], **bound)
            key(ax, "guarantee", **bound)
    if not strips:
        ax.text(0.5, 0.5, "no such game", ha="center", va="center", fontsize=SMALL, transform=ax.transAxes)
    marks.ratio_ticks(ax, ticks)
    ax.set_xlabel("cost / optimum")


def draw_approximation(experiments: Sequence[Experiment], mode: str, ax: Axes) -> None:
    """All methods of one mode on the same axes."""
    strips = _own_strips(experiments, mode)
    for method, free in _PAIRS[mode]:
        for strip in _rounding_panel(experiments, mode, method, free)[1]:
            series = strip.quantity.label.removesuffix(", free facilities")
            strips.append(strip._replace(row=f"{strip.row}, free" if free else strip.row, series=series))
    if not strips:
        return marks.say(ax, "No relaxation is fractional.")
    rows = list(dict.fromkeys(strip.row for strip in strips))
    return _draw_ratios(ax, strips, dict(looks(strip.series for strip in strips)), rows, 7)
