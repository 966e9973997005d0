"""Each search as the peers want it: a linear model, a cost function network, and arrays for the annealer."""

from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np
from scipy.sparse import csr_array

from ixpgame.game.costs import meetings
from ixpgame.game.model import Assignment, Game, Mode
from ixpgame.support.arrays import Floats, Ints, Mask, starts, totals
from ixpgame.support.mip.program import Program, Term

Search = Literal["optimum", "best stable state"]
Arrays = dict[str, Any]


def _unit(*costs: Floats) -> float:
    """The largest power of ten, down to 10⁻³, of which every cost is a multiple. CP-SAT and toulbar2 need one."""
    every = np.concatenate([part.ravel() for part in costs])
    return next((10.0**-n for n in range(3) if np.allclose(every, every.round(n), rtol=1e-12, atol=0)), 1e-3)


def _linear(program: Program, shown: int) -> Arrays:
    return asdict(program.matrix()) | {"shown": shown}


class _Network:
    """Variables with a cost for each value. A value may mark a connection, and need a Boolean variable to be 1."""

    def __init__(self, shown: int, ceiling: float) -> None:
        self.arrays: Arrays = {"shown": shown, "ceiling": ceiling}
        self.arrays |= {"pairs": np.zeros((0, 3), np.int64), "meetings": np.zeros((0, 2)), "meeting_start": [0]}
        self.sizes: list[int] = []
        self.parts: dict[str, list[Any]] = {"cost": [], "marks": [], "needs": []}

    def variables(self, owner: Ints, cost: Floats, neither: Floats | None, marks: Any = -1, *needs: Ints) -> Ints:
        """A variable for each owner, with a value for each of its entries, after one for `neither` if that is given."""
        count, extra = (owner.max() + 1, 0) if neither is None else (len(neither), 1)
        start, first = starts(owner, count), len(self.sizes)
        value = np.arange(len(owner)) - start[owner] + extra
        self.sizes += (np.diff(start) + extra).tolist()
        for name, own, other in (("cost", cost, neither), ("marks", np.broadcast_to(marks, len(owner)), -1)):
            self.parts[name].append(own if neither is None else np.insert(own, start[:-1], np.asarray(other)))
        self.parts["needs"] += [np.c_[first + owner, value, needed] for needed in needs]
        return np.arange(first, len(self.sizes))

    def booleans(self, cost: Floats, marks: Any = -1, *needs: Ints) -> Ints:
        return self.variables(np.arange(len(cost)), cost, np.zeros(len(cost)), marks, *needs)

    def finished(self) -> Arrays:
        parts = {name: np.concatenate(part).astype(np.int64) for name, part in self.parts.items()}
        return self.arrays | parts | {"start": np.r_[0, np.cumsum(self.sizes)]}


@dataclass(frozen=True)
class GameModels:
    """Costs are in whole units, and the connections that can never pay are left out.

    For the best stable state the annealer, α-expansion and toulbar2 minimise the potential, whose minimiser is stable.
    """

    original: Game
    mode: Mode
    search: Search

    @cached_property
    def unit(self) -> float:
        return _unit(self.original.opening_cost, self.original.connection_cost, self.original.pair_cost)

    @property
    def factor(self) -> float:
        return 2.0 if self.search == "optimum" else 1.0

    @cached_property
    def kept(self) -> Mask:
        game = self.original
        stake = totals(game.adjacency.partner, game.adjacency.partner_cost, len(game.agents))
        return game.connection_cost <= self.factor * stake[game.connection_agent]

    @cached_property
    def game(self) -> Game:
        game, kept = self.original, self.kept
        return replace(
            game,
            opening_cost=np.floor(game.opening_cost / self.unit + 1e-6),
            connection_agent=game.connection_agent[kept],
            connection_facility=game.connection_facility[kept],
            connection_cost=np.floor(game.connection_cost[kept] / self.unit + 1e-6),
            pair_cost=np.floor(game.pair_cost / self.unit + 1e-6),
        )

    @cached_property
    def meetings(self) -> tuple[Ints, Ints, Ints]:
        return meetings(self.game, ~self.game.empty_assignment())

    def assignment(self, bits: Mask) -> Assignment:
        assignment = self.original.empty_assignment()
        assignment[self.kept] = bits[: len(self.game.connection_cost)]
        return assignment

    def linear(self) -> Arrays:
        """The paper's program. A pair is credited to one facility at most."""
        game, program, (pair, first, second) = self.game, Program(), self.meetings
        join = program.variables(game.connection_cost, integer=True)
        is_open = program.variables(game.opening_cost, integer=True)
        meet, cut = program.variables(np.zeros(len(pair))), program.variables(2 * game.pair_cost)
        for end in (first, second):
            program.each_at_most(0.0, (meet, 1.0), (join[end], -1.0))
        for sign in (-1.0,) if self.search == "optimum" else (-1.0, 1.0):
            program.at_most(np.full(len(cut), sign), (np.arange(len(cut)), cut, sign), (pair, meet, sign))
        program.each_at_most(0.0, (join, 1.0), (is_open[game.connection_facility], -1.0))
        if self.mode == "single":
            program.at_most(np.ones(len(game.agents)), (game.connection_agent, join, 1.0))
        if self.search != "optimum":
            self._stability(program, join, is_open, meet, cut)
        return _linear(program, len(join))

    def _stability(self, program: Program, join: Ints, is_open: Ints, meet: Ints, cut: Ints) -> None:
        """Prices cover each open facility, and nobody gains by leaving. In single mode nobody gains by moving either,
        which is exact. Multi mode has a condition for every set to join, and without those this is a relaxation.
        """
        game, (pair, first, second) = self.game, self.meetings
        agent, facility, opening = game.connection_agent, game.connection_facility, game.opening_cost
        price, connections, weight = (
            program.variables(np.zeros(len(join)), upper=opening[facility]),
            np.arange(len(join)),
            game.pair_cost,
        )
        program.at_most(0 * opening, (np.arange(len(opening)), is_open, opening), (facility, price, -1.0))
        quoted = self._tariff(program, join, is_open, price)
        leaving = (connections, price, 1.0), (connections, join, game.connection_cost)
        program.at_most(
            np.zeros(len(connections)), *leaving, (first, meet, -weight[pair]), (second, meet, -weight[pair])
        )
        if self.mode == "multi":
            return
        ends, weights = np.r_[game.pair_first, game.pair_second], np.tile(weight, 2)
        entries = np.r_[game.connection_cost, np.ones(len(join)), weights]
        where = np.r_[agent, agent, ends], np.r_[join, price, cut, cut]
        burden = csr_array((entries, where), shape=(len(game.agents), program.columns))[agent].tocoo()
        program.at_most(
            game.connection_cost + totals(ends, weights, len(game.agents))[agent],
            (burden.row, burden.col, burden.data),
            (connections, price, -1.0),
            (first, join[second], weight[pair]),
            (second, join[first], weight[pair]),
            *quoted,
        )

    def _tariff(self, program: Program, join: Ints, is_open: Ints, price: Ints) -> list[Term]:
        """Adds rows that fix the prices, and returns what a mover would pay. A coordinator has no tariff."""
        return []

    def network(self) -> Arrays:
        """Single mode: a variable for each agent, with Potts terms. Multi mode: one for where each pair meets."""
        game, (pair, first, second) = self.game, self.meetings
        connections, weight = np.arange(len(game.connection_cost)), self.factor * game.pair_cost
        network = _Network(len(connections), weight.sum())
        needed = network.booleans(game.opening_cost)[game.connection_facility]
        if self.mode == "multi":
            joined = network.booleans(game.connection_cost, connections, needed)
            network.variables(pair, np.zeros(len(pair)), weight, -1, joined[first], joined[second])
            return network.finished()
        agent = network.variables(
            game.connection_agent, game.connection_cost, np.zeros(len(game.agents)), connections, needed
        )
        value = connections - game.adjacency.connection_start[game.connection_agent] + 1
        return network.finished() | {
            "pairs": np.c_[agent[game.pair_first], agent[game.pair_second], weight].astype(np.int64),
            "meetings": np.c_[value[first], value[second]],
            "meeting_start": starts(pair, len(weight)),
        }

    def labelling(self) -> Arrays:
        """For α-expansion, which counts each pair twice. To minimise the potential, the other costs are doubled."""
        game, others = self.game, 2 / self.factor
        return {
            "agent": game.connection_agent,
            "facility": game.connection_facility,
            "cost": others * game.connection_cost,
            "opening": others * game.opening_cost,
            "first": np.minimum(game.pair_first, game.pair_second),
            "second": np.maximum(game.pair_first, game.pair_second),
            "weight": game.pair_cost,
            "alone": totals(game.adjacency.partner, game.adjacency.partner_cost, len(game.agents)),
        }

    def arrays(self) -> Arrays:
        game, (pair, first, second) = self.game, self.meetings
        origin, facility = np.r_[first, second], game.connection_facility
        order, weight = np.argsort(origin, kind="stable"), self.factor * game.pair_cost
        return {
            "multi": self.mode == "multi",
            "stable": self.search != "optimum",
            "pairs": len(weight),
            "stake": self.factor * totals(game.adjacency.partner, game.adjacency.partner_cost, len(game.agents)),
            "agent": game.connection_agent,
            "facility": facility,
            "cost": game.connection_cost,
            "opening": game.opening_cost,
            "connection_start": game.adjacency.connection_start,
            "meeting_start": starts(origin, len(facility)),
            "partner_connection": np.r_[second, first][order],
            "meeting_pair": np.tile(pair, 2)[order],
            "meeting_weight": np.tile(weight[pair], 2)[order],
            "facility_start": starts(facility, len(game.facilities)),
            "facility_connection": np.argsort(facility, kind="stable"),
        }


class EqualShareModels(GameModels):
    """A flag for each size of each facility sets its price. Prices are rounded up to hundredths of the costs' unit.

    That loses no stable state, so the bound is valid.
    """

    @cached_property
    def unit(self) -> float:
        return _unit(self.original.opening_cost, self.original.connection_cost, self.original.pair_cost) / 100

    def _tariff(self, program: Program, join: Ints, is_open: Ints, price: Ints) -> list[Term]:
        facility, opening = self.game.connection_facility, self.game.opening_cost
        sites, connections = np.arange(len(opening)), np.arange(len(join))
        site = np.sort(facility)
        size = connections - starts(site, len(opening))[site] + 1
        has_size = program.variables(np.zeros(len(size)), integer=True)
        share, quote = (program.variables(0 * opening, upper=opening) for _ in range(2))
        for sign in (-1.0, 1.0):
            program.at_most(0 * opening, (site, has_size, sign), (sites, is_open, -sign))
            program.at_most(0 * opening, (site, has_size, sign * size), (facility, join, -sign))
            program.at_most(0 * opening, (site, has_size, sign * np.ceil(opening[site] / size)), (sites, share, -sign))
            rebate = opening[site] - np.ceil(opening[site] / (size + 1))
            program.at_most(sign * opening, (site, has_size, sign * rebate), (sites, quote, sign))
        program.at_most(
            opening[facility],
            (connections, share[facility], 1.0),
            (connections, join, opening[facility]),
            (connections, price, -1.0),
        )
        return [(connections, quote[facility], -1.0)]


class LocationModels:
    """The peers get a facility location instance as it is, without the twins that make it a game."""

    def __init__(self, game: Game) -> None:
        serving = game.connection_cost.reshape(len(game.agents), -1)[: len(game.agents) // 2]
        self.unit = _unit(game.opening_cost, serving)
        self.opening, self.serving = (np.floor(cost / self.unit + 1e-6) for cost in (game.opening_cost, serving))
        self.customer, self.site = np.indices(serving.shape).reshape(2, -1)

    def assignment(self, bits: Mask) -> Assignment:
        nearest = np.where(bits[: len(self.opening)], self.serving, np.inf).argmin(axis=1)
        return np.tile(self.site == nearest[self.customer], 2)

    def linear(self) -> Arrays:
        program = Program()
        is_open, served = program.variables(self.opening, integer=True), program.variables(self.serving.ravel())
        program.each_at_most(0.0, (served, 1.0), (is_open[self.site], -1.0))
        for sign in (-1.0, 1.0):
            program.at_most(np.full(len(self.serving), sign), (self.customer, served, sign))
        return _linear(program, len(is_open))

    def network(self) -> Arrays:
        network = _Network(len(self.opening), (self.opening + self.serving.sum(axis=0)).min())
        is_open = network.booleans(self.opening, np.arange(len(self.opening)))
        network.variables(self.customer, self.serving.ravel(), None, -1, is_open[self.site])
        return network.finished()

    def arrays(self) -> Arrays:
        return {"opening": self.opening, "serving": self.serving}
