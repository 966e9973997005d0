import pytest

import ixpgame
from samples import both_modes

TWIN = str.maketrans("abc", "xyz")


@both_modes
def test_the_point_has_the_cost_that_solve_reports(mode):
    opening = {"ab": 1, "bc": 1.2, "ca": 1.1}
    connections = {(i, k): 0.1 for i in "abcxyz" for k in opening if i in k + k.translate(TWIN)}
    pairs = {(i, i.translate(TWIN)): 2 for i in "abc"}
    game = ixpgame.Game.from_costs(opening, connections, pairs)
    found = ixpgame.relaxation(game, mode)
    x = found.point
    assert {(i, k) for i in x for k in x[i]} == set(connections)
    assert any(0 < x[i][k] < 1 for i, k in connections)
    cost = sum(price * max(row.get(k, 0) for row in x.values()) for k, price in opening.items())
    cost += sum(price * x[i][k] for (i, k), price in connections.items())
    for (i, j), price in pairs.items():
        cost += 2 * price * max(0, 1 - sum(min(part, x[j].get(k, 0)) for k, part in x[i].items()))
    assert found.cost == pytest.approx(cost)
    assert ixpgame.solve(game, mode, only=["approximations"])["relaxation"].items() <= found.items()
    assert "Fractional" in repr(found)


def test_rounding_it_by_hand_gives_our_threshold_rounding():
    game = ixpgame.generate("frustrated", 1, length=7, connection=1.4)
    point, least = ixpgame.relaxation(game, "multi").point, 1 / (len(game.facilities) + 1)
    rounded = {agent: [facility for facility, part in row.items() if part >= least] for agent, row in point.items()}
    assert any(rounded.values())
    assert rounded == ixpgame.solve(game, "multi", only=["approximations"]).approximations["threshold"].assignment
