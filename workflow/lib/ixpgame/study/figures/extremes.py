"""The figures of the search for extreme games, with their captions."""

import json
import math
import textwrap
from pathlib import Path
from typing import Any

import pandas as pd
import polars as pl
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ixpgame.charts.drawing import draw_game, legend_handles
from ixpgame.charts.style import COLOURS, COLUMN, PAGE, SMALL
from ixpgame.data.files.reader import read_game
from ixpgame.frontier.bounds import TRADEOFF_CONSTANT
from ixpgame.game.model import MODES, Mode
from ixpgame.study.figures.marks import legend_below
from ixpgame.study.figures.tradeoff import draw_limit, draw_subsidies, limits_caption
from ixpgame.study.findings.wording import number
from ixpgame.support.wording import counted

ORIGINS: dict[str, dict[str, Any]] = {
    "search": {"label": "found by the search", "marker": "o", "color": COLOURS[1]},
    "proof": {"label": "game of the proof", "marker": "s", "color": COLOURS[0], "markerfacecolor": "white"},
}
COLUMNS = 2
PANEL_HEIGHT = 3.2
KIND_ORDER = ("own", "tradeoff", "subsidy", "construction", "rounding", "rule", "band")


def frontier_figure(summary: pl.LazyFrame, finds: pd.DataFrame) -> Figure:
    figure = Figure(figsize=(COLUMN, 4.3), layout="constrained")
    for axes, mode in zip(figure.subplots(len(MODES), sharex=True), MODES, strict=True):
        draw_frontier(finds, axes, mode, summary)
        axes.set_title(f"{mode} mode")
        axes.label_outer()
    legend_below(figure)
    return figure


def draw_frontier(finds: pd.DataFrame, ax: Axes, mode: Mode, summary: pl.LazyFrame) -> None:
    """Δ / optimum against PoS: the mode's proven limit, the best game of each band, and a study's games."""
    draw_limit(mode, ax)
    draw_subsidies(ax, summary.filter(mode=mode), "study's game", {"color": "0.5", "marker": "."})
    bands = _with_origin(finds).query("mode == @mode and kind == 'band'")
    for origin, style in ORIGINS.items():
        if len(rows := bands[bands.origin == origin]):
            ax.plot(rows.pos, rows.delta_ratio, linestyle="", markersize=4, zorder=3, **style)
    ax.set(xlabel="price of stability (PoS)", ylabel="least Δ / optimum", xlim=(0.98, 2.02), ylim=(-0.015, 0.62))


def _with_origin(finds: pd.DataFrame) -> pd.DataFrame:
    """The first format has no such column, and only games from the search."""
    return finds if "origin" in finds else finds.assign(origin="search")


def frontier_caption(finds: pd.DataFrame) -> str:
    caption = (
        f"The game with the largest Δ / optimum in each tenth of the price of stability. {limits_caption(MODES)} An "
        "unproven game of the study is a hollow mark at its best assignment."
    )
    for find in finds[finds.kind == "tradeoff"].to_dict("records"):
        caption += (
            f" In {find['mode']} mode the least (1 − Δ / optimum) / PoS is {number(find['value'])}, and no game goes "
            f"below {TRADEOFF_CONSTANT[find['mode']]}."
        )
    return caption


def extremes_figure(finds: pd.DataFrame, folder: Path, mode: Mode) -> Figure:
    """Each game that the search found, with its optimum marked. One that is best for several goals is drawn once."""
    panels: dict[str, list[Any]] = {}
    found = _with_origin(finds).query("mode == @mode and origin == 'search'")
    for find in sorted(found.itertuples(), key=lambda find: KIND_ORDER.index(str(find.kind))):
        tables = json.loads((folder / str(find.file)).read_text(encoding="utf-8")) | {"name": ""}
        panels.setdefault(json.dumps(tables), []).append(find)
    rows = math.ceil(len(panels) / COLUMNS)
    figure = Figure(figsize=(PAGE, rows * PANEL_HEIGHT + 0.9), layout="constrained")
    figure.suptitle(f"Extreme games in {mode} mode" if panels else f"No extreme games in {mode} mode")
    for place, same in enumerate(panels.values(), start=1):
        axes, first = figure.add_subplot(rows, COLUMNS, place), same[0]
        game = read_game(folder / first.file)
        draw_game(axes, game, game.assignment(json.loads(first.assignment)))
        axes.set_title("\n".join(map(_headline, same)), fontsize=SMALL, fontweight="bold")
        costs = f"optimum {first.optimum:g}, best stable {first.best_stable:g}, Δ {first.delta:g}, PoS {first.pos:.3f}"
        axes.text(0.5, 0, f"{costs}\n", transform=axes.transAxes, ha="center", va="top", fontsize=SMALL)
    figure.legend(handles=legend_handles(), loc="outside lower center", ncols=3)
    return figure


def _headline(find: Any) -> str:
    limit = "" if pd.isna(find.limit) else f" (limit\N{NO-BREAK SPACE}{find.limit:.4g})"
    return textwrap.fill(f"{find.description}: {find.value:.4f}{limit}", 54)


def extremes_caption(finds: pd.DataFrame, mode: Mode) -> str:
    origins = _with_origin(finds).query("mode == @mode").origin
    caption = (
        f"The most extreme games that the search found in {mode} mode, with their costs and their optimum. Each was "
        "verified by brute force in exact arithmetic. A rounding's figure is for the fractional point that this "
        "library's solver gives, which need not be a vertex."
    )
    if built := int((origins == "proof").sum()):
        caption += f" For {counted(built, 'more goal')} the best game comes from the proof, and is too large to draw."
    return caption
