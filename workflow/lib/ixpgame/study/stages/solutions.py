"""The solution that a user's measure, claim or goal is given: what `solve` returns, with every part."""

from collections.abc import Callable, Iterable
from copy import deepcopy
from typing import TypeVar

from ixpgame.analysis.approximations import record_of_rows
from ixpgame.analysis.case import Case
from ixpgame.analysis.known import Known
from ixpgame.analysis.parts import PARTS
from ixpgame.analysis.payments import Payments, witnesses_of_row
from ixpgame.analysis.solution import SolvedParts, solve_parts
from ixpgame.analysis.stable_states import construction_of_row, minimiser_of_row
from ixpgame.api.results.solution import Solution
from ixpgame.game.model import Game, Mode
from ixpgame.study.stages.shard_loop import ShardItem, Stored
from ixpgame.support.registry import Entry

Answer = TypeVar("Answer")


def every_part(mode: Mode) -> list[str]:
    return [part for part in PARTS if part != "witnesses" or mode == "single"]


def solving_line(mode: Mode) -> str:
    """Python that makes such a solution of `game`."""
    return f"solution = ixpgame.solve(game, {mode!r}, only={every_part(mode)})"


def fresh_solution(game: Game, mode: Mode) -> Solution:
    """The solution of a game that is small enough to need no limits."""
    parts = frozenset(every_part(mode))
    return Solution(solve_parts(Case(game, mode), parts).record(parts))


def stored_solution(known: Known, stored: Stored) -> Solution:
    """The solution from a study's rows. The equilibrium is that of α = 1."""
    game, states, paid = known.game, stored["equilibrium"], stored["payments"]
    solved = SolvedParts(
        known,
        equilibrium=construction_of_row(game, states),
        minimiser=minimiser_of_row(game, states),
        payments=Payments.of_row(game, paid),
        strain=paid["doubling_strain"],
        witnesses=witnesses_of_row(game, paid) if known.mode == "single" else None,
    )
    return Solution(solved.record(PARTS) | record_of_rows(game, stored["approximations"]["roundings"]))


def answers(
    entries: Iterable[Entry], checked: Callable[[object], Answer], item: ShardItem, known: Known
) -> dict[str, Answer]:
    """What each `function(game, solution)` returns for a game of a study, after `checked` has read it."""
    game, solution, found = known.game, stored_solution(known, item.stored), {}
    entries, setup = list(entries), solving_line(known.mode)
    for entry in entries:
        own = solution if entry is entries[-1] else deepcopy(solution)  # the function may change it
        with entry.running("game, solution", game=game.name, experiment=item.instance.experiment, setup=setup):
            found[entry.name] = checked(entry.function(game, own))
    return found
