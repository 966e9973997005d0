"""Whether a given assignment is stable, what pulls it apart, and how well the game explains it."""

import math
from dataclasses import replace

import numpy as np

from ixpgame.analysis.case import Case
from ixpgame.analysis.fit import fit
from ixpgame.analysis.optimum import bounds_record, cheaper, searched
from ixpgame.analysis.results import Verdict
from ixpgame.game.costs import social_cost
from ixpgame.game.deviations import Incentives
from ixpgame.game.model import Assignment
from ixpgame.game.ratios import ratio
from ixpgame.game.responses import best_row
from ixpgame.game.states import verified_prices
from ixpgame.solving.approximations.methods import Cleaner
from ixpgame.solving.payments.subsidy import least_subsidy
from ixpgame.solving.records import Record, amount_rows
from ixpgame.solving.search.incumbent import Bounded
from ixpgame.support.arrays import totals

LOCAL_SEARCH_SHARE = 0.1
"""Of the limits of time and work."""


def reference(case: Case, given: Assignment) -> Bounded:
    """The optimum. If time runs out, a short local search from the given assignment may beat what the search found."""
    found, limits = searched(case), case.limits
    if found.proven or found.gap <= limits.gap:
        return found
    short = replace(limits, seconds=LOCAL_SEARCH_SHARE * limits.seconds, work=LOCAL_SEARCH_SHARE * limits.work)
    return cheaper(case.game, found, Cleaner(case.game, case.mode, short)(given)[0])


def verdict(case: Case, given: Assignment, optimum: Bounded, best: Bounded | None = None) -> Verdict:
    """What `check` returns, given the optimum and the best stable state, or the best that were found."""
    game, state = case.game, Incentives(case.game, case.mode, given)
    cost, optimum = social_cost(game, given), cheaper(game, optimum, given)
    case.report("best moves", cost)
    stable = state.is_stable()
    if best is not None:
        best = cheaper(game, best, given) if stable else best
        optimum = cheaper(game, optimum, best.assignment)
    lower, upper = (ratio(cost, end) for end in (optimum.cost, optimum.lower_bound))
    deficits = state.deficits()
    record = {
        "mode": case.mode,
        "cost": cost,
        "optimum": bounds_record(optimum),
        "ratio": lower if optimum.proven and math.isfinite(lower) else None,
        "ratio_lower": lower if math.isfinite(lower) else None,
        "ratio_upper": upper if math.isfinite(upper) else None,
        "stable": stable,
        "prices": amount_rows(game, verified_prices(state)) if stable else None,
        "moves": _moves(state),
        "deficits": [
            {"facility": game.facilities[k], "cost": float(game.opening_cost[k]), "shortfall": float(deficits[k])}
            for k in np.argsort(-deficits, kind="stable")[: np.count_nonzero(deficits)].tolist()
        ],
        "best_stable": best and bounds_record(best),
        "fit": fit(game, given, best.assignment if best else None),
        **_subsidy(state),
        "warnings": list(game.warnings),
    }
    return Verdict(record)


def _moves(state: Incentives) -> list[Record]:
    """The best deviation of each agent that gains by one even at a price of 0, largest gain first."""
    game = state.game
    restless = totals(game.connection_agent, state.values()[0] < 0, len(game.agents)) + state.joining_gain() > 0
    moves = []
    for agent in restless.nonzero()[0].tolist():
        now, after, gain = best_strategy(state, agent)
        leaves, joins = [k for k in now if k not in after], [k for k in after if k not in now]
        moves.append({"agent": game.agents[agent], "leaves": leaves, "joins": joins, "gain": gain})
    return sorted(moves, key=lambda move: -move["gain"])


def best_strategy(state: Incentives, agent: int) -> tuple[list[str], list[str], float]:
    """An agent's facilities now and after its best deviation, and what it gains by that."""
    game, found = state.game, state.responses(agent)
    row, own = best_row(state.rules, found.paid, found.cut), found.paid + found.cut
    offered = game.connection_facility[found.connections]
    now, after = ([game.facilities[k] for k in offered[found.strategy[which]]] for which in (0, row))
    return now, after, float(own[0] - own[row])


def _subsidy(state: Incentives) -> Record:
    joiners = [state.game.agents[agent] for agent in state.joining_gain().nonzero()[0].tolist()]
    if joiners and state.rules.multi:
        reason = (
            f"{len(joiners):,} of the agents would gain by only joining, the first being {joiners[0]!r}. "
            "A subsidy pays an agent to stay at a facility, so it cannot keep one from joining another as well."
        )
        return {"subsidy": None, "no_subsidy_because": reason, "joiners": joiners}
    return {"subsidy": least_subsidy(state).record(state.game), "no_subsidy_because": None, "joiners": joiners}
