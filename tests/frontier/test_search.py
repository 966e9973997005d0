import json
from dataclasses import replace
from fractions import Fraction
from functools import cache

import numpy as np
import pytest

from ixpgame.errors import InputError
from ixpgame.frontier.bounds import TRADEOFF_CONSTANT
from ixpgame.frontier.climbing import HILLS, climb
from ixpgame.frontier.exact import WholeGame
from ixpgame.frontier.finds import Find, best_finds
from ixpgame.frontier.goals import BANDS, SUBSIDY_GOALS, band_of, goals
from ixpgame.frontier.search import search
from ixpgame.frontier.structures import random_structure
from ixpgame.game.model import MODES
from ixpgame.optimum.search import find_optimum


@cache
def shard(mode):
    return search(mode, seed=0, effort=1)


def records(finds):
    return [find.to_dict() for find in finds]


@pytest.mark.parametrize(("mode", "target"), [("single", 0.432), ("multi", 0.337)])
def test_a_shard_covers_every_goal_and_comes_close_to_the_bounds(mode, target):
    values = {find.goal: find.value for find in shard(mode)}
    assert tuple(values) == goals(mode)
    assert TRADEOFF_CONSTANT[mode] < values["tradeoff"] <= target
    assert 0.49 < values["subsidy"] < 0.5


@pytest.mark.parametrize("mode", MODES)
def test_a_saved_find_has_the_figures_that_it_states(mode):
    for record in json.loads(json.dumps(records(shard(mode)))):
        find = Find.from_dict(record)
        assert find.to_dict() == record
        game = WholeGame.from_game(find.game, mode)
        figures = game.solve()
        assert (find.optimum, find.best_stable, find.delta) == (figures.optimum, figures.best_stable, figures.subsidy)
        assert game.social_cost(game.state(find.assignment)) == find.optimum == find_optimum(find.game, mode).cost
        if find.goal in SUBSIDY_GOALS:
            assert figures.unique
            assert find.value == float(figures.tradeoff if find.goal == "tradeoff" else figures.subsidy_ratio)
        else:
            assert find.value == float(HILLS[find.goal].score(game))
        if find.goal in BANDS:
            assert BANDS[find.goal] <= figures.pos < BANDS[find.goal] + Fraction(1, 10)
        if find.goal == "kleinberg_tardos":
            assert not find.game.opening_cost.any()


def test_the_same_seed_gives_the_same_games():
    assert records(search("single", seed=0, effort=1)) == records(shard("single"))


def test_the_best_finds_do_not_depend_on_their_order():
    finds = shard("single") + shard("multi")
    worse = [replace(find, value=find.value + (1 if find.goal == "tradeoff" else -1)) for find in finds]
    mixed = finds + worse + [replace(find, seed=5) for find in finds]
    for seed in range(3):
        order = np.random.default_rng(seed).permutation(len(mixed))
        assert records(best_finds(mixed[index] for index in order)) == records(finds)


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


def test_climbing_finds_a_game_that_misleads_the_construction():
    value, game = climb(HILLS["construction"], "single", np.random.default_rng(0), tries=1500)
    assert 1.5 < value <= 2
    assert HILLS["construction"].score(game) == value


@pytest.mark.parametrize("arguments", [("both", 0, 1), ("single", -1, 1), ("single", 0, 0)])
def test_bad_arguments_are_refused(arguments):
    with pytest.raises(InputError):
        search(*arguments)
