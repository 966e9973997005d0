"""The proofs of docs/posted-prices.md, by brute force and without the library."""

import math
import random
from fractions import Fraction
from itertools import combinations, product

import pytest

from brute import Brute

MODES = ("single", "multi")
NOWHERE = frozenset()
SIDES = {"x": "AC", "y": "BA", "z": "CB"}
"""Each player's first and second facility."""


def harmonic(n):
    return sum(Fraction(1, i) for i in range(1, n + 1))


def equal(game, i):
    return 1


def traffic(game, i):
    return sum(game.partners[i].values())


def bill(game, s, i, weight=equal):
    total = game.own(s, i)
    for k in (k for k in s[i] if game.opening[k]):
        members = [weight(game, j) for j in s if k in s[j]]
        total += game.opening[k] * (
            Fraction(weight(game, i), sum(members)) if any(members) else Fraction(1, len(members))
        )
    return total


def stable(game, s, weight=equal):
    for i in game.agents:
        now = bill(game, s, i, weight)
        if any(bill(game, s | {i: t}, i, weight) < now for t in game.strategies[i]):
            return False
    return True


def pairwise(game, s):
    return stable(game, s) and not any(
        all(bill(game, s | {i: one, j: other}, agent) < bill(game, s, agent) for agent in (i, j))
        for i, j in combinations(game.agents, 2)
        if game.partners[i].get(j)
        for one, other in product(game.strategies[i], game.strategies[j])
    )


def cut(game, s):
    return game.cost(s) - game.potential(s)


def drawn(rng, mode, agents, facilities):
    return Brute(
        {k: rng.choice([0, 4, 9, 16, 25]) for k in range(facilities)},
        {row: rng.choice([0, 0, 0, 3, 7]) for row in product(range(agents), range(facilities))},
        {pair: rng.choice([0, 1, 2, 3, 5]) for pair in combinations(range(agents), 2)},
        mode,
    )


@pytest.mark.parametrize("mode", MODES)
def test_the_minimiser_of_the_potential_is_stable_under_equal_shares_and_within_the_bound(mode):
    def psi(s):
        members = {k: sum(k in chosen for chosen in s.values()) for k in set().union(*s.values())}
        return game.potential(s) + sum(game.opening[k] * (harmonic(n) - 2) for k, n in members.items())

    rng, dearer = random.Random(1), 0
    for _ in range(20):
        game = drawn(rng, mode, 4, 2)
        t = min(game.assignments(), key=lambda s: (psi(s), sum(map(len, s.values()))))
        assert stable(game, t)
        assert game.cost(t) <= 2 * psi(t) <= (2 * harmonic(4) - 2) * game.optimum()
        dearer += game.cost(t) > game.optimum()
    assert dearer >= 3


@pytest.mark.parametrize("n", [4, 5, 7])
def test_only_the_empty_state_of_the_star_is_stable(n):
    near = Fraction(999, 1000)
    game = Brute({"f": 1}, {(i, "f"): 0 for i in range(1, n + 1)}, {(1, i): near / i for i in range(2, n + 1)}, "multi")
    (s,) = (s for s in game.assignments() if stable(game, s))
    assert (game.cost(s), game.optimum(), game.best_stable()) == (near * (2 * harmonic(n) - 2), 1, 1)


def test_the_couple_comes_close_to_two_under_every_rule():
    game = Brute({"f": 0}, {("a", "f"): 0, ("b", "f"): 1001}, {("a", "b"): 1000}, "multi")
    for holds in (stable, pairwise, lambda game, s: stable(game, s, traffic)):
        assert {game.cost(s) for s in game.assignments() if holds(game, s)} == {2000}
    assert game.optimum() == 1001


def test_a_mover_that_expects_to_pay_nothing_never_rests():
    connections = dict.fromkeys([("a", "X"), ("b", "X"), ("c", "Y"), ("d", "Y"), ("e", "X"), ("e", "Y")], 0)
    game = Brute(
        {"X": 3, "Y": 3}, connections, {("a", "b"): 500, ("c", "d"): 500, ("a", "e"): 2, ("c", "e"): 2}, "single"
    )
    resting = [
        game.cost(s)
        for s in game.assignments()
        if all(bill(game, s, i) <= game.own(s, i, t) for i in s for t in game.strategies[i] if t != s[i])
    ]
    assert game.optimum() == 10
    assert min(resting) >= 1000


def test_with_one_facility_leaving_and_then_joining_ends_stable_and_cheap():
    def moved(s, to):
        while mover := [i for i in s if bill(game, s | {i: to}, i, traffic) < bill(game, s, i, traffic)]:
            s = s | {mover[0]: to}
        return s

    rng, left = random.Random(2), 0
    for _ in range(60):
        game = drawn(rng, "single", 5, 1)
        best = game.ranked()[0][1]
        after = moved(best, NOWHERE)
        end = moved(after, frozenset([0]))
        saved = sum(game.connection[i, 0] for i in best if best[i] - after[i])
        lost = cut(game, after) - cut(game, best)
        assert 2 * lost <= 4 * saved + 4 * math.log(4) * game.opening[0] + cut(game, best)
        assert stable(game, end, traffic)
        assert game.cost(end) <= game.cost(after) <= 6.6 * game.optimum()
        left += lost > 0
    assert left >= 10


def test_a_game_that_the_search_found_passes_two_under_shares_by_traffic():
    connections = {(i, 0): cost for i, cost in enumerate([0, 12, 0, 0, 93])}
    game = Brute(
        {0: 92}, connections, {(0, 1): 10, (0, 4): 29, (1, 2): 42, (1, 4): 52, (2, 3): 63, (2, 4): 35}, "single"
    )
    assert min(game.cost(s) for s in game.assignments() if stable(game, s, traffic)) > 2.34 * game.optimum()


def shadowed(opening, joining, own_pairs, shadow_pairs, more_pairs=()):
    connections = {(i + mark, k): 0 for i, sides in SIDES.items() for mark in ("", "'") for k in sides} | joining
    pairs = {(i, i + "'"): cost for i, cost in zip("xyz", own_pairs, strict=True)} | dict(more_pairs)
    pairs |= {(i + "'", j + "'"): cost for (i, j), cost in zip(("xy", "yz", "zx"), shadow_pairs, strict=True)}
    return Brute(dict(zip("ABCXY", opening, strict=False)), connections, pairs, "multi")


def test_under_shares_by_traffic_every_stable_state_cuts_a_huge_pair():
    m = 10**9
    joining = {("x", "C"): 386, ("y", "B"): 3667, ("z", "B"): 5058}
    game = shadowed((26_656, 9_324, 33_264), joining, (m, 3 * m, 6 * m), (m, m, 6 * m))
    uncut = [s for s in game.assignments() if not cut(game, s)]
    assert len(uncut) == 27
    assert not any(stable(game, s, traffic) for s in uncut)
    assert game.optimum() < 80_000
    assert {i: sorted({bill(game, s, i, traffic) for s in uncut if len(s[i]) == 1}) for i in "xyz"} == {
        "x": [1568, 1574, 1898, 1904],
        "y": [4703, 4704, 4998, 4999],
        "z": [7128, 7130, 7389, 7392],
    }


@pytest.mark.parametrize("m", [100, 10**6])
def test_in_single_mode_every_state_that_is_stable_under_shares_by_traffic_cuts_a_pair_of_hosts(m):
    pairs = {(k, k + "'"): cost for k, cost in zip("ABC", (m, m, 2 * m), strict=True)}
    pairs |= {(i, k): 4 if i == "z" else 2 for i in SIDES for k in SIDES[i]}
    weight = {i: sum(cost for pair, cost in pairs.items() if i in pair) for i in set().union(*pairs)}

    def share(i, k, company):
        others = [j for j in SIDES if company and j != i and k in SIDES[j]]
        return Fraction(weight[i], sum(weight[j] for j in (i, k, k + "'", *others)))

    saving = {(i, k): share(i, k, False) - share(i, k, True) for i in SIDES for k in SIDES[i]}
    around = math.prod(saving[i, first] / saving[i, second] for i, (first, second) in SIDES.items())
    assert around > 1
    opening = {"A": Fraction(1)}
    for i in "xz":
        first, second = SIDES[i]
        opening[second] = opening[first] * saving[i, first] / saving[i, second] / (1 + (around - 1) / 3)
    opening = {k: cost / (2 * max(opening.values())) for k, cost in opening.items()}
    connections = {(k + mark, k): 0 for k in "ABC" for mark in ("", "'")}
    for i, sides in SIDES.items():
        middle = {k: opening[k] * (share(i, k, False) + share(i, k, True)) / 2 for k in sides}
        connections |= {(i, k): max(middle.values()) - middle[k] for k in sides}
    game = Brute(opening, connections, pairs, "single")
    hosted = [s for s in game.assignments() if all(s[k] and s[k + "'"] for k in "ABC")]
    assert not any(stable(game, s, traffic) for s in hosted)
    assert min(map(game.cost, hosted)) < 22


TRIANGLE = {(i, k): cost for i, sides in SIDES.items() for cost, k in enumerate(sides)}
ROOMMATES = dict.fromkeys(combinations("xyz", 2), 2)


def test_some_games_have_no_pairwise_stable_state():
    dearer = {row: cost + 10 for row, cost in TRIANGLE.items()}
    single = Brute(dict.fromkeys("ABC", 0), TRIANGLE, ROOMMATES, "single")
    for game in (single, shadowed((0, 0, 0), dearer, [100] * 3, [100] * 3, ROOMMATES)):
        assert not any(pairwise(game, s) for s in game.assignments())


@pytest.mark.parametrize("m", [4, 1000])
def test_the_pairwise_stable_states_can_all_be_dear(m):
    connections = TRIANGLE | dict.fromkeys(map(tuple, ["uX", "vX", "vY", "wX", "wY", "xY"]), 0)
    pairs = ROOMMATES | {("u", "v"): m, ("v", "w"): 2 * m, ("x", "w"): 3}
    game = Brute(dict.fromkeys("ABCXY", 0), connections, pairs, "single")
    found = [s for s in game.assignments() if pairwise(game, s)]
    assert {i: frozenset(k) for i, k in zip("uvwxyz", ["", *"YYYBB"], strict=True)} in found
    assert min(map(game.cost, found)) >= 2 * m
    assert game.optimum() <= 15


def test_in_multi_mode_too():
    m = 1000
    joining = {row: cost + 10 for row, cost in TRIANGLE.items()} | {("x", "Y"): 12, ("u", "X"): 0, ("u", "Y"): m}
    joining |= {("x'", "X"): 0, ("x'", "Y"): 0}
    game = shadowed([0] * 5, joining, [100] * 3, [100] * 3, ROOMMATES | {("u", "x'"): 2 * m, ("u", "x"): 5})
    menus = [[t for t in game.strategies[i] if "'" not in i or t >= set(SIDES[i[0]])] for i in game.agents]
    states = [dict(zip(game.agents, choice, strict=True)) for choice in product(*menus)]
    found = [s for s in states if pairwise(game, s)]
    described = {"u": "Y", "x": "Y", "x'": "ACY", "y": "B", "y'": "AB", "z": "B", "z'": "BC"}
    assert {i: frozenset(k) for i, k in described.items()} in found
    assert all("Y" in s["u"] for s in found)
    assert min(map(game.cost, states)) <= 49
