from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from ixpgame.frontier.bounds import TRADEOFF_CONSTANT
from ixpgame.frontier.climbing import climb
from ixpgame.frontier.finds import best_finds
from ixpgame.frontier.goals import GOALS, band_of, goals, sense
from ixpgame.frontier.search import search
from ixpgame.frontier.structures import random_structure
from ixpgame.game.model import MODES
from ixpgame.study.stages.frontier import read_shard, write_shard
from ixpgame.support.errors import InputError


@pytest.mark.parametrize(("mode", "target"), [("single", 0.432), ("multi", 0.337)])
@pytest.mark.slow
def test_a_shard_covers_every_goal_and_comes_close_to_the_bounds(shards, mode, target):
    values = {find.goal: find.value for find in read_shard(shards[mode])}
    assert tuple(values) == goals(mode)
    assert TRADEOFF_CONSTANT[mode] < values["tradeoff"] <= target
    assert 0.49 < values["subsidy"] < 0.5


@pytest.mark.slow
def test_the_same_seed_gives_the_same_file(shards, tmp_path):
    write_shard(tmp_path / "again.json", search("single", seed=0, effort=3))
    assert (tmp_path / "again.json").read_bytes() == shards["single"].read_bytes()


@pytest.mark.slow
def test_the_best_finds_do_not_depend_on_their_order(shards):
    finds = [find for mode in MODES for find in read_shard(shards[mode])]
    worse = [replace(find, value=find.value - sense(find.goal)) for find in finds]
    mixed = finds + worse + [replace(find, seed=5) for find in finds]
    for seed in range(3):
        order = np.random.default_rng(seed).permutation(len(mixed))
        assert best_finds(mixed[index] for index in order) == finds


def test_the_last_band_includes_its_end():
    assert [band_of(Fraction(pos)) for pos in ("1", "1.099", "1.1", "2")] == [
        "band_1.0",
        "band_1.0",
        "band_1.1",
        "band_1.9",
    ]


@pytest.mark.parametrize("mode", MODES)
def test_a_structures_tables_agree_with_its_game(mode):
    rng = np.random.default_rng(0)
    for structure in (random_structure(mode, rng) for _ in range(10)):
        costs = rng.integers(9, size=structure.social.shape[1]).tolist()
        game = structure.game(costs, tether=1000)
        fixtures = [max(menu) for menu in game.menus[: -len(structure.access)]]
        states = [(*fixtures, *movers) for movers in structure.states.tolist()]
        assert [game.social_cost(state) for state in states] == (structure.social @ costs).tolist()
        potential = structure.potential @ costs
        stable = [potential[row].min() >= own for row, own in zip(structure.deviations, potential, strict=True)]
        assert [game.is_stable(state) for state in states] == stable


@pytest.mark.slow
def test_climbing_finds_a_game_that_misleads_the_construction():
    value, game = climb(GOALS["construction"].hill, "single", np.random.default_rng(0), tries=1500)
    assert 1.5 < value <= 2
    assert GOALS["construction"].hill.score(game) == value


@pytest.mark.parametrize("arguments", [("both", 0, 1), ("single", -1, 1), ("single", 0, 0)])
def test_bad_arguments_are_refused(arguments):
    with pytest.raises(InputError):
        search(*arguments)
