"""The price of stability of a small game under the other rules. Under shares it is exact, from the definitions."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import product

import numpy as np

from ixpgame.frontier.exact import State, Strategy, WholeGame, facilities_in
from ixpgame.solving.rules.any_deviation import AnyDeviation

IsStable = Callable[[WholeGame, State], bool]


def rule_loss(is_stable: IsStable, game: WholeGame) -> Fraction | None:
    """PoS under a rule. None if the optimum costs nothing, or if no state is stable."""
    optimum = game.social_cost(game.optima(at_most=1)[0])
    stable = game.cheapest_where(lambda state: is_stable(game, state)) if optimum else None
    return None if stable is None else Fraction(stable, optimum)


def equal_shares_limit(game: WholeGame) -> Fraction:
    """max(2, 2 H(n) − 2), which docs/posted-prices.md proves."""
    return max(Fraction(2), sum((Fraction(2, members) for members in range(2, game.agents + 1)), Fraction(0)))


def equal_shares(game: WholeGame, state: State) -> bool:
    return _nobody_moves(game, state, [1] * game.agents)


def traffic_shares(game: WholeGame, state: State) -> bool:
    return _nobody_moves(game, state, [sum(cost for _, cost in partners) for partners in game.partners])


def pairwise(game: WholeGame, state: State) -> bool:
    if not equal_shares(game, state):
        return False
    weights = [1] * game.agents
    now = [_bill(game, state, agent, weights) for agent in range(game.agents)]
    for one, other in (pair for pair, cost in game.pairs.items() if cost):
        for first, second in product(game.menus[one], game.menus[other]):
            if game.menus[one][first] < now[one] and game.menus[other][second] < now[other]:
                after = _moved(_moved(state, one, first), other, second)
                if all(_bill(game, after, agent, weights) < now[agent] for agent in (one, other)):
                    return False
    return True


def any_deviation(game: WholeGame, state: State) -> bool:
    """Its prices take a linear program, so the library's rule judges the states that the paper's rule allows."""
    return game.is_stable(state) and AnyDeviation().is_stable(game.to_game(), game.mode, np.array(game.joined(state)))


def _moved(state: State, agent: int, strategy: Strategy) -> State:
    return (*state[:agent], strategy, *state[agent + 1 :])


def _bill(game: WholeGame, state: State, agent: int, weights: Sequence[int]) -> Fraction | int:
    """The agent's own cost and its shares. Members that all have no weight share equally."""
    bill: Fraction | int = game.own_cost(state, agent, state[agent])
    for facility in facilities_in(state[agent]):
        if cost := game.opening[facility]:
            members = [weight for weight, strategy in zip(weights, state, strict=True) if strategy >> facility & 1]
            bill += Fraction(cost * weights[agent], sum(members)) if any(members) else Fraction(cost, len(members))
    return bill


def _nobody_moves(game: WholeGame, state: State, weights: Sequence[int]) -> bool:
    for agent in reversed(range(game.agents)):
        now = _bill(game, state, agent, weights)
        for strategy, connecting in game.menus[agent].items():
            if connecting < now and _bill(game, _moved(state, agent, strategy), agent, weights) < now:
                return False
    return True
