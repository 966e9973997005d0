"""Stable states under any rule: the list of them, and the test of one."""

from collections.abc import Callable, Iterable, Mapping
from numbers import Real
from typing import Any

import numpy as np

from ixpgame.analysis.case import Case
from ixpgame.analysis.under_rule import states_under
from ixpgame.api.options import check_game, chosen_limits
from ixpgame.api.results.states import States
from ixpgame.api.today import Given, given_assignment, market_mode
from ixpgame.game.deviations import check_alpha, check_mode
from ixpgame.game.model import Game, Mode
from ixpgame.solving.rules.lookup import rule_named
from ixpgame.support.arrays import Floats
from ixpgame.support.errors import InputError
from ixpgame.support.limits import FAST
from ixpgame.support.names import as_name

Prices = Mapping[Any, Any] | Iterable[Mapping[str, Any]]


def states(
    game: Game,
    mode: Mode = "single",
    *,
    rule: str | Callable[..., Any] = "paper",
    within: float | None = None,
    limit: int | None = None,
    time_limit: float | None = None,
    work_limit: float | None = None,
    total_time: float | None = None,
    progress: Callable[[str, float, float], None] | None = None,
) -> States:
    """List the stable assignments, cheapest first, and say whether the list is complete.

    Args:
        game: The game.
        mode: `"single"` or `"multi"`.
        rule: As for `solve`.
        within: Only those that cost at most this share more than the cheapest, such as 0.05.
        limit: Only the first so many. The list is not `complete` if there are more.
        time_limit: Seconds for the search, after which it stops with the states that it has.
        work_limit: As for `solve`.
        total_time: As for `solve`.
        progress: As for `solve`.

    Returns:
        A dictionary that equals what `ixpgame states --json` prints, and has its keys as typed attributes too.

    Raises:
        InputError: An argument is out of range, or a rule of your own fails or cannot enumerate so large a game.

    Examples:
        >>> game = Game.from_costs({"f": 2}, {("a", "f"): 0, ("b", "f"): 1}, {("a", "b"): 2})
        >>> found = states(game, rule="equal_shares")
        >>> found.complete, [state.cost for state in found.states]
        (True, [3.0, 4.0])
    """
    check_game(game)
    limits = chosen_limits(time_limit, 0.0, FAST, 1, progress, work_limit, total_time)
    return States(states_under(Case(game, mode, limits), rule_named(rule), within, limit))


def is_stable(
    game: Game,
    assignment: Given,
    mode: Mode | None = None,
    rule: str | Callable[..., Any] = "paper",
    prices: Prices | None = None,
    alpha: float = 1.0,
) -> bool:
    """Say whether one assignment is stable. Unlike `check`, this searches for nothing, and so suits a loop.

    Args:
        game: The game.
        assignment: As for `check`.
        mode: As for `check`.
        rule: As for `solve`.
        prices: The rows of a result's `prices`, `{(agent, facility): amount}` or `{agent: {facility: amount}}`. One
            that is left out is 0. The answer is False unless each open facility's members pay exactly its cost, and
            under shares exactly their shares. By default any prices will do that the rule allows.
        alpha: A move counts only if it divides the mover's cost by more than this, from 1 to 2.

    Raises:
        InputError: The assignment or the prices are not of this game and mode, or an argument is out of range.

    Examples:
        >>> game = Game.from_costs({"f": 3}, {("a", "f"): 0, ("b", "f"): 1}, {("a", "b"): 2})
        >>> both = {"a": "f", "b": "f"}
        >>> is_stable(game, both), is_stable(game, both, rule="equal_shares")
        (True, False)
        >>> is_stable(game, both, prices={("a", "f"): 2, ("b", "f"): 1}), is_stable(game, both, prices={("a", "f"): 3})
        (True, False)
    """
    check_game(game)
    check_alpha(alpha)
    chosen, joined = rule_named(rule), given_assignment(game, assignment)
    check_mode(mode := market_mode(game, joined, mode))
    if prices is None:
        return chosen.is_stable(game, mode, joined, alpha)
    return chosen.holds_at(game, mode, joined, _by_connection(game, prices), alpha)


def _by_connection(game: Game, prices: Prices) -> Floats:
    places = {game.connection_names(c): c for c in range(len(game.connection_cost))}
    amounts, given = np.zeros(len(places)), set[int]()
    for agent, facility, amount in _price_rows(prices):
        what = f"the price of {agent!r} at {facility!r}"
        if (connection := places.get((as_name(agent), as_name(facility)))) is None:
            raise InputError(f"{what}: the game has no such connection")
        if isinstance(amount, bool) or not isinstance(amount, Real) or not 0 <= float(amount) < np.inf:
            raise InputError(f"{what} must be a finite number of at least 0, not {amount!r}")
        if connection in given:
            raise InputError(f"{what} is given twice")
        given.add(connection)
        amounts[connection] = amount
    return amounts


def _price_rows(prices: Prices) -> list[tuple[Any, Any, Any]]:
    try:
        if not isinstance(prices, Mapping):
            return [(row["agent"], row["facility"], row["amount"]) for row in prices]
        if all(isinstance(key, tuple) and not isinstance(value, Mapping) for key, value in prices.items()):
            return [(agent, facility, amount) for (agent, facility), amount in prices.items()]
        return [(agent, facility, amount) for agent, own in prices.items() for facility, amount in own.items()]
    except (AttributeError, KeyError, TypeError, ValueError):
        raise InputError(
            "prices must be rows of agent, facility and amount, or {(agent, facility): amount}, "
            f"or {{agent: {{facility: amount}}}}, not {prices!r:.60}"
        ) from None
