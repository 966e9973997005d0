"""What a branch's decisions imply for its stable states: the memberships that are left, and the facilities' loads.

Under shares a price lies between its value at the facility's greatest load, and at its least. A membership must be
worth the lower price. A facility surely tempts an agent only at the higher one.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ixpgame.game.model import Game, Mode
from ixpgame.solving.search.needs import appraise, trim, trim_work
from ixpgame.solving.search.problem import Domain
from ixpgame.support.arrays import Floats, Ints, Mask, totals
from ixpgame.support.read_only import frozen
from ixpgame.support.tolerances import VERIFICATION

ROUNDS = 50
"""The most rounds of one peeling. The next goes on where it stopped."""


@dataclass(frozen=True, eq=False)
class Peeling:
    """`weight` is by connection, and all 0 where a coordinator sets the prices, as those may be 0 for anybody."""

    game: Game
    multi: bool
    weight: Floats
    domain: Domain
    least: Floats
    """Each facility's least load, if anybody with a weight is there."""
    round_work: float

    @classmethod
    def of(cls, game: Game, mode: Mode, weights: Floats | None, among: Mask) -> Peeling:
        weight = np.zeros(len(among)) if weights is None else weights[game.connection_agent]
        least, work = np.zeros(len(game.facilities)), trim_work(game) + (80e3 if weight.any() else 20e3)
        return cls(game, mode == "multi", weight, Domain.of(game, among), least, work)

    def share(self, load: Floats) -> Floats:
        """By connection: its agent's price at this load, which includes its own weight."""
        load = np.maximum(load, self.weight)
        return self.game.opening_cost[self.game.connection_facility] * (self.weight / np.where(load > 0, load, 1.0))

    def lowest_prices(self) -> Floats:
        """By connection: its agent's price if all come who may."""
        facility = self.game.connection_facility
        most = totals(facility, self.weight * self.domain.possible, len(self.least))
        return self.share(most[facility]) * (1 - VERIFICATION)

    def staying(self) -> Floats:
        """By connection: the least that a member pays for it."""
        return self.game.connection_cost + self.lowest_prices()

    def joining(self) -> Floats:
        """By connection: the most that a newcomer pays for it, if it meets a partner there."""
        return self.game.connection_cost + self.share(self.least[self.game.connection_facility] + self.weight)

    def deciding(self, connections: Ints, taken: bool) -> Peeling:
        possible, sure = self.domain.possible.copy(), self.domain.sure.copy()
        (sure if taken else possible)[connections] = taken
        return replace(self, domain=Domain(possible, sure, self.domain.busy))

    def peeled(self) -> tuple[Peeling | None, float]:
        """With all that follows, or None if no stable state is left; and the nanoseconds that this took."""
        last, work = self, 0.0
        for _ in range(ROUNDS):
            work += self.round_work
            now = last._placed()
            now = now and (now._trimmed_by_shares() if self.weight.any() else now._trimmed())
            if now is None or all(map(np.array_equal, (*now.domain, now.least), (*last.domain, last.least))):
                return now, work
            last = now
        return last._placed(), work

    def _placed(self) -> Peeling | None:
        """In single mode an agent is at one facility at most, and a busy one at its last."""
        (possible, sure, busy), agent = self.domain, self.game.connection_agent
        if not self.multi:
            possible = possible & (totals(agent, sure, len(busy))[agent] == sure)
            options = totals(agent, possible, len(busy))
            sure = sure | (possible & (busy & (options == 1))[agent])
            if (busy & (options == 0)).any():
                return None
        return None if (sure & ~possible).any() else replace(self, domain=Domain(possible, sure, busy))

    def _trimmed(self) -> Peeling | None:
        subsidy, domain = trim(self.game, self.multi, self.domain, 0.0)
        return None if subsidy > 0 else replace(self, domain=domain)

    def _trimmed_by_shares(self) -> Peeling | None:
        game, weight, (possible, sure, busy) = self.game, self.weight, self.domain
        facility, facilities, loose = game.connection_facility, len(game.facilities), 1 - VERIFICATION
        least = np.maximum(self.least, totals(facility, weight * sure, facilities) * loose)
        joining = replace(self, least=least).joining()
        needs = appraise(game.adjacency._replace(connection_cost=frozen(joining)), facilities, self.multi, self.domain)
        bearable = needs.value + (joining - game.connection_cost)  # the highest price at which a member might stay
        possible = possible & (bearable >= self.lowest_prices())
        paying = np.flatnonzero(sure & possible & (bearable > 0))
        np.maximum.at(
            least, facility[paying], game.opening_cost[facility[paying]] * (weight[paying] / bearable[paying]) * loose
        )
        if self.multi:
            sure = sure | (needs.lure > 0)
        else:
            busy = busy | (totals(game.connection_agent, needs.lure > 0, len(busy)) > 0)
        return replace(self, domain=Domain(possible, sure, busy), least=least)
