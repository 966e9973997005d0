"""The moves by which two partners both gain under equal shares, in an assignment where neither gains alone.

Such a move must bring the two together at a facility that is new to one of them: otherwise each could have the same
outcome alone. So each possible meeting is screened, and a search completes the few that might pay.
"""

from collections.abc import Iterator

import numpy as np

from ixpgame.game.costs import meetings
from ixpgame.game.model import Assignment, Game, Mode
from ixpgame.solving.rules.choices import best_choices, choice_work
from ixpgame.solving.rules.equal_shares import EqualShares
from ixpgame.solving.rules.peeling import Peeling
from ixpgame.solving.rules.rule import Move
from ixpgame.support.arrays import Floats, Ints, totals
from ixpgame.support.limits import Meter
from ixpgame.support.tolerances import TIE, VERIFICATION


def joint_moves(game: Game, mode: Mode, joined: Assignment, alpha: float, meter: Meter) -> Iterator[tuple[Move, ...]]:
    """A move for each pair that has one, until the meter is spent. The caller may make each as it comes."""
    moved = -1
    for pair, first, second in zip(
        *(part.tolist() for part in _promising(game, mode, joined, alpha, meter)), strict=True
    ):
        if meter.spent():
            return
        if pair != moved and (found := _completed(game, mode, joined, (first, second), alpha, meter)):
            moved = pair
            yield found


def sure_joint_move(peeling: Peeling) -> bool:
    """Whether two partners both gain by moving to one facility and no other, however the rest is decided."""
    game, (possible, sure, _) = peeling.game, peeling.domain
    agent, facility, count = game.connection_agent, game.connection_facility, len(possible)
    pair, first, second = meetings(game, ~game.empty_assignment())
    weight, mine, theirs = np.tile(game.pair_cost[pair], 2), np.append(first, second), np.append(second, first)
    surplus = np.maximum(totals(mine, weight * possible[theirs], count) - peeling.staying(), 0.0) * possible
    most = np.zeros(len(game.agents))  # that an agent may save, against joining nothing
    (np.add if peeling.multi else np.maximum).at(most, agent, surplus)
    saved = totals(mine, weight * sure[theirs], count)[mine] + weight * ~sure[theirs]
    members = totals(facility, sure, len(game.facilities))[facility[mine]] - sure[mine] - sure[theirs] + 2
    paid = game.connection_cost[mine] + game.opening_cost[facility[mine]] / members
    stake = totals(game.adjacency.partner, game.adjacency.partner_cost, len(most))
    gains = (weight > 0) & (saved - paid - most[agent[mine]] > VERIFICATION * stake[agent[mine]])
    return bool(gains.reshape(2, -1).all(axis=0).any())


def _promising(game: Game, mode: Mode, joined: Assignment, alpha: float, meter: Meter) -> tuple[Ints, Ints, Ints]:
    """The meetings that would pay for both partners if each had one more member to share with, everywhere."""
    agent, facility = game.connection_agent, game.connection_facility
    others = totals(facility, joined, len(game.facilities))[facility] - joined
    hopeful = game.connection_cost + game.opening_cost[facility] / (others + 2)
    place = np.arange(len(agent)) - game.adjacency.connection_start[agent]
    least = hopeful.copy()  # what its agent pays at best with each connection, while its partners stay
    for turn in range(int(place.max(initial=-1)) + 1):
        charge = np.where(place == turn, 0.0, hopeful if mode == "multi" else np.inf)
        least[place == turn] += best_choices(game, mode, joined, charge).best[agent[place == turn]]
        meter.charge(choice_work(game))
    now = EqualShares().choices(game, mode, joined).now[agent]
    pair, first, second = meetings(game, ~game.empty_assignment())
    meter.charge(2 * choice_work(game) + 50 * len(pair))
    keep = (game.pair_cost[pair] > 0) & ~(joined[first] & joined[second])
    for mine, theirs in ((first, second), (second, first)):
        won = np.where(joined[theirs], 0.0, game.pair_cost[pair])
        keep &= alpha * (least[mine] * (1 - VERIFICATION) - won) < now[mine]
    return pair[keep], first[keep], second[keep]


def _completed(
    game: Game, mode: Mode, joined: Assignment, meeting: tuple[int, int], alpha: float, meter: Meter
) -> tuple[Move, ...] | None:
    """A move by which both gain, in which the partners meet over these two connections.

    Each chooses by itself, hoping to share with the other wherever that is still open. If both gain but one is left
    alone at such a facility, the search goes on with both there, and with not both there.
    """
    facility, start = game.connection_facility, game.adjacency.connection_start
    agents = game.connection_agent[list(meeting)].tolist()
    own = [slice(start[agent], start[agent + 1]) for agent in agents]
    rest, work = joined.copy(), 40e3 + 10 * (len(joined) + len(game.agents))
    rest[own[0]] = rest[own[1]] = False
    others = totals(facility, rest, len(game.facilities))
    charge = game.connection_cost + EqualShares().quotes(game, joined)
    now = [best_choices(game, mode, joined, charge, agent).now[agent] for agent in agents]
    meter.charge(4 * work)
    common = set(facility[own[0]].tolist()) & set(facility[own[1]].tolist())
    paid = {k for k in common if game.opening_cost[k] > 0} - {int(facility[meeting[0]])}

    def best(side: int, together: set[int], hoped: set[int]) -> Move | None:
        agent, mine, state = agents[side], own[side], rest.copy()
        state[own[1 - side]] = np.isin(facility[own[1 - side]], list(together))
        sites = facility[mine]
        both = np.isin(sites, list(together))
        sharing = others[sites] + 1 + (both | np.isin(sites, list(hoped)))
        due: Floats = game.connection_cost[mine] + game.opening_cost[sites] / sharing
        charge[mine] = np.where(both, 0.0, due if mode == "multi" else np.inf)
        found = best_choices(game, mode, state, charge, agent)
        meter.charge(3 * work)
        cost = found.best[agent] + due[both].sum()
        gains = now[side] - alpha * cost > TIE * now[side]
        return Move(agent, found.chosen[mine] | both, float(now[side] - cost)) if gains else None

    waiting = [({int(facility[meeting[0]])}, paid)]
    while waiting and not meter.spent():
        together, hoped = waiting.pop()
        if (one := best(0, together, hoped)) and (other := best(1, together, hoped)):
            taken = set(facility[own[0]][one.strategy].tolist()), set(facility[own[1]][other.strategy].tolist())
            if not (alone := (taken[0] ^ taken[1]) & hoped):
                if not (luck := (taken[0] & taken[1] & paid) - hoped - together):
                    return one, other
                waiting.append((together | luck, hoped))  # they share more than they counted on, and gain more
                continue
            site = min(alone)
            waiting += [(together, hoped - {site}), (together | {site}, hoped - {site})]
    return None
