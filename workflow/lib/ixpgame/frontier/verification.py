"""Work out a find's figures afresh, and check them against its claim, the solvers and the proven bounds."""

from dataclasses import replace

import numpy as np

from ixpgame.analysis.case import Case
from ixpgame.analysis.parts import with_needs
from ixpgame.analysis.solution import solve_parts
from ixpgame.analysis.stable_range import stable_range
from ixpgame.frontier.bounds import subsidy_limit
from ixpgame.frontier.exact import Figures
from ixpgame.frontier.finds import Find
from ixpgame.frontier.goals import GOALS, sense, subsidy_value
from ixpgame.solving.rules.lookup import rule_named
from ixpgame.solving.search.incumbent import Bounded
from ixpgame.support.errors import VerificationError
from ixpgame.support.limits import Limits
from ixpgame.support.tolerances import PROVEN_GAP

WORK = 10
"""For each search of the solvers. Where one stops short, its bounds must contain the exact figure."""

MOST_OPTIMA = 1000
"""Memberships that cost nothing can make very many optima. The reported Δ is checked against this many."""


def verified_figures(find: Find) -> Figures:
    """The exact solution of the find's game, at the optimum that `solve` reports: one with the least Δ.

    The figure of a user's goal is whatever its function made of `solve`'s result, so only that result is checked.
    """
    game = find.game
    figures = _confirmed(find, find.proven or game.solve())
    if figures.subsidy_ratio > subsidy_limit(game.mode, figures.pos):
        raise _failure(find, f"Δ/optimum = {figures.subsidy_ratio} at PoS = {figures.pos} breaks the proven trade-off")
    if find.own:
        return figures
    goal = GOALS[find.goal]
    if (value := goal.hill.score(game) if goal.hill else subsidy_value(find.goal, figures)) != find.value:
        raise _failure(find, f"its figure is {value}, not {find.value}")
    if goal.kind == "rule":
        _confirm_rule(find, figures)
    if (limit := goal.limit(game)) is not None and sense(find.goal) * (find.value - limit) > 0:
        raise _failure(find, f"its figure {find.value} breaks the proven bound {limit}")
    return figures


def _confirmed(find: Find, figures: Figures) -> Figures:
    game = find.game
    case = Case(game.to_game(), game.mode, Limits(work=WORK))
    solved = solve_parts(case, with_needs(["best_stable", "subsidy"]))
    payments, stable = solved.payments, solved.known.best_stable()
    assert payments is not None
    searches = {"optimum": (payments.optimum, figures.optimum), "best stable": (stable, figures.best_stable)}
    for name, (found, exact) in searches.items():
        if not found.lower_bound * (1 - PROVEN_GAP) <= exact <= found.cost:
            raise _failure(find, f"its {name} cost is {exact}, and the solver's {found.lower_bound} to {found.cost}")
    if payments.optimum.cost > figures.optimum:
        return figures
    if not figures.unique:
        least = min(map(game.subsidy, [reported := game.state(payments.optimum.assignment), *game.optima(MOST_OPTIMA)]))
        figures = replace(figures, state=reported, subsidy=least)
    if (paid := payments.delta) != figures.subsidy:
        raise _failure(find, f"its least Δ is {figures.subsidy}, and the solver's {paid}")
    return figures


def _confirm_rule(find: Find, figures: Figures) -> None:
    """The goal is named after its rule, and the solver's bounds on the best stable state must contain its figure."""
    game, exact = find.game.to_game(), find.value * figures.optimum
    optimum = Bounded(np.array(find.game.joined(figures.state)), figures.optimum, figures.optimum)
    found = stable_range(Case(game, find.game.mode, Limits(work=WORK)), rule_named(find.goal), optimum, worst=False)
    upper = found.best.cost if found.best else found.worst_upper
    if not found.best_lower * (1 - PROVEN_GAP) <= exact <= upper:
        raise _failure(find, f"its best stable cost is {exact}, and the solver's {found.best_lower} to {upper}")


def _failure(find: Find, cause: str) -> VerificationError:
    source = "It is built as in docs/tradeoff.md" if find.proven else f"It is {find.to_dict()}"
    return VerificationError(f"the find for {find.goal} in {find.game.mode} mode: {cause}. {source}")
