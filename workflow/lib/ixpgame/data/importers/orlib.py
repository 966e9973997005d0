"""Uncapacitated facility location from J. E. Beasley's OR-Library or from UflLib, as a game with the same optimum."""

import math
import re
from pathlib import Path

import numpy as np

from ixpgame.data.files.text import read_text
from ixpgame.data.files.unpacking import without_compression
from ixpgame.data.importers.options import setting
from ixpgame.data.importers.outcome import Imported
from ixpgame.data.tables.numbers import plain_number
from ixpgame.game.model import LARGEST_COST, SMALLEST_COST, Game
from ixpgame.support.arrays import Floats, Ints
from ixpgame.support.errors import InputError
from ixpgame.support.input_limits import MAX_ROWS
from ixpgame.support.problems import Problems, shown


def import_orlib(source: Path, *, uncapacitated: bool = False) -> Imported:
    """Each customer gets a twin that joins any facility for free, and a pair cost that makes it pay to meet it."""
    opening, connection = _read(source, uncapacitated)
    customers, sites = connection.shape
    pair_cost = math.floor(opening.max() + connection.max()) + 1
    agent, facility = np.indices((2 * customers, sites))
    first = np.arange(customers)
    game = Game.from_arrays(
        [f"{role}{i + 1}" for role in ("customer", "twin") for i in range(customers)],
        [f"site{k + 1}" for k in range(sites)],
        opening,
        (agent.ravel(), facility.ravel(), np.concatenate([connection, np.zeros_like(connection)]).ravel()),
        (first, first + customers, np.full(customers, float(pair_cost))),
        without_compression(source).stem,
    )
    notes = [
        "Capacities and demands are ignored: a customer's costs are already totals.",
        "Each customer has a twin that joins any facility for free.",
        "Their pair cost exceeds the dearest opening plus the dearest connection, so an optimum serves every customer.",
        "The game's optimum is therefore that of the uncapacitated facility location problem.",
    ]
    return Imported(game, {"pair_cost": pair_cost, "model": notes})


def _read(path: Path, uncapacitated: bool) -> tuple[Floats, Floats]:
    """The opening costs, and a row of connection costs for each customer."""
    text = re.sub(r"\A(\s*)FILE\s*:[^\r\n]*", r"\1", read_text(path))
    head = text.split(maxsplit=2)[:2]
    if len(head) < 2 or not all(token.isdecimal() and len(token) < 12 and int(token) > 0 for token in head):
        found = shown(" ".join(head)) if head else "an empty file"
        raise InputError(f"{path}: expected the numbers of facilities and customers first, and found {found}")
    sites, customers = map(int, head)
    first_customer = 2 + 2 * sites
    expected = first_customer + customers * (sites + 1)
    lines = [line.split(maxsplit=4) for line in text[:100_000].splitlines() if line.strip()]
    simple = bool(lines) and len(lines[0]) == 3
    too_large = 2 * sites * customers > MAX_ROWS
    tokens = [] if too_large else text.split(maxsplit=2 * expected + 10)
    if len(tokens) != expected and _is_median(lines):
        raise InputError(
            f"{path}: this is a p-median problem, which fixes how many facilities open; "
            "it is not uncapacitated facility location, in which each facility has an opening cost"
        )
    if too_large:
        raise InputError(f"{path}: the game would have more than {MAX_ROWS:,} connections, which is the limit")
    if len(tokens) == expected and not (simple and _numbered(tokens, sites, customers)):
        opening: Ints = np.arange(3, first_customer, 2)
        connection = np.arange(first_customer, expected).reshape(customers, sites + 1)[:, 1:]
        if not uncapacitated:
            _check_capacities(tokens[2:first_customer:2], tokens[first_customer :: sites + 1], path)
    elif _numbered(tokens, sites, customers):
        rows = np.arange(3, len(tokens)).reshape(sites, customers + 2)
        opening, connection = rows[:, 1], rows[:, 2:].T
    else:
        expected = 3 + sites * (customers + 2) if simple else expected
        if len(tokens) == expected:
            raise InputError(f"{path}: expected a row for each facility that starts with its number, from 1 to {sites}")
        count = f"{len(tokens):,}" if len(tokens) <= 2 * expected else "over twice as many"
        raise InputError(
            f"{path}: {sites} facilities and {customers} customers take {expected:,} values, and the file has {count}"
        )
    values = np.array([plain_number(token) for token in tokens])
    used = np.concatenate([opening, connection.ravel()])
    valid = (values == 0) | ((values >= SMALLEST_COST) & (values <= LARGEST_COST / 4))
    if wrong := used[~valid[used]].tolist():
        line_ends = np.cumsum([len(line.split()) for line in text.splitlines()])
        problems = Problems()
        problems.add_rows(
            str(path),
            wrong,
            lambda token: (
                f"{path}, line {np.searchsorted(line_ends, token, side='right') + 1}: "
                f"the cost {shown(tokens[token])} {_cause(values[token])}"
            ),
        )
        problems.raise_any()
    return values[opening], values[connection]


def _check_capacities(capacities: list[str], demands: list[str], path: Path) -> None:
    """Files without capacities have 0, a word, or room for all the demand at each facility."""
    demand = sum(value for value in map(plain_number, demands) if value > 0)
    for site, capacity in enumerate(map(plain_number, capacities), 1):
        if 0 < capacity < demand:
            raise InputError(
                f"{path}: facility {site} has the capacity {capacity:g}, below the total demand of {demand:g}, and "
                f"a game has no capacities; to solve the problem without them, {setting('uncapacitated')}"
            )


def _numbered(tokens: list[str], sites: int, customers: int) -> bool:
    """Whether this is UflLib's simple format: `m n 0`, then each facility's number, opening cost and n costs."""
    if len(tokens) != 3 + sites * (customers + 2) or plain_number(tokens[2]) != 0:
        return False
    return list(map(plain_number, tokens[3 :: customers + 2])) in (list(range(1, sites + 1)), list(range(sites)))


def _is_median(lines: list[list[str]]) -> bool:
    """Whether the first lines are those of a p-median problem, in any of its three forms."""
    widths = [len(line) for line in lines[:4]]
    if widths == [1, 2, 3, 4]:  # pmedcap: the number of problems, the first one's optimum, its sizes, a customer
        return True
    if widths[:1] != [3] or not 0 < plain_number(lines[0][2]) <= plain_number(lines[0][0]):
        return False
    return widths[1:2] >= [3]  # after `n m p` come edges, or numbered facilities


def _cause(value: float) -> str:
    if math.isnan(value):
        return "is not a number with a decimal point"
    return "is negative" if value < 0 else "is out of range"
