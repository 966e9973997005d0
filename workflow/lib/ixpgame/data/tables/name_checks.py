"""Names that are probably mistakes: slips, second spellings, comments, gaps and sums.

Each would make one agent or facility into two, or add one, so it is refused unless the user says that it is meant.
"""

import math
import re
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import compress
from typing import NamedTuple

import numpy as np

from ixpgame.data.tables.flags import flag
from ixpgame.data.tables.likeness import (
    COMMENT,
    KnownNames,
    look,
    names_a_sum,
    neighbours_in_count,
    number,
    number_cause,
    pattern,
    swaps,
)
from ixpgame.data.tables.table import Table, label
from ixpgame.support.arrays import Floats, Ints, Mask
from ixpgame.support.input_limits import MAX_COMPARISONS
from ixpgame.support.problems import Problems, shown

_SUM_OF = re.compile(r"(?i)(?:sub)?total(?: of| for)?:? (.+)|(.+) (?:sub)?total")
_GAPS = {"", "nan", "NaN", "None", "<NA>", "NaT", "null", "NULL", "N/A", "#N/A", "#REF!", "#VALUE!", "#NAME?", "\\N"}
_PLACEHOLDERS = {"-", "–", "—", "?", "??", "???", "n/a", "n.a.", "none", "tbd", "unknown", "undefined", "(blank)"}
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "ß": "ss"})
_FILLER = re.compile(r"^(The|AS) | (Networks?|Group)$|\.(net|com)$")
_DITTO = {'"', "''", "〃", "“", "”", "„", "ditto", "idem", "do."}


class Links(NamedTuple):
    """A table's rows as the positions of their two names, and their costs. A cost is NaN in the gap of a matrix."""

    first: Ints
    second: Ints
    costs: Floats

    def without_gaps(self) -> "Links":
        rows = ~np.isnan(self.costs)
        return Links(self.first[rows], self.second[rows], self.costs[rows])


class _Costs:
    """The costs of each name in one table. Nothing is prepared until some are asked for."""

    def __init__(self, links: Links, *, mutual: bool = False) -> None:
        self._links, self._mutual = links, mutual

    @cached_property
    def _sorted(self) -> Links:
        first, second, costs = self._links.without_gaps()
        if self._mutual:
            first, second, costs = np.append(first, second), np.append(second, first), np.tile(costs, 2)
        rows = np.unique((first << 32) | second, return_index=True)[1]
        return Links(first[rows], second[rows], costs[rows])

    def of(self, name: int) -> dict[int, float]:
        """By facility or by partner."""
        rows = slice(*np.searchsorted(self._sorted.first, [name, name + 1]))
        return dict(zip(self._sorted.second[rows].tolist(), self._sorted.costs[rows].tolist(), strict=True))

    def add_up_to(self, name: int, *, roughly: bool) -> bool:
        """Whether the name's costs are the sums of the others', by facility or partner or in all."""
        own, (first, second, costs) = self.of(name), self._sorted
        others = (first != name) & ((second != name) | (not self._mutual))
        terms = costs[others & np.isin(second, list(own))]
        if not terms.any() or max(own.values()) < terms.max() or (max(own.values()) == terms.max() and not roughly):
            return False
        sums = terms.sum(), costs[others].sum() / (2 if self._mutual else 1)
        return any(math.isclose(sum(own.values()), total, rel_tol=0.25 if roughly else 0.01) for total in sums)


@dataclass(frozen=True)
class _Names:
    names: Sequence[str]
    settled: Mask
    """Whether the name stands in two of the tables of costs, which a slip seldom does."""
    meant: Mask
    uncommented: Mask
    """Whether it stands in another column than the first, where no comment starts."""
    costs: list[_Costs]

    @cached_property
    def _patterns(self) -> Counter[str]:
        return Counter(pattern(self.names[name]) for name in np.flatnonzero(self.settled).tolist())

    def in_series(self, name: int) -> bool:
        """Whether another settled name differs from it only in its numbers and single letters."""
        return bool(self._patterns[pattern(self.names[name])] > self.settled[name])


def check_agents(
    names: list[str],
    tables: Mapping[str, Table],
    connections: Links,
    pairs: Links,
    listed: Ints,
    vouched: Collection[str],
    problems: Problems,
) -> None:
    """`listed` has the agent in each row of the table of agents. Those names are meant, as are the `vouched` ones."""
    columns = [("pairs", pairs.first), ("pairs", pairs.second), ("connections", connections.first), ("agents", listed)]
    first, second, joins, is_listed = (np.bincount(codes, minlength=len(names)) > 0 for _, codes in columns)
    paired, is_vouched = first | second, np.array([name in vouched for name in names], np.bool_)
    meant = is_listed | is_vouched
    agents = _Names(names, joins & paired, meant, second, [_Costs(connections), _Costs(pairs, mutual=True)])
    doubts = {name: f"{cause}; if it is an agent, list it in `agents`" for name, cause in _non_names(agents)}
    for name, other, cause in _twins(agents):
        if not (agents.settled[name] and _pairs_tell_apart(agents, name, other)):
            doubts[name] = f"{cause}; if they are two agents, list both in `agents`"
    if len(listed) and tables["agents"].header.others:  # which may have been added up
        for name in np.flatnonzero(~(joins | paired)).tolist():
            if names_a_sum(names[name]):
                doubts[name] = f"{shown(names[name])} looks like a sum, so delete it; if it is an agent, give it a pair"
    for table, alone, believed in (
        ("pairs", paired & ~joins & ~meant, joins | meant),
        ("connections", joins & ~paired & ~meant, paired | meant),
        ("agents", is_listed & ~joins & ~paired & ~is_vouched, (joins | paired) & ~meant),
    ):
        _add_slips(doubts, agents, table, alone, believed)
    if len(strangers := np.flatnonzero(paired & ~joins & ~meant).tolist()) == 1 and strangers[0] not in doubts:
        doubts |= _lone_stranger(agents, strangers[0], int(paired.sum()))
    numbered = second.any() and all(map(str.isdigit, compress(names, second)))
    side = second if numbered else paired
    if side.any() and joins.any() and not (side & (joins | meant)).any() and not doubts:
        kinds = [{(pattern(name), len(name)) for name in compress(names, chosen)} for chosen in (side, joins)]
        if kinds[0].isdisjoint(kinds[1]):
            doubts[pairs.second[0]] = (
                f"no partner, such as {shown(names[pairs.second[0]])}, is in {tables['connections'].where}; "
                "if one table has ids and the other names, use one kind, and if not, list these in `agents`"
            )

    def describe(name: int) -> str:
        rows = ((table, np.flatnonzero(codes == name)) for table, codes in columns)
        return next(f"{tables[table].at(found[0])}: {doubts[name]}" for table, found in rows if len(found))

    problems.add_rows("the agents' names", list(doubts), describe)


def check_facilities(
    names: list[str],
    table: Table,
    site: Ints,
    opening: Floats,
    used: Ints,
    vouched: Collection[str],
    problems: Problems,
) -> None:
    """`site` has the facility in each row of their table, and `used` that in each row of the connections."""
    meant = np.array([name in vouched for name in names], np.bool_)
    meant[[site[row] for row, cell in enumerate(table.columns.get("meant", ())) if flag(cell)]] = True
    doubts = facility_doubts(names, opening, used, meant)
    problems.add_rows(
        table.where, list(doubts), lambda name: f"{table.at(int(np.argmax(site == name)))}: {doubts[name]}"
    )


def facility_doubts(names: Sequence[str], opening: Floats, used: Ints, meant: Mask) -> dict[int, str]:
    """Why each facility is in doubt, by its position."""
    is_used, every = np.bincount(used, minlength=len(names)) > 0, np.arange(len(names))
    facilities = _Names(names, is_used, meant, is_used, [_Costs(Links(every, np.zeros_like(every), opening))])
    how = "`yes` in a further column `meant`, or rename"
    twins = {name: f"{cause}; if they are two facilities, give both {how} one" for name, _, cause in _twins(facilities)}
    index = {text: name for name, text in enumerate(names)}
    for name in np.flatnonzero(~meant).tolist():
        spellings = [*swaps(names[name], "[a-z]"), names[name].translate(_UMLAUTS)]
        others = [text for text in spellings if index.get(text, name) != name]
        if others and not facilities.in_series(name) and len(names[name]) > 4:
            cause = f"{shown(names[name])} may be a slip for {shown(others[0])}"
            twins.setdefault(name, f"{cause}; if they are two facilities, give both {how} one")
    return twins | {name: f"{cause}; if it is a facility, give it {how} it" for name, cause in _non_names(facilities)}


def _non_names(found: _Names) -> Iterator[tuple[int, str]]:
    """Comments, sums, ditto marks and gaps. A company may be called Total, and a name may start with #."""
    known, all_marked = set(found.names), all(map(COMMENT.match, found.names))
    for name in np.flatnonzero(~found.meant).tolist():
        text, settled = found.names[name], found.settled[name]
        if text in _GAPS or (not settled and text.lower() in _PLACEHOLDERS):
            yield name, f"{shown(text)} stands for a missing name, so fill that in or delete the row"
        elif not settled and re.search("[\t\r\n]", text):
            yield (
                name,
                f"{shown(text)} has a tab or a line break, from pasting or a stray quotation mark, so retype it",
            )
        elif text in _DITTO and not settled:
            yield name, f"{shown(text)} looks like a ditto mark, so write the name out"
        elif (mark := COMMENT.match(text)) and (
            text[mark.end() :] in known or not (found.uncommented[name] or all_marked)
        ):
            yield name, f"{shown(text)} looks like a row that was commented out, so delete it"
        elif _is_sum(found, name, known):
            yield name, f"{shown(text)} looks like a sum, so delete it"


def _is_sum(found: _Names, name: int, known: set[str]) -> bool:
    text, settled = found.names[name], bool(found.settled[name])
    part = "total" in text.lower() and _SUM_OF.fullmatch(text)
    if not (names_a_sum(text) or (part and ((part[1] or part[2]) in known or label(part[1]) in ("cost", "costs")))):
        return False
    return (not settled and label(text) != "total") or any(
        costs.add_up_to(name, roughly=not settled) for costs in found.costs
    )


def _twins(found: _Names) -> Iterator[tuple[int, int, str]]:
    """Two names that look the same, or that spell the same number. The later or less settled one comes first."""
    names, settled, meant = found.names, found.settled, found.meant
    for key in (number, look):
        first: dict[object, int] = {}
        for name in np.argsort(~settled, kind="stable").tolist():
            if (value := key(names[name])) is None or (other := first.setdefault(value, name)) == name:
                continue
            if (meant[name] and (meant[other] or settled[other] > settled[name])) or _are_systematic(
                found, name, other
            ):
                continue
            if key is look:
                yield (
                    name,
                    other,
                    f"{names[name][:100]!a} and {names[other][:100]!a} look alike, so spell them the same",
                )
            else:
                cause = number_cause(names[name], names[other])
                yield name, other, f"{shown(names[name])} and {shown(names[other])} spell the same number: {cause}"


def _are_systematic(found: _Names, one: int, other: int) -> bool:
    """As are a1 and A1 among a2 and A2, or 2.1 and 2.10 among 2.2. But 7.0 is always 7."""
    shorter, longer = sorted((found.names[one], found.names[other]), key=len)
    if sum(map(str.isalpha, longer)) > 1 or re.fullmatch(r"[.,]0+", longer.removeprefix(shorter)):
        return False
    return found.in_series(one) and found.in_series(other)


def _add_slips(doubts: dict[int, str], agents: _Names, table: str, alone: Mask, believed: Mask) -> None:
    """The names that stand `alone` in this table, and are a slip away from a `believed` one."""
    index = {agents.names[name]: name for name in np.flatnonzero(believed).tolist()}
    known = KnownNames(index)
    for name in np.flatnonzero(alone).tolist():
        text = agents.names[name]
        if name in doubts or agents.in_series(name):
            continue
        meant = known.nearest(text, loosely=table == "pairs")
        if known.comparisons > MAX_COMPARISONS:
            doubts[name] = f"too many names stand only in {table} to search them for slips; list them in `agents`"
            return
        if meant and index[meant] not in doubts and not _are_two(agents, name, index[meant]):
            doubts[name] = _only_in(table, text, meant)


def _lone_stranger(agents: _Names, name: int, paired: int) -> dict[int, str]:
    """The one agent that can join nothing may be a margin of sums in any language, or a slip in a number.

    Among several such agents, as in a list of real AS numbers, a likeness of that kind would often be chance.
    """
    text, pairs = agents.names[name], agents.costs[-1]
    own = pairs.of(name)
    sums = (math.isclose(2 * cost, sum(pairs.of(partner).values()), rel_tol=1e-3) for partner, cost in own.items())
    if len(own) == paired - 1 > 2 and len(set(own.values())) > 1 and all(sums):
        return {name: f"{shown(text)} looks like a sum, so delete it; if it is an agent, list it in `agents`"}
    index = {other: at for at, other in enumerate(agents.names) if at != name}
    if len(own) == 1 and index.keys().isdisjoint(neighbours_in_count(text)):
        for other in filter(index.__contains__, [*swaps(text, "[0-9]"), _FILLER.sub("", text)]):
            if index[other] not in own and own.keys().isdisjoint(pairs.of(index[other])):
                return {name: _only_in("pairs", text, other)}
    return {}


def _only_in(table: str, name: str, meant: str) -> str:
    return (
        f"{shown(name)} appears only in {table}; did you mean {shown(meant)}? "
        "If they are two agents, list both in `agents`"
    )


def _are_two(agents: _Names, one: int, other: int) -> bool:
    """A slip moves rows from one name to the other, so the two then have no facility in common."""
    shared = agents.costs[0].of(one).keys() & agents.costs[0].of(other).keys()
    return bool(shared) or _pairs_tell_apart(agents, one, other)


def _pairs_tell_apart(agents: _Names, one: int, other: int) -> bool:
    """Two names of one agent are no pair, and have the same cost with any partner that they share."""
    own, others = agents.costs[-1].of(one), agents.costs[-1].of(other)
    return other in own or sum(others.get(partner, cost) != cost for partner, cost in own.items()) > 1
