"""The searches under any rule: for its best stable state, for its worst, and for a list of them."""

import math
from collections.abc import Iterable

import numpy as np

from ixpgame.game.model import Assignment, Game, Mode
from ixpgame.solving.equilibrium.best_stable import stable_steps
from ixpgame.solving.rules.enumeration import Enumeration
from ixpgame.solving.rules.incumbents import Cheapest, Dearest, Listing
from ixpgame.solving.rules.peeling import Peeling
from ixpgame.solving.rules.relaxations import Peeled, PeeledCuts
from ixpgame.solving.rules.rule import Rule
from ixpgame.solving.rules.users_rule import UsersRule
from ixpgame.solving.search.branch_and_bound import BranchAndBound
from ixpgame.solving.search.meeting_graph import meeting_graph, saving
from ixpgame.solving.search.presolve import sufficient
from ixpgame.solving.search.turns import Steps, run
from ixpgame.support.limits import Limits
from ixpgame.support.tolerances import UNIT_ERROR, VERIFICATION

FEW_CONNECTIONS = 24
"""Up to this many open connections, peeling alone is quicker than the linear program."""
BATCH = 256
"""Assignments that a user's rule judges between two looks at the limits."""


def search_cheapest(
    game: Game, mode: Mode, rule: Rule, limits: Limits, bound: float, starts: Iterable[Assignment]
) -> Cheapest:
    """The search for the best stable state, run from a bound below every assignment and from any assignments."""
    best = Cheapest("best stable state", game, mode, limits, rule)
    _run(best, bound, starts)
    return best


def search_dearest(game: Game, mode: Mode, rule: Rule, limits: Limits, starts: Iterable[Assignment]) -> Dearest:
    """The search for the worst stable state. It is needed only where the empty state may not be that."""
    worst = Dearest("worst stable state", game, mode, limits, rule)
    _run(worst, None, starts)
    return worst


def search_states(
    game: Game, mode: Mode, rule: Rule, limits: Limits, within: float | None, count: int | None
) -> Listing:
    """The search for the stable states within a share of the cheapest, or the first so many, or all."""
    listing = Listing(game, mode, limits, rule, within, count)
    if len(game.connection_cost) <= FEW_CONNECTIONS or isinstance(rule, UsersRule):
        _run(listing, 0.0, [])
        return listing
    best = Cheapest("best stable state", game, mode, limits, rule, listing.meter)
    _run(best, 0.0, [])
    if best.found:
        listing.offer(best.assignment)
    listing.lower = best.lower
    _run(listing, 0.0, [])
    return listing


def _run(search: Cheapest, bound: float | None, starts: Iterable[Assignment]) -> None:
    game, rule = search.original, search.rule
    rule.check_size(game, search.mode)
    for start in starts:
        search.consider(start)
    if rule.empty_is_stable:
        search.offer(game.empty_assignment())
    elif not search.found or isinstance(search, Dearest):
        search.consider(game.empty_assignment())
    if bound is not None:
        search.prove(bound / search.unit * (1 - UNIT_ERROR))
    if isinstance(rule, UsersRule):
        run(search, _enumerating(search, rule))
    elif type(search) is Cheapest and rule.weights(game) is None:
        run(search, stable_steps(search))  # its reductions and cuts hold wherever a coordinator sets the prices
    else:
        run(search, _branching(search))


def _branching(search: Cheapest) -> Steps:
    game, mode, for_best = search.game, search.mode, type(search) is Cheapest
    among = sufficient(game) if for_best else ~game.empty_assignment()
    peeling, work = Peeling.of(game, mode, search.rule.weights(game), among).peeled()
    assert peeling is not None  # peeling looks at one agent's moves, and none leaves the empty assignment
    possible = peeling.domain.possible
    relevant = possible | (saving(game, possible) > game.connection_cost)
    graph = meeting_graph(game, mode, relevant, search.upper if for_best else math.inf)
    search.meter.charge(work + 300 * (len(graph.cost) + len(graph.meeting_first)))
    dearest = isinstance(search, Dearest)
    if dearest or np.count_nonzero(possible) <= FEW_CONNECTIONS or not len(graph.meeting_first):
        yield from BranchAndBound(
            search, graph, Peeled(graph, peeling, dearest, search.rule.hopeless), plunges=True
        ).steps()
    else:
        yield from BranchAndBound(search, graph, PeeledCuts.of(graph, peeling), plunges=not for_best).steps()


def _enumerating(search: Cheapest, rule: UsersRule) -> Steps:
    game, every = search.original, Enumeration(search.game, search.mode)
    values = -every.costs if isinstance(search, Dearest) else every.costs
    order, done = np.argsort(values, kind="stable"), 0
    search.meter.charge(len(order) * (100 + 10 * len(game.connection_cost)))
    while done < len(order):
        search.prove(values[order[done]] - VERIFICATION * abs(values[order[done]]))
        if search.finished():
            return
        batch = every.assignments(order[done : done + BATCH])
        position = rule.first_stable(game, search.mode, batch)
        tried = len(batch) if position is None else position + 1
        found = [] if position is None else [batch[position].copy()]
        search.take(found, 100e3 + tried * (5e3 + 1e3 * len(game.agents)))
        done += tried
        yield
    search.prove(math.inf)
