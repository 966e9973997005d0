"""The cost of a move from one assignment to another."""

from collections.abc import Callable

from ixpgame.analysis.case import Case
from ixpgame.analysis.parts import with_needs
from ixpgame.analysis.solution import solve_parts
from ixpgame.analysis.transition import nearest_best_stable, transition_record
from ixpgame.api.options import check_game, chosen_limits
from ixpgame.api.results.transition import Transition
from ixpgame.api.today import Given, given_assignment, market_mode
from ixpgame.game.deviations import check_mode
from ixpgame.game.model import Game, Mode
from ixpgame.support.limits import FAST
from ixpgame.support.provenance import refuse_world


def transition(
    game: Game,
    start: Given,
    end: Given | None = None,
    mode: Mode | None = None,
    *,
    time_limit: float | None = None,
    work_limit: float | None = None,
    total_time: float | None = None,
    gap: float = 0.0,
    solver: str = FAST,
    threads: int | None = None,
    progress: Callable[[str, float, float], None] | None = None,
) -> Transition:
    """Find the least one-off payments that lead from one assignment to another, and the order of moving.

    Each agent that differs moves once, while the others wait, and is paid what its own cost rises by at that moment.
    The total is proven if no group of movers that affect each other has more than 20, and otherwise has a lower bound.
    The ordering takes seconds for 2,000 movers, and gives the same result on every run.

    Args:
        game: The game.
        start: An assignment, as for `check`.
        end: Another one. By default it is the best stable state, and among tied ones it is one near `start`.
        mode: `"single"` or `"multi"`. By default it is multi if `calibrate` would take that for either assignment.
        time_limit: Seconds for each search on the way to the best stable state. With an `end` there is none.
        work_limit: As for `solve`.
        total_time: As for `solve`.
        gap: As for `solve`.
        solver: As for `solve`.
        threads: As for `solve`.
        progress: As for `solve`.

    Returns:
        A dictionary that equals what `ixpgame transition --json` prints, and has its keys as typed attributes too.

    Raises:
        InputError: An assignment is not one of this game and mode, the game is the world as one game, or an
            argument is out of range.

    Examples:
        >>> game = Game.from_costs({"f": 0}, {("a", "f"): 1, ("b", "f"): 2}, {("a", "b"): 5})
        >>> move = transition(game, {}, {"a": "f", "b": "f"})
        >>> move.total, move.anchors, [step.agent for step in move.steps]
        (1.0, ['a'], ['a', 'b'])
    """
    check_game(game)
    refuse_world(game.name, game.provenance)
    limits = chosen_limits(time_limit, gap, solver, threads, progress, work_limit, total_time)
    today, target = given_assignment(game, start), None if end is None else given_assignment(game, end)
    modes = [market_mode(game, state, mode) for state in (today, target) if state is not None]
    mode = "multi" if "multi" in modes else modes[0]
    check_mode(mode)
    if target is not None:
        return Transition(transition_record(game, mode, today, target))
    known = solve_parts(Case(game, mode, limits), with_needs(["best_stable"])).known
    return Transition(transition_record(game, mode, today, nearest_best_stable(known, today)))
