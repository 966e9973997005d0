"""The paper's prices, against moves that may leave several facilities at once.

For each set L of an agent's memberships, its prices in L may add up to at most what leaving L would cost it. These
conditions tie the facilities together, so a linear program seeks the prices. It gains each condition that they break.
"""

import numpy as np

from ixpgame.game.costs import open_facilities
from ixpgame.game.deviations import Incentives
from ixpgame.game.model import Assignment, Game, Mode
from ixpgame.solving.rules.choices import best_choices, choice_work
from ixpgame.solving.rules.paper import Paper
from ixpgame.solving.rules.rule import Move, Rule, make
from ixpgame.support.arrays import Floats, totals
from ixpgame.support.errors import VerificationError
from ixpgame.support.limits import Limits, Meter
from ixpgame.support.mip.program import Program
from ixpgame.support.registry import rule
from ixpgame.support.tolerances import PRICE_FEASIBILITY, TIE, VERIFICATION

ROUNDS = 30
"""Of moves that the paper's rule does not have, after which the agents count as restless."""
Conditions = dict[tuple[int, ...], float]
"""For some sets of one agent's memberships, the most that it would pay for them together."""


@rule(name="any_deviation")
class AnyDeviation(Rule):
    """A coordinator sets the prices. A mover takes any other set of facilities, and pays no price where it is new."""

    name = "any_deviation"

    def stabilising_prices(self, game: Game, mode: Mode, assignment: Assignment, alpha: float = 1.0) -> Floats | None:
        return _prices(game, mode, assignment, alpha, Meter(Limits()))

    def holds_at(self, game: Game, mode: Mode, assignment: Assignment, prices: Floats, alpha: float = 1.0) -> bool:
        allowed = Paper().holds_at(game, mode, assignment, prices, alpha)
        return allowed and not _broken(game, mode, assignment, prices, alpha, VERIFICATION)

    def moves(self, game: Game, mode: Mode, assignment: Assignment) -> list[tuple[Move, ...]]:
        return best_choices(game, mode, assignment, game.connection_cost.copy()).moves(game)

    def settle(self, game: Game, mode: Mode, start: Assignment, meter: Meter) -> Assignment | None:
        for _ in range(ROUNDS):
            joined = Paper().settle(game, mode, start, meter)
            if joined is None or _prices(game, mode, joined, 1.0, meter) is not None:
                return joined
            meter.charge(5 * choice_work(game))
            if moves := self.moves(game, mode, joined):
                make(game, joined, moves[0])
            else:  # close the facility that its members can least afford
                worth = totals(
                    game.connection_facility, Incentives(game, mode, joined).values()[0], len(game.facilities)
                )
                due = game.opening_cost * open_facilities(game, joined)
                joined &= game.connection_facility != np.argmin(np.where(due > 0, worth - due, np.inf))
            start = joined
        return None


def _prices(game: Game, mode: Mode, joined: Assignment, alpha: float, meter: Meter) -> Floats | None:
    prices, conditions = Paper().stabilising_prices(game, mode, joined, alpha), Conditions()
    while prices is not None and mode == "multi":
        meter.charge(3 * choice_work(game))
        broken = _broken(game, mode, joined, prices, alpha, 4 * TIE)
        if broken.keys() <= conditions.keys():  # nothing is broken, or only by the program's tolerance
            return None if broken and not AnyDeviation().holds_at(game, mode, joined, prices, alpha) else prices
        if min(broken.values()) < 0:
            return None
        conditions |= broken
        meter.charge(2e6 + 10e3 * np.count_nonzero(joined))
        prices = _meeting(Incentives(game, mode, joined, alpha), conditions)
    return prices


def _broken(game: Game, mode: Mode, joined: Assignment, prices: Floats, alpha: float, tie: float) -> Conditions:
    """The condition that each agent's best choice at these prices breaks, if it gains."""
    now, best, chosen = best_choices(game, mode, joined, game.connection_cost + prices / alpha)
    paid = totals(game.connection_agent, prices, len(game.agents))
    now, start, broken = now + paid * (1 - 1 / alpha), game.adjacency.connection_start, Conditions()
    for agent in np.flatnonzero(now - alpha * best > tie * now).tolist():
        left = start[agent] + np.flatnonzero((joined & ~chosen)[start[agent] : start[agent + 1]])
        broken[tuple(left.tolist())] = prices[left].sum() + alpha * best[agent] - now[agent] * (1 - TIE)
    return broken


def _meeting(state: Incentives, conditions: Conditions) -> Floats | None:
    """Prices within each member's Q and the conditions that cover every facility, or None."""
    from scipy.optimize import linprog  # slow to import, and seldom needed
    from scipy.sparse import csr_array

    game, facility, program = state.game, state.game.connection_facility, Program()
    due = game.opening_cost * open_facilities(game, state.assignment)
    most = np.minimum(np.add(*state.values()), due[facility])  # each price is a share of this
    paying = np.flatnonzero(most > 0)
    share, cover = program.variables(np.zeros(len(paying))), program.variables(-np.ones(1), upper=2.0)
    program.at_most(
        np.zeros(len(due)),
        (np.arange(len(due)), np.repeat(cover, len(due)), due > 0),
        (facility[paying], share, -most[paying] / due[facility[paying]]),
    )
    for left, limit in conditions.items():
        if len(bound := np.intersect1d(left, paying)):
            scale = most[bound].max()
            program.at_most(np.array([limit / scale]), (0, paying.searchsorted(bound), most[bound] / scale))
    matrix = program.matrix()
    solved = linprog(
        matrix.cost,
        csr_array((matrix.value, matrix.column, matrix.start), shape=(program.rows, program.columns)),
        matrix.limit,
        bounds=np.column_stack([matrix.lower, matrix.upper]),
        options=dict.fromkeys(("primal_feasibility_tolerance", "dual_feasibility_tolerance"), PRICE_FEASIBILITY),
    )
    if not solved.success:  # prices of 0 are feasible
        raise VerificationError(f"game {game.name!r}: the linear program for prices failed: {solved.message}")
    prices = np.zeros(len(most))
    prices[paying] = np.maximum(solved.x[share], 0.0) * most[paying]
    income = totals(facility, prices, len(due))
    if (income < due * (1 - 10 * PRICE_FEASIBILITY)).any():
        return None
    return prices * (due / np.where(income > 0, income, 1.0))[facility]
