"""What a stray comma or quotation mark does to a CSV file without making it invalid."""

import re
from collections.abc import Sequence

from ixpgame.data.tables.numbers import readings
from ixpgame.data.tables.table import Header, Table, distinct, label
from ixpgame.support.problems import Problems, shown

_NOTES = re.compile(r"|unnamed\d+|.*(note|comment|remark|description|source|info|memo|text|label)s?")
_HALVES = re.compile(r"(?<![0-9.])(?=([0-9]+,[0-9]+))")
_NUMBER = re.compile(r"([0-9]+)(\.[0-9]+)?\s?([$€£¥₹]|EUR|USD|GBP|CHF)?")


def joins_rows(row: list[str], header: Header, delimiter: str) -> bool:
    """Whether several lines of this row look like rows of their own, which a quotation mark has made one."""
    lines = re.split(r"\r\n?|\n", delimiter.join(row))
    width, cost = len(header.headings), header.positions.get("cost")

    def is_row(line: str) -> bool:
        cells = line.split(delimiter)
        if cost is not None:
            return len(cells) > max(cost, 1) and bool(readings(cells[cost]))
        return len(cells) == width > 1 or (len(cells) > max(header.positions.values()) > 0 and line[:1].isalnum())

    return len(lines) > 1 and sum(map(is_row, lines)) > 1


def columns_to_watch(header: Header, delimiter: str, text: str) -> set[int]:
    """The ignored columns in which half a cost, or the mark of a remark, would go unseen."""
    after = {header.positions["cost"] + 1} if "cost" in header.positions and delimiter == "," else set()
    marked = 0 in header.others and ("\n#" in text or "\r#" in text)
    return (after & set(header.others)) | ({0} if marked else set())


def check_split_costs(table: Table, widths: Sequence[int], text: str, problems: Problems) -> None:
    """Refuse a cost such as `1,500` whose second half may stand in the next column.

    `widths` counts each row's cells. Among costs below 100, a note of 100 in a row of the usual width is a note, such
    as a port's speed.
    """
    at = table.header.positions.get("cost", -2) + 1
    columns = {**table.watched, **{place: table.columns[name] for name, place in table.header.positions.items()}}
    if table.delimiter != "," or at not in columns:
        return
    values = {cell.strip() for cell in distinct(columns[at])}
    lengths = {len(found[1]) for value in values if (found := _NUMBER.fullmatch(value))}
    if not lengths:
        return
    words = any(value[:1].isalpha() and value.lower() not in ("na", "nan", "null") for value in values)
    prose = at in table.watched and (words or bool(_NOTES.fullmatch(label(table.header.headings[at]))))
    all_numbers = all(map(_NUMBER.fullmatch, values))
    shortest, width = min(widths), len(table.header.headings)

    def is_split(cost: str, cell: str, length: int) -> bool:
        whole, rest = re.search(r"(?<![0-9.,])[0-9]+$", cost), _NUMBER.fullmatch(cell.strip())
        if not whole or not rest:
            return False
        thousands = len(whole[0]) <= 3 and len(rest[1]) == 3
        if length > shortest and (length > width or (thousands and at in table.watched)):
            return True
        if all_numbers:
            return thousands and lengths == {3} and (prose or length > width)
        return prose and (thousands or len(rest[1]) <= 2)

    if not prose and shortest == max(widths) <= width:
        return
    rows = enumerate(zip(table.columns["cost"], columns[at], widths, strict=True))
    joined = {row: f"{cost},{cell}".strip() for row, (cost, cell, length) in rows if is_split(cost, cell, length)}
    hundreds = shortest == max(widths) == width and all(both.endswith(",100") for both in joined.values())
    if hundreds and not any(re.search(r"(?<![0-9.])[0-9]{3}|,", cost) for cost in table.columns["cost"]):
        return
    unquoted = set(_HALVES.findall(text if joined else ""))
    problems.add_rows(
        table.where,
        [row for row, both in joined.items() if not unquoted.isdisjoint(_HALVES.findall(both))],
        lambda row: (
            f"{table.at(row)}: {shown(joined[row])} may be one cost, or a cost and the next column; put double quotes "
            "around the whole cost if it is one, and otherwise around the cell after it"
        ),
    )
