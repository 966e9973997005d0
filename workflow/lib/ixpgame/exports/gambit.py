"""The game under equal shares, as a table of payoffs in Gambit's format `.nfg`.

A payoff is minus the agent's own cost and shares. It is an exact fraction, so that a tie stays a tie: a cost counts as
the decimal number that it prints as.
"""

import math
import re
from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from itertools import combinations
from urllib.parse import quote

import numpy as np

from ixpgame.exports.limits import check_size
from ixpgame.game.model import Game, Mode
from ixpgame.support.errors import InputError

MOST_PAYOFFS = 2_000_000
NOTHING = "(none)"

_UNSAFE = re.compile(r'[^ -~]|["\\%+]|^[ (]| $| (?= )')
"""What Gambit refuses in a label or reads as something else, and the signs that keep our labels distinct."""


def nfg_lines(game: Game, mode: Mode) -> Iterator[str]:
    if not game.agents:
        raise InputError("the game has no agents, and Gambit needs a player")
    reach = np.diff(game.adjacency.connection_start)
    sizes, agents = (part.tolist() for part in np.unique(reach, return_counts=True))
    profiles = math.prod(
        (size + 1 if mode == "single" else 2**size) ** n for size, n in zip(sizes, agents, strict=True)
    )
    things = "payoffs, one for each agent in each assignment"
    check_size(".nfg", profiles * len(game.agents), MOST_PAYOFFS, things)

    menus = [_strategies(game, mode, agent) for agent in range(len(game.agents))]
    players = " ".join(f'"{_label(name)}"' for name in game.agents)
    yield f'NFG 1 R "{_label(game.name)}" {{ {players} }}'
    yield "{"
    for menu in menus:
        labels = ("+".join(_label(game.connection_names(one)[1]) for one in chosen) or NOTHING for chosen in menu)
        yield "{ " + " ".join(f'"{label}"' for label in labels) + " }"
    yield from ("}", f'"Equal shares, {mode} mode. A payoff is minus a cost."', "")
    yield from map(" ".join, zip(*_payoffs(game, menus, profiles), strict=True))


def _label(name: str) -> str:
    """The name, with other characters written as in a web address."""
    return _UNSAFE.sub(lambda found: quote(found[0], safe="", errors="surrogatepass"), name)


def _strategies(game: Game, mode: Mode, agent: int) -> list[tuple[int, ...]]:
    """Each set of connections that the agent may choose, the empty one first."""
    own = range(*game.adjacency.connection_start[agent : agent + 2])
    return [chosen for size in range(2 if mode == "single" else len(own) + 1) for chosen in combinations(own, size)]


def _payoffs(game: Game, menus: list[list[tuple[int, ...]]], profiles: int) -> list[list[str]]:
    """For each agent, its payoff in each assignment. The first agent's choice changes fastest, as the format has it."""
    tables = game.opening_cost, game.connection_cost, game.pair_cost
    exact = [[Fraction(repr(cost)) for cost in costs.tolist()] for costs in tables]
    most_members = int(np.bincount(game.connection_facility).max(initial=1))
    scale = math.lcm(*(cost.denominator for costs in exact for cost in costs)) * math.lcm(*range(1, most_members + 1))
    opening, connecting, apart = ([int(cost * scale) for cost in costs] for costs in exact)

    joined, stride = np.zeros((len(connecting), profiles), np.bool_), 1
    for menu in menus:
        choice = np.arange(profiles) // stride % len(menu)
        for connection in set().union(*menu):
            joined[connection] = np.array([connection in chosen for chosen in menu])[choice]
        stride *= len(menu)

    bills = np.zeros((len(menus), profiles), object)  # Python's integers, which never overflow
    at: list[dict[int, int]] = [{} for _ in menus]
    for facility, cost in enumerate(opening):
        connections = np.flatnonzero(game.connection_facility == facility)
        members = joined[connections].sum(axis=0)
        for connection, agent in zip(connections.tolist(), game.connection_agent[connections].tolist(), strict=True):
            there, at[agent][facility] = joined[connection], connection
            bills[agent, there] += connecting[connection] + cost // members[there].astype(object)
    for one, other, cost in zip(game.pair_first.tolist(), game.pair_second.tolist(), apart, strict=True):
        cut = np.ones(profiles, np.bool_)
        for facility in at[one].keys() & at[other].keys():
            cut &= ~(joined[at[one][facility]] & joined[at[other][facility]])
        bills[np.ix_([one, other], cut)] += cost
    text = cache(lambda bill: str(Fraction(-bill, scale)))
    return [list(map(text, row)) for row in bills.tolist()]
