"""What is known of a game: the one place where the finds of the searches and the other parts are merged."""

from collections.abc import Callable
from typing import NamedTuple

from ixpgame.game.costs import social_cost
from ixpgame.game.deviations import Incentives
from ixpgame.game.model import Assignment, Game, Mode
from ixpgame.game.states import verified_prices
from ixpgame.solving.optimum.tied_optima import LeastOptimum
from ixpgame.solving.search.incumbent import BestStable, Bounded
from ixpgame.solving.search.units import in_units
from ixpgame.support.tolerances import PROVEN_GAP


class _Offer(NamedTuple):
    """An assignment. Offers sort by cost and then by its bytes, so that their order of arrival breaks no tie."""

    cost: float
    key: bytes
    assignment: Assignment


class Known:
    """The result of the search for the optimum, and every assignment and bound that was offered since.

    A limit may stop a search early, and then a rounding, a stable state or the payments may do better. `optimum` and
    `best_stable` give the best of all that was offered, in whatever order. They run no search and change nothing.
    """

    def __init__(self, game: Game, mode: Mode, searched: LeastOptimum) -> None:
        self.game, self.mode, self.searched = game, mode, searched
        self._bound = searched.lower_bound
        self._offers: dict[bytes, _Offer] = {}
        self._maybe_stable: set[bytes] = set()
        self._stable: BestStable | None = None
        self._paid: Bounded | None = None

    def offer(self, *assignments: Assignment, as_stable: bool = True) -> None:
        """Add admissible assignments. With `as_stable`, one that is stable also counts for the best stable state."""
        for assignment in assignments:
            if (key := assignment.tobytes()) not in self._offers:
                self._offers[key] = _Offer(social_cost(self.game, assignment), key, assignment)
            if as_stable:
                self._maybe_stable.add(key)

    def offer_bound(self, bound: float) -> None:
        """Add a bound below the cost of every assignment."""
        self._bound = max(self._bound, bound)

    def offer_stable(self, found: BestStable) -> None:
        """Add the result of the one search for the best stable state."""
        self._stable = found
        self.offer(found.assignment)

    def offer_paid(self, found: Bounded) -> None:
        """Add the one assignment that the payments stabilise. It is the optimum unless another is really cheaper."""
        self._paid = found
        self.offer(found.assignment)
        self.offer_bound(found.lower_bound)

    def optimum(self) -> Bounded:
        """The cheapest assignment known, under the best bound."""
        if self.searched.proven:
            return self._paid or self._stable_tie()
        found = self._paid or self.searched
        margin = PROVEN_GAP if self._paid else 0.0  # rounding error must not part the optimum from its payments
        if self._offers and (best := min(self._offers.values())).cost < found.cost * (1 - margin):
            found = Bounded(best.assignment, best.cost, 0.0, cut_short=found.cut_short)
        found = found.above(self._bound)
        return found if self._paid else rounded_up(self.game, found)

    def best_stable(self) -> BestStable:
        """The cheapest stable state known, with prices. Its bound is not below that of the optimum."""
        assert self._stable is not None, "the search for the best stable state has not been offered"
        found = self._stable
        if found.proven:
            return found
        for cost, key, assignment in sorted(self._offers.values()):
            if cost < found.cost and key in self._maybe_stable and (state := self._if_stable(assignment)):
                bound = min(found.lower_bound, cost)
                found = BestStable(assignment, cost, bound, verified_prices(state), cut_short=found.cut_short)
        return found.above(self.optimum().lower_bound)

    def _if_stable(self, assignment: Assignment) -> Incentives | None:
        state = Incentives(self.game, self.mode, assignment)
        return state if state.is_stable() else None

    def _stable_tie(self) -> Bounded:
        """The proven optimum or, if that needs a subsidy, an offer that costs no more and needs none."""
        found, own = self.searched, self.searched.assignment.tobytes()
        ties = sorted(offer for offer in self._offers.values() if offer.cost <= found.cost and offer.key != own)
        if ties and not found.delta_lower and not self._if_stable(found.assignment):
            for cost, _, assignment in ties:
                if self._if_stable(assignment):
                    return Bounded(assignment, cost, min(found.lower_bound, cost))
        return found


SingleMode = Callable[[], Known]
"""For a game in multi mode, gives what is known of it in single mode, whose assignments are admissible here too.

It is called only where a search has left a gap, as it may have to solve the game first.
"""


def cheaper(game: Game, found: Bounded, other: Assignment) -> Bounded:
    """The other assignment under the same bound if it costs less, and otherwise what was found."""
    cost = social_cost(game, other)
    return Bounded(other, cost, min(found.lower_bound, cost), cut_short=found.cut_short) if cost < found.cost else found


def rounded_up(game: Game, found: Bounded) -> Bounded:
    """Close a gap of less than one unit, where every cost of the game is a multiple of that unit."""
    _, unit, whole = in_units(game)
    closed = whole and found.cost - found.lower_bound < unit - PROVEN_GAP * max(found.cost, unit)
    return found.above(found.cost) if closed else found
