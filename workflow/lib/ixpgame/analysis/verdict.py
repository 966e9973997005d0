"""Whether a given assignment is stable, what pulls it apart, and how well the game explains it."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from ixpgame.analysis.case import Case
from ixpgame.analysis.fit import fit
from ixpgame.analysis.known import cheaper
from ixpgame.analysis.optimum import bounds_record
from ixpgame.game.costs import social_cost
from ixpgame.game.deviations import Incentives
from ixpgame.game.model import Assignment, Game, Mode
from ixpgame.game.ratios import ratio
from ixpgame.game.responses import best_row
from ixpgame.game.states import verified_prices
from ixpgame.solving.approximations.methods import Cleaner
from ixpgame.solving.payments.subsidy import Subsidy, least_subsidy
from ixpgame.solving.records import Record, amount_rows
from ixpgame.solving.rules.paper import best_moves
from ixpgame.solving.rules.rule import Move
from ixpgame.solving.search.incumbent import Bounded

LOCAL_SEARCH_SHARE = 0.1
"""The share of a search's limits of time and work that the local search from a given assignment may use."""


@dataclass(frozen=True, eq=False)
class Assessment:
    """An assignment's cost beside the optimum and the best stable state, its stability, and what would stabilise it."""

    cost: float
    optimum: Bounded
    best_stable: Bounded | None
    """None only under a rule that may leave no state stable."""
    prices: list[Record] | None
    """None if no prices make it stable."""
    moves: list[Record]
    deficits: list[Record]
    joiners: list[str]
    """The agents that gain by only joining."""
    subsidy: Subsidy | None
    """None in multi mode if there are joiners."""
    fit: Record

    def record(self, game: Game, mode: Mode) -> Record:
        figures = self._figures()
        return {
            "mode": mode,
            "rule": "paper",
            "cost": self.cost,
            "optimum": bounds_record(self.optimum),
            "ratio": figures["ratio_lower"] if self.optimum.proven else None,
            **figures,
            "best_stable": self.best_stable and bounds_record(self.best_stable),
            "stable_exists": True,
            "joint_moves": [],
            "fit": self.fit,
            "subsidy": self.subsidy and self.subsidy.record(game),
            "no_subsidy_because": self._no_subsidy_because(),
            "joiners": self.joiners,
            "warnings": list(game.warnings),
        }

    def row(self, game: Game) -> Record:
        subsidy = self.subsidy
        return {
            "cost": self.cost,
            **self._figures(),
            **{name: self.fit[name] for name in ("memberships", "worth_nothing", "paying", "overlap")},
            "subsidy": subsidy and subsidy.total,
            "subsidy_payments": subsidy and subsidy.rows(game),
            "subsidy_prices": subsidy and amount_rows(game, subsidy.prices),
            "no_subsidy_because": self._no_subsidy_because(),
        }

    def _figures(self) -> Record:
        lower, upper = (ratio(self.cost, end) for end in (self.optimum.cost, self.optimum.lower_bound))
        return {
            "ratio_lower": lower if math.isfinite(lower) else None,
            "ratio_upper": upper if math.isfinite(upper) else None,
            "stable": self.prices is not None,
            "prices": self.prices,
            "moves": self.moves,
            "deficits": self.deficits,
        }

    def _no_subsidy_because(self) -> str | None:
        if self.subsidy or not self.joiners:
            return None
        return (
            f"{len(self.joiners):,} of the agents would gain by only joining, the first being {self.joiners[0]!r}. "
            "A subsidy pays an agent to stay at a facility, so it cannot keep one from joining another as well."
        )


def improved_from(case: Case, optimum: Bounded, given: Assignment) -> Bounded:
    """The optimum or, if its search stopped early, the end of a short local search from the given assignment."""
    limits = case.limits
    if optimum.proven or optimum.gap <= limits.gap:
        return optimum
    short = replace(limits, seconds=LOCAL_SEARCH_SHARE * limits.seconds, work=LOCAL_SEARCH_SHARE * limits.work)
    return cheaper(case.game, optimum, Cleaner(case.game, case.mode, short)(given)[0])


def assess(case: Case, given: Assignment, optimum: Bounded, best: Bounded) -> Assessment:
    """Judge an assignment, given the optimum and the best stable state. It takes the place of either that it beats."""
    game, state, cost = case.game, Incentives(case.game, case.mode, given), social_cost(case.game, given)
    case.report("best moves", cost)
    if stable := state.is_stable():
        best = cheaper(game, best, given)
    joiners = [game.agents[agent] for agent in state.joining_gain().nonzero()[0].tolist()]
    return Assessment(
        cost=cost,
        optimum=cheaper(game, cheaper(game, optimum, given), best.assignment),
        best_stable=best,
        prices=amount_rows(game, verified_prices(state)) if stable else None,
        moves=move_rows(game, given, best_moves(state)),
        deficits=deficit_rows(state),
        joiners=joiners,
        subsidy=None if joiners and state.rules.multi else least_subsidy(state),
        fit=fit(game, given, best.assignment),
    )


def deficit_rows(state: Incentives) -> list[Record]:
    """The open facilities that are worth less to their members than they cost, largest shortfall first."""
    game, deficits = state.game, state.deficits()
    return [
        {"facility": game.facilities[k], "cost": float(game.opening_cost[k]), "shortfall": float(deficits[k])}
        for k in np.argsort(-deficits, kind="stable")[: np.count_nonzero(deficits)].tolist()
    ]


def move_rows(game: Game, given: Assignment, moves: Iterable[Move]) -> list[Record]:
    """Moves from the given assignment by name, largest gain first."""
    rows = []
    for agent, after, gain in sorted(moves, key=lambda move: -move.gain):
        own = slice(*game.adjacency.connection_start[agent : agent + 2])
        leaves, joins = (
            [game.facilities[k] for k in game.connection_facility[own][changed]]
            for changed in (given[own] & ~after, after & ~given[own])
        )
        rows.append({"agent": game.agents[agent], "leaves": leaves, "joins": joins, "gain": gain})
    return rows


def best_strategy(state: Incentives, agent: int) -> tuple[list[str], list[str], float]:
    """An agent's facilities now and after its best deviation, and what it gains by that."""
    game, found = state.game, state.responses(agent)
    row, own = best_row(state.rules, found.paid, found.cut), found.paid + found.cut
    offered = game.connection_facility[found.connections]
    now, after = ([game.facilities[k] for k in offered[found.strategy[which]]] for which in (0, row))
    return now, after, float(own[0] - own[row])
