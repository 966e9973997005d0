"""The optimum: what its own search finds, and what stands once the rest of the run has been heard."""

import math

from ixpgame.analysis.case import Case, step
from ixpgame.analysis.parts import PARTS
from ixpgame.game.costs import social_cost, worst_stable_cost
from ixpgame.game.deviations import Incentives
from ixpgame.game.model import Assignment, Game
from ixpgame.game.ratios import ratio
from ixpgame.solving.optimum.social_optimum import find_optimum
from ixpgame.solving.optimum.tied_optima import least_subsidised
from ixpgame.solving.records import Record
from ixpgame.solving.search.incumbent import Bounded
from ixpgame.solving.search.units import in_units
from ixpgame.support.tolerances import PROVEN_GAP


def cheaper(game: Game, found: Bounded, *others: Assignment) -> Bounded:
    """The first of the cheapest, under the same bound."""
    for other in others:
        if (cost := social_cost(game, other)) < found.cost:
            found = Bounded(other, cost, min(found.lower_bound, cost), cut_short=found.cut_short)
    return found


def delta_lower(found: Bounded) -> float:
    """A bound below the subsidy of every optimum."""
    return getattr(found, "delta_lower", 0.0)


def among_ties(case: Case, found: Bounded) -> Bounded:
    """Of the optima that tie with a proven one, that which needs the least subsidy, if a part depends on it."""
    if not found.proven or not any(PARTS[name].needs_least_subsidy for name in case.parts):
        return found
    return least_subsidised(case.game, case.mode, found, case.limits.share(0.5))


@step
def searched(case: Case) -> Bounded:
    """Where the construction and the search for stable states start."""
    limits = case.limits.share(case.searching_share / (2 if "best_stable" in case.parts else 1))
    found: Bounded = find_optimum(case.game, case.mode, limits)
    if not found.proven and case.single:
        found = cheaper(case.game, found, searched(case.single).assignment)
    return among_ties(case, found)


@step
def cheapest(case: Case) -> Bounded:
    """The best assignment and the best bound that the run has. Ask for this after the parts that add to `known`."""
    game, found = case.game, searched(case)
    if found.proven:
        return found if delta_lower(found) else _stable_tie(case, found)
    found = cheaper(game, found, *case.known, *([cheapest(case.single).assignment] if case.single else []))
    return among_ties(case, found.above(_whole_bound(game, case.bound, found.cost)))


def _whole_bound(game: Game, bound: float, cost: float) -> float:
    """Where every cost is a multiple of one unit, nothing lies less than a unit below the cost of an assignment."""
    _, unit, whole = in_units(game)
    return cost if whole and cost - bound < unit - PROVEN_GAP * max(cost, unit) else bound


def _stable_tie(case: Case, found: Bounded) -> Bounded:
    """The search for stable states may come upon an optimum that needs no subsidy at all."""
    ties = [tie for tie in case.known if social_cost(case.game, tie) <= found.cost]
    for tie in [found.assignment, *ties] if ties else []:
        if Incentives(case.game, case.mode, tie).is_stable():
            cost = social_cost(case.game, tie)
            return Bounded(tie, cost, min(found.lower_bound, cost))
    return found


@step
def optimum(case: Case) -> Bounded:
    """What is reported. Payments stabilise this very assignment: if they improve an unproven one, theirs stands."""
    return cheapest(case)


def bounds_record(found: Bounded) -> Record:
    return {
        "cost": found.cost,
        "lower_bound": found.lower_bound,
        "proven": found.proven,
        "cut_short": found.cut_short and not found.proven,
    }


def bounded_record(game: Game, found: Bounded) -> Record:
    return bounds_record(found) | {"gap": found.gap, "assignment": game.memberships(found.assignment)}


def optimum_record(case: Case) -> Record:
    return {"optimum": bounded_record(case.game, optimum(case))}


def poa_record(case: Case) -> Record:
    worst, found = worst_stable_cost(case.game), optimum(case)
    poa = ratio(worst, found.cost)
    return {"worst_stable": worst, "poa": poa if found.proven and math.isfinite(poa) else None}
