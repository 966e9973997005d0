"""Games that are facility location in disguise: the partners form small groups, and each group takes one facility."""

import numpy as np

from ixpgame.solving.optimum.site_steps import WORK, Sites, Tabu, relocate
from ixpgame.solving.search.incumbent import Incumbent
from ixpgame.solving.search.parts import components
from ixpgame.support.arrays import Ints, starts, totals

FEWEST_FACILITIES, MOST_FACILITIES = 20, 4_000
FEWEST_CONNECTIONS = 300
LARGEST_GROUP = 4
CYCLE = 3
"""One slice in this many is free. The others look for a way to do with one facility less."""
PENALTY_STEP = 0.1
SLICE = 10_000_000
"""Steps in one call of compiled code, which cannot be interrupted. A step takes about a nanosecond."""
FULL_SLICE_CONNECTIONS = 1_500
"""With fewer connections a slice shrinks, with the square of their number."""


class SiteSearch:
    """Use `of`. Its assignments are good ones for such a game, and valid in both modes for any."""

    def __init__(self, best: Incumbent, group: Ints) -> None:
        game, self.best, self._slices = best.game, best, -1
        facilities, size = len(game.facilities), np.bincount(group)
        keys, self._offer = np.unique(
            group[game.connection_agent] * facilities + game.connection_facility, return_inverse=True
        )
        customer, facility = np.divmod(keys, facilities)
        cost = totals(self._offer, game.connection_cost, len(keys))
        cost[np.bincount(self._offer) < size[customer]] = np.inf
        self._apart = 2 * totals(group[game.pair_first], game.pair_cost, len(size))
        idle = self._apart.copy()  # or the customer has a facility of its own
        np.minimum.at(idle, customer, cost + game.opening_cost[facility])
        self._offers = customer, facility, cost
        order = np.lexsort((cost, customer))
        order = order[cost[order] < idle[customer[order]]]
        users = order[np.argsort(facility[order], kind="stable")]
        self._sites = Sites(
            game.opening_cost,
            idle,
            *(starts(customer[order], len(size)), facility[order], cost[order]),
            *(starts(facility[users], facilities), customer[users], cost[users]),
        )
        self._tabu = Tabu(
            is_open=np.zeros(facilities, np.bool_),
            best=np.zeros(facilities, np.bool_),
            least=np.full(1, np.inf),
            penalty=idle.copy(),
            nearest=np.zeros(len(size), np.int64),
            first=np.zeros(len(size)),
            second=np.zeros(len(size)),
            gain=np.zeros(facilities),
            loss=np.zeros(facilities),
            extra=np.zeros(facilities**2),
            barred=np.zeros(facilities, np.int64),
            cursor=np.zeros(2, np.int64),
            random=np.ones(1, np.uint64),
        )

    @classmethod
    def of(cls, best: Incumbent) -> "SiteSearch | None":
        game, agents = best.game, len(best.game.agents)
        if len(game.connection_cost) < FEWEST_CONNECTIONS:
            return None
        if not FEWEST_FACILITIES <= np.count_nonzero(game.opening_cost) <= len(game.facilities) <= MOST_FACILITIES:
            return None
        if not len(game.pair_cost) or np.diff(game.adjacency.partner_start).max() >= LARGEST_GROUP:
            return None
        group = np.unique(components(agents, game.pair_first, game.pair_second), return_inverse=True)[1]
        return cls(best, group) if np.bincount(group).max() <= LARGEST_GROUP else None

    def run(self, slices: int) -> None:
        """Go on from where the last run ended."""
        tabu, steps = self._tabu, int(SLICE * min(len(self._offer) / FULL_SLICE_CONNECTIONS, 1) ** 2)
        end = tabu.cursor[WORK] + slices * steps
        while tabu.cursor[WORK] < end and not self.best.finished():
            before, self._slices = tabu.least[0], self._slices + 1
            size = int(tabu.best.sum()) - 1 if self._slices % CYCLE else 0
            relocate(self._sites, tabu, int(tabu.cursor[WORK] + steps), max(size, 0), PENALTY_STEP)
            self.best.meter.charge(steps)
            if tabu.least[0] < before:
                self._offer_best()
            self.best.report()

    def _offer_best(self) -> None:
        customer, facility, cost = self._offers
        cost = cost + (self._sites.opening * ~self._tabu.best)[facility]
        order = np.lexsort((cost, customer))
        cheapest = order[np.unique(customer[order], return_index=True)[1]]
        taken = np.zeros(len(cost), np.bool_)
        taken[cheapest] = cost[cheapest] < self._apart[customer[cheapest]]
        self.best.offer(taken[self._offer])
