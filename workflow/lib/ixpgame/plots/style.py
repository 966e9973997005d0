"""One look for all figures, and one way to save them."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import matplotlib as mpl
import seaborn as sns
from matplotlib.figure import Figure

from ixpgame.atomic import atomic_path

DOTS_PER_INCH = 170
BOUND = {"color": "0.15", "linewidth": 1.0, "linestyle": "--"}
"""How a proven bound is drawn."""

_UNDATED: dict[str, dict[str, None]] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}


@contextmanager
def paper_style() -> Iterator[None]:
    """Draw and save inside this. Text is never parsed as mathematics, so users' names appear as typed."""
    settings = {
        **sns.axes_style("ticks"),
        **sns.plotting_context("paper"),
        "axes.prop_cycle": mpl.cycler(color=sns.color_palette("colorblind")),
        "axes.spines.right": False,
        "axes.spines.top": False,
        "figure.constrained_layout.use": True,
        "font.sans-serif": ["DejaVu Sans"],
        "legend.frameon": False,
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
