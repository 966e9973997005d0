"""The paper's integer program (section 7.2), in the LP format and in free MPS.

Nothing is presolved or scaled, so the objective is the social cost and has no constant. Variables are named by the
numbers of agents and facilities. A user's names stand only in comments, in ASCII.
"""

import json
import textwrap
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ixpgame.exports.limits import check_size
from ixpgame.game.costs import meetings
from ixpgame.game.model import Game, Mode
from ixpgame.support.arrays import Ints, starts
from ixpgame.support.errors import InputError
from ixpgame.support.mip.program import Matrix, Program

MOST_VARIABLES = 2_000_000
LINE = 76
"""Of a comment. Some readers of MPS keep only 80 columns, and take the rest for a new line."""

_LEGEND = (
    "The objective is the social cost. All variables are 0 or 1.",
    "join_I_K: agent I joins facility K. open_K: facility K is open.",
    "meet_I_J_K: agents I and J are both at K. cut_I_J: they share no facility.",
)


@dataclass(frozen=True, eq=False)
class NamedProgram:
    matrix: Matrix
    variables: list[str]


def lp_lines(game: Game, mode: Mode) -> Iterator[str]:
    program = _program(game, mode, ".lp")
    matrix, names = program.matrix, program.variables
    yield from _comments("\\", game, mode)
    yield from ("Minimize", " social_cost:")
    yield from (f"  + {cost!r} {name}" for cost, name in zip(matrix.cost.tolist(), names, strict=True))
    yield "Subject To"
    for row, (start, end) in enumerate(pairwise(matrix.start.tolist())):
        entries = zip(matrix.column[start:end].tolist(), matrix.value[start:end].tolist(), strict=True)
        terms = [f"{'+' if value > 0 else '-'} {names[column]}" for column, value in entries]
        yield f" r{row + 1}: " + (" " if len(terms) <= 4 else "\n  ").join(terms) + f" <= {matrix.limit[row]:g}"
    yield "Binary"
    yield from (f" {name}" for name in names)
    yield "End"


def mps_lines(game: Game, mode: Mode) -> Iterator[str]:
    program = _program(game, mode, ".mps")
    matrix, names = program.matrix, program.variables
    yield from _comments("*", game, mode)
    yield from ("NAME ixpgame FREE", "ROWS", " N social_cost")
    yield from (f" L r{row + 1}" for row in range(len(matrix.limit)))
    yield from ("COLUMNS", " MARKER 'MARKER' 'INTORG'")
    order = np.argsort(matrix.column, kind="stable")
    rows, values = np.repeat(np.arange(len(matrix.limit)), np.diff(matrix.start))[order], matrix.value[order]
    spans = pairwise(starts(matrix.column, len(names)).tolist())
    for name, cost, (start, end) in zip(names, matrix.cost.tolist(), spans, strict=True):
        yield f" {name} social_cost {cost!r}"
        for row, value in zip(rows[start:end].tolist(), values[start:end].tolist(), strict=True):
            yield f" {name} r{row + 1} {value:g}"
    yield from (" MARKER 'MARKER' 'INTEND'", "RHS")
    yield from (f" RHS r{row + 1} {limit:g}" for row, limit in enumerate(matrix.limit.tolist()) if limit)
    yield "BOUNDS"
    yield from (f" UP BOUND {name} 1" for name in names)
    yield "ENDATA"


def _program(game: Game, mode: Mode, suffix: str) -> NamedProgram:
    """Every coefficient of a row is 1 or −1. A pair that can meet nowhere has a row that makes it cut."""
    agent, facility, first, second = game.connection_agent, game.connection_facility, game.pair_first, game.pair_second
    if not len(agent) + len(first):
        raise InputError("the game has no connections and no pairs, so there is no program to write")
    reach = np.bincount(agent, minlength=len(game.agents))
    most = len(agent) + len(game.facilities) + len(first) + int(np.minimum(reach[first], reach[second]).sum())
    check_size(suffix, most, MOST_VARIABLES, "possible variables")
    pair, left, right = meetings(game, ~game.empty_assignment())

    program = Program()
    join, is_open, cut, meet = (
        program.variables(cost, integer=True)
        for cost in (game.connection_cost, game.opening_cost, 2 * game.pair_cost, np.zeros(len(pair)))
    )
    for end in (left, right):
        program.each_at_most(0.0, (meet, 1.0), (join[end], -1.0))
    program.at_most(np.full(len(cut), -1.0), (np.arange(len(cut)), cut, -1.0), (pair, meet, -1.0))
    program.each_at_most(0.0, (join, 1.0), (is_open[facility], -1.0))
    if mode == "single":
        choosers, row = np.unique(agent, return_inverse=True)
        program.at_most(np.ones(len(choosers)), (row, join, 1.0))
    names = [
        *_numbered("join", agent, facility),
        *_numbered("open", np.arange(len(is_open))),
        *_numbered("cut", first, second),
        *_numbered("meet", first[pair], second[pair], facility[left]),
    ]
    return NamedProgram(program.matrix(), names)


def _numbered(word: str, *indices: Ints) -> Iterable[str]:
    return map((word + "_{}" * len(indices)).format, *((index + 1).tolist() for index in indices))


def _comments(mark: str, game: Game, mode: Mode) -> Iterator[str]:
    lines = [f"The game {json.dumps(game.name)}, in {mode} mode.", *_LEGEND]
    for kind, names in (("agent", game.agents), ("facility", game.facilities)):
        lines += [f"{kind} {number}: {json.dumps(name)}" for number, name in enumerate(names, 1)]
    return (f"{mark} {part}" for line in lines for part in textwrap.wrap(line, LINE))
