"""The proof of the single-mode trade-off in docs/tradeoff.md, case by case, and the games that make it tight."""

from fractions import Fraction
from itertools import combinations, product

import numpy as np
import pytest

from ixpgame.frontier.bounds import TRADEOFF_CONSTANT, subsidy_limit
from ixpgame.frontier.exact import WholeGame

NONE = -1
PLACES = range(NONE, 4)  # a pair has two places and two responses, so four facilities give every order and coincidence


def witnesses(place, response):
    """An agent's position in the optimum, and when everybody, the first class and the second class move."""
    first_class = response > place
    return place, response, response if first_class else place, place if first_class else response


def slacks(potentials, costs, responses):
    """Right minus left side of inequalities A and B, and of their sum."""
    _, everybody, first, second = potentials
    brackets = costs[2] + costs[3] - 2 * costs[0]
    return (
        3 * responses + costs[0] - (2 * everybody + first + second),
        4 * responses - costs[0] - (2 * everybody + brackets),
        7 * responses - (4 * everybody + first + second + brackets),
    )


def cut(place, other):
    return int(place == NONE or place != other)


def pair_slacks(one, other):
    cuts = [cut(*positions) for positions in zip(one, other, strict=True)]
    return slacks(cuts, [2 * count for count in cuts], cut(one[1], other[0]) + cut(one[0], other[1]))


def test_every_case_of_a_pair():
    cases = list(product(PLACES, repeat=4))
    assert len(cases) == 625
    for place, response, other_place, other_response in cases:
        assert min(pair_slacks(witnesses(place, response), witnesses(other_place, other_response))) >= 0


def test_the_table_of_a_pair_states_the_inequalities_exactly():
    for place, response, other_place, other_response in product(PLACES, repeat=4):
        s, z = cut(place, other_place), cut(response, other_response)
        x, y = cut(response, other_place), cut(place, other_response)
        equal = (response > place) == (other_response > other_place)
        stated = (3 * (x + y) + s - 3 * z, 4 * (x + y - z)) if equal else (2 * (x + y + s - z),) * 2
        assert pair_slacks(witnesses(place, response), witnesses(other_place, other_response))[:2] == stated


def test_every_case_of_a_connection():
    for place, response, facility in product(PLACES, PLACES, range(4)):
        paid = [int(position == facility) for position in witnesses(place, response)]
        assert min(slacks(paid, paid, paid[1])) >= 0


def test_agents_that_swap_places_need_different_classes():
    assert max(pair_slacks((0, 1, 1, 0), (1, 0, 0, 1))) < 0


def random_game(rng):
    agents, facilities = int(rng.integers(2, 6)), int(rng.integers(1, 4))
    return WholeGame(
        "single",
        agents,
        tuple(int(rng.choice([0, 0, 1, 4])) for _ in range(facilities)),
        {
            row: int(rng.choice([0, 0, 3, 5, 8]))
            for row in product(range(agents), range(facilities))
            if rng.random() < 0.7
        },
        {pair: int(rng.integers(5)) for pair in combinations(range(agents), 2)},
    )


def test_the_steps_on_whole_games_at_every_optimum():
    rng = np.random.default_rng(0)
    subsidised = with_outsider = 0
    for game in (random_game(rng) for _ in range(1000)):
        figures = game.solve()
        for optimum in game.optima():
            gains = 0
            for agent, choice in enumerate(optimum):
                best = min(game.own_cost(optimum, agent, other) for other in game.menus[agent])
                gains += game.own_cost(optimum, agent, choice) - best
            assert gains == game.subsidy(optimum)
            assert 2 * figures.best_stable <= 4 * figures.optimum - 3 * gains
            assert figures.best_stable <= 3 * figures.optimum - 4 * gains
            subsidised += gains > 0
            with_outsider += gains > 0 and 0 in optimum
    assert subsidised > 100
    assert with_outsider > 10


def crossing(trip, partner, mutual):
    """Two agents, each free at its home facility, whose partners can join only the other facility."""
    connections = {(0, 0): 0, (1, 1): 0, (2, 0): 0, (2, 1): trip, (3, 0): trip, (3, 1): 0}
    return WholeGame("single", 4, (0, 0), connections, {(0, 3): partner, (1, 2): partner, (2, 3): mutual})


@pytest.mark.parametrize("mutual", [1, 10**5, 5 * 10**5, 10**6 - 1])
@pytest.mark.parametrize("end", ["cheapest", "dearest"])
def test_the_curve_is_tight(mutual, end):
    partner = 3 * 10**6
    trip = partner + mutual + 1 if end == "cheapest" else 2 * partner - 2 * mutual - 1
    figures = crossing(trip, partner, mutual).solve()
    assert (figures.unique, figures.optimum) == (True, 2 * trip + 2 * mutual)
    assert (figures.best_stable, figures.subsidy) == (4 * partner + 2 * mutual, 2 * (trip - partner + mutual))
    assert 0 <= subsidy_limit("single", figures.pos) - figures.subsidy_ratio < Fraction(1, 10**6)


def test_three_sevenths_cannot_be_raised():
    unit = 10**6
    figures = crossing(4 * unit + 1, 3 * unit + 1, unit - 1).solve()
    assert 0 < figures.tradeoff - TRADEOFF_CONSTANT["single"] < Fraction(1, unit)


@pytest.mark.parametrize(("mode", "corner"), [("single", Fraction(7, 5)), ("multi", Fraction(7, 4))])
def test_the_constant_touches_the_curve_at_its_corner_only(mode, corner):
    for pos in (Fraction(hundredths, 100) for hundredths in range(100, 201)):
        gap = 1 - TRADEOFF_CONSTANT[mode] * pos - subsidy_limit(mode, pos)
        assert gap == 0 if pos == corner else gap > 0
