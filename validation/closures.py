"""Sets `compare --from` against a plain rule and against real closures. docs/what-if.md has the results."""

import argparse
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from public_data import Atlas
from scoring import scores

from ixpgame import Game, InputError, Market, compare, import_metros
from ixpgame.families.gravity import with_partners
from ixpgame.support.arrays import Floats, Mask

PARTNERS = (20, 40)


def members(market: Market) -> Counter[str]:
    return Counter(exchange for own in market.observed.values() for exchange in own)


def sampled(market: Market, partners: int) -> Game:
    game = with_partners(market.game, partners)
    assert game is not None and game.provenance is not None
    return replace(game, provenance=replace(game.provenance, partners=partners))


def largest_closes(market: Market) -> dict[str, float]:
    """Each value is 1 if the statement is true of this metro."""
    (largest, _), (_, second), *rest = members(market).most_common()
    games = (sampled(market, partners) for partners in PARTNERS)
    few, many = (compare(game, None, "multi", start=market.observed, without=largest).from_today for game in games)
    chosen = max(few.facilities, key=lambda row: row.joining.median)
    return {
        "the ranges for 20 and 40 partners overlap": all(
            few[key]["low"] <= many[key]["high"] and many[key]["low"] <= few[key]["high"]
            for key in ("cost_change", "cost_change_at_first", "movers")
        ),
        "the cost falls in the end": few.cost_change.median < 0,
        "of two or more others, most go to the largest": chosen.today == second if rest else np.nan,
    }


def real_closures(market: Market, atlas: Atlas, alive: set[str]) -> Iterator[dict[str, tuple[float, int]]]:
    """For each member of an exchange that has gone, how many of the exchanges that it joined each rule would name."""
    sizes = members(market)
    gone = {exchange for exchange in sizes if not atlas.members.get(exchange)}
    if not gone or len(sizes) - len(gone) < 2:
        return
    game = sampled(market, PARTNERS[0])
    played = compare(game, None, "multi", start=market.observed, without=gone).from_today
    joins = {row.agent: row.joins for row in played.agents}
    for network, own in market.observed.items():
        others = [exchange for exchange in sizes if exchange not in gone and exchange not in own]
        joined = np.array([network in atlas.members[exchange] for exchange in others], dtype=np.bool_)
        if network in alive and gone & set(own) and joined.any() and not joined.all():
            rules = {
                "chance": [0.0] * len(others),
                "plain: the largest": [sizes[exchange] for exchange in others],
                "model": [joins.get(network, {}).get(exchange, 0.0) for exchange in others],
            }
            yield {rule: (hits(np.array(score), joined), int(joined.sum())) for rule, score in rules.items()}


def hits(score: Floats, joined: Mask) -> float:
    """The expected number that are right among the best, if ties are broken at random."""
    above, tied = (score[:, None] < score).sum(axis=1), (score[:, None] == score).sum(axis=1)
    return float(np.clip((joined.sum() - above) / tied, 0, 1)[joined].sum())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ("dump", "atlas", "networks"):
        parser.add_argument(name, type=Path, help="as for validate.py")
    options = parser.parse_args()
    try:
        atlas, metros = Atlas(options.atlas, options.networks), import_metros(options.dump, min_networks=30)
    except InputError as error:
        parser.error(str(error))
    table = pd.DataFrame([largest_closes(market) for market in metros.values() if len(members(market)) > 1])
    print(table.astype(float).agg(["sum", "count"]).T.to_string(float_format="%.0f"))
    alive = set().union(*atlas.members.values())
    found = [rows for market in atlas.earlier_metros(options.dump) if (rows := [*real_closures(market, atlas, alive)])]
    if found:
        counts = {
            rule: np.array([np.sum([row[rule] for row in rows], axis=0) for rows in found]) for rule in found[0][0]
        }
        print(pd.DataFrame(scores("real closures", counts, "plain: the largest")).to_string(float_format="%.2f"))


if __name__ == "__main__":
    main()
