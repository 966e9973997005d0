"""One look for all figures, and one way to save them."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib as mpl
from cycler import cycler
from matplotlib.figure import Figure

from ixpgame.charts.fonts import font_families
from ixpgame.support.atomic import atomic_path

COLUMN, PAGE = 3.5, 7.2
"""The widths of a journal's column and page, in inches. A figure is made at the size at which it is printed."""
SIZE = (COLUMN, 2.6)
"""The size of a figure that sets none."""
SMALL = 7
"""The size of ticks' labels and of legends, in points. No text of a study's figures is smaller."""
DOTS_PER_INCH = 300
BOUND: dict[str, Any] = {"color": "0.1", "linewidth": 1.0, "linestyle": "--"}
"""How a proven bound is drawn."""

COLOURS = (
    *("#0072b2", "#d55e00", "#009e73", "#000000", "#cc79a7", "#e69f00", "#56b4e9", "#777777"),
    *("#882255", "#332288", "#999933"),
)
"""Okabe and Ito's colours for colour-blind readers, with grey for their yellow, and then three of Paul Tol's."""
_MARKERS = "os^DvP<X>p*h"
_DASHES = ("-", (0, (4, 1.5)), (0, (1, 1.2)), (0, (5, 1.2, 1, 1.2)))
_UNDATED: dict[str, dict[str, None]] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}


def look(series: int) -> dict[str, Any]:
    """Arguments of `plot` for the series of that number. Marker and dashes tell series apart in grey."""
    return {
        "color": COLOURS[series % len(COLOURS)],
        "marker": _MARKERS[series % len(_MARKERS)],
        "linestyle": _DASHES[series % len(_DASHES)],
    }


def looks(names: Iterable[str]) -> dict[str, dict[str, Any]]:
    """A look for each name, in the order of their first appearance."""
    return {name: look(series) for series, name in enumerate(dict.fromkeys(names))}


@contextmanager
def paper_style() -> Iterator[None]:
    """Draw and save inside this. Text is never parsed as mathematics, so users' names appear as typed."""
    settings: Any = {
        **dict.fromkeys(("font.size", "axes.labelsize", "axes.titlesize", "figure.labelsize"), SMALL + 1),
        **dict.fromkeys(("xtick.labelsize", "ytick.labelsize", "legend.fontsize", "legend.title_fontsize"), SMALL),
        **dict.fromkeys(("axes.linewidth", "xtick.major.width", "ytick.major.width"), 0.6),
        **dict.fromkeys(("xtick.major.size", "ytick.major.size", "axes.labelpad"), 2.5),
        **dict.fromkeys(("xtick.major.pad", "ytick.major.pad"), 2),
        "axes.formatter.useoffset": False,
        "axes.prop_cycle": cycler(color=COLOURS),
        "axes.spines.right": False,
        "axes.spines.top": False,
        "axes.titlepad": 4,
        "figure.constrained_layout.use": True,
        "font.family": font_families(),
        "legend.columnspacing": 1.0,
        "legend.frameon": False,
        "legend.handletextpad": 0.5,
        "legend.labelspacing": 0.3,
        "lines.linewidth": 1.1,
        "lines.markersize": 3,
        "pdf.fonttype": 42,
        "text.parse_math": False,
        "text.usetex": False,
    }
    with mpl.rc_context(settings):
        yield


def save_figure(figure: Figure, *paths: Path) -> None:
    """Write the figure to each path, in the format of its suffix."""
    for path in paths:
        kind = path.suffix.removeprefix(".").lower()
        with atomic_path(path) as partial:
            figure.savefig(partial, format=kind, dpi=DOTS_PER_INCH, metadata=_UNDATED.get(kind))
        figure.set_layout_engine("none")  # the layout is found, and takes as long as the drawing


def short(text: str, length: int = 32) -> str:
    """The end of a long name, which is where paths differ."""
    text = "".join(character if character.isprintable() else " " for character in text)
    return text if len(text) <= length else f"…{text[1 - length :]}"
