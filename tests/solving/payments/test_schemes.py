import random
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import linprog

from brute import Brute, named
from ixpgame import Game, VerificationError
from ixpgame.game.costs import social_cost
from ixpgame.game.deviations import Incentives
from ixpgame.solving.optimum.social_optimum import find_optimum
from ixpgame.solving.payments.coalitions import Coalition
from ixpgame.solving.payments.doubling import doubling_strain
from ixpgame.solving.payments.peering import paid_peering
from ixpgame.solving.payments.schemes import stabilise
from ixpgame.solving.payments.side_payments import verify_peering
from ixpgame.solving.payments.witnesses import witness_states
from ixpgame.solving.search.incumbent import Bounded
from samples import both_modes, medium, pair, small

LOPSIDED = Game.from_costs({"f": 0}, {("a", "f"): 0, ("b", "f"): 15}, {("a", "b"): 10}, name="lopsided")
CROSSING = (  # the optimum sends a to f and b to g, and each would rather be at the other facility
    {"f": 0, "g": 0},
    {("a", "f"): 9, ("a", "g"): 0, ("b", "f"): 0, ("b", "g"): 9, ("at f", "f"): 0, ("at g", "g"): 0},
    {("a", "at f"): 10, ("a", "at g"): 3, ("b", "at g"): 10, ("b", "at f"): 3},
)


def least_side_payments(brute, s):
    values = brute.values(s)
    arcs = [(i, j, *s[i] & s[j]) for i in s for j in brute.partners[i] if len(s[i] & s[j]) == 1]
    if not arcs:
        return 0
    rows = [[(k == at) * ((i == agent) - (j == agent)) for i, j, k in arcs] for agent, at in values]
    return linprog(
        np.ones(len(arcs)), rows, list(values.values()), bounds=[(0, brute.partners[i][j]) for i, j, _ in arcs]
    ).fun


@both_modes
def test_side_payments_are_the_least_possible(mode):
    positive = 0
    for seed in range(25):
        game, brute = pair(medium(seed), mode)
        schemes = stabilise(game, mode, found := find_optimum(game, mode))
        least = least_side_payments(brute, named(game.memberships(schemes.optimum.assignment)))
        assert (schemes.optimum.assignment == found.assignment).all()
        assert schemes.peering.amount.sum() == pytest.approx(least)
        positive += least > 0
    assert positive >= 10


@both_modes
def test_a_failed_circulation_names_a_coalition_that_lowers_the_social_cost(mode):
    coalitions = 0
    for seed in range(150):
        rng = random.Random(seed)
        game, brute = pair(small(seed, mode, "whole"), mode)
        s = {i: rng.choice(brute.strategies[i]) for i in brute.agents}
        if brute.joiners(s):
            continue
        state = Incentives(game, mode, game.assignment(s))
        if isinstance(outcome := paid_peering(state), Coalition):
            state.evacuate(outcome.connections)
            assert brute.cost(named(game.memberships(state.assignment))) < brute.cost(s)
            coalitions += 1
    assert coalitions >= 10


def test_payments_stabilise_an_improved_assignment_when_the_given_one_is_no_optimum():
    # Neither of a and b lowers the social cost by leaving alone, and c keeps the facility covered.
    costs = {"f": 0}, {("a", "f"): 15, ("b", "f"): 15, ("c", "f"): 0, ("d", "f"): 0}, {("a", "b"): 10, ("c", "d"): 50}
    game = Game.from_costs(*costs)
    everyone = ~game.empty_assignment()
    schemes = stabilise(game, "single", Bounded(everyone, social_cost(game, everyone), 0.0))
    assert schemes.optimum.cost == 20 < social_cost(game, everyone)
    with pytest.raises(VerificationError, match="below the bound"):
        stabilise(game, "single", Bounded(everyone, 30.0, 30.0))


def test_verification_rejects_a_payment_above_the_pair_cost_or_too_small():
    state = Incentives(LOPSIDED, "single", ~LOPSIDED.empty_assignment())
    peering = paid_peering(state)
    assert peering.amount.tolist() == [5]
    for amount, cause in ((10.5, "exceeds"), (4.5, "gains by leaving")):
        with pytest.raises(VerificationError, match=f"lopsided.*{cause}"):
            verify_peering(state, replace(peering, amount=np.array([amount])))


@both_modes
def test_strain_tells_stability_in_the_doubled_game(mode):
    seen = set()
    for seed in range(120):
        facilities, connections, pairs = costs = small(seed, mode, "whole")
        game = Game.from_costs(*costs)
        doubled = Brute(facilities, connections, {key: 2 * cost for key, cost in pairs.items()}, mode)
        s = {i: random.Random(f"{seed}{i}").choice(doubled.strategies[i]) for i in doubled.agents}
        assert (doubling_strain(game, mode, game.assignment(s)) <= 1) == doubled.stable(s)
        seen.add(doubled.stable(s))
    assert seen == {True, False}


def test_witness_states_follow_the_definition():
    moved = 0
    for costs in [CROSSING, *map(medium, range(40))]:
        game, brute = pair(costs, "single")
        optimum = find_optimum(game, "single").assignment
        found, s = witness_states(game, optimum), named(game.memberships(optimum))
        everyone, first, second = states = [named(game.memberships(state)) for state in found.assignments]
        best = {i: min(brute.own(s, i, t) for t in brute.strategies[i]) for i in s}
        assert found.response_cost == sum(best.values())
        for i in s:
            assert brute.own(s, i, everyone[i]) == best[i]
            assert {first[i], second[i]} == {s[i], everyone[i]}
            assert (first[i] != s[i]) == (sorted(everyone[i]) > sorted(s[i]))
        opening = [sum(brute.opening[k] for k in set().union(*state.values())) for state in states]
        assert list(found.potentials) == [brute.potential(t) - c for t, c in zip(states, opening, strict=True)]
        moved += first != s and second != s
    assert moved
