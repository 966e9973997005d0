"""The connection and opening costs at which a given assignment, today, is stable, and those nearest to the game's.

Today is stable if no agent gains by only joining, and prices p exist with which none gains by leaving. Leaving the
membership m for the connections T raises the agent's cut pairs by some b, so that needs c(m) + p(m) ≤ b + c(T).
The conditions are linear, and all get easier as members' costs and opening costs fall and as other costs rise.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import block_array, csr_array, eye_array, vstack

from ixpgame.game.costs import meetings, open_facilities
from ixpgame.game.deviations import Incentives
from ixpgame.game.model import LARGEST_COST, SMALLEST_COST, Assignment, Game, Mode
from ixpgame.game.states import verified_prices
from ixpgame.support.arrays import Floats, Ints, dot, totals
from ixpgame.support.errors import VerificationError

SCALE_EXPONENT = 20
"""The largest change that a condition asks for is scaled to about 2**20, far above the solver's tolerances."""


def costs_of(game: Game) -> Floats:
    """The costs that may change, as one vector: those of the connections, and then those of the facilities."""
    return np.concatenate([game.connection_cost, game.opening_cost])


def with_costs(game: Game, costs: Floats) -> Game:
    """The game with such a vector, within the limits that a cost must keep."""
    costs, split = np.where(costs < SMALLEST_COST, 0.0, np.minimum(costs, LARGEST_COST)), len(game.connection_cost)
    return replace(game, connection_cost=costs[:split], opening_cost=costs[split:])


class Conditions:
    """Row r says that leaving `left[r]` for the connections `joins[r]` raises the agent's cut pairs by `rise[r]`.

    The rows that join at most one facility are there from the start. In single mode there are no others, and in
    multi mode `learn` adds those that turn out to matter.
    """

    def __init__(self, game: Game, mode: Mode, today: Assignment) -> None:
        self.game, self.mode, self.today = game, mode, today
        size, agent, members = len(today), game.connection_agent, np.flatnonzero(today)
        pair, first, second = meetings(game, np.ones(size, dtype=np.bool_))
        shared = totals(pair, today[first] & today[second], len(game.pair_cost))
        # Each way in which an agent could meet a partner where that partner is today. A pair has two sides.
        there = today[np.concatenate([second, first])]
        side, at = np.concatenate([2 * pair, 2 * pair + 1])[there], np.concatenate([first, second])[there]
        cost, times = game.pair_cost[side // 2], shared[side // 2]
        only, elsewhere = (times == 1) & today[at], (times == 1) & ~today[at]
        self.worth = totals(at, cost * only, size)
        """Of each membership: the cost of the pairs that its agent meets only there."""
        gain = totals(at, cost * (times == 0), size)
        if mode == "multi":
            place = np.zeros(2 * len(game.pair_cost), dtype=np.int64)
            place[side[only]] = at[only]
            swaps, swap = np.unique(place[side[elsewhere]] * size + at[elsewhere], return_inverse=True)
            left, joined = np.divmod(swaps, max(size, 1))
            lost = np.maximum(self.worth[left] - totals(swap, cost[elsewhere], len(swaps)), 0.0)
            self.floor = gain
            """The least cost of each connection that is not used. Several gain no more together than one by one."""
        else:
            place = np.full(len(game.agents), -1)
            place[agent[members]] = members
            joined = np.flatnonzero((gain > 0) & (place[agent] >= 0))
            left = place[agent[joined]]
            lost = self.worth[left]
            self.floor = np.maximum(gain - np.where(place[agent] >= 0, self.worth[place[agent]], 0.0), 0.0)
        self.left: Ints = np.concatenate([left, members])
        self.rise: Floats = np.concatenate([lost - gain[joined], self.worth[members]])
        self.joins = csr_array((np.ones(len(left)), (np.arange(len(left)), joined)), shape=(len(self.left), size))
        self._learnt: set[tuple[int, ...]] = set()

    def learn(self, state: Incentives) -> bool:
        """Add the best responses that upset today at these costs and are not known yet. Says whether there were any."""
        game = state.game
        upset = (state.values()[0] < 0) | (self.today & (state.deficits()[game.connection_facility] > 0))
        rows = []
        for agent in np.unique(game.connection_agent[upset]).tolist():
            found = state.responses(agent)
            for left, strategy, cut in zip(found.left[2:].tolist(), found.strategy[2:], found.cut[2:], strict=True):
                joined = (np.flatnonzero(strategy & ~found.strategy[0]) + found.connections.start).tolist()
                if len(joined) > 1 and (left, *joined) not in self._learnt:
                    self._learnt.add((left, *joined))
                    rows.append((left, joined, cut - found.cut[0]))
        if rows:
            lefts, sets, rises = zip(*rows, strict=True)
            start = np.cumsum([0, *map(len, sets)])
            joins = csr_array((np.ones(start[-1]), np.concatenate(sets), start), shape=(len(rows), len(self.today)))
            self.left, self.rise = np.append(self.left, lefts), np.append(self.rise, rises)
            self.joins = vstack([self.joins, joins], format="csr")
        return bool(rows)

    def at(self, costs: Floats) -> Incentives:
        """Today at these costs, with none below its floor."""
        floor = np.concatenate([self.floor, np.zeros(len(self.game.facilities))])
        return Incentives(with_costs(self.game, np.maximum(costs, floor)), self.mode, self.today)

    def stabilised(self, state: Incentives) -> Incentives:
        """Lower members' costs and then opening costs by what today lacks, which may be a rounding error. Verified."""
        for _ in range(4):
            if state.is_stable():
                break
            loss = np.minimum(state.values()[0], 0.0)
            state = self.at(costs_of(state.game) + np.concatenate([loss, -state.deficits()]))
        verified_prices(state)
        return state


class LeastChange(NamedTuple):
    game: Game
    change: float
    """The sum of the absolute changes."""
    lower_bound: float


def least_change(conditions: Conditions) -> LeastChange:
    """Solve the linear program over the known rows, until exact best responses find no row that is missing."""
    game = conditions.game
    if Incentives(game, conditions.mode, conditions.today).is_stable():
        return LeastChange(game, 0.0, 0.0)
    while True:
        costs, bound = _nearest(conditions)
        if not conditions.learn(state := conditions.at(costs)):
            break
    nearest = conditions.stabilised(state).game
    change = float(np.abs(costs_of(nearest) - costs_of(game)).sum())
    return LeastChange(nearest, change, min(bound, change))


def _nearest(conditions: Conditions) -> tuple[Floats, float]:
    """The costs, and a bound from the dual. The variables are each cost's move in its easier direction, and prices."""
    game, today, facility = conditions.game, conditions.today, conditions.game.connection_facility
    size, sites, members = len(today), len(game.facilities), np.flatnonzero(today)
    cost, due = np.maximum(game.connection_cost, conditions.floor), game.opening_cost * open_facilities(game, today)
    slack = conditions.rise + conditions.joins @ cost - cost[conditions.left]
    rows = np.flatnonzero(slack < due[facility[conditions.left]])  # the others hold at any price
    leaves, income = eye_array(size, format="csr")[conditions.left[rows]], eye_array(sites, format="csc")[:, facility]
    matrix = block_array(
        [[-leaves - conditions.joins[rows], None, leaves[:, members]], [None, -eye_array(sites), -income[:, members]]],
        format="csr",
    )
    limit = np.concatenate([slack[rows], -due])
    scale = 2.0 ** (SCALE_EXPONENT - math.frexp(-limit.min())[1])
    # Raising a cost helps no further once every row that it is in holds at any price.
    useful = totals(
        game.connection_agent[conditions.left[rows]],
        due[facility[conditions.left[rows]]] - slack[rows],
        len(game.agents),
    )
    most = np.concatenate([np.where(today, cost, useful[game.connection_agent]), due, due[facility[members]]])
    weight = np.concatenate([np.ones(size + sites), np.zeros(len(members))])
    bounds = np.stack([np.zeros(len(most)), most * scale], axis=1)
    found = linprog(weight, A_ub=matrix, b_ub=limit * scale, bounds=bounds, method="highs-ds")
    if found.x is None:
        raise VerificationError(f"game {game.name!r}: the least change was not found: {found.message}")
    dual, move = np.maximum(-found.ineqlin.marginals, 0.0), np.maximum(found.x / scale, 0.0)
    bound = dot(np.minimum(weight + dual @ matrix, 0.0), most) - dot(dual, limit)
    costs = [cost + np.where(today, -move[:size], move[:size]), game.opening_cost - move[size : size + sites]]
    return np.concatenate(costs), float((cost - game.connection_cost).sum()) + max(bound, 0.0)
