"""Everything about one game."""

from collections.abc import Callable, Iterable
from typing import Any

from ixpgame.analysis.case import Case
from ixpgame.analysis.parts import DEFAULT_DRAWS, with_needs
from ixpgame.analysis.solution import solve_parts
from ixpgame.analysis.under_rule import solution_under
from ixpgame.api.options import check_game, chosen_limits
from ixpgame.api.results.rule_solution import RuleSolution
from ixpgame.api.results.solution import Solution
from ixpgame.game.model import Game, Mode
from ixpgame.solving.rules.lookup import rule_named
from ixpgame.support.limits import FAST


def solve(
    game: Game,
    mode: Mode = "single",
    *,
    rule: str | Callable[..., Any] = "paper",
    only: Iterable[str] | None = None,
    alpha: float = 1.0,
    seed: int = 0,
    draws: int = DEFAULT_DRAWS,
    time_limit: float | None = None,
    work_limit: float | None = None,
    total_time: float | None = None,
    gap: float = 0.0,
    solver: str = FAST,
    threads: int | None = None,
    progress: Callable[[str, float, float], None] | None = None,
) -> Solution:
    """Find a game's optimum, stable states and payments. Each number is proven, or comes with its bounds.

    Args:
        game: The game.
        mode: `"single"` lets an agent join at most one facility, and `"multi"` any set.
        rule: Which states are stable: `"paper"`, `"any_deviation"`, `"equal_shares"`, `"traffic_shares"`, `"pairwise"`,
            or your own `@ixpgame.rule`. Another than the paper's has only the parts
            `optimum`, `best_stable`, `pos` and `poa`.
        only: The parts to compute, with what they need. The default ones are `optimum`, `approximations`,
            `equilibrium`, `best_stable`, `subsidy`, `peering`, `pos` and `poa`. The others are
            `potential_minimiser`, `doubling` and `witnesses`.
        alpha: Makes the `equilibrium` α-stable, from 1 to 2.
        seed: Of the random roundings.
        draws: How often each random rounding is drawn.
        time_limit: Seconds for each search, after which it stops with its best so far and a bound.
        work_limit: Units of work for each search, each roughly a second on one core. Unlike a limit in seconds, it
            gives the same result on every run. It is 60 if no limit is stated. Otherwise only the stated ones apply.
        total_time: Seconds for the whole call. The searches share them.
        gap: Stops each search once (cost − bound) / cost is this small.
        solver: `"fast"`, or `"highs"`, `"cbc"` or another PuLP solver for the integer program.
        threads: The cores that a long search may use, by default all. A proven result does not depend on it.
        progress: Called often with a step's name, its lower bound and its best cost.

    Returns:
        A dictionary that equals what `ixpgame solve --json` prints, and has its keys as typed attributes too.

    Raises:
        InputError: An argument is out of range, or a rule of your own fails or cannot enumerate so large a game.

    Examples:
        >>> game = Game.from_costs({"f": 0}, {("a", "f"): 0, ("b", "f"): 3}, {("a", "b"): 2})
        >>> solution = solve(game)
        >>> solution.optimum.cost, solution.best_stable.cost, solution["subsidy"]["total"]
        (3.0, 4.0, 1.0)
    """
    check_game(game)
    limits = chosen_limits(time_limit, gap, solver, threads, progress, work_limit, total_time)
    case = Case(game, mode, limits, seed, draws)
    if (chosen := rule_named(rule)).name != "paper":
        return RuleSolution(solution_under(case, chosen, only, alpha))
    parts = with_needs(only)
    return Solution(solve_parts(case, parts, alpha).record(parts))
