"""The paper's construction, the potential minimiser, the best stable state and the price of stability."""

import math
from itertools import pairwise

from ixpgame.analysis.case import Case, step
from ixpgame.analysis.optimum import among_ties, bounded_record, optimum, searched
from ixpgame.game.costs import social_cost
from ixpgame.game.deviations import Incentives
from ixpgame.game.model import Game
from ixpgame.game.ratios import pos_interval, ratio
from ixpgame.game.states import StableState, verified_prices
from ixpgame.solving.dynamics import settle
from ixpgame.solving.equilibrium.best_stable import BestStable, find_best_stable
from ixpgame.solving.equilibrium.construction import Construction, construct
from ixpgame.solving.equilibrium.in_turns import find_both
from ixpgame.solving.equilibrium.potential import PotentialMinimiser, minimise_potential
from ixpgame.solving.records import Record, amount_rows
from ixpgame.support.limits import Meter
from ixpgame.support.tolerances import POTENTIAL_SLACK


@step
def constructions(case: Case) -> dict[float, Construction]:
    """By α, for each of the case's and for 1."""
    start = searched(case).assignment
    case.report("construction", searched(case).cost)
    return {alpha: construct(case.game, case.mode, start, alpha) for alpha in sorted({1.0, *case.alphas})}


def potential_falls(state: Construction) -> bool:
    slack = POTENTIAL_SLACK * state.trace[0].potential
    return all(after.potential <= before.potential + slack for before, after in pairwise(state.trace))


@step
def minimiser(case: Case) -> PotentialMinimiser:
    return minimise_potential(case.game, case.mode, case.limits.share(0.3))


@step
def searched_stable(case: Case) -> BestStable:
    starts = [constructions(case)[1.0].assignment]
    if "potential_minimiser" in case.parts:
        starts.append(minimiser(case).assignment)
    return find_best_stable(case.game, case.mode, searched(case), starts, case.limits.share(case.searching_share))


def search_in_turns(case: Case) -> None:
    """Where the deadline is the only limit, the searches for the optimum and the best stable state share its time."""
    limits = case.limits.share(case.searching_share)
    alone = limits.work == math.inf and Meter(limits).end == limits.deadline < math.inf
    if alone and "best_stable" in case.parts and not {searched, searched_stable, best_stable} & case.done.keys():
        found, case.done[searched_stable] = find_both(case.game, case.mode, limits)
        case.done[searched] = among_ties(case, found)


@step
def search_stable_states(case: Case) -> None:
    """Run the case's searches for stable states, and let the optimum know what they find."""
    search_in_turns(case)
    if case.single and not searched(case).proven:
        search_stable_states(case.single)
    if "equilibrium" in case.parts:
        case.known += [state.assignment for state in constructions(case).values()]
    if "potential_minimiser" in case.parts and not searched(case).proven:
        case.known.append(minimiser(case).assignment)
    if "best_stable" in case.parts:
        case.known.append(searched_stable(case).assignment)
        if case.single and not searched_stable(case).proven:
            case.known.append(settle(case.game, case.mode, best_stable(case.single).assignment))


@step
def best_stable(case: Case) -> BestStable:
    """What is reported: no stable assignment of the run is cheaper, and its bound is not below the optimum's."""
    search_stable_states(case)
    game, found = case.game, searched_stable(case)
    if found.proven:
        return found
    least = optimum(case)
    for other in [least.assignment, *case.known]:
        cost = social_cost(game, other)
        if cost < found.cost and (state := Incentives(game, case.mode, other)).is_stable():
            found = BestStable(other, cost, found.lower_bound, verified_prices(state), cut_short=found.cut_short)
    return found.above(least.lower_bound)


def _state(game: Game, state: StableState) -> Record:
    return {
        "cost": state.cost,
        "assignment": game.memberships(state.assignment),
        "prices": amount_rows(game, state.prices),
    }


def equilibrium_record(case: Case) -> Record:
    state = constructions(case)[case.alphas[0]]
    trace = [entry._asdict() for entry in state.trace]
    return {"equilibrium": _state(case.game, state) | {"alpha": state.alpha, "trace": trace}}


def potential_minimiser_record(case: Case) -> Record:
    found = minimiser(case)
    bounds = {
        "potential": found.potential,
        "lower_bound": found.lower_bound,
        "proven": found.proven,
        "cut_short": found.cut_short,
    }
    return {"potential_minimiser": _state(case.game, found) | bounds}


def best_stable_record(case: Case) -> Record:
    found = best_stable(case)
    return {"best_stable": bounded_record(case.game, found) | {"prices": amount_rows(case.game, found.prices)}}


def pos_record(case: Case) -> Record:
    stable, least = best_stable(case), optimum(case)
    if least.proven and stable.proven:
        return dict.fromkeys(("pos", "pos_lower", "pos_upper"), max(1.0, ratio(stable.cost, least.cost)))
    lower, upper = pos_interval((least.lower_bound, least.cost), (stable.lower_bound, stable.cost))
    return {"pos": None, "pos_lower": lower, "pos_upper": upper}
