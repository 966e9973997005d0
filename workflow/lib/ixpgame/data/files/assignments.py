"""Tables of who is at which facility."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from ixpgame.data.files.delimited import delimited_text
from ixpgame.data.files.documents import find_key, read_document, table_of_rows
from ixpgame.data.files.reader import read_table_file
from ixpgame.data.files.sources import DOCUMENT_SUFFIXES, WORKBOOK_SUFFIXES, form_of
from ixpgame.data.files.text import check_encoding
from ixpgame.data.tables.memberships import checked_assignment
from ixpgame.data.tables.shapes import oriented
from ixpgame.data.tables.spreadsheet import as_text
from ixpgame.data.tables.table import ASSIGNMENT, Layout, Table
from ixpgame.game.model import Assignment, Game, as_numbers, parts_of
from ixpgame.support.errors import InputError
from ixpgame.support.input_warnings import reading
from ixpgame.support.problems import Problems


def read_assignment(
    path: str | Path, game: Game, *, encoding: str | None = None, single: bool = False, strict: bool = False
) -> Assignment:
    """Read a table of `agent` and `facility`. An agent that is left out, or has a blank facility, joins nothing.

    A column such as `joined`, or a matrix of agents by facilities, may say yes or no for each row. With `single`, an
    agent's second facility is an error. With `strict`, a warning is one.
    """
    check_encoding(encoding)
    facilities = set(game.facilities)
    problems, layout = Problems(), replace(ASSIGNMENT, known=lambda: facilities)
    with reading(strict):
        table = oriented(_table(Path(path), layout, encoding, problems), layout)
        return checked_assignment(table, parts_of(game), as_numbers(game), single, problems)


def assignment_text(game: Game, assignment: Assignment) -> str:
    rows = (
        (as_text(agent), as_text(facility))
        for agent, facilities in game.memberships(assignment).items()
        for facility in facilities or [""]
    )
    return delimited_text(ASSIGNMENT.required, rows)


def _table(path: Path, layout: Layout, encoding: str | None, problems: Problems) -> Table:
    suffix = form_of(path)
    if path.is_dir() and suffix != ".parquet":
        raise InputError(f"{path}: this is a folder; an assignment is one table, such as {path / 'observed.csv'}")
    if suffix in WORKBOOK_SUFFIXES:
        from ixpgame.data.files.workbook import open_workbook

        with open_workbook(path, problems) as book:
            return book.only_table(layout)
    if suffix in DOCUMENT_SUFFIXES:
        return table_of_rows(_rows(read_document(path, encoding), path), layout, str(path), problems)
    return read_table_file(path, layout, encoding, problems)


def _rows(document: Any, path: Path) -> Any:
    """A document contains rows or `{agent: [facility, ...]}`, on their own or under the key `assignment`."""
    if document is None:
        raise InputError(f"{path}: empty; expected rows of agent and facility")
    if isinstance(document, dict) and (key := find_key(document, "assignment", path)):
        document = document[key]
    if not isinstance(document, dict) or any(isinstance(joined, dict) for joined in document.values()):
        return document
    return [
        {"agent": agent, "facility": facility}
        for agent, joined in document.items()
        for facility in (joined or [None] if isinstance(joined, list) else [joined])
    ]
