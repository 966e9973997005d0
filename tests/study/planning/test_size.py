import pytest

from ixpgame import InputError
from ixpgame.study.planning import plan, size
from studies import planned

GRID = {"agents": list(range(10, 310)), "peering": list(range(300))}


def study(copies=1, **experiment):
    return {"experiments": {f"e{copy}": {"family": "random", **experiment} for copy in range(copies)}}


@pytest.mark.parametrize(
    ("config", "cause"),
    [
        (study(seeds=10**9), "e0: the study has 1,000,000,000 games, and the limit is 50,000,000"),
        (study(seeds=10**400, shard_size=10**400), "games, and the limit"),
        (study(6, seeds=10**7, shard_size=10**6), "60,000,000 games"),
        (study(seeds=10**6, shard_size=1), "1,000,000 jobs in each stage, and the limit is 30,000"),
        (study(parameters=GRID), "90,000 jobs in each stage.*pack: true"),
        (study(4, parameters=GRID, pack=True), "360,000 grid points"),
        (study(parameters=GRID | {"opening": list(range(1000))}), "more than 100,000 points"),
    ],
)
def test_a_study_past_a_limit_is_refused_before_any_point_is_made(config, cause, monkeypatch):
    monkeypatch.delattr(plan, "grid_points")
    with pytest.raises(InputError, match=cause):
        planned(config)


def test_the_searches_for_extreme_games_are_jobs_too():
    with pytest.raises(InputError, match=r"frontier\.seeds"):
        planned(study() | {"frontier": {"seeds": 10**9}})


def test_ten_million_games_are_within_the_limits():
    assert len(planned(study(seeds=10**7)).shards) == 10_000


def test_shards_that_are_not_full_count_too(monkeypatch):
    monkeypatch.setattr(size, "MOST_JOBS", 10)
    with pytest.raises(InputError, match="jobs in each stage"):
        planned(study(parameters={"agents": list(range(10, 50))}, pack=True, shard_size=4))
