"""Where selfish play ends."""

from collections.abc import Callable
from pathlib import Path

from ixpgame.analysis.case import Case
from ixpgame.analysis.dynamics import check_runs, dynamics_record, run_starts
from ixpgame.analysis.parts import with_needs
from ixpgame.analysis.solution import solve_parts
from ixpgame.api.options import check_game, chosen_limits
from ixpgame.api.results.dynamics import Dynamics
from ixpgame.api.today import Given, given_assignment
from ixpgame.game.model import Game, Mode
from ixpgame.game.states import admissible_mode
from ixpgame.solving.policy import DEFAULT_RUNS, NAMED_STARTS, REFERENCE_WORK
from ixpgame.support.errors import InputError
from ixpgame.support.limits import FAST
from ixpgame.support.provenance import refuse_world


def dynamics(
    game: Game,
    mode: Mode | None = None,
    *,
    start: Given | None = None,
    runs: int = DEFAULT_RUNS,
    seed: int = 0,
    time_limit: float | None = None,
    work_limit: float | None = None,
    total_time: float | None = None,
    gap: float = 0.0,
    solver: str = FAST,
    threads: int | None = None,
    progress: Callable[[str, float, float], None] | None = None,
) -> Dynamics:
    """Let the agents make improving moves, in a random order, until the state is stable. Do so many times.

    Args:
        game: The game.
        mode: `"single"` or `"multi"`. By default it is single unless an agent has several facilities in `start`.
        start: Where every run begins: `"empty"`, `"optimum"`, `"random"`, or an assignment as for `check`. By default
            the first run is from nobody joined, the second from the optimum, and the rest from random states.
        runs: How many.
        seed: Of the random states and orders.
        time_limit: Seconds for each search for the optimum and the best stable state, beside which the runs are shown.
            A run always goes on to its end.
        work_limit: As for `solve`, but 2 if no limit is stated.
        total_time: As for `solve`. Once it is up, no further run is begun.
        gap: As for `solve`.
        solver: As for `solve`.
        threads: As for `solve`.
        progress: As for `solve`.

    Returns:
        A dictionary that equals what `ixpgame dynamics --json` prints, and has its keys as typed attributes too.

    Raises:
        InputError: The assignment is not one of this game and mode, it is given for the world as one game, or an
            argument is out of range.

    Examples:
        >>> game = Game.from_costs({"f": 0}, {("a", "f"): 0, ("b", "f"): 3}, {("a", "b"): 2})
        >>> run = dynamics(game, start="optimum", runs=1).runs[0]
        >>> run.start_cost, run.cost
        (3.0, 4.0)
    """
    check_game(game)
    check_runs(runs)
    given = None
    is_file = isinstance(start, str) and start not in NAMED_STARTS and Path(start).is_file()
    if start is not None and (is_file or isinstance(start, Path) or hasattr(start, "items")):
        refuse_world(game.name, game.provenance)
        given, start = given_assignment(game, start), "given"
        mode = admissible_mode(game, given, mode)
    elif start is not None and not (isinstance(start, str) and start in NAMED_STARTS):
        raise InputError(f"the start must be an assignment or one of {', '.join(NAMED_STARTS)}, not {start!r}")
    limits = chosen_limits(time_limit, gap, solver, threads, progress, work_limit, total_time, REFERENCE_WORK)
    case = Case(game, "single" if mode is None else mode, limits, seed)
    known = solve_parts(case.share(0.5), with_needs(["equilibrium", "best_stable"])).known
    return Dynamics(dynamics_record(case, known, run_starts(runs, start), given))
