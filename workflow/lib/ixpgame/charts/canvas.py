"""Finds what a user's function has drawn, whether on the axes that it was given, through pyplot or with seaborn."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import matplotlib as mpl
import numpy as np
from matplotlib.figure import Figure

from ixpgame.charts.style import SIZE


@dataclass(frozen=True)
class Canvas:
    figure: Figure
    """The figure that the function is given. It is pyplot's current one too."""

    def drawn(self, returned: object) -> Figure | None:
        """The figure that the function returned, or else the only one with anything on it, ready to be saved."""
        from matplotlib import pyplot

        owner = getattr(returned, "figure", None)  # of axes, of seaborn's grids, and of a figure itself
        if isinstance(owner, Figure) and _has_content(owner):
            found = [owner]
        else:
            found = list(filter(_has_content, dict.fromkeys([self.figure, *map(pyplot.figure, pyplot.get_fignums())])))
        if len(found) > 1:
            raise ValueError(f"it drew {len(found)} figures; pass `ax=ax` to each plot, or return the one to keep")
        if found != [self.figure]:
            mpl.rcParams["savefig.bbox"] = "tight"  # its own layout stays, and no label is cut off
        elif self.figure.get_layout_engine() is None:
            self.figure.set_layout_engine("constrained")
        return found[0] if found else None


@contextmanager
def users_canvas() -> Iterator[Canvas]:
    """Call the function and save its figure inside this. No layout is set before, as it may choose its own."""
    from matplotlib import pyplot

    pyplot.switch_backend("agg")
    pyplot.close("all")
    with mpl.rc_context({"figure.figsize": SIZE, "figure.constrained_layout.use": False}):
        try:
            yield Canvas(pyplot.figure())
        finally:
            pyplot.close("all")


def _has_content(figure: Figure) -> bool:
    """Titles, labels and lines without a point do not count."""
    labels = (figure.get_suptitle(), figure.get_supxlabel(), figure.get_supylabel())
    texts = [text for text in figure.texts if text.get_text() not in labels]
    return bool(figure.images or figure.artists or figure.lines or figure.patches or texts) or any(
        np.isfinite(axes.dataLim.get_points()).any() or axes.texts or axes.tables or axes.artists or axes.name == "3d"
        for axes in figure.axes
    )
