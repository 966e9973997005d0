"""Names that are legal but probably mistakes: slips, second spellings, markup, comments and sums."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ixpgame.data.tables.likeness import COMMENT, KnownNames, look, names_a_sum, number, number_cause, without_markup
from ixpgame.data.tables.table import Table, label
from ixpgame.support.arrays import Floats, Ints
from ixpgame.support.input_warnings import warn
from ixpgame.support.problems import shown, warn_rows

_SUM_OF = re.compile(r"(?i)(?:sub)?total(?: of| for)?:? (.+)|(.+) (?:sub)?total")
_GAPS = {"nan", "NaN", "None", "<NA>", "NaT", "null", "NULL", "N/A", "#N/A", "#REF!", "#VALUE!", "#NAME?", "\\N"}
_DITTO = {'"', "''", "〃", "“", "”", "„", "ditto", "idem", "do."}


class Column(NamedTuple):
    """A column of names: each row's position in the list of all names, and its cost."""

    table: Table
    codes: Ints
    costs: Floats | None = None


class _Uses:
    """Where each name first stands in some columns."""

    def __init__(self, columns: Sequence[Column], count: int) -> None:
        self._table = columns[0].table if columns else None
        self._first = np.full(count, np.iinfo(np.int64).max)
        self.rows = np.zeros(count, np.int64)
        for column in columns:
            np.minimum.at(self._first, column.codes, np.arange(len(column.codes)))
            self.rows += np.bincount(column.codes, minlength=count)

    def at(self, name: int) -> str:
        return self._table.at(self._first[name]) if self._table and self.rows[name] else ""


@dataclass
class _Names:
    names: list[str]
    kind: str
    uses: list[_Uses]
    """The places to cite, the likeliest place of a mistake first."""
    settled: list[bool]
    """Whether the name stands in enough tables to be believed."""
    second: Ints
    """How often the name stands in another column than the first, where no comment starts."""

    def at(self, name: int) -> str:
        return next(filter(None, (uses.at(name) for uses in self.uses)))


def warn_of_agents(
    names: list[str], connections: tuple[Column, Ints], pairs: tuple[Column, Column], listed: Column | None
) -> None:
    """`connections` comes with each row's facility. A name in the table of agents is taken to be meant."""
    count = len(names)
    joins, paired, declared = (
        _Uses([connections[0]], count),
        _Uses(pairs, count),
        _Uses([listed] if listed else [], count),
    )
    has_joins, has_pairs, is_listed = joins.rows > 0, paired.rows > 0, declared.rows > 0
    settled = has_joins.astype(int) + has_pairs + is_listed >= 2
    second = np.bincount(pairs[1].codes, minlength=count)
    agents = _Names(names, "agent", [paired, joins, declared], settled.tolist(), second)
    warned = _warn_of_non_names(agents, connections[0])
    warned |= _warn_of_twins(agents, is_listed.tolist(), warned)
    slips: dict[int, str] = {}
    index = {name: position for position, name in enumerate(names)}
    for table, alone, believed in (
        ("pairs", has_pairs, has_joins | is_listed),
        ("connections", has_joins, has_pairs | is_listed),
        ("agents", is_listed, (has_joins | has_pairs) & ~is_listed),
    ):
        known = KnownNames([names[name] for name in np.flatnonzero(believed).tolist()])
        lone = np.flatnonzero(alone & ~settled)
        for name in lone[np.argsort((joins.rows + paired.rows)[lone], kind="stable")].tolist():
            if name in warned or not (meant := known.nearest(names[name], loosely=table == "pairs")):
                continue
            if table == "connections" and _share_a_facility(connections, name, index[meant]):
                continue
            warned |= {name} if settled[index[meant]] else {name, index[meant]}
            slips[name] = (
                f"{agents.at(name)}: {shown(names[name])} appears only in {table}, and is read as one more agent; "
                f"did you mean {shown(meant)}? If both are right, list both in a table of agents"
            )
    warn_rows(list(slips), slips.__getitem__)
    if has_pairs.any() and has_joins.any() and not (has_pairs & (has_joins | is_listed)).any() and not warned:
        warn(
            f"{pairs[0].table.at(0)}: no agent of this table, such as {shown(names[pairs[0].codes[0]])}, is in "
            f"{connections[0].table.where}; one table may have ids and the other names"
        )


def warn_of_facilities(names: list[str], listed: Column, joined: Column) -> None:
    own, used = _Uses([listed], len(names)), _Uses([joined], len(names))
    facilities = _Names(names, "facility", [own], (used.rows > 0).tolist(), used.rows)
    _warn_of_twins(
        facilities, [listed.table.spelling == "escaped"] * len(names), _warn_of_non_names(facilities, listed)
    )


def _warn_of_non_names(found: _Names, priced: Column) -> set[int]:
    """Comments, sums, ditto marks, gaps and markup. A company may be called Total, and a name may start with #."""
    names, known = found.names, set(found.names)
    marked = [name for name, text in enumerate(names) if COMMENT.match(text)]
    unjoinable = " that nobody can join" * (found.kind == "facility")
    messages = {}
    for name in marked:
        rest = COMMENT.sub("", names[name], count=1)
        if rest in known or not (found.second[name] or (len(marked) == len(names) and found.settled[name])):
            messages[name] = "; if the row was commented out, delete it"
    for name, text in enumerate(names):
        if "total" in text.lower() and (part := _SUM_OF.fullmatch(text)):
            is_sum = (part[1] or part[2]) in known or label(part[1]) in ("cost", "costs") or names_a_sum(text)
        else:
            is_sum = names_a_sum(text)
        if is_sum and (not found.settled[name] or _adds_up(priced, name)):
            messages[name] = "; if it is a sum, delete it"
        elif text in _DITTO and not found.settled[name]:
            messages[name] = "; if it is a ditto mark, write the name out"
        elif not text or (text in _GAPS and not found.settled[name]):
            messages[name] = "; if it stands for a missing name, fill that in or delete the row"
        elif (plain := without_markup(text)) != text and (plain in known or not found.settled[name]):
            messages[name] = f"; if it was pasted with markup or a control character, write {shown(plain)}"

    def describe(name: int) -> str:
        what = "an agent" if found.kind == "agent" else "a facility" + unjoinable * (not found.settled[name])
        return f"{found.at(name)}: read as {what}, named {shown(names[name])}{messages[name]}"

    warn_rows(list(messages), describe)
    return set(messages)


def _adds_up(column: Column, name: int) -> bool:
    """Whether the name's costs are the sum of those of several others."""
    if column.costs is None or len(np.unique(column.codes)) < 3:
        return False
    own, total = np.nansum(column.costs[column.codes == name]), np.nansum(column.costs)
    return bool(own > 0 and np.isclose(2 * own, total, atol=0))


def _warn_of_twins(found: _Names, declared: list[bool], warned: set[int]) -> set[int]:
    """Two names that look the same, or that spell the same number."""
    names, messages = found.names, dict[int, str]()
    for one, other, same_number in _twins(names):
        if found.settled[other] and not found.settled[one]:
            one, other = other, one
        cause = number_cause(names[one], names[other])
        shorter, longer = sorted((names[one], names[other]), key=len)
        decimals = bool(re.fullmatch(r"[0-9]+", shorter) and re.fullmatch(rf"{shorter}[.,]0+", longer))
        if (declared[one] and declared[other] and not decimals) or other in warned or other in messages:
            continue
        kinds = "agents" if found.kind == "agent" else "facilities"
        if not same_number:
            where = found.at(other)
            messages[other] = f"{where}: names that look alike are read as different {kinds}: "
            messages[other] += f"{names[one]!a} and {names[other]!a}; if they are one, spell them the same"
        elif decimals or not found.settled[other]:
            messages[other] = (
                f"{found.at(other)}: {shown(names[other])} and {shown(names[one])} spell the same number, but are "
                f"read as different {kinds}; {cause}"
            )
    warn_rows(list(messages), messages.__getitem__)
    return set(messages)


def _twins(names: list[str]) -> Iterator[tuple[int, int, bool]]:
    for key in (look, number):
        first: dict[object, int] = {}
        for name, text in enumerate(names):
            if (value := key(text)) is not None and first.setdefault(value, name) != name:
                yield first[value], name, key is number


def _share_a_facility(connections: tuple[Column, Ints], one: int, other: int) -> bool:
    """A slip moves a row from one name to the other, so the two then have no facility in common."""
    agent, facility = connections[0].codes, connections[1]
    return bool(np.isin(facility[agent == one], facility[agent == other]).any())
