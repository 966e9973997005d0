"""What a change of the game does to its optimum, price of stability and subsidy, and to each agent."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from ixpgame.analysis.case import Case
from ixpgame.analysis.parts import DEFAULT_PARTS
from ixpgame.analysis.solution import solve_parts
from ixpgame.game.costs import open_facilities, social_cost
from ixpgame.game.deviations import Incentives
from ixpgame.game.model import Assignment, Game
from ixpgame.solving.dynamics import settle
from ixpgame.solving.payments.subsidy import least_subsidy, subsidy_needed
from ixpgame.solving.policy.changes import Change, Span, direction, outlays
from ixpgame.solving.records import Record
from ixpgame.solving.search.incumbent import Bounded
from ixpgame.support.arrays import totals
from ixpgame.support.tolerances import PROVEN_GAP, TIE


def comparison_record(change: Change, before: Case, after: Case) -> Record:
    """The keys `before`, `after` and `changes`. The game after is offered the states that were found before."""
    parts = frozenset(DEFAULT_PARTS)
    old = solve_parts(before, parts)
    optimum, stable = (change.carried(found.assignment) for found in (old.known.optimum(), old.known.best_stable()))
    new = solve_parts(after, parts, offered=[optimum, stable, settle(after.game, after.mode, stable)])
    first, second = old.record(parts), new.record(parts)
    changes: Record = {
        name: _difference(_span(first, name), _span(second, name))
        for name in ("optimum", "best_stable", "pos", "subsidy")
    }
    changes["in_optimum"] = _shift(change, before, after, old.known.optimum(), new.known.optimum())
    changes["in_best_stable"] = _shift(change, before, after, old.known.best_stable(), new.known.best_stable())
    changes["agents_added"] = _missing(list(after.game.agents), list(before.game.agents))
    changes["agents_removed"] = _missing(list(before.game.agents), list(after.game.agents))
    return {"before": first, "after": second, "changes": changes}


def _span(result: Record, name: str) -> Span:
    if name == "pos":
        return Span(result["pos_lower"], result["pos_upper"])
    found = result[name]
    upper = found["upper_bound" if name == "subsidy" else "cost"]
    return Span(upper if found["proven"] else found["lower_bound"], upper)


def _difference(before: Span, after: Span) -> Record:
    way = direction(before, after)
    lower, upper = (0.0, 0.0) if way == "unchanged" else (after.lower - before.upper, after.upper - before.lower)
    return {
        "before_lower": before.lower,
        "before_upper": before.upper,
        "after_lower": after.lower,
        "after_upper": after.upper,
        "change": lower if lower == upper else None,
        "change_lower": lower,
        "change_upper": upper,
        "direction": way,
        "established": way != "not established",
    }


def _shift(change: Change, before: Case, after: Case, old_state: Bounded, new_state: Bounded) -> Record:
    """Who moves, gains or loses between two proven states. A search that stops early ends at one of many."""
    if not (old_state.proven and new_state.proven):
        return {"proven": False, "tie": False, "opened": [], "closed": [], "agents": []}
    first, second = old_state.assignment, new_state.assignment
    now = _towards(after, second, change.carried(first))
    was = _towards(before, first, change.carried_back(now))
    states = Incentives(before.game, before.mode, was), Incentives(after.game, after.mode, now)
    subsidy, subsidy_after = map(least_subsidy, states)
    prices = change.steady_prices(states[0], subsidy.prices, states[1], subsidy_after.prices)
    paid = outlays(before.game, was, subsidy.prices - subsidy.payments)[change.agents[change.agents >= 0]].tolist()
    pays = outlays(after.game, now, prices - subsidy_after.payments)[change.agents >= 0].tolist()
    old, new = before.game.memberships(was), after.game.memberships(now)
    effects = []
    for agent, earlier, later in zip((agent for agent in new if agent in old), paid, pays, strict=True):
        same = np.isclose(earlier, later, rtol=PROVEN_GAP, atol=0.0)
        leaves, joins = _missing(old[agent], new[agent]), _missing(new[agent], old[agent])
        if leaves or joins or not same:
            effect = {"agent": agent, "leaves": leaves, "joins": joins, "pays_before": earlier}
            effects.append(effect | {"pays_after": later, "gain": 0.0 if same else earlier - later})
    open_before, open_after = _open(before.game, old), _open(after.game, new)
    return {
        "proven": True,
        "tie": bool((was != first).any() or (now != second).any()),
        "opened": _missing(open_after, open_before),
        "closed": _missing(open_before, open_after),
        "agents": sorted(effects, key=lambda effect: -effect["gain"]),
    }


def _towards(case: Case, found: Assignment, other: Assignment) -> Assignment:
    """A state as good as the one found, in which as many groups of agents as can do what they do in the other.

    As good means that neither its cost nor its subsidy is higher. All agents are tried together, then each group that
    is linked by pairs or by a facility that only one of the states opens, and then each agent alone.
    """
    game, agent = case.game, case.game.connection_agent
    state, agents = Incentives(game, case.mode, found), len(game.agents)
    cost, subsidy = social_cost(game, found) * (1 + TIE), subsidy_needed(state) * (1 + PROVEN_GAP)
    differs = totals(agent, found != other, agents) > 0
    pairs = differs[game.pair_first] & differs[game.pair_second]
    shared = (open_facilities(game, found) != open_facilities(game, other))[game.connection_facility] & (found | other)
    ends = (
        np.append(game.pair_first[pairs], agent[shared]),
        np.append(game.pair_second[pairs], agents + game.connection_facility[shared]),
    )
    graph = coo_array((np.ones(len(ends[0])), ends), shape=(agents + len(game.facilities),) * 2)
    for labels in (np.zeros(agents), connected_components(graph, directed=False)[1][:agents], np.arange(agents)):
        for label in np.unique(labels[agent[found != other]]):
            trial = np.where(labels[agent] == label, other, found)
            if social_cost(game, trial) <= cost:
                state.adopt(trial)
                found = trial if subsidy_needed(state) <= subsidy else found
    return found


def _missing(these: list[str], among: list[str]) -> list[str]:
    present = set(among)
    return [name for name in these if name not in present]


def _open(game: Game, memberships: dict[str, list[str]]) -> list[str]:
    used = set().union(*memberships.values())
    return [name for name in game.facilities if name in used]
