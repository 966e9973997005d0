"""Tables and captions as LaTeX that fits an `article` in one column or two. A table needs only the package booktabs.

A table is a float, as no table that breaks across pages can stand in two columns. One that is too long or too wide for
a page becomes several floats under one number.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ixpgame.study.summary.latex_text import cut, ems, lines, parts, typeable, typeset

COLUMN, LINE, HEIGHT = 229.0, 345.0, 520.0
"""In points: a column of a `twocolumn` article, the line of a plain one, and the most that a float may take."""
GAP = 3.0
"""Points on each side of a table's column."""
_SIZES = (9, 8, 7)
"""The largest in which no cell needs a second line is taken, or else the last."""
_SHORT, _LONG = 9, 28
"""A text of up to the first number of ems is kept on one line. One of more than the second gets a line of its own."""
_HEADING, _CELL, _CAPTION = 60, 300, 800
"""Longer texts are cut to so many ems, so that a page always has room for a row."""
_WORD = 18
"""The most ems of a word that a caption does not break."""
_WAITING = 10
"""So many parts of a table are put on their pages before the next begins. LaTeX holds only a few dozen floats."""
_NUMBER = re.compile(r"[-−+\d.,e%∞\[\]–<> ]*")
_END = r" \tabularnewline"


@dataclass(frozen=True)
class _Column:
    name: str
    cells: Sequence[str]
    least: float
    """The ems of the widest thing in it that cannot break."""
    whole: float
    """The ems in which each cell takes one line."""

    @classmethod
    def of(cls, name: str, cells: Sequence[str]) -> "_Column":
        name, cells = cut(typeable(name), _HEADING), [cut(typeable(cell), _CELL) for cell in cells]
        words = {word for cell in (name, *cells) for word in cell.split()}
        least = min(max((ems(part) for word in words for part in parts(word)), default=1.0), 2 * _SHORT)
        return cls(name, cells, least, max([least, *map(ems, set(cells))]))


def label_of(stem: Path) -> str:
    """`tables/audit` is `audit`, and `tables/sweeps/ring` is `sweeps:ring`."""
    name = stem.name if stem.parent.name in ("tables", "figures") else f"{stem.parent.name}:{stem.name}"
    return re.sub(r"[^A-Za-z0-9_:.-]", lambda found: f"+{ord(found[0]):x}", name)


def latex_caption(label: str, caption: str) -> str:
    """The caption and label of a figure, to `\\input` within a `figure` environment."""
    return f"\\caption{{{typeset(typeable(caption), _WORD)}}}\n\\label{{fig:{label}}}\n"


def latex_table(label: str, title: str, about: str, heading: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    """The floats of a table. They take one column of two if the whole table fits there, and otherwise the page."""
    columns = [_Column.of(name, [row[place] for row in rows]) for place, name in enumerate(heading)]
    title, caption = cut(typeable(title), _HEADING), cut(typeable(f"{title}. {about}"), _CAPTION)
    narrow = _fits([column.whole for column in columns], COLUMN, _SIZES[1]) and ems(caption) < _CAPTION / 3
    line, kind = (COLUMN, "table") if narrow else (LINE, "table*")
    tabulars: list[str] = []
    for above, beside in _blocks(columns):
        first = f"{title}, continued." if tabulars else caption
        rooms = [HEIGHT - 13 * lines(f"Table 000: {text}", line / 10) for text in (first, f"{title}, continued.")]
        tabulars += _tabulars(above, beside, line, rooms)
    floats = [f"\\extrafloats{{{_WAITING}}}"] if len(tabulars) > 1 else []
    for place, tabular in enumerate(tabulars):
        if place and place % _WAITING == 0:
            floats.append(r"\clearpage")
        if place:
            top = rf"\tablename~\thetable: {typeset(title, _WORD)}, continued.\par"
        else:
            top = rf"\caption[{{{typeset(title, _WORD)}}}]{{{typeset(caption, _WORD)}}}\label{{tab:{label}}}"
        floats += [rf"\begin{{{kind}}}[tp]", r"\centering", top, r"\smallskip", tabular, rf"\end{{{kind}}}"]
    return "\n".join(floats) + "\n"


def _room(columns: int, line: float) -> float:
    return 0.995 * line - 2 * GAP * columns


def _fits(widths: Sequence[float], line: float = LINE, size: int = _SIZES[-1]) -> bool:
    return size * sum(widths) <= _room(len(widths), line)


def _blocks(columns: list[_Column]) -> Iterator[tuple[list[_Column], list[_Column]]]:
    """For each block of a table: the columns that are set on lines of their own above a row, and those in the row.

    Columns that do not fit go to the next block, which repeats the first few, as those say which row it is.
    """
    first, count = columns[0], len(columns[0].cells)
    heads_groups = len(columns) > 2 and first.whole > _SHORT and 2 * len(set(first.cells)) <= count
    above = [first] if heads_groups and not _fits([column.whole for column in columns]) else []
    beside = columns[len(above) :]
    while len(beside) > 1 and (widest := max(beside, key=lambda column: column.whole)).whole > _LONG:
        above.append(widest)
        beside = [column for column in beside if column is not widest]
    keys: list[_Column] = []
    for column in beside[:-1]:
        told_apart = len(set(zip(*(key.cells for key in above + keys), strict=True))) == count
        if told_apart or not _fits([key.least for key in (*keys, column)], LINE / 2):
            break
        keys.append(column)
    block = list(keys)
    for column in beside[len(keys) :]:
        if len(block) > len(keys) and not _fits([other.least for other in (*block, column)]):
            yield above, block
            block = list(keys)
        block.append(column)
    yield above, block


def _tabulars(above: list[_Column], beside: list[_Column], line: float, rooms: Sequence[float]) -> Iterator[str]:
    """A block, page by page. `rooms` has the points that the first page leaves for it, and those of any other."""
    least, whole, names = np.array([(column.least, column.whole, ems(column.name)) for column in beside]).T
    size = next((size for size in _SIZES if _fits(list(whole), line, size)), _SIZES[-1])
    room, widths = _room(len(beside), line), np.zeros(len(beside))
    # Room goes first to what cannot break, then to figures that would take two lines, and then to text.
    for wanted in (least, np.where(whole < _SHORT, whole, 0), whole, names):
        more = np.maximum(size * wanted - widths, 0)
        widths += more * min(1, (room - widths.sum()) / max(more.sum(), 1e-9))
    cramped = bool(above) or widths.sum() > room - 1
    if above:
        widths *= room / widths.sum()
    across = widths.sum() + 2 * GAP * (len(beside) - 1)
    sides = [r"\raggedleft" if all(map(_NUMBER.fullmatch, column.cells)) else r"\raggedright" for column in beside]

    def sized(points: float) -> str:
        """A cramped table grows with the line."""
        return rf"p{{{points / line:.4f}\linewidth}}" if cramped else f"p{{{points:.1f}pt}}"

    def row(cells: Sequence[str]) -> tuple[str, float]:
        """Its LaTeX and its height."""
        texts = (f"{side} {typeset(cell, at / size)}" for side, cell, at in zip(sides, cells, widths, strict=True))
        return " & ".join(texts) + _END, (size + 2) * max(map(lines, cells, widths / size))

    def note(column: _Column, cell: str) -> tuple[str, float]:
        text = rf"\raggedright\emph{{{typeset(column.name, _WORD)}:}} {typeset(cell, across / size)}"
        height = (size + 2) * lines(f"{column.name}: {cell}", across / size)
        return rf"\multicolumn{{{len(beside)}}}{{{sized(across)}}}{{{text}}}{_END}", height

    head, head_height = row([column.name for column in beside])
    start = [
        rf"\fontsize{{{size}}}{{{size + 2}}}\selectfont\setlength{{\tabcolsep}}{{{GAP}pt}}",
        rf"\begin{{tabular}}{{{''.join(map(sized, widths))}}}",
        *(r"\toprule", head, r"\midrule"),
    ]
    pages: list[list[str]] = [[]]
    left, fresh = (points - head_height - 20 for points in rooms)
    last = None
    for place, cells in enumerate(zip(*(column.cells for column in beside), strict=True)):
        notes = [note(column, column.cells[place]) for column in above if column.cells[place]]
        entry = [row(cells)] if notes == last else [(r"\addlinespace", 5.0), *notes, row(cells)]
        if pages[-1] and sum(height for _, height in entry) > left:
            pages.append([])
            left = fresh
        for text, height in entry if pages[-1] else [*notes, entry[-1]]:
            if height > left:  # a row with more notes than a page holds
                pages.append([])
                left = fresh
            pages[-1].append(text)
            left -= height
        last = notes
    return ("\n".join([*start, *page, r"\bottomrule", r"\end{tabular}"]) for page in pages)
