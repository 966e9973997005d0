"""The optimum and the best stable state from one limit, which goes where it narrows the price of stability most."""

from contextlib import closing

from ixpgame.game.model import Game, Mode
from ixpgame.solving.equilibrium.best_stable import StableIncumbent, stable_steps
from ixpgame.solving.optimum.social_optimum import Optimum, optimum_steps
from ixpgame.solving.search.incumbent import BestStable, Incumbent
from ixpgame.solving.search.turns import take_turns
from ixpgame.support.limits import Limits

HEAD_START = 3
"""Steps of the optimum's root before the stable state is sought, as that search starts from its assignment."""


def find_both(game: Game, mode: Mode, limits: Limits) -> tuple[Optimum, BestStable]:
    """The width of the interval is about the sum of the two gaps. Each search also learns from the other."""
    least, stable = Incumbent("optimum", game, mode, limits), StableIncumbent("best stable state", game, mode, limits)
    steps, least.sharing = optimum_steps(least), True
    for _ in range(HEAD_START):
        next(steps, None)
    with closing(take_turns([(least, steps), (stable, stable_steps(stable))])) as turns:
        for _ in turns:
            stable.consider(least.assignment)
            least.consider(stable.assignment)
            stable.lower = max(stable.lower, min(least.lower, stable.upper))
            stable.report()
    optimum = Optimum.of(least)
    return optimum, stable.priced(optimum)
