import random
from itertools import combinations

import pytest

from ixpgame import Game
from ixpgame.solving.optimum import sites
from ixpgame.solving.search.incumbent import Incumbent
from ixpgame.support.limits import Limits
from samples import both_modes


@both_modes
@pytest.mark.parametrize("seed", range(4))
def test_the_tabu_search_finds_the_best_facilities(monkeypatch, mode, seed):
    monkeypatch.setattr(sites, "FEWEST_FACILITIES", 1)
    monkeypatch.setattr(sites, "FEWEST_CONNECTIONS", 1)
    monkeypatch.setattr(sites, "FULL_SLICE_CONNECTIONS", 1)
    monkeypatch.setattr(sites, "SLICE", 100_000)
    rng = random.Random(seed)
    opening = {f"f{k}": rng.randint(40, 90) for k in range(10)}
    offers = [{k: rng.randint(0, 20) for k in rng.sample(sorted(opening), 3)} for _ in range(25)]
    apart = [rng.choice([15, 500]) for _ in offers]
    game = Game.from_costs(
        opening,
        {(f"{side}{c}", k): cost for c, offer in enumerate(offers) for k, cost in offer.items() for side in "ab"},
        {(f"a{c}", f"b{c}"): cost for c, cost in enumerate(apart)},
    )
    least = min(
        sum(opening[k] for k in chosen)
        + 2
        * sum(min([alone, *(offer.get(k, alone) for k in chosen)]) for offer, alone in zip(offers, apart, strict=True))
        for size in range(11)
        for chosen in combinations(opening, size)
    )
    best = Incumbent("sites", game, mode, Limits())
    sites.SiteSearch.of(best).run(6)
    assert best.result().cost == least
