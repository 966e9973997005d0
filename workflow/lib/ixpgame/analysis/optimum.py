"""The search for the social optimum, and the price of anarchy."""

import math
from dataclasses import replace

from ixpgame.analysis.case import Case
from ixpgame.analysis.known import Known, SingleMode, cheaper
from ixpgame.analysis.named import assignment_of, membership_rows
from ixpgame.game.costs import worst_stable_cost
from ixpgame.game.model import Game
from ixpgame.game.ratios import ratio
from ixpgame.solving.optimum.social_optimum import find_optimum
from ixpgame.solving.optimum.tied_optima import LeastOptimum, least_subsidised
from ixpgame.solving.records import Record
from ixpgame.solving.search.incumbent import Bounded


def search_optimum(case: Case, *, ties: bool, single: SingleMode | None = None, share: float = 1.0) -> LeastOptimum:
    """Search for the optimum, in this share of the time until the deadline. `ties` is as for `among_ties`."""
    found: Bounded = find_optimum(case.game, case.mode, case.limits.share(share))
    if single and not found.proven:
        found = cheaper(case.game, found, single().searched.assignment)
    return among_ties(case, found, ties=ties)


def searched_in_single_mode(case: Case) -> Known:
    """What the search for the optimum finds in single mode, for a study that has only multi mode."""
    return Known(case.game, "single", search_optimum(replace(case, mode="single"), ties=True))


def among_ties(case: Case, found: Bounded, *, ties: bool) -> LeastOptimum:
    """With `ties`, search the optima that tie with a proven one for that which needs the least subsidy."""
    if ties:
        return least_subsidised(case.game, case.mode, found, case.limits.share(0.5))
    return LeastOptimum(found.assignment, found.cost, found.lower_bound, 0.0, cut_short=found.cut_short)


def bounds_record(found: Bounded) -> Record:
    return {
        "cost": found.cost,
        "lower_bound": found.lower_bound,
        "proven": found.proven,
        "cut_short": found.cut_short and not found.proven,
    }


def optimum_record(game: Game, found: Bounded) -> Record:
    return bounds_record(found) | {"gap": found.gap, "assignment": game.memberships(found.assignment)}


def optimum_row(game: Game, found: LeastOptimum) -> Record:
    """The stored form of the search's result. Its `cut_short` also covers the search among ties."""
    return bounds_record(found) | {
        "cut_short": found.cut_short,
        "assignment": membership_rows(game, found.assignment),
        "delta_lower": found.delta_lower,
    }


def optimum_of_row(game: Game, row: Record) -> LeastOptimum:
    assignment = assignment_of(game, row["assignment"])
    return LeastOptimum(assignment, row["cost"], row["lower_bound"], row["delta_lower"], cut_short=row["cut_short"])


def poa_record(game: Game, optimum: Bounded) -> Record:
    worst = worst_stable_cost(game)
    poa = ratio(worst, optimum.cost)
    return {"worst_stable": worst, "poa": poa if optimum.proven and math.isfinite(poa) else None}


def ratio_row(name: str, lower: float, upper: float, reference: Bounded) -> Record:
    """Bounds on the ratio of a cost, itself between `lower` and `upper`, to a reference that it cannot be below."""
    least = max(1.0, ratio(lower, reference.cost))
    most = ratio(upper, reference.cost if reference.proven else reference.lower_bound)
    return {f"{name}_lower": least, f"{name}_upper": max(least, most)}
