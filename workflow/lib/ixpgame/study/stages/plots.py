"""The `plots` stage, which draws a declared figure in the same way whether it is ours or a user's."""

from contextlib import nullcontext
from inspect import signature
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from ixpgame.charts.canvas import Canvas, users_canvas
from ixpgame.charts.style import SIZE, paper_style, save_figure
from ixpgame.study.loading import load_extensions
from ixpgame.study.storage.frames import read_frame
from ixpgame.study.storage.job import Job
from ixpgame.study.storage.tables import read_table
from ixpgame.study.summary.contents import TABLES
from ixpgame.study.summary.latex import label_of, latex_caption
from ixpgame.study.summary.report import figure_page
from ixpgame.study.summary.schemas import as_frame
from ixpgame.support.atomic import write_text
from ixpgame.support.input_warnings import recorded, warn
from ixpgame.support.registry import FIGURES, Entry


def run(job: Job) -> None:
    """Draw the figures that the settings name: all of ours, or one of a user's."""
    if "extensions" in job.settings:
        load_extensions(job.settings["extensions"]["files"])
    with recorded() as warnings:
        for name in job.settings["figures"]:
            entry = FIGURES[name]
            with paper_style(), nullcontext() if entry.built_in else users_canvas() as canvas:
                _draw(entry, canvas, job.results, job.results / "figures" / name)
    write_text(job.output["warnings"], "".join(f"{line}\n" for line in warnings))


def _table(entry: Entry, path: Path) -> pd.DataFrame:
    """Read anew for each figure, so that a sweep's tables are never in memory together.

    A user's figure gets the types of `read_results`. Ours also take text as categories, in a fraction of the memory.
    """
    return read_frame(path) if entry.built_in else as_frame(read_table(path))


def _draw(entry: Entry, canvas: Canvas | None, results: Path, stem: Path) -> None:
    """An argument's name says what it gets: a table, an `ax`, or the whole `figure`. Text returned joins the caption.

    Under other names, the first two arguments are the summary and the axes.
    """
    figure, names = canvas.figure if canvas else Figure(figsize=SIZE), []
    for place, (name, argument) in enumerate(signature(entry.function).parameters.items()):
        if name in (*TABLES, "ax", "figure"):
            names.append(name)
        elif place < 2:
            names.append(("summary", "ax")[place])
        elif argument.default is not argument.empty:
            break
    call = ", ".join(name if name in ("ax", "figure") else f"results.{name}" for name in names)
    setup = "import matplotlib.pyplot\nresults = ixpgame.read_results('results')\n"
    setup += "figure = matplotlib.pyplot.figure()" if "figure" in names else "ax = matplotlib.pyplot.gca()"
    given = [
        figure if name == "figure" else figure.gca() if name == "ax" else _table(entry, results / f"{name}.parquet")
        for name in names
    ]
    with entry.running(call, setup=setup):
        more = entry.function(*given)
        if canvas and (drawn := canvas.drawn(more)):
            figure = drawn
        elif canvas:
            warn(f"{entry.place}: the figure {entry.name!r} drew nothing; draw on `ax`, or return a matplotlib figure")
            figure.text(0.5, 0.5, "Nothing was drawn.", ha="center")
        save_figure(figure, stem.with_suffix(".png"), stem.with_suffix(".pdf"))  # some faults show only now
    _write_caption(stem, f"{entry.description} {more if isinstance(more, str) else ''}".strip())


def publish(stem: Path, figure: Figure, caption: str) -> None:
    """Save a figure as PNG and PDF, its caption as text and as LaTeX, and both as a page."""
    save_figure(figure, stem.with_suffix(".png"), stem.with_suffix(".pdf"))
    _write_caption(stem, caption)


def _write_caption(stem: Path, caption: str) -> None:
    write_text(stem.with_suffix(".txt"), caption + "\n")
    write_text(stem.with_suffix(".tex"), latex_caption(label_of(stem), caption))
    write_text(stem.with_suffix(".html"), figure_page(stem.with_suffix(".png"), caption))
