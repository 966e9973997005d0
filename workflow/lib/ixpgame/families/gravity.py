"""The pair costs of a metro, which follow from its networks' sizes."""

from dataclasses import replace

import numpy as np

from ixpgame.game.model import Game
from ixpgame.support.arrays import Floats, Ints


def sampled_pairs(traffic: Floats, partners: int, price: float, seed: int = 0) -> tuple[Ints, Ints, Floats]:
    """A sample of the pairs, in the order of a game, with costs that are right on average.

    Each network shares its traffic among all others by their sizes, and a pair has the smaller of its two shares. Every
    network gives each larger one a chance in proportion to its size, and the chances of all add up to `partners`. A
    pair that is drawn counts with its traffic over its chance (the Horvitz-Thompson estimator). So the number of
    partners changes the noise in a sum over pairs, and not its mean.
    """
    rng, order = np.random.default_rng(seed), np.argsort(-traffic, kind="stable")
    size, total = traffic[order], traffic.sum()
    chance = _chances(size, partners + 1)
    rows = [np.zeros((3, 0))]
    for small in range(1, len(size)):
        others = np.argsort(rng.random(small))
        steps = np.floor(rng.random() + np.cumsum(chance[others]))  # systematic sampling keeps each network's sum
        large = others[np.diff(steps, prepend=0) > 0]
        volume = size[small] * size[large] / (total - size[small]) / chance[large]
        ends = np.minimum(order[small], order[large]), np.maximum(order[small], order[large])
        rows.append(np.array([*ends, np.round(volume * price)]))
    pairs = np.concatenate(rows, axis=1)
    pairs = pairs[:, pairs[2] > 0]
    first, second, cost = pairs[:, np.lexsort(pairs[1::-1])]
    return first.astype(np.int64), second.astype(np.int64), cost


def _chances(size: Floats, count: int) -> Floats:
    """For falling sizes: chances in proportion to them, but at most 1, that add up to the count."""
    if count >= len(size):
        return np.ones(len(size))
    rest = np.cumsum(size[::-1])[::-1][:count]
    return np.minimum(1.0, size * ((count - np.arange(count)) / rest).max())


def with_partners(game: Game, partners: int, seed: int = 0) -> Game | None:
    """The metro with another sample of its pairs. None if the game is no metro, or its pairs were edited since."""
    origin = game.provenance
    if origin is None or origin.traffic.keys() != set(game.agents) or min(origin.partners, partners) < 1:
        return None
    traffic = np.array([origin.traffic[agent] for agent in game.agents])
    imported = sampled_pairs(traffic, origin.partners, origin.transit_price)
    if not all(map(np.array_equal, imported, (game.pair_first, game.pair_second, game.pair_cost))):
        return None
    first, second, cost = sampled_pairs(traffic, partners, origin.transit_price, seed)
    return replace(game, pair_first=first, pair_second=second, pair_cost=cost)
