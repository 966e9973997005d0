"""What a change of the game does to its optimum, price of stability and subsidy, and to each agent."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from ixpgame.analysis.case import Case
from ixpgame.analysis.from_today import FromToday
from ixpgame.analysis.optimum import optimum
from ixpgame.analysis.results import Solution
from ixpgame.analysis.solution import solution
from ixpgame.analysis.stable_states import best_stable
from ixpgame.analysis.views import Result, Rows, View
from ixpgame.game.costs import open_facilities, social_cost
from ixpgame.game.deviations import Incentives
from ixpgame.game.model import Assignment, Game
from ixpgame.solving.dynamics import settle
from ixpgame.solving.payments.subsidy import least_subsidy, subsidy_needed
from ixpgame.solving.policy.changes import Change, Span, direction, outlays
from ixpgame.solving.records import Record
from ixpgame.support.arrays import totals
from ixpgame.support.tolerances import PROVEN_GAP, TIE
from ixpgame.support.wording import amounts, number, outwards

FIGURES = {
    "optimum": "Optimum",
    "best_stable": "Best stable state",
    "pos": "Price of stability",
    "subsidy": "Subsidy",
}


class Difference(View):
    """One figure before and after, by its bounds, which are equal where it is proven."""

    before_lower: float
    before_upper: float
    after_lower: float
    after_upper: float
    change: float | None
    """After minus before, or None unless both are proven."""
    change_lower: float
    change_upper: float
    direction: str
    """`rises`, `falls`, `unchanged` or `not established`."""
    established: bool


class Effect(View):
    """An agent that moves, gains or loses. What it pays is its own cost and its prices, less any subsidy."""

    agent: str
    leaves: list[str]
    joins: list[str]
    pays_before: float
    pays_after: float
    gain: float


class Shift(View):
    """How one state differs between the two games."""

    proven: bool
    """Whether both states are. If not, who moves is not known, and the lists are empty."""
    tie: bool
    """The states of `before` and `after` also differ where a search chose between equals. That is not listed."""
    opened: list[str]
    closed: list[str]
    agents: Rows[Effect]
    """Of those in both games, the largest gain first."""


class Changes(View):
    optimum: Difference
    best_stable: Difference
    pos: Difference
    subsidy: Difference
    """The least Δ over all optima."""
    in_optimum: Shift
    in_best_stable: Shift
    agents_added: list[str]
    agents_removed: list[str]


class Comparison(Result):
    """What `compare` returns. With a start it has `from_today`, and the other parts only if they were asked for."""

    mode: str
    from_today: FromToday
    before: Solution
    after: Solution
    changes: Changes

    def figures(self) -> list[tuple[str, str]]:
        played = self.from_today.figures() if "from_today" in self else []
        return played + [
            (label, _described(name, self["changes"])) for name, label in FIGURES.items() if "changes" in self
        ]


def _described(name: str, changes: Record) -> str:
    found = changes[name]
    spans = [
        sorted(abs(found[f"{side}_{end}"]) for end in ("lower", "upper")) for side in ("before", "after", "change")
    ]
    before, after, size = (
        amounts(*span) if name != "pos" else number(span[0]) if span[0] == span[1] else " to ".join(outwards(*span))
        for span in spans
    )
    if found["direction"] == "unchanged":
        return f"{before}, unchanged"
    if not found["established"]:
        return f"{before} -> {after}; the bounds overlap, so a difference is not established"
    return f"{before} -> {after}, {found['direction']} by {size}"


def solved(change: Change, before: Case, after: Case) -> Record:
    """The keys `before`, `after` and `changes`. The searches afterwards know the states that were found before."""
    first = solution(before, before.parts)
    earlier = [change.carried(found(before).assignment) for found in (optimum, best_stable)]
    after.known += [*earlier, settle(after.game, after.mode, earlier[1])]
    second = solution(after, after.parts)
    changes: Record = {name: _difference(_span(first, name), _span(second, name)) for name in FIGURES}
    for name in ("optimum", "best_stable"):
        changes[f"in_{name}"] = _shift(name, change, before, after, first[name]["proven"] and second[name]["proven"])
    changes["agents_added"] = _missing(list(after.game.agents), list(before.game.agents))
    changes["agents_removed"] = _missing(list(before.game.agents), list(after.game.agents))
    return {"before": dict(first), "after": dict(second), "changes": changes}


def _span(result: Solution, name: str) -> Span:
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


def _shift(name: str, change: Change, before: Case, after: Case, proven: bool) -> Record:
    """A search that stops early ends at one of many states, so only proven ones say who moves, gains or loses."""
    if not proven:
        return {"proven": False, "tie": False, "opened": [], "closed": [], "agents": []}
    first, second = ((optimum if name == "optimum" else best_stable)(case).assignment for case in (before, after))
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
