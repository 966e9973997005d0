"""The files of a figure: the picture, its caption, and a page with both."""

from pathlib import Path

from matplotlib.figure import Figure

from ixpgame.charts.style import save_figure
from ixpgame.study.summary.latex import label_of, latex_caption
from ixpgame.study.summary.report import figure_page
from ixpgame.support.atomic import write_text


def publish(stem: Path, figure: Figure, caption: str) -> None:
    """Save a figure as PNG and PDF, its caption as text and as LaTeX, and both as a page."""
    save_figure(figure, stem.with_suffix(".png"), stem.with_suffix(".pdf"))
    write_caption(stem, caption)


def write_caption(stem: Path, caption: str) -> None:
    write_text(stem.with_suffix(".txt"), caption + "\n")
    write_text(stem.with_suffix(".tex"), latex_caption(label_of(stem), caption))
    write_text(stem.with_suffix(".html"), figure_page(stem.with_suffix(".png"), caption))
