"""The `plots` stage, which draws a declared figure in the same way whether it is ours or a user's."""

from contextlib import nullcontext
from inspect import signature
from pathlib import Path

from matplotlib.figure import Figure

from ixpgame.charts.canvas import Canvas, users_canvas
from ixpgame.charts.style import SIZE, paper_style, save_figure
from ixpgame.study.figures.sweeps import sweep_caption, sweep_figure
from ixpgame.study.findings.experiments import Experiment, experiments_of, stored_tables
from ixpgame.study.findings.wording import NOTHING_SHOWN
from ixpgame.study.loading import load_extensions
from ixpgame.study.storage.job import Job
from ixpgame.study.storage.tables import read_table
from ixpgame.study.summary.contents import TABLES
from ixpgame.study.summary.exports import remove_other_sweeps
from ixpgame.study.summary.publishing import publish, write_caption
from ixpgame.study.summary.schemas import as_frame
from ixpgame.support.atomic import write_text
from ixpgame.support.input_warnings import recorded, warn
from ixpgame.support.registry import FIGURES, Entry


def run(job: Job) -> None:
    """Draw the figures that the settings name: all of ours and the sweeps, or one of a user's."""
    figures, experiments = job.results / "figures", []
    if "extensions" in job.settings:
        load_extensions(job.settings["extensions"]["files"])
    else:
        experiments = experiments_of(stored_tables(job.results))
        remove_other_sweeps(figures / "sweeps", job.settings["sweeps"])
    meanings = job.settings.get("measures", {})
    with recorded() as warnings:
        for name in job.settings["figures"]:
            entry = FIGURES[name]
            with paper_style(), nullcontext() if entry.built_in else users_canvas() as canvas:
                _draw(entry, canvas, experiments, job.results, figures / name)
        for one in (one for one in experiments if one.name in job.settings["sweeps"]):
            with paper_style():
                publish(figures / "sweeps" / one.name, sweep_figure(one), sweep_caption(one, meanings))
    write_text(job.output["warnings"], "".join(f"{line}\n" for line in warnings))


def _draw(entry: Entry, canvas: Canvas | None, experiments: list[Experiment], results: Path, stem: Path) -> None:
    """An argument's name says what it gets: a table, an `ax`, or the whole `figure`. Text returned joins the caption.

    Under other names, the first two arguments are the summary and the axes. Our own figures take the `experiments`
    instead of a table, and so never load one.
    """
    figure, names = canvas.figure if canvas else Figure(figsize=SIZE), []
    for place, (name, argument) in enumerate(signature(entry.function).parameters.items()):
        if name in (*TABLES, "ax", "figure") or entry.built_in:
            names.append(name)
        elif place < 2:
            names.append(("summary", "ax")[place])
        elif argument.default is not argument.empty:
            break
    call = ", ".join(name if name in ("ax", "figure") else f"results.{name}" for name in names)
    setup = "import matplotlib.pyplot\nresults = ixpgame.read_results('results')\n"
    setup += "figure = matplotlib.pyplot.figure()" if "figure" in names else "ax = matplotlib.pyplot.gca()"
    others = {"figure": figure, "experiments": experiments} | ({"ax": figure.gca()} if "ax" in names else {})
    given = [as_frame(read_table(results / f"{name}.parquet")) if name in TABLES else others[name] for name in names]
    with entry.running(call, setup=setup):
        more = entry.function(*given)
        if canvas and (drawn := canvas.drawn(more)):
            figure = drawn
        elif canvas:
            warn(f"{entry.place}: the figure {entry.name!r} drew nothing; draw on `ax`, or return a matplotlib figure")
            figure.text(0.5, 0.5, "Nothing was drawn.", ha="center")
            more = f"Nothing was drawn. {NOTHING_SHOWN}"
        save_figure(figure, stem.with_suffix(".png"), stem.with_suffix(".pdf"))  # some faults show only now
    write_caption(stem, f"{entry.description} {more if isinstance(more, str) else ''}".strip())
