"""`solve`, `check` and `states` under a rule of stability. The construction and the payments belong to the paper's."""

import math
from collections.abc import Iterable
from numbers import Integral, Real

import numpy as np

from ixpgame.analysis.case import Case
from ixpgame.analysis.fit import fit
from ixpgame.analysis.known import cheaper
from ixpgame.analysis.parts import with_needs
from ixpgame.analysis.solution import solve_parts
from ixpgame.analysis.stable_range import stable_range
from ixpgame.analysis.verdict import Assessment, deficit_rows, improved_from, move_rows
from ixpgame.game.costs import social_cost
from ixpgame.game.deviations import Incentives
from ixpgame.game.model import Assignment
from ixpgame.solving.records import Record, amount_rows
from ixpgame.solving.rules.any_deviation import AnyDeviation
from ixpgame.solving.rules.rule import Rule
from ixpgame.solving.rules.searches import search_states
from ixpgame.support.errors import InputError

RULE_PARTS = ("optimum", "best_stable", "pos", "poa")
"""The default parts under another rule than the paper's. The roundings do not depend on the rule, and may be added."""


def solution_under(case: Case, rule: Rule, only: Iterable[str] | None, alpha: float) -> Record:
    """The JSON of `solve`."""
    game, parts = case.game, with_needs(RULE_PARTS if only is None else only)
    if others := sorted(parts - {*RULE_PARTS, "approximations"}) + ([] if alpha == 1 else ["alpha"]):
        raise InputError(
            f"{others[0]} belongs to the rule 'paper'; under {rule.name!r} there are {', '.join(RULE_PARTS)} "
            "and approximations"
        )
    rule.check_size(game, case.mode)
    common, searching = parts & {"optimum", "approximations"}, bool(parts & {"best_stable", "poa"})
    solved = solve_parts(case.share(0.4 if searching else 1.0), common)
    if not searching:
        return solved.record(common) | {"rule": rule.name}
    found = stable_range(case.share(0.97), rule, solved.known.optimum(), worst="poa" in parts)
    if found.best and not solved.known.searched.proven:
        solved.known.offer(found.best.assignment)
    stable = found.record(game, solved.known.optimum())
    starts = {"best_stable": ("best_stable",), "pos": ("pos",), "poa": ("poa", "worst_stable")}
    wanted = ("stable_exists", "cut_short", *(start for part in parts for start in starts.get(part, ())))
    return solved.record(common) | {"rule": rule.name} | {key: stable[key] for key in stable if key.startswith(wanted)}


def verdict_under(case: Case, rule: Rule, given: Assignment) -> Record:
    """The JSON of `check`."""
    game, mode = case.game, case.mode
    rule.check_size(game, mode)
    prices = rule.stabilising_prices(game, mode, given)
    moves = [] if prices is not None else rule.moves(game, mode, given)
    optimum = improved_from(case, solve_parts(case.share(0.4), with_needs(["optimum"])).known.optimum(), given)
    found = stable_range(case.share(0.97), rule, optimum, [given], worst=False)
    best, optimum = found.best, cheaper(game, optimum, given)
    nearest = best.assignment if best else None
    if best and prices is not None and social_cost(game, given) <= best.cost:
        nearest = given
    alone = move_rows(game, given, [move for move, *others in moves if not others])
    assessment = Assessment(
        cost=social_cost(game, given),
        optimum=cheaper(game, optimum, best.assignment) if best else optimum,
        best_stable=best,
        prices=None if prices is None else amount_rows(game, prices),
        moves=alone,
        deficits=deficit_rows(Incentives(game, mode, given)) if isinstance(rule, AnyDeviation) else [],
        joiners=[move["agent"] for move in alone if not move["leaves"]],
        subsidy=None,
        fit=fit(game, given, nearest),
    )
    return assessment.record(game, mode) | {
        "rule": rule.name,
        "stable_exists": found.stable_exists,
        "joint_moves": [move_rows(game, given, together) for together in moves if len(together) > 1],
        "no_subsidy_because": "Subsidies are defined under the paper's rule only.",
    }


def states_under(case: Case, rule: Rule, within: float | None, limit: int | None) -> Record:
    """The JSON of `states`."""
    game, mode = case.game, case.mode
    if within is not None and (isinstance(within, bool) or not isinstance(within, Real) or not 0 <= within < math.inf):
        raise InputError(f"within must be a share of at least 0, such as 0.05, not {within!r}")
    if limit is not None and (isinstance(limit, bool) or not isinstance(limit, Integral) or limit < 1):
        raise InputError(f"the limit must be a whole number from 1, not {limit!r}")
    listing = search_states(game, mode, rule, case.limits, within, limit)
    found = [np.frombuffer(key, np.bool_).copy() for cost, key in listing.states if cost <= listing.reach]
    states = sorted(((social_cost(game, state), state) for state in found[:limit]), key=lambda entry: entry[0])
    complete = listing.exhausted and len(states) == len(found)
    last = states[-1][0] if len(states) < len(found) else math.inf
    return {
        "mode": mode,
        "rule": rule.name,
        "complete": complete,
        "complete_below": None if complete else last if listing.exhausted else min(last, listing.bound()),
        "cut_short": listing.meter.cut_short,
        "states": [
            {
                "cost": cost,
                "assignment": game.memberships(state),
                "prices": amount_rows(game, rule.verified_prices(game, mode, state)),
            }
            for cost, state in states
        ],
        "warnings": list(game.warnings),
    }
