"""The check of a given assignment."""

from collections.abc import Callable
from typing import Any

from ixpgame.analysis.case import Case
from ixpgame.analysis.parts import with_needs
from ixpgame.analysis.solution import solve_parts
from ixpgame.analysis.transition import nearest_best_stable
from ixpgame.analysis.under_rule import verdict_under
from ixpgame.analysis.verdict import assess, improved_from
from ixpgame.api.options import check_game, chosen_limits
from ixpgame.api.results.verdict import Verdict
from ixpgame.api.today import Given, given_assignment, market_mode
from ixpgame.game.model import Game, Mode
from ixpgame.solving.rules.lookup import rule_named
from ixpgame.support.limits import FAST
from ixpgame.support.provenance import refuse_world


def check(
    game: Game,
    assignment: Given,
    mode: Mode | None = None,
    *,
    rule: str | Callable[..., Any] = "paper",
    time_limit: float | None = None,
    work_limit: float | None = None,
    total_time: float | None = None,
    gap: float = 0.0,
    solver: str = FAST,
    threads: int | None = None,
    progress: Callable[[str, float, float], None] | None = None,
) -> Verdict:
    """Say whether an assignment is stable, who would move, what subsidy it needs, and how well the game fits it.

    Args:
        game: The game.
        assignment: `{agent: [facility, ...]}`, or the path of a table. A lone facility needs no list, and an agent
            left out joins nothing.
        mode: `"single"` or `"multi"`. By default it is single unless an agent has several facilities, or the game
            is a metro from PeeringDB.
        rule: As for `solve`. Only the paper's rule has a subsidy.
        time_limit: Seconds for each search: for the optimum, and for the best stable state.
        work_limit: As for `solve`.
        total_time: As for `solve`.
        gap: As for `solve`.
        solver: As for `solve`.
        threads: As for `solve`.
        progress: As for `solve`.

    Returns:
        A dictionary that equals what `ixpgame check --json` prints, and has its keys as typed attributes too.

    Raises:
        InputError: The assignment is not one of this game and mode, the game is the world as one game, or an
            argument is out of range.

    Examples:
        >>> game = Game.from_costs({"f": 0}, {("a", "f"): 0, ("b", "f"): 3}, {("a", "b"): 2})
        >>> verdict = check(game, {"a": "f", "b": "f"})
        >>> verdict.stable, verdict.moves[0].agent, verdict.subsidy.total
        (False, 'b', 1.0)
        >>> verdict.fit.memberships, verdict.fit.paying, verdict.fit.worths[1].worth
        (2, 1, 2.0)
    """
    check_game(game)
    refuse_world(game.name, game.provenance)
    joined = given_assignment(game, assignment)
    limits = chosen_limits(time_limit, gap, solver, threads, progress, work_limit, total_time)
    case = Case(game, market_mode(game, joined, mode), limits)
    if (chosen := rule_named(rule)).name != "paper":
        return Verdict(verdict_under(case, chosen, joined))
    known = solve_parts(case, with_needs(["best_stable"])).known
    best, optimum = nearest_best_stable(known, joined), improved_from(case, known.optimum(), joined)
    return Verdict(assess(case, joined, optimum, best).record(game, case.mode))
