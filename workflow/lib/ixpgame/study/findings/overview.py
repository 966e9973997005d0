"""A study's questions, and the findings with which its report opens."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from ixpgame.study.findings import growth, makeup, play, policy, prices, roundings, threshold, today, tradeoff
from ixpgame.study.findings.wording import Answer
from ixpgame.study.summary.verdict import audit_verdict

MOST_FINDINGS = 6
FEWEST_OBSERVED = 10
"""Fewer games with an assignment are only examples, unless they are half of the study."""


def answers(tables: Mapping[str, pd.DataFrame]) -> dict[str, Answer]:
    """By the name of each one's figure and table. What a user brought, assignments and algorithms, comes first."""
    summary = tables["summary"]
    found = {
        "growth": growth.answer(summary),
        "threshold": threshold.answer(summary),
        "policy": policy.answer(tables["budgets"]),
        "dynamics": play.answer(summary, tables["dynamics"]),
        "approximation": roundings.answer(tables["roundings"]),
        "tradeoff": tradeoff.answer(summary),
        "savings": makeup.answer(summary),
        "prices": prices.answer(summary),
        "memberships": today.answer(tables["memberships"], summary),
    }
    games = len(summary.drop_duplicates(["experiment", "instance"]))
    leading = {
        "memberships": len(today.observed(tables["memberships"])) >= min(FEWEST_OBSERVED, games / 2),
        "approximation": tables["roundings"].relaxation.isna().any(),
    }
    return {name: found[name] for name in leading if leading[name]} | found


def overview(summary: pd.DataFrame, audit: pd.DataFrame, found: Mapping[str, Answer]) -> dict[str, Any]:
    """What the end of a run prints, and what the report opens with."""
    games = summary[["experiment", "instance"]]
    return {
        "games": len(games.drop_duplicates()),
        "unproven": len(games[summary.pos.isna() | summary.delta_ratio.isna()].drop_duplicates()),
        "audit": audit_verdict(audit.to_dict("records")),
        "headlines": [finding for one in found.values() for finding in one.findings][:MOST_FINDINGS],
        "answers": {
            name: {"question": one.question, "answer": " ".join([*one.findings, one.note]), "findings": one.findings}
            for name, one in found.items()
        },
    }
