"""What a stray comma, quotation mark or # does to a CSV file without making it invalid."""

import re

from ixpgame.data.tables.numbers import readings
from ixpgame.data.tables.table import Header, Table, label
from ixpgame.support.problems import shown, warn_rows

_NOTES = re.compile(r"|unnamed\d+|(note|comment|remark|description|source|info|memo|text|label)s?")
_THOUSANDS = re.compile(r"[0-9]{3}(?:\.[0-9]+)?")


def lost_rows(row: list[str], header: Header, delimiter: str) -> int:
    """How many lines of this row, after its first, look like rows of their own that a quotation mark took in."""
    lines = [line.split(delimiter) for line in re.split(r"\r\n?|\n", delimiter.join(row))]
    width, cost = len(header.headings), header.positions.get("cost")

    def is_row(cells: list[str]) -> bool:
        if cost is None:
            return len(cells) == width or (len(cells) > max(header.positions.values()) > 0 and cells[0][:1].isalnum())
        return len(cells) > max(cost, 1) and bool(readings(cells[cost]))

    return sum(map(is_row, lines[1:])) if is_row(lines[0]) or len(lines) > 2 or is_row(lines[-1]) else 0


def columns_to_watch(header: Header, delimiter: str, text: str) -> set[int]:
    """The ignored columns in which half a cost, or the mark of a comment, would go unseen."""
    after = {header.positions["cost"] + 1} if "cost" in header.positions and delimiter == "," else set()
    return (after | ({0} if "\n#" in text or "\r#" in text else set())) & set(header.others)


def warn_of_split_costs(table: Table, longer: set[int]) -> None:
    """`1,500` puts 500 in the next column. `longer` has the numbers of the rows with a blank cell too many."""
    at = table.header.positions.get("cost", -2) + 1
    if table.delimiter != "," or at not in table.watched:
        return
    costs, cells = table.columns["cost"], table.watched[at]
    longer = longer.intersection(table.rows) if longer else longer
    numeric = [row for row, cell in enumerate(cells) if cell[:1].isdigit() and cell.replace(".", "", 1).isdigit()]
    if not numeric:
        return
    words = sum(cell[:1].isalpha() and cell.lower() not in ("na", "nan", "null") for cell in cells)
    prose = bool(_NOTES.fullmatch(label(table.header.headings[at])))
    out_of_place = words > len(numeric) == sum(cell[:1].isdigit() for cell in cells)

    def is_split(row: int) -> bool:
        whole = re.search(r"(?<![0-9.,])[0-9]+$", costs[row])
        if not whole or (table.rows[row] in longer and len(longer) < len(cells)):
            return bool(whole)
        thousands = len(whole[0]) <= 3 and bool(_THOUSANDS.fullmatch(cells[row]))
        return (thousands and (prose or out_of_place)) or (prose and len(cells[row]) <= 2 and len(numeric) < len(cells))

    warn_rows(
        list(filter(is_split, numeric)),
        lambda row: (
            f"{table.at(row)}: the cost is read as {shown(costs[row])}, and {shown(cells[row])} as the next column; "
            f"if it is {costs[row][:20]},{cells[row][:20]}, put it in double quotes"
        ),
    )


def warn_of_comments(table: Table) -> None:
    """A # in an ignored first column. One in a name is noticed with the names."""
    cells = table.watched.get(0, [])
    marked = [row for row, cell in enumerate(cells) if cell.startswith("#")]
    if len(marked) < len(cells):
        warn_rows(marked, lambda row: f"{table.at(row)}: the row starts with # but counts; if it should not, delete it")
