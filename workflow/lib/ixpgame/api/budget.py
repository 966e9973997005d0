"""What a given subsidy buys."""

from collections.abc import Callable, Iterable

from ixpgame.analysis.budget import asked_budgets, budget_curve, curve_record
from ixpgame.analysis.case import Case
from ixpgame.analysis.parts import with_needs
from ixpgame.analysis.solution import solve_parts
from ixpgame.api.options import check_game, chosen_limits
from ixpgame.api.results.budget import BudgetCurve
from ixpgame.game.model import Game, Mode
from ixpgame.support.limits import FAST


def budget(
    game: Game,
    mode: Mode = "single",
    *,
    at: float | str | Iterable[float | str] | None = None,
    time_limit: float | None = None,
    work_limit: float | None = None,
    total_time: float | None = None,
    gap: float = 0.0,
    solver: str = FAST,
    threads: int | None = None,
    progress: Callable[[str, float, float], None] | None = None,
) -> BudgetCurve:
    """For each amount, find the cheapest assignment that so much subsidy can stabilise, with its payments and prices.

    Args:
        game: The game.
        mode: `"single"` or `"multi"`.
        at: Amounts, or shares of the optimum's cost such as `"1%"`. Each gives a point, in this order. By default:
            every step of the curve for a small game, and a grid from 0 to Δ for a large one.
        time_limit: Seconds for each search: the optimum, the best stable state and each budget.
        work_limit: As for `solve`.
        total_time: As for `solve`.
        gap: As for `solve`.
        solver: As for `solve`.
        threads: As for `solve`.
        progress: As for `solve`.

    Returns:
        A dictionary that equals what `ixpgame budget --json` prints, and has its keys as typed attributes too.

    Raises:
        InputError: An amount is negative or no number, or another argument is out of range.

    Examples:
        >>> game = Game.from_costs({"f": 0}, {("a", "f"): 0, ("b", "f"): 3}, {("a", "b"): 2})
        >>> [(point.budget, point.cost) for point in budget(game).points]
        [(0.0, 4.0), (1.0, 3.0)]
    """
    check_game(game)
    asked = None if at is None else asked_budgets(at)
    limits = chosen_limits(time_limit, gap, solver, threads, progress, work_limit, total_time)
    case = Case(game, mode, limits)
    known = solve_parts(case.share(0.4), with_needs(["equilibrium", "best_stable"])).known
    return BudgetCurve(curve_record(budget_curve(case, known), asked))
