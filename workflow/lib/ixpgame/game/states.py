"""States (s, γ) of an assignment and prices, and their check against the definition of stability (Definition 3.4)."""

from dataclasses import dataclass

import numpy as np

from ixpgame.game.deviations import Incentives
from ixpgame.game.model import Assignment, Game, Mode
from ixpgame.game.values import proportional_prices
from ixpgame.support.arrays import Floats, Ints, totals
from ixpgame.support.errors import InputError, VerificationError
from ixpgame.support.kernels import kernel
from ixpgame.support.tolerances import VERIFICATION

SEVERAL, NEGATIVE, NO_MEMBER, UNBALANCED, JOINS, LEAVES = range(6)
FAULTS = {
    SEVERAL: "agent {} joins several facilities in single mode",
    NEGATIVE: "agent {} has a negative price",
    NO_MEMBER: "agent {} pays or is paid where it is no member",
    UNBALANCED: "the prices at {} do not add up to its cost",
    JOINS: "agent {} gains by joining",
    LEAVES: "agent {} gains by leaving",
}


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
    received: Floats | None = None,
    paid: Floats | None = None,
    idle: Floats | None = None,
) -> None:
    """Check that a state is budget balanced (Definition 3.1) and that every agent is stable (Definition 3.3).

    Raises `VerificationError` if not. The other arguments are the payments of section 3.1 and section 5.
    `received` and `paid` are tied to memberships. `idle` is what each agent gets for as long as it joins nothing.
    """
    if not state.exact:
        raise VerificationError("only exact best responses can certify stability")
    game, nothing = state.game, np.zeros(len(prices))
    payments = (nothing if received is None else received, nothing if paid is None else paid)
    fault, who = _first_fault(
        (game.connection_agent, game.connection_facility, game.opening_cost),
        (state.rules.multi, state.rules.alpha),
        state.assignment,
        state.outlook[:3],
        (prices, *payments, np.zeros(len(game.agents)) if idle is None else idle),
    )
    if who >= 0:
        name = (game.facilities if fault == UNBALANCED else game.agents)[who]
        raise VerificationError(f"game {game.name!r}: {FAULTS[fault].format(repr(name))}")


@kernel(brief=True)
def _first_fault(
    game: tuple[Ints, Ints, Floats],
    rules: tuple[bool, float],
    joined: Assignment,
    outlook: tuple[Floats, Floats, Floats],
    money: tuple[Floats, Floats, Floats, Floats],
) -> tuple[int, int]:
    """A condition that fails, with its agent or facility, which is -1 if all hold. NaN meets no condition."""
    (agent, facility, opening), (multi, alpha) = game, rules
    (own, joining, leaving), (prices, received, paid, idle) = outlook, money
    income, due, last_member = np.zeros(len(opening)), np.zeros(len(opening)), -1
    for c in range(len(joined)):
        if not prices[c] >= 0:
            return NEGATIVE, agent[c]
        if joined[c]:
            if agent[c] == last_member and not multi:
                return SEVERAL, agent[c]
            income[facility[c]] += prices[c]
            due[facility[c]], last_member = opening[facility[c]], agent[c]
        elif prices[c] + received[c] + paid[c] != 0:
            return NO_MEMBER, agent[c]
    for k in range(len(opening)):
        if not abs(income[k] - due[k]) <= VERIFICATION * due[k]:
            return UNBALANCED, k
    for i in range(len(own)):
        if not own[i] <= (alpha * joining[i] + idle[i]) * (1 + VERIFICATION):
            return JOINS, i
    for c in range(len(joined)):
        staying, going = own[agent[c]] + prices[c] + paid[c], alpha * leaving[c] + received[c]
        if joined[c] and not staying <= going * (1 + VERIFICATION):
            return LEAVES, agent[c]
    return 0, -1
