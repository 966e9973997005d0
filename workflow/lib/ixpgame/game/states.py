"""States (s, γ) of an assignment and prices, and their check against the definition of stability (Definition 3.4)."""

from dataclasses import dataclass

import numpy as np

from ixpgame.game.costs import open_facilities
from ixpgame.game.deviations import Incentives
from ixpgame.game.model import Assignment, Game, Mode
from ixpgame.game.values import proportional_prices
from ixpgame.support.arrays import Floats, Mask, totals
from ixpgame.support.errors import InputError, VerificationError
from ixpgame.support.tolerances import VERIFICATION


@dataclass(frozen=True, eq=False)
class StableState:
    """A verified stable state, with its social cost. `prices` is γ, with an entry for each connection."""

    assignment: Assignment
    prices: Floats
    cost: float


def admissible_mode(game: Game, assignment: Assignment, mode: Mode | None = None) -> Mode:
    """The mode, which must allow the assignment. By default it is single unless an agent has several facilities."""
    several = np.flatnonzero(totals(game.connection_agent, assignment, len(game.agents)) > 1)
    if mode == "single" and len(several):
        raise InputError(
            f"in single mode an agent joins at most one facility, but {game.agents[several[0]]!r} joins several "
            f"({len(several)} such agents in all); use multi mode"
        )
    return mode or ("multi" if len(several) else "single")


def share_costs(game: Game, assignment: Assignment, capacity: Floats, error: Floats) -> Floats:
    """Budget-balanced prices (Definition 3.1), in proportion to what each member can bear.

    Where the capacities fall short, by rounding error, the rest goes by each member's own error.
    """
    return proportional_prices(game.connection_facility, game.opening_cost, assignment, capacity, error)


def verified_prices(state: Incentives) -> Floats:
    """Budget-balanced prices for an assignment that is claimed to be stable. Raises if the claim is false."""
    prices = share_costs(state.game, state.assignment, *state.values())
    verify(state, prices)
    return prices


def verify(
    state: Incentives,
    prices: Floats,
    received: Floats | float = 0.0,
    paid: Floats | float = 0.0,
    idle: Floats | float = 0.0,
) -> None:
    """Check that a state is budget balanced (Definition 3.1) and that every agent is stable (Definition 3.3).

    Raises `VerificationError` if not. The other arguments are the payments of section 3.1 and section 5.
    `received` and `paid` are tied to memberships. `idle` is what each agent gets for as long as it joins nothing.
    """
    game, assignment, alpha = state.game, state.assignment, state.rules.alpha

    def require(met: Mask, what: str, names: tuple[str, ...]) -> None:
        if np.count_nonzero(met) < len(met):
            raise VerificationError(f"game {game.name!r}: {what.format(repr(names[int(np.argmin(met))]))}")

    def for_agents(met: Mask, what: str) -> None:
        if np.count_nonzero(met) < len(met):
            require(totals(game.connection_agent, ~met, len(game.agents)) == 0, what, game.agents)

    if not state.exact:
        raise VerificationError("only exact best responses can certify stability")
    if not state.rules.multi:
        joined = totals(game.connection_agent, assignment, len(game.agents))
        require(joined <= 1, "agent {} joins several facilities in single mode", game.agents)
    for_agents(prices >= 0, "agent {} has a negative price")
    for_agents(assignment | (prices + received + paid == 0), "agent {} pays or is paid where it is no member")
    income = totals(game.connection_facility, prices, len(game.facilities))
    due = game.opening_cost * open_facilities(game, assignment)
    require(np.abs(income - due) <= VERIFICATION * due, "the prices at {} do not add up to its cost", game.facilities)

    own, joining, leaving = state.outlook[:3]
    require(own <= (alpha * joining + idle) * (1 + VERIFICATION), "agent {} gains by joining", game.agents)
    staying = own[game.connection_agent] + prices + paid
    going = alpha * leaving + received
    for_agents(~assignment | (staying <= going * (1 + VERIFICATION)), "agent {} gains by leaving")
