"""Finding a user's games: by a path, a pattern of paths, or a table of paths and parameters."""

import glob
import math
import os
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ixpgame.data.files.delimited import rows_below
from ixpgame.data.files.sniffing import sniff
from ixpgame.data.files.sources import exists
from ixpgame.data.files.text import read_text
from ixpgame.data.tables.numbers import readings
from ixpgame.data.tables.spreadsheet import from_text
from ixpgame.data.tables.table import Layout
from ixpgame.support.errors import InputError
from ixpgame.support.names import natural_order
from ixpgame.support.problems import Problems

LARGEST_TABLE = 50_000_000
"""Bytes."""
_LOCK = "~$"
"""Begins the name of the file that Excel keeps beside an open workbook."""
_WILDCARD = re.compile(r"[*?[]")
_WHOLE = re.compile(r"[+-]?(0|[1-9][0-9]{0,14})")
_FRACTION = re.compile(r"[+-]?((0|[1-9][0-9]{0,14})(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]{1,3})?")
"""With a leading zero, or more digits than a float has, a cell is a code and stays text."""
_GROUPED = re.compile(r"[+-]?(?!0[0-9])[0-9][0-9.,\s'’]{0,18}")
_MISSING = ("", "NA", "NaN", "nan", "#N/A")


@dataclass(frozen=True)
class Folders:
    """Where a relative path starts: the working folder, and failing that the `fallback`."""

    fallback: Path | None = None

    def candidates(self, name: str) -> list[Path]:
        path = Path(name).expanduser() if name.startswith("~/") else Path(name)
        return [path, self.fallback / path] if self.fallback else [path]

    def locate(self, name: str) -> Path:
        candidates = self.candidates(name)
        return next(filter(exists, candidates), candidates[0])


@dataclass(frozen=True)
class Choice:
    """One value on an axis of the grid. A table's row gives several parameters at once, and labels."""

    given: dict[str, Any]
    labels: dict[str, Any] = field(default_factory=dict)
    source: str = ""
    """The table and the row."""


def matches(pattern: str, folders: Folders) -> list[str]:
    """The paths that fit, in natural order. A name that exists stands for itself, even with a wildcard in it."""
    if not (wildcard := _WILDCARD.search(pattern)) or exists(folders.locate(pattern)):
        return [pattern]
    folder = pattern[: pattern.rfind("/", 0, wildcard.start()) + 1]
    for root in folders.candidates(folder):
        found = glob.glob(pattern[len(folder) :], root_dir=root, recursive=True)  # noqa: PTH207 (it skips hidden files)
        if paths := [folder + Path(name).as_posix() for name in found if not Path(name).name.startswith(_LOCK)]:
            return [paths[place] for place in natural_order(paths)]
    raise InputError(f"{pattern}: no file fits this pattern")


def table_choices(name: str, parameters: Collection[str], folders: Folders) -> list[Choice]:
    """A column that is called like one of the reader's `parameters` sets it. Any other is a label."""
    if not exists(table := folders.locate(name)) or not table.is_file():
        raise InputError(f"{name}: no such file")
    if table.suffix.lower() not in (".csv", ".tsv", ".txt"):
        raise InputError(f"{name}: a table of games is a .csv or .tsv file; save it as one")
    delimiter, header, rows = _cells(name, read_text(table, None, LARGEST_TABLE))
    header = [heading.lower() if heading.lower() in parameters else heading for heading in header]
    if repeated := [heading for heading in header if heading and header.count(heading) > 1]:
        raise InputError(f"{name}: the column {repeated[0]!r} occurs twice")
    labels = {
        heading: _typed([cells[column] for cells in rows.values()], delimiter)
        for column, heading in enumerate(header)
        if heading
        and heading not in parameters  # a first column without a heading contains the row names of pandas or R
    }
    choices = []
    for place, (number, cells) in enumerate(rows.items()):
        source = f"{name}, row {number}"
        given = {heading: cell for heading, cell in zip(header, cells, strict=True) if heading in parameters and cell}
        if "path" not in given:
            raise InputError(f"{source}: the path is blank")
        given |= {key: _beside(name, given[key], source, folders) for key in ("path", "assignment") if key in given}
        choices.append(Choice(given, {heading: values[place] for heading, values in labels.items()}, source))
    return choices


def _cells(name: str, text: str) -> tuple[str, list[str], dict[int, list[str]]]:
    """The delimiter, the header, and each row by its number."""
    delimiter, header = sniff(text, Layout("games", ("path",)), name)
    headings, problems, rows = list(map(from_text, header.headings)), Problems(), {}
    if "path" not in map(str.lower, headings):
        raise InputError(f"{name}: a row must name the columns, one of them `path`")
    for batch in rows_below(text, delimiter, header, name, problems):
        for row, number, width in zip(*batch, strict=True):
            cells = list(map(from_text, row))
            if not any(cells) or cells == headings or (cells[0].startswith("# ") and not any(cells[1:])):
                continue
            if width < len(headings):
                problems.add(f"{name}, row {number}: has {width} cells, and the header {len(headings)}")
            elif any(cell and not heading for heading, cell in zip(headings[1:], cells[1:], strict=True)):
                problems.add(f"{name}, row {number}: has a value in a column without a heading")
            rows[number] = cells
    marked = [number for number, cells in rows.items() if cells[0].startswith("#")]
    if len(marked) < len(rows) and headings[0].lower() != "path":
        problems.add_rows(name, marked, lambda row: f"{name}, row {row}: starts with #; delete the row, or the #")
    problems.raise_any()
    if not rows:
        raise InputError(f"{name}: the table lists no game")
    return delimiter, headings, rows


def _typed(cells: Sequence[str], delimiter: str) -> list[Any]:
    """Whole numbers, numbers or truth values if the whole column is, and otherwise text."""
    present = [cell for cell in cells if cell not in _MISSING]
    pointed = {cell: cell.replace(",", ".") if delimiter == ";" else cell for cell in present}
    grouped = {cell: readings(cell) if _GROUPED.fullmatch(cell) else {} for cell in present}
    marks = [mark for mark in ".," if all(mark in found for found in grouped.values())]
    values: dict[str, Any]
    if present and all(map(_WHOLE.fullmatch, present)):
        values = {cell: int(cell) for cell in present}
    elif present and all(_FRACTION.fullmatch(text) and math.isfinite(float(text)) for text in pointed.values()):
        values = {cell: float(text) for cell, text in pointed.items()}
    elif len(marks) == 1:  # as another locale writes them
        values = {cell: found[marks[0]] for cell, found in grouped.items()}
    elif present and all(cell.lower() in ("true", "false") for cell in present):
        values = {cell: cell.lower() == "true" for cell in present}
    else:
        values = {cell: cell for cell in cells if cell}  # among text, NA may well be North America
    return [values.get(cell) for cell in cells]


def _beside(table: str, path: str, source: str, folders: Folders) -> str:
    """A path in a table starts from the table's folder or from the study's, whichever has it."""
    found = [name for name in (os.path.normpath(Path(table).parent / path), path) if exists(folders.locate(name))]
    if not found:
        raise InputError(f"{source}: {path}: no such file or folder")
    if not folders.locate(found[0]).samefile(folders.locate(found[-1])):
        raise InputError(f"{source}: {path} is both beside the table and in the study's folder; rename one")
    return Path(found[0]).as_posix()
