"""The paper's construction of an α-stable state that costs at most 2/α of its start (Theorems 4.3, 4.4, 6.3, 6.4)."""

from dataclasses import dataclass
from typing import NamedTuple

from ixpgame.game.costs import potential, social_cost
from ixpgame.game.deviations import Incentives
from ixpgame.game.model import Assignment, Game, Mode
from ixpgame.game.states import StableState, verified_prices
from ixpgame.solving.dynamics import descend
from ixpgame.support.arrays import totals
from ixpgame.support.errors import VerificationError
from ixpgame.support.tolerances import VERIFICATION


class Step(NamedTuple):
    """`start`, a `move` of the named agent, or the `close` of the named facility; and Φ_α after it."""

    kind: str
    name: str
    potential: float


@dataclass(frozen=True, eq=False)
class Construction(StableState):
    alpha: float
    trace: tuple[Step, ...]


def construct(game: Game, mode: Mode, start: Assignment, alpha: float = 1.0) -> Construction:
    """Run the deviation process from `start`, normally the optimum, and price the state in which it ends."""
    state = Incentives(game, mode, start, alpha)
    trace = [Step("start", "", potential(game, start, alpha))]
    previous = start
    for event in descend(state):
        before = trace[-1].potential
        if isinstance(event, int):
            trace.append(Step("close", game.facilities[event], before))
        else:
            members = totals(game.connection_facility, previous, len(game.facilities))
            for agent, change in event:
                own = slice(*game.adjacency.connection_start[agent : agent + 2])
                facility = game.connection_facility[own]
                members[facility] += state.assignment[own] * 1.0 - previous[own]
                emptied = facility[previous[own] & (members[facility] == 0)]
                after = trace[-1].potential + change - float(game.opening_cost[emptied].sum())
                trace.append(Step("move", game.agents[agent], after))
        trace[-1] = trace[-1]._replace(potential=potential(game, state.assignment, alpha))
        previous = state.assignment.copy()
        if trace[-1].potential > before * (1 + VERIFICATION):
            raise VerificationError(f"game {game.name!r}: the potential rose at step {len(trace) - 1}")
    cost = social_cost(game, state.assignment)
    return Construction(state.assignment, verified_prices(state), cost, float(alpha), tuple(trace))
