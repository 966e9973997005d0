"""The construction of Theorem 4.3: a stable state that costs at most twice the optimum.

Theorem 4.4 extends it to α-stable states, within 2/α of the optimum. Theorems 6.3 and 6.4 say the same of multi mode.
The source is Anshelevich and Zhu, sections 4.2 and 6.4.
"""

from collections.abc import Iterable
from dataclasses import dataclass

from ixpgame.game.costs import social_cost
from ixpgame.game.deviations import Incentives
from ixpgame.game.model import Assignment, Game, Mode
from ixpgame.game.states import StableState, verified_prices
from ixpgame.solving.dynamics import descend
from ixpgame.solving.equilibrium.trace import Step, Trace
from ixpgame.support.errors import VerificationError
from ixpgame.support.tolerances import VERIFICATION


@dataclass(frozen=True, eq=False)
class Construction(StableState):
    """The α-stable state in which the construction ends, and the steps that led there."""

    alpha: float
    trace: tuple[Step, ...]


def construct(game: Game, mode: Mode, start: Assignment, alpha: float = 1.0) -> Construction:
    """Construct an α-stable state that costs at most 2/α times as much as `start`, which is normally the optimum.

    Q(i, k) is the most that agent i would pay to stay at facility k. The proof has three steps:

    1. While an agent can divide its own cost by more than α, prices aside, it moves.
    2. If the Q of a facility's members add up to less than its cost, they all leave it. Go back to step 1.
    3. Otherwise each facility's members share its cost, and none pays more than its Q. So none deviates.

    Steps 1 and 2 lower the potential Φ_α (for α = 1, Lemma 4.2.1 and the proof's Case 1). So they end, and
    cost(end) ≤ (2/α) Φ_α(end) ≤ (2/α) Φ_α(start) ≤ (2/α) cost(start).
    """
    return _construct(Incentives(game, mode, start, alpha))


def _construct(state: Incentives) -> Construction:
    game, alpha = state.game, state.rules.alpha
    trace = Trace(state, alpha)
    for event in descend(state):  # steps 1 and 2
        before = trace.potential
        trace.record(event)
        if trace.potential > before * (1 + VERIFICATION):
            raise VerificationError(f"game {game.name!r}: the potential rose at step {len(trace.steps) - 1}")
    prices = verified_prices(state)  # step 3
    return Construction(state.assignment, prices, social_cost(game, state.assignment), alpha, tuple(trace.steps))


def construct_each(game: Game, mode: Mode, start: Assignment, alphas: Iterable[float]) -> dict[float, Construction]:
    """The construction by rising α. A start that is α-stable is so for every larger α, and only needs new prices."""
    built, stable = {}, None
    for alpha in sorted(alphas):
        state = stable or Incentives(game, mode, start, alpha)
        state.loosen(alpha)
        built[alpha] = _construct(state)
        stable = None if built[alpha].trace[1:] else state
    return built
