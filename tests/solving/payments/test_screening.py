import numpy as np
import pytest

from ixpgame import Game
from ixpgame.families.geometric import geometric_game
from ixpgame.game.costs import social_cost
from ixpgame.game.deviations import Incentives
from ixpgame.solving.dynamics import settle
from ixpgame.solving.payments import flows, schemes
from ixpgame.solving.payments.circulation import circulate
from ixpgame.solving.payments.coalitions import Coalition
from ixpgame.solving.payments.peering import paid_peering
from ixpgame.solving.payments.screening import needy_coalition
from ixpgame.solving.search.incumbent import Bounded
from samples import both_modes


@pytest.mark.parametrize("scale", [1e-50, 1, 1e50])
def test_screening_agrees_with_the_exact_flow(scale):
    seen = set()
    for seed in range(60):
        rng = np.random.default_rng(seed)
        first, second = np.array(np.triu_indices(8, 1))[:, rng.random(28) < 0.4]
        value, capacity = np.r_[-1, rng.integers(-4, 9, 7)] * scale, rng.integers(1, 6, len(first)) * scale
        found = needy_coalition(value, first, second, capacity)
        exact = circulate(np.round(value / scale), first, second, np.round(capacity / scale))
        assert bool(len(found)) == bool(len(exact.coalition))
        if len(found):
            assert value[found].sum() + capacity[np.isin(first, found) != np.isin(second, found)].sum() < 0
        seen.add(bool(len(found)))
    assert seen == {True, False}


def test_coalitions_leave_together_only_if_no_pair_joins_them():
    seats = {(agent, site): 15 for site, agents in {"f": "ab", "g": "cd", "h": "ij"}.items() for agent in agents}
    pairs = {("a", "b"): 10, ("c", "d"): 10, ("i", "j"): 10, ("b", "c"): 1}
    game = Game.from_costs(dict.fromkeys("fgh", 0), seats, pairs)
    outcome = paid_peering(Incentives(game, "single", ~game.empty_assignment()))
    assert [game.connection_names(c)[0] for c in outcome.connections] == list("abij")


@both_modes
def test_every_screened_coalition_lowers_the_social_cost(mode, monkeypatch):
    savings = []

    def watched(state, finder):
        outcome = paid_peering(state, finder)
        if isinstance(outcome, Coalition):
            after = Incentives(state.game, mode, state.assignment)
            after.evacuate(outcome.connections)
            savings.append(social_cost(state.game, state.assignment) - social_cost(state.game, after.assignment))
        return outcome

    monkeypatch.setattr(flows, "SCREENING_SIZE", 0)
    monkeypatch.setattr(schemes, "paid_peering", watched)
    for seed in range(10):
        game = geometric_game(seed, 80, 5, 4, 0.3)
        start = settle(game.scaled(pairs=8), mode, game.connection_facility == game.connection_agent % 5)
        held = schemes.stabilise(game, mode, Bounded(start, social_cost(game, start), 0.0))
        assert held.optimum.cost <= social_cost(game, start)
    assert len(savings) >= 10 and min(savings) > 0
