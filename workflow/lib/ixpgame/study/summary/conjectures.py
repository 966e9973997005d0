"""A user's claims and guarantees as rows of the audit. One that is broken stops nothing, and leaves a game to show."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal

import numpy as np
import pandas as pd

from ixpgame.study.summary.batches import Batch
from ixpgame.study.summary.theorems import Theorem
from ixpgame.support.tolerances import AUDIT_SLACK, SUSPICIOUS


@dataclass(frozen=True)
class Conjecture(Theorem):
    """Its `number` is its name. Its measure adds the game's size, and whether a break is `certain` or `doubtful`."""

    enforced: bool = False
    kind: Literal["claim", "guarantee"] = "claim"


def conjectures(manifest: Mapping[str, Any]) -> Iterator[Conjecture]:
    """Each claim and each guarantee of a study's extensions, in each of its modes."""
    for name, claim in manifest.get("claims", {}).items():
        for mode in claim["modes"]:
            yield Conjecture(name, mode, claim["text"] or name, partial(_claim, name))
    for name, modes in manifest.get("guarantees", {}).items():
        text = "The algorithm's cost / optimum ≤ its guarantee, in expectation if it is random"
        for mode in modes:
            yield Conjecture(name, mode, text, partial(_guarantee, name), kind="guarantee")


def _games(batch: Batch, rows: pd.DataFrame) -> pd.DataFrame:
    """The row of the summary for each of these rows."""
    return batch.summary.iloc[rows.row].set_index(rows.index)


def _placed(games: pd.DataFrame) -> pd.DataFrame:
    return games[["experiment", "instance", "mode", "agents", "facilities", "connections", "pairs"]]


def _claim(name: str, batch: Batch) -> pd.DataFrame:
    """In an unproven game the function was given the best states found, so its answer is not exact."""
    rows = batch.claims[batch.claims.claim == name]
    games, broken = _games(batch, rows), ~rows.holds.astype(bool)
    exact = games.pos.notna() & games.delta_ratio.notna()
    unmeasured = dict.fromkeys(("value", "bound", "nearness"), np.nan)
    return _placed(games).assign(broken=broken, certain=exact, exact=exact, doubtful=False, **unmeasured)


def _guarantee(name: str, batch: Batch) -> pd.DataFrame:
    """The cost is set against the cheapest assignment known, so a break stands whether or not that is the optimum.

    Random draws above the guarantee on average break it only if chance cannot explain them.
    """
    rows = batch.roundings[(batch.roundings.method == name) & batch.roundings.guarantee.notna()]
    allowed = rows.guarantee * (1 + AUDIT_SLACK)
    above, within = rows.ratio_lower > allowed, rows.ratio_upper <= allowed
    broken = above & ~(rows.guarantee_chance > SUSPICIOUS)
    return _placed(_games(batch, rows)).assign(
        broken=broken,
        certain=True,
        exact=broken | within,
        doubtful=above & ~broken,
        value=rows.ratio_lower,
        bound=rows.guarantee,
        nearness=rows.ratio_lower / rows.guarantee,
    )
