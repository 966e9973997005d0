"""Compiles tables and captions as a paper would, in one column and in two."""

import re
import shutil
import subprocess
from itertools import combinations

import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.text import Text

from ixpgame.charts.style import SMALL

FAULT = r"^(?:Overfull|Missing character|LaTeX Warning: (?:Float too large|Label .* multiply)).*"


def tool(name):
    return shutil.which(name) or pytest.skip(f"{name} is not installed")


def typesetting_faults(folder, tables, captions):
    """What pdflatex complains of, and a want of labels. Each caption stands under its picture, if there is one."""
    body = [rf"\input{{{path}}}" for path in tables]
    for path in captions:
        picture = path.with_suffix(".pdf")
        drawn = rf"\includegraphics[width=\linewidth,height=.5\textheight,keepaspectratio]{{{picture}}}"
        body.append(rf"\clearpage\begin{{figure}}{drawn if picture.exists() else ''}\input{{{path}}}\end{{figure}}")
    faults = []
    for columns in ("onecolumn", "twocolumn"):
        start = rf"\documentclass[{columns}]{{article}}\usepackage{{booktabs,graphicx}}\begin{{document}}"
        (folder / f"{columns}.ltx").write_text("\n".join([start, *body, r"\end{document}"]))
        command = [tool("pdflatex"), "-interaction=nonstopmode", "-halt-on-error", f"{columns}.ltx"]
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace", check=False)
        assert done.returncode == 0, done.stdout[-2000:]
        faults += re.findall(FAULT, (folder / f"{columns}.log").read_text("latin-1"), re.MULTILINE)
        labels = set(re.findall(r"\\newlabel\{(.*?)\}", (folder / f"{columns}.aux").read_text("latin-1")))
        if len(labels) != len(tables) + len(captions):
            faults.append(f"only these labels: {sorted(labels)}")
    return faults


def drawn_texts(figure):
    """The box of each text that is really drawn, which leaves out the labels of ticks beyond their axis."""
    boxes, draw = [], Text.draw

    def noted(text, renderer):
        draw(text, renderer)
        if text.get_visible() and text.get_text().strip():
            boxes.append((text.get_text(), text.get_fontsize(), text.get_window_extent(renderer).padded(-0.5)))

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Text, "draw", noted)
        FigureCanvasAgg(figure).draw()
    return boxes


def text_faults(figure, width):
    """The texts of a figure that overlap, are small or are cut off."""
    boxes = drawn_texts(figure)
    found = [f"{one[0]!r} on {other[0]!r}" for one, other in combinations(boxes, 2) if one[2].overlaps(other[2])]
    found += [f"{text!r} is small" for text, size, _ in boxes if size < SMALL]
    found += [
        f"{text!r} is cut" for text, _, box in boxes if figure.bbox.padded(1).count_contains(box.get_points()) < 2
    ]
    return [*found, "too wide"] if figure.get_figwidth() > width else found
