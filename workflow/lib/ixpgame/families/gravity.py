"""The pair costs of a metro, which follow from its networks' sizes."""

import numpy as np

from ixpgame.families.rounding import rounded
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
        rows.append(np.array([*ends, volume * price]))
    pairs = np.concatenate(rows, axis=1)
    pairs[2] = rounded(pairs[2])
    pairs = pairs[:, pairs[2] > 0]
    first, second, cost = pairs[:, np.lexsort(pairs[1::-1])]
    return first.astype(np.int64), second.astype(np.int64), cost


def _chances(size: Floats, count: int) -> Floats:
    """For falling sizes: chances in proportion to them, but at most 1, that add up to the count."""
    if count >= len(size):
        return np.ones(len(size))
    rest = np.cumsum(size[::-1])[::-1][:count]
    return np.minimum(1.0, size * ((count - np.arange(count)) / rest).max())
