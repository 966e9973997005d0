import numpy as np
import pyarrow as pa
import pytest
from matplotlib.image import imread

from ixpgame import InputError
from ixpgame.study.loading import load_extensions
from ixpgame.study.stages import plots
from ixpgame.study.storage.job import Job

SOURCE = '''
import ixpgame, seaborn as sns, matplotlib.pyplot as plt
from matplotlib.figure import Figure

@ixpgame.figure
def mine(summary, ax):
    """Δ is 5% of a_b."""
    {}
'''


@pytest.fixture
def draw(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(plots, "read_table", lambda _: pa.table({"x": [1, 2, 3], "y": [2, 1, 3]}))
    monkeypatch.setattr("ixpgame.charts.style.DOTS_PER_INCH", 50)

    def drawn(body):
        """Whether the picture has anything red, and the warnings."""
        (tmp_path / "drawn.py").write_text(SOURCE.format(body))
        settings = {"figures": ["mine"], "extensions": {"files": ["drawn.py"]}}
        plots.run(Job("figure/mine", tmp_path / "results", {}, {"warnings": tmp_path / "w.txt"}, settings, "test"))
        red, green = np.moveaxis(imread("results/figures/mine.png"), 2, 0)[:2]
        return bool((red - green > 0.5).any()), (tmp_path / "w.txt").read_text()

    yield drawn
    load_extensions([])


@pytest.mark.parametrize(
    "body",
    [
        "sns.scatterplot(summary, x='x', y='y', color='red')",
        "sns.relplot(summary, x='x', y='y', color='red')",
        "plt.plot(summary.x, color='red'); plt.close()",
        "summary.plot(color='red'); plt.title('a')",
        "sns.heatmap(summary, cmap='Reds'); plt.tight_layout()",
        "own = Figure(); own.subplots().bar(1, 1, color='red'); ax.plot([1, 2]); return own",
    ],
)
def test_a_figure_is_drawn_however_it_was_plotted(body, draw, tmp_path):
    assert draw(body) == (True, "")
    assert (tmp_path / "results/figures/mine.tex").read_text().split("\n")[:2] == [
        r"\caption{$\Delta$ is 5\% of a\_b.}",
        r"\label{fig:mine}",
    ]


def test_a_figure_is_never_silently_empty_or_lost(draw):
    assert "the figure 'mine' drew nothing" in draw("ax.plot([], []); ax.set_title('a'); plt.suptitle('b')")[1]
    with pytest.raises(InputError, match="it drew 2 figures"):
        draw("ax.plot([1, 2]); summary.plot()")
