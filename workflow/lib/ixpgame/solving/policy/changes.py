"""A change of a game, how assignments carry over to the changed game, and what differs between results."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ixpgame.game.costs import cut_pairs
from ixpgame.game.deviations import Incentives
from ixpgame.game.model import Assignment, Game
from ixpgame.support.arrays import Floats, Ints, Mask, totals
from ixpgame.support.errors import InputError
from ixpgame.support.tolerances import PROVEN_GAP, TIE, VERIFICATION
from ixpgame.support.wording import names

KINDS = ("opening", "connections", "pairs")


@dataclass(frozen=True, eq=False)
class Change:
    """From one game to another, whose agents and facilities are matched by name."""

    before: Game
    after: Game

    @cached_property
    def agents(self) -> Ints:
        """For each agent afterwards, its number before, or -1 if it is new. `connections` is alike."""
        return _numbers(self.after.agents, self.before.agents)

    @cached_property
    def connections(self) -> Ints:
        old, new = (
            [*map(game.connection_names, range(len(game.connection_cost)))] for game in (self.before, self.after)
        )
        return _numbers(new, old)

    def carried(self, assignment: Assignment) -> Assignment:
        """An assignment of the game before, less the memberships that are gone."""
        return np.append(assignment, False)[self.connections]

    def carried_back(self, assignment: Assignment) -> Assignment:
        return np.isin(np.arange(len(self.before.connection_cost)), self.connections[assignment])

    def stranded(self) -> Mask:
        """The pairs of the game afterwards that could meet somewhere before, and now cannot."""
        old, new = (~cut_pairs(game, ~game.empty_assignment()) for game in (self.before, self.after))
        ends = np.sort(self.agents[np.stack([self.after.pair_first, self.after.pair_second])], axis=0)
        size = len(self.before.agents)
        could = np.isin(ends[0] * size + ends[1], (self.before.pair_first * size + self.before.pair_second)[old])
        return could & ~new & (self.after.pair_cost > 0)

    def steady_prices(self, before: Incentives, charged: Floats, after: Incentives, prices: Floats) -> Floats:
        """Of the many prices that stabilise a state afterwards, those `charged` before if possible, else `prices`.

        A facility keeps its prices if it has the same cost, and the same members with the same own costs, and if
        they can still bear them.
        """
        facility, due = after.game.connection_facility, after.game.opening_cost
        old, (value, error) = np.append(charged, 0.0)[self.connections], after.values()
        same = np.isclose(np.append(before.outlook.own, 0.0)[self.agents], after.outlook.own, rtol=TIE, atol=0.0)
        upset = (self.carried(before.assignment) != after.assignment) | (old > np.maximum(value, 0.0) + error)
        upset |= after.assignment & ~same[after.game.connection_agent]
        covered = np.isclose(totals(facility, old, len(due)), due, rtol=VERIFICATION, atol=0.0)
        return np.where((covered & (totals(facility, upset, len(due)) == 0))[facility], old, prices)


def _numbers(these: Collection[object], among: Collection[object]) -> Ints:
    number = {name: place for place, name in enumerate(among)}
    return np.array([number.get(name, -1) for name in these], dtype=np.int64)


def with_factors(game: Game, factors: Mapping[str, float]) -> Game:
    """The game with factors on kinds of cost, and on single facilities' fees: their opening and connection costs."""
    fees = np.array([1.0 if name in KINDS else factors.get(name, 1.0) for name in game.facilities])
    game = game.scaled(**{kind: factor for kind, factor in factors.items() if kind in KINDS})
    connecting = game.connection_cost * fees[game.connection_facility]
    return replace(game, opening_cost=game.opening_cost * fees, connection_cost=connecting)


def with_facility(game: Game, name: str, opening: float | None, connection: float | None) -> Game:
    """One more facility, by default with the median opening cost and each agent's median connection cost."""
    if not game.facilities and (opening is None or connection is None):
        raise InputError(f"the game has no facility to take the costs of {name!r} from; give them")
    start = game.adjacency.connection_start
    joiners = np.flatnonzero(np.diff(start) > 0) if connection is None else np.arange(len(game.agents))
    if connection is None:
        ranked = game.connection_cost[np.lexsort((game.connection_cost, game.connection_agent))]
        ends = start[joiners] + start[joiners + 1]
        cost = (ranked[(ends - 1) // 2] + ranked[ends // 2]) / 2
    else:
        cost = np.full(len(joiners), connection)
    at, positions = start[joiners + 1], game.positions
    return replace(
        game,
        facilities=(*game.facilities, name),
        opening_cost=np.append(game.opening_cost, np.median(game.opening_cost) if opening is None else opening),
        connection_agent=np.insert(game.connection_agent, at, joiners),
        connection_facility=np.insert(game.connection_facility, at, len(game.facilities)),
        connection_cost=np.insert(game.connection_cost, at, cost),
        positions=positions and replace(positions, facilities=np.vstack([positions.facilities, [np.nan, np.nan]])),
    )


def without_facilities(game: Game, closed: Collection[str]) -> Game:
    """The game without these facilities and the connections to them. Every agent stays."""
    if unknown := [name for name in dict.fromkeys(closed) if name not in game.facilities]:
        raise InputError(*(unknown_facility(game, name) for name in unknown))
    stays = np.array([name not in closed for name in game.facilities], dtype=np.bool_)
    kept, positions = stays[game.connection_facility], game.positions
    return replace(
        game,
        facilities=tuple(name for name in game.facilities if name not in closed),
        opening_cost=game.opening_cost[stays],
        connection_agent=game.connection_agent[kept],
        connection_facility=(np.cumsum(stays) - 1)[game.connection_facility[kept]],
        connection_cost=game.connection_cost[kept],
        positions=positions and replace(positions, facilities=positions.facilities[stays]),
    )


def unknown_facility(game: Game, name: str) -> str:
    known, wanted = {facility.casefold(): facility for facility in game.facilities}, name.casefold()
    close = get_close_matches(wanted, known, 1) or [facility for facility in known if wanted and wanted in facility]
    hint = f"did you mean {known[close[0]]!r}?" if close else f"it has {names(game.facilities) or 'none'}"
    return f"the game has no facility {name!r}; {hint}"


def outlays(game: Game, assignment: Assignment, prices: Floats) -> Floats:
    """What each agent pays: its connections and cut pairs, and these amounts by connection."""
    cut, agents = game.pair_cost * cut_pairs(game, assignment), len(game.agents)
    joined = totals(game.connection_agent, game.connection_cost * assignment + prices, agents)
    return joined + totals(game.pair_first, cut, agents) + totals(game.pair_second, cut, agents)


class Span(NamedTuple):
    """Bounds on a figure, which are equal if it is proven."""

    lower: float
    upper: float


def direction(before: Span, after: Span) -> str:
    """`rises`, `falls`, `unchanged`, or `not established` where the bounds leave more than one of these open."""
    if after.lower > before.upper * (1 + PROVEN_GAP):
        return "rises"
    if before.lower > after.upper * (1 + PROVEN_GAP):
        return "falls"
    return "unchanged" if before.lower == before.upper and after.lower == after.upper else "not established"
