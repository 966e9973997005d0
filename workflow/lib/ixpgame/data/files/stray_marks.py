"""What a stray comma or quotation mark does to a CSV file without making it invalid."""

import re
from collections.abc import Sequence
from dataclasses import replace

from ixpgame.data.tables.numbers import is_absent, readings
from ixpgame.data.tables.table import Header, Table, distinct, label
from ixpgame.support.problems import LISTED_OF_A_KIND, shown

_TEXT_HEADING = re.compile(
    r"|unnamed\d+|.*(not[ae]|notiz|comment|commentaire|remark|remarque|merkung|description|source|info|memo|text|label"
    r"|name|city|country|location|address|operator|owner|type)s?"
)
_HALVES = re.compile(r"(?<![0-9.])(?=([0-9]+,[0-9]+))")
_WHOLE = re.compile(r"(?<![0-9.,])[0-9]+$")
_NUMBER = re.compile(r"([0-9]+)(\.[0-9]+)?\s?([$€£¥₹]|EUR|USD|GBP|CHF)?")


def joins_rows(row: list[str], header: Header, delimiter: str) -> bool:
    """Whether several lines of this row look like rows of their own, which a quotation mark has made one.

    Where no column is ignored, the lines end up in a name or a cost, and the checks of those decide.
    """
    if not header.others and len(row) == len(header.headings):
        return False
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


def with_split_costs(table: Table, widths: Sequence[int], text: str) -> Table:
    """The table, noting each cost such as `1,500` whose second half may stand in the next column.

    `widths` counts each row's cells. A split adds a cell, so a row that is wider than others is always in doubt. A row
    of the usual width is, if its number stands in a column of text and no cost shows that commas are not in use.
    """
    at = table.header.positions.get("cost", -2) + 1
    columns = {**table.watched, **{place: table.columns[name] for name, place in table.header.positions.items()}}
    if table.delimiter != "," or at not in columns:
        return table
    values = {cell.strip() for cell in distinct(columns[at])}
    lengths = {len(match[1]) for value in values if (match := _NUMBER.fullmatch(value))}
    if not lengths:
        return table
    words = any(value[:1].isalpha() and not is_absent(value) for value in values)
    prose = at in table.watched and (words or bool(_TEXT_HEADING.fullmatch(label(table.header.headings[at]))))
    all_numbers = all(map(_NUMBER.fullmatch, values))
    shortest, width = min(widths), len(table.header.headings)
    if not prose and shortest == max(widths) <= width:
        return table
    costs = "\n".join(table.columns["cost"])
    ungrouped, pointed = re.search(r"(?<![0-9.,])[0-9]{4}", costs), "." in costs
    unquoted = set(_HALVES.findall(text))
    found = []
    for row, (cost, cell, length) in enumerate(zip(table.columns["cost"], columns[at], widths, strict=True)):
        whole, rest = _WHOLE.search(cost), _NUMBER.fullmatch(cell.strip())
        if not whole or not rest or f"{whole[0]},{rest[1]}" not in unquoted:
            continue
        thousands = (
            len(whole[0]) <= 3 and len(rest[1]) == 3 and (lengths == {3} or not all_numbers or length > shortest)
        )
        wider = length > shortest and (length > width or (thousands and at in table.watched))
        if wider or (thousands and (length > width or (prose and rest[1].startswith("0")))):
            found.append((0.0, row))
        elif prose and thousands and not ungrouped:
            found.append((float(whole[0] + rest[1]), row))
        elif prose and len(rest[1]) <= 2 and not (all_numbers or pointed):
            found.append((0.0, row))

    def describe(row: int) -> str:
        joined = f"{table.columns['cost'][row]},{columns[at][row]}".strip()
        return (
            f"{table.at(row)}: {shown(joined)} may be one cost, or a cost and the next column; put double quotes "
            "around the whole cost if it is one, and otherwise around the cell after it"
        )

    return replace(table, split_costs=[(joined, describe(row)) for joined, row in sorted(found)[:LISTED_OF_A_KIND]])
