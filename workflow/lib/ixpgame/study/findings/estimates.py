"""Means over the games of one experiment, with 95% confidence intervals.

A game enters with both of its bounds, so a mean is an interval too unless every game is proven. What is resampled is a
*unit*: a seed with all its grid points, which share their random draws, or one of a user's files.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtri, stdtrit

from ixpgame.support.arrays import Floats

TAIL = 0.025
RESAMPLES = 2000
MOST_UNITS = 1000
"""Beyond this many, neighbouring units are resampled together, so that a million seeds cost no more than these."""
COUNTS = ("games", "unproven", "infinite", "missing")
"""`games` have a finite value, and `unproven` are among them. The others enter no mean."""
_NOISE = 1e-9
_GROUPS_AT_ONCE = 500


@dataclass(frozen=True)
class Sample:
    """One quantity in one experiment and mode, added up for each grid point and unit."""

    point: Any
    unit: Any
    sums: Floats
    """Its columns are the `COUNTS`, and then the sums of the lower and of the upper bounds."""
    tops: Floats
    """The largest lower bound, upper bound and possible value."""
    limits: tuple[float, float]
    """No confidence interval passes these."""
    random: bool
    """Whether the units are a sample of something. Fixed games have no confidence interval."""
    binary: bool = False
    seeds_in_unit: int = 1
    repeats: bool = False
    """Whether a unit is one game that several grid points may list."""

    def estimates(self, group_of: Any) -> pd.DataFrame:
        """A row for each group that has games, indexed by its number. `group_of` gives each grid point's group."""
        group, _, sums, tops = self._by_unit(group_of)
        starts = _starts(group)
        totals = np.add.reduceat(sums, starts)
        largest, ceiling = np.hsplit(np.fmax.reduceat(tops, starts), [2])
        with np.errstate(invalid="ignore"):
            means = np.minimum(totals[:, -2:] / totals[:, :1], largest)
        intervals = np.full_like(means, np.nan)
        if self.random:
            valued = sums[:, 0] > 0
            units = sums[valued][:, [-2, -1, 0]]
            sizes = np.add.reduceat(valued.astype(np.int64), starts)
            firsts = np.cumsum(sizes) - sizes
            for size in np.unique(sizes[sizes > 1]).tolist():
                alike = np.flatnonzero(sizes == size)
                for some in np.split(alike, range(_GROUPS_AT_ONCE, len(alike), _GROUPS_AT_ONCE)):
                    intervals[some] = self._intervals(units[firsts[some, None] + np.arange(size)], means[some])
        columns = dict(zip(COUNTS, totals[:, :-2].T.astype(np.int64), strict=True))
        for name, pair in (("mean", means), ("ci", np.minimum(intervals, ceiling)), ("max", largest)):
            columns |= {f"{name}_lower": pair[:, 0], f"{name}_upper": pair[:, 1]}
        return pd.DataFrame(columns, index=group[starts])

    def exceeds(self, group_of: Any, high: int, low: int, comparisons: int) -> bool:
        """Whether one group's mean is clearly above another's, whatever the unproven games' values are.

        This is Student's test, paired by unit, with Bonferroni's correction for having picked one of `comparisons`.
        """
        group, unit, sums, _ = self._by_unit(group_of)
        residuals, gap = np.zeros(unit.max() + 1), 0.0
        used = np.isin(group, (high, low)) & (sums[:, 0] > 0)
        for chosen, end, sign in ((high, -2, 1), (low, -1, -1)):
            own = used & (group == chosen)
            games = sums[own, 0]
            if not np.isfinite(mean := sums[own, end].sum() / games.sum()):
                return False
            residuals[unit[own]] += sign * (sums[own, end] - mean * games) / games.sum()
            gap += sign * mean
        margin, size = _NOISE * abs(mean), len(np.unique(unit[used]))
        if self.random and size > 1:
            margin += stdtrit(size - 1, 1 - TAIL / comparisons) * np.sqrt(size / (size - 1) * (residuals**2).sum())
        return bool(gap > margin)

    def _by_unit(self, group_of: Any) -> tuple[Any, Any, Floats, Floats]:
        group = np.asarray(group_of)[self.point]
        order = np.lexsort((self.point, self.unit, group))
        starts = _starts(group[order], self.unit[order])
        first = order[starts]
        sums = self.sums[first] if self.repeats else np.add.reduceat(self.sums[order], starts)
        return group[first], self.unit[first], sums, np.fmax.reduceat(self.tops[order], starts)

    def _intervals(self, units: Floats, means: Floats) -> Floats:
        """The percentile bootstrap of some groups. `units[group, unit]` has the two sums and the number of games.

        It is too narrow for few units, so it is widened to Student's interval, or for a share to Wilson's. Units that
        all agree say nothing of the spread, and give no interval.
        """
        trials = np.minimum(units[:, :, 2].sum(axis=1), units.shape[1] * self.seeds_in_unit)
        units = np.add.reduceat(units, np.arange(0, units.shape[1], -(-units.shape[1] // MOST_UNITS)), axis=1)
        size, games = units.shape[1], units[:, :, 2]
        draws = _draws(size)
        drawn_games, ends, varies = games @ draws, np.empty_like(means), np.full(len(means), self.binary)
        for end, sign in enumerate((-1, 1)):
            mean = means[:, end]
            finite = np.isfinite(mean)
            centre = np.where(finite, mean, 0)
            residuals = np.where(finite[:, None], units[:, :, end] - centre[:, None] * games, 0)
            error = np.sqrt(size / (size - 1) * (residuals**2).sum(axis=1)) / games.sum(axis=1)
            resampled = np.quantile(sign * (residuals @ draws) / drawn_games, 1 - TAIL, axis=1)
            least = sign * (_wilson(mean, trials, sign) - mean) if self.binary else stdtrit(size - 1, 1 - TAIL) * error
            ends[:, end] = mean + sign * np.maximum(resampled, least)
            varies |= error > _NOISE * np.abs(centre)
        ends = np.clip(ends, np.minimum(self.limits[0], means[:, :1]), np.maximum(self.limits[1], means[:, 1:]))
        return np.where(varies[:, None], ends, np.nan)


def limits_of(walls: Sequence[float], least: float, most: float) -> tuple[float, float]:
    """The nearest of the walls that lie outside all the values."""
    below = [wall for wall in walls if wall <= least + _NOISE and wall < most - _NOISE]
    above = [wall for wall in walls if wall >= most - _NOISE and wall > least + _NOISE]
    return max(below, default=-np.inf), min(above, default=np.inf)


def _starts(*keys: Any) -> Any:
    """Where each run of equal keys begins."""
    return np.flatnonzero(np.any([np.diff(key, prepend=-1) != 0 for key in keys], axis=0))


@lru_cache(maxsize=16)
def _draws(size: int) -> Floats:
    """How often each unit is in each resample. The same data always give the same interval."""
    return np.random.default_rng([size, 0]).multinomial(size, np.full(size, 1 / size), RESAMPLES).T.astype(np.float64)


def _wilson(share: Floats, trials: Floats, sign: int) -> Any:
    spread = ndtri(1 - TAIL) ** 2 / trials
    return (share + spread / 2 + sign * np.sqrt(spread * share * (1 - share) + spread**2 / 4)) / (1 + spread)
