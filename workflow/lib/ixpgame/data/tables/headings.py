"""Finds a table's header: under our headings, under those of other programs, or as the top of a matrix."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import product

from ixpgame.data.tables.currencies import UNIT_HEADING, parse_unit
from ixpgame.data.tables.flags import flag, is_constraint, is_switch, may_switch
from ixpgame.data.tables.numbers import is_absent, readings
from ixpgame.data.tables.table import Header, Layout, NoHeaderError, Row, is_blank, label, name_in
from ixpgame.support.errors import InputError
from ixpgame.support.problems import shown

_SHORT_FORMS = {"lon": "longitude", "lng": "longitude", "long": "longitude", "lat": "latitude"}
_UNIT = re.compile(r"[(\[][^(\[]*[)\]]\s*$")
_FIRST = ("agent", "source", "from", "agent1", "node1", "u", "var1", "level0", "index")
_SECOND = ("target", "to", "agent2", "node2", "v", "var2", "level1", "variable")
_MELTED = ("value", "freq")
_OTHER_NAMES = {
    "agent": _FIRST,
    "other": ("other", *_SECOND),
    "facility": ("facility", *_SECOND),
    "cost": ("cost", "weight", *_MELTED),
}
"""The headings of networkx, Gephi and igraph, and of `melt` and `stack` in pandas and R. The first one present wins."""
_MEMBER_LIST = {"agent": ("asn", "asnumber", "network"), "facility": ("exchange", "ixp", "ix")}
_NODE_NAMES = ("facility", "name", "node", "id", "index")
_CORNER = re.compile(r"|unnamed\d+|.*(agent|facilit|other|network|asn|name|node|source|from|index|cost|rowlabels).*|id")
_NEVER_ACROSS = {"cost", "weight", "facility", "other", *_MELTED}


def find_header(grids: Sequence[Sequence[Row]], layout: Layout, where: str) -> tuple[int, Header] | None:
    """Each grid is one way to split the first rows into cells. This gives the one with the header, and the header."""
    for recognise in (_ours, _borrowed, _matrix):
        for line in range(max(map(len, grids))):
            for choice in sorted(range(len(grids)), key=lambda choice: -len(grids[choice][line])):
                if recognise is not _matrix and _is_wide_and_wordless(grids[choice][line]):
                    continue
                if header := recognise(grids[choice], line, layout, where):
                    title = " ".join(cell[:200] for row in grids[choice][:line] for cell in row if type(cell) is str)
                    watched = _watched(header, grids[choice][line + 1 :], layout)
                    return choice, replace(header, line=line, title=title.strip(), watched=watched)
    return None


def header_of(rows: Sequence[Row], layout: Layout, where: str, *, searched: int | None = None) -> Header:
    """The header among rows that are split already. `searched=1` is for formats that cannot have a title."""
    found = find_header([rows], layout, where)
    if not found or (searched and found[1].line >= searched):
        raise no_header(rows[:searched], layout, where)
    return found[1]


def match_columns(headings: Row, layout: Layout) -> dict[str, list[int]]:
    """The positions of each wanted column. `Cost (EUR)` and `lat` count where the plain heading is absent."""
    plain = [label(heading) for heading in headings]
    loose = [_SHORT_FORMS.get(heading, heading) for heading in map(_without_unit, headings)]
    found = {}
    for column in layout.required + layout.optional:
        labels = plain if column in plain else loose
        if column in labels:
            found[column] = [position for position, heading in enumerate(labels) if heading == column]
    return found


def no_header(candidates: Iterable[Row], layout: Layout, where: str) -> NoHeaderError:
    """The error for a table without its header, which quotes the row that came closest."""
    needs = f"the {layout.name} table needs a header with the columns {', '.join(layout.required)}"
    if len(layout.names) == 2:
        across = "agents that have connections" if "other" in layout.names else "facilities"
        needs += f", or to be a matrix with agents down the side and {across} along the top"
    rows = [row for row in candidates if not all(map(is_blank, row))]
    if not rows:
        return NoHeaderError(f"{where}: empty; {needs}")
    closest = max(
        [row for row in rows if not _is_wide_and_wordless(row)] or rows[:1],
        key=lambda row: (len(match_columns(row, layout)), sum(not is_blank(cell) for cell in row[1:])),
    )
    missing = [repr(column) for column in layout.required if column not in match_columns(closest, layout)]
    found = ", ".join(map(shown, [cell for cell in closest if not is_blank(cell)][:8]))
    return NoHeaderError(f"{where}: no column {' or '.join(missing)} among {found}; {needs}")


def _is_wide_and_wordless(row: Row) -> bool:
    """The body of a large matrix, in which it would be slow to look for headings."""
    return len(row) > 20 and not re.search("(?i)[a-z]{4}", "".join(cell for cell in row if isinstance(cell, str)))


def _without_unit(heading: object) -> str:
    return label(_UNIT.sub("", heading)) if isinstance(heading, str) else ""


def _ours(rows: Sequence[Row], line: int, layout: Layout, where: str) -> Header | None:
    return _complete(rows[line], match_columns(rows[line], layout), layout, f"{where}, row {line + 1}")


def _complete(headings: Row, found: dict[str, list[int]], layout: Layout, where: str) -> Header | None:
    if not all(column in found for column in layout.required):
        return None
    for column in layout.required:
        if len(found[column]) > 1:
            heading = column if label(headings[found[column][0]]).startswith(column) else headings[found[column][0]]
            raise InputError(f"{where}: {len(found[column])} columns are headed {shown(heading)}; keep one")
    wanted = (column for column in layout.required + layout.optional if len(found.get(column, ())) == 1)
    return Header(headings, {column: found[column][0] for column in wanted})


def _borrowed(rows: Sequence[Row], line: int, layout: Layout, where: str) -> Header | None:
    if layout.required == ("agent",):
        return None
    headings, found = rows[line], match_columns(rows[line], layout)
    labels = ["cost" if _is_cost_with_unit(heading) else _without_unit(heading) for heading in headings]
    for column in (column for column in layout.required if column not in found):
        choices = _NODE_NAMES if layout.names == (column,) else _OTHER_NAMES[column]
        if layout.name == "assignment" and not any(name_in(heading) in layout.known() for heading in headings):
            choices = (*_MEMBER_LIST[column], *choices)
        if name := next((name for name in choices if name in labels), None):
            found[column] = [position for position, heading in enumerate(labels) if heading == name]
    # An index that pandas or R wrote has no heading, and a bare series is headed 0 or x.
    missing = [column for column in layout.required if column not in found]
    if "y" not in found:
        found.pop("x", None)
    used = {position for positions in found.values() for position in positions}
    rest = [position for position in range(len(headings)) if position not in used]
    if 0 < len(missing) == len(rest) and all(
        name_in(headings[at]) in ("0", "x") if column == "cost" else _is_unnamed(headings[at]) and at < len(labels) - 1
        for column, at in zip(missing, rest, strict=True)
    ):
        found |= {column: [at] for column, at in zip(missing, rest, strict=True)}
    header = _complete(headings, found, layout, f"{where}, row {line + 1}")
    if header is None or len(layout.names) == 1:
        return header
    melted = "cost" in found and labels[found["cost"][0]] in (*_MELTED, "0", "")
    return replace(header, shape="melted matrix" if melted else "edge list")


def _is_unnamed(heading: object) -> bool:
    return is_blank(heading) or bool(re.fullmatch(r"Unnamed: \d+", str(heading)))


def _is_cost_with_unit(heading: object) -> bool:
    """As in `cost_eur` and `Cost in kEUR`."""
    return label(heading).startswith("cost") and any(parse_unit(str(heading).strip()[4:]))


def _matrix(rows: Sequence[Row], line: int, layout: Layout, where: str) -> Header | None:
    """Known names along the top or down the side, above numbers. A row of data must never pass for one."""
    headings = list(rows[line])
    if len(layout.names) < 2 or not any(map(name_in, headings)):
        return None
    below = [row for row in rows[line + 1 :] if not all(map(is_blank, row))]
    known = layout.known()
    if name_in(headings[0]) in known and below and all(len(row) == len(headings) + 1 for row in below):
        headings.insert(0, "")  # R gives the row names no heading
    labels = [label(name_in(heading)) for heading in headings]
    side = labels.index("agent") if "agent" in labels else 0
    if side == 0 and _is_unnamed(headings[0]) and labels[1:] and _is_corner(headings[1], known):
        side = 1
    top = [name for at, heading in enumerate(headings) if at != side and (name := name_in(heading))]
    if not top or any(_without_unit(name) in _NEVER_ACROSS for name in top) or name_in(headings[side]) in known:
        return None
    plain_corner = _is_corner(headings[side], known)
    if any(readings(name) for name in (name_in(headings[side]), *top)):  # as a row of data has numbers too
        widest_above = max((sum(not is_blank(cell) for cell in row) for row in rows[:line]), default=0)
        if not plain_corner or widest_above > max(len(top) - 1, 1):
            return None
    body = [row[at] for row, at in product(below, range(side + 1, 50)) if at < len(row) and not is_blank(row[at])]
    if 2 * sum(map(_is_entry, body)) <= len(body) and (body or not plain_corner):
        return None
    down = [name_in(row[side]) for row in below if side < len(row)]
    if 2 * sum(name in known or ("other" in layout.names and name in down) for name in top) >= len(top):
        return Header(headings, {"agent": side}, "matrix")
    transposed = "facility" in layout.names and plain_corner and len(set(down)) == len(down)
    if transposed and 2 * sum(name in known for name in down) > len(down):
        return Header(headings, {"facility": side}, "matrix")
    return None


def _is_corner(heading: object, known: Iterable[str]) -> bool:
    return name_in(heading) not in known and bool(_CORNER.fullmatch(label(name_in(heading))[:100]))


def _is_entry(cell: object) -> bool:
    return type(cell) in (int, float) or is_absent(cell) or flag(cell) is not None or bool(readings(name_in(cell)))


def is_telling(heading: object) -> bool:
    """Whether the heading is that of a unit, a switch or a constraint."""
    return bool(UNIT_HEADING.fullmatch(label(heading))) or is_switch(heading) or is_constraint(heading)


def worth_watching(heading: object, first_cells: Iterable[object], layout: Layout) -> bool:
    """Whether a further column may change what a row means. One of numbers or dates can do so only by its heading."""
    if layout.name == "assignment" or is_telling(heading):
        return True
    numbers = [str(cell).lstrip("-")[:1].isdigit() for cell in first_cells if not is_absent(cell)]
    return may_switch(heading) and not (numbers and all(numbers))


def _watched(header: Header, below: Sequence[Row], layout: Layout) -> tuple[int, ...]:
    others = [] if header.shape == "matrix" else header.others
    return tuple(
        at
        for count, at in enumerate(others)
        if (count < 50 or is_telling(header.headings[at]))
        and worth_watching(header.headings[at], (row[at] for row in below if at < len(row)), layout)
    )
