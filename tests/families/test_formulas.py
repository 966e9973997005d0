"""The generators against the formulas of config/README.md, over prices from nothing to the largest allowed."""

import math
import random

import numpy as np
import pytest

import ixpgame
from ixpgame.families.rounding import rounded
from studies import planned

make = ixpgame.generate
SEEDS = range(25)


def price(draw):
    return draw.choice([0, 1e-30, 1e12, *(10 ** draw.uniform(-9, 3) for _ in range(7))])


def near(value):
    return pytest.approx(value, rel=0.0101, abs=0)


def spread(costs, low, high):
    """Whether the costs lie between the ends, but for the rounding."""
    return low - 0.1 * high <= min(costs) <= max(costs) <= 1.1 * high and 0.99 * low <= np.mean(costs) <= 1.01 * high


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("family", ["random", "preferential", "planted"])
def test_graph_families(family, seed):
    draw = random.Random(seed)
    agents, peering, opening = draw.choice([2, 3, 10, 60]), price(draw), price(draw)
    degree, attachments = draw.randint(1, agents - 1), draw.randint(1, agents // 2)
    own, pairs = {
        "random": ({"degree": degree}, agents * degree // 2),
        "preferential": ({"attachments": attachments}, attachments * (agents - attachments)),
        "planted": ({"inside": 1, "outside": 1}, math.comb(agents, 2)),
    }[family]
    game = make(family, seed, agents=agents, facilities=draw.choice([1, 9]), peering=peering, opening=opening, **own)
    assert 2 * game.pair_cost.sum() / agents == near(1000 * peering)
    assert spread(game.opening_cost, 500 * opening, 1500 * opening)
    assert spread(game.connection_cost, 125 if family == "planted" else 250, 1750)
    assert len(game.pair_cost) == pairs or not peering


@pytest.mark.parametrize("seed", SEEDS)
def test_families_with_places(seed):
    draw = random.Random(seed)
    size = {"agents": draw.choice([2, 5, 40]), "facilities": draw.choice([1, 7, 300])}
    peering, each = price(draw), size["agents"] / size["facilities"]
    regional, geometric = (make(family, seed, peering=peering, **size) for family in ("regional", "geometric"))
    assert regional.pair_cost.sum() == near(100 * peering * size["agents"])
    assert spread(regional.opening_cost, 10 * each, 30 * each) and spread(geometric.opening_cost, 10 * each, 40 * each)
    dear = make("geometric", seed, peering=1e6, **size)
    assert geometric.pair_cost.sum() == near(dear.pair_cost.sum() * peering / 1e6)
    for game, port, noise in ((geometric, 20, 0), (regional, 120, 0.2)):
        lengths = np.linalg.norm(game.positions.agents[:, None] - game.positions.facilities, axis=2).ravel()
        assert np.allclose(game.connection_cost, port + 1000 * lengths, rtol=noise, atol=0.5)


@pytest.mark.parametrize("peering", [1e-6, 0.4])
def test_the_median_pair_of_geometric(peering):
    game = make("geometric", agents=500, degree=8, peering=peering)
    assert np.median(game.pair_cost) == pytest.approx(1000 * peering / 8, rel=0.1)


@pytest.mark.parametrize("seed", SEEDS)
def test_families_with_a_gap(seed):
    draw = random.Random(seed)
    value, noise, terminals = price(draw), draw.choice([0, 0.3, 1]), draw.randint(3, 14)
    low, high = 1000 * value * (1 - noise), 1000 * value * (1 + noise)
    cover, ring = (
        make("set_cover", seed, peering=value, noise=noise),
        make("frustrated", seed, connection=value, noise=noise),
    )
    assert spread(list(cover.pair_cost) or [0], low, high)
    assert spread(np.sort(ring.connection_cost)[5:], low, high)
    total = 1000 * terminals * (terminals - 1) * (1 + 3 * (terminals - 2) / (4 * terminals))
    assert make("multiway_cut", terminals=terminals, noise=0).pair_cost.sum() == near(total)


@pytest.mark.parametrize("seed", range(10))
def test_measured_traffic(seed):
    draw = random.Random(seed)
    prices = {"transit_price": min(price(draw), 1e6), "opening": min(price(draw), 1e6), "port": min(price(draw), 1e3)}
    game = make("sndlib", network=draw.choice(["abilene", "germany50"]), **prices)
    unit = game.connection_cost.mean()
    assert unit == near(1000 * (1 + prices["port"]))
    assert 2 * game.pair_cost.sum() / len(game.agents) == near(prices["transit_price"] * unit)
    assert game.opening_cost.mean() == near(prices["opening"] * unit)


def test_small_prices_are_neither_lost_nor_raised():
    assert make("random", agents=100, degree=99, peering=0.01).pair_cost.sum() == near(500)
    assert make("regional", peering=0).pair_cost.sum() == 0
    assert rounded([100.4, 0.2]).tolist() == [100, 0] and rounded([0.104, 0.02]).tolist() == [0.104, 0.02]


def test_attachments_stop_at_half_the_agents():
    assert len(make("preferential", attachments=5).pair_cost) == 25
    with pytest.raises(ixpgame.InputError, match="attachments is 6, and can be at most 5"):
        make("preferential", attachments=6)


@pytest.mark.parametrize("chance", [5e-324, 5e-17, 1.2e-16])
def test_a_tiny_chance_is_as_none(chance):
    tiny, none = (make("planted", inside=1, outside=outside) for outside in (chance, 0))
    assert len(tiny.pair_cost) == len(none.pair_cost) == 12


def test_planted_pairs_have_their_chances():
    game = make("planted", agents=200, facilities=2, inside=0.3, outside=0.05)
    inside = (game.pair_first < 100) == (game.pair_second < 100)
    assert (inside.sum() / 9900, (~inside).sum() / 10_000) == pytest.approx((0.3, 0.05), rel=0.12)


def test_zero_is_one_point_whatever_its_sign():
    plan = planned({"experiments": {"e": {"family": "random", "parameters": {"opening": [-0.0, 0, "-0%"]}}}})
    assert list(plan.points["e"]) == ["random agents=10 facilities=3 peering=1.2 opening=0 degree=4"]
