"""How well the model fits the observed assignments, how far they are from the best stable state, and the move.

A game that is observed has no seed, so the limit on a grid's size keeps these rows few enough to load.
"""

from collections.abc import Sequence
from typing import Any

import pandas as pd
import polars as pl

from ixpgame.study.findings.experiments import Experiment, collected
from ixpgame.study.findings.wording import INTERVALS, Answer, Table, bounded, interval, number, percent, rough
from ixpgame.support.wording import amount, amounts, counted

FEWEST_MEMBERSHIPS = 30
"""With fewer in an experiment, shares of them are no finding."""


def observed(memberships: pd.DataFrame) -> pd.DataFrame:
    """Each assignment once, in the narrowest mode that allows it, with the move as a share of today's cost."""
    rows = memberships[memberships.move_cost_lower.notna() & (memberships.cost > 0)]
    rows = rows.sort_values("mode", key=lambda modes: modes != "single", kind="stable")
    rows = rows.drop_duplicates(["experiment", "instance"])
    moves = {f"move_share_{end}": rows[f"move_cost_{end}"] / rows.cost for end in ("lower", "upper")}
    return rows.assign(**moves).sort_index()


def _findings(experiment: Experiment, memberships: pd.DataFrame) -> list[str]:
    """Where some assignments use several facilities, the findings are about those."""
    if (everything := observed(memberships)).empty:
        return []
    several = everything[everything.facilities_used > 1]
    rows = several if len(several) else everything
    which = counted(len(rows), "observed assignment")
    if len(rows) < len(everything):
        which += " with several facilities in use"
    where, findings = f"In `{experiment.name}`, which has {which},", []
    if (total := rows.memberships.sum()) >= FEWEST_MEMBERSHIPS:
        findings.append(
            f"{where} {rough(rows.paying.sum() / total)} of the memberships are worth their connection cost in the "
            f"model, and {rough(rows.worth_nothing.sum() / total)} are worth nothing."
        )
        where = f"In `{experiment.name}`,"
    ends = [rows[f"{name}_{end}"].median() for name in ("over_best_stable", "move_share") for end in ("lower", "upper")]
    times = bounded("at least", ends[0], ends[1], lambda value, *way: number(value, 3, *way))
    move = f"one-off payments of {bounded('at most', *ends[2:])} of today's cost for one period"
    findings.append(
        f"{where} today's state costs {times} times as much as the model's best stable state"
        f"{', in the median' if len(rows) > 1 else ''}. If each agent moves once, in the best order, getting there "
        f"takes {move if ends[3] else 'no payment'}."
    )
    monopolies = collected(experiment.rows().filter("optimum_proven", facilities_opened=1).select("instance", "mode"))
    single = len(several.merge(monopolies.to_pandas(), on=["instance", "mode"]))
    if single > max(1, len(several) / 2):
        findings.append(
            f"In `{experiment.name}`, one facility is optimal in the model for {single:,} of the {len(several):,} "
            "assignments that use several."
        )
    return findings


def _cells(row: Any) -> list[Any]:
    """Results of older formats lack the fit and the move."""
    fit = [percent(count / max(row.memberships, 1)) for count in (row.paying, row.worth_nothing)]
    above = interval(row.over_best_stable_lower, row.over_best_stable_upper)
    move = "" if pd.isna(row.move_cost_lower) else amounts(row.move_cost_lower, row.move_cost_upper)
    counts = [number(count, 9) for count in (row.memberships, row.facilities_used)]
    stable, ratio = "yes" if row.stable else "no", interval(row.ratio_lower, row.ratio_upper)
    unrest = ratio, stable, int(row.restless_agents), int(row.short_facilities)
    subsidy = "none suffices" if pd.isna(row.subsidy) else amount(row.subsidy)
    return [row.experiment, row.instance, row.mode, *fit, above, amount(row.cost), move, *counts, *unrest, subsidy]


def answer(experiments: Sequence[Experiment]) -> Answer:
    rows: list[list[Any]] = []
    findings = []
    for one in (one for one in experiments if not one.seeds):
        memberships = collected(one.rows("memberships").filter(pl.col("admissible"))).to_pandas()
        rows += map(_cells, memberships.itertuples())
        findings += _findings(one, memberships)
    table = Table(
        "Observed memberships",
        "A membership is worth the cost of the pairs that its agent meets only there. The move is the least sum of "
        "one-off payments that leads to the best stable state found, if each agent moves only once. The subsidy would "
        "stabilise today. An importer's costs are modelled, so a distance is the model's and no measure of waste. "
        f"{INTERVALS}",
        "experiment; game; mode; worth their cost; worth nothing; cost / best stable; cost; move; memberships; "
        "facilities in use; cost / optimum; stable; would move; facilities short; subsidy",
        rows,
    )
    return Answer(
        "How far is today's assignment from the best stable state?", findings, table, 3 if len(rows) > 2 else 0
    )
