"""Compiles tables and captions as a paper would, in one column and in two."""

import re
import shutil
import subprocess

import pytest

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
