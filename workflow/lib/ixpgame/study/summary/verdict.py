"""The audit in one sentence, with which a run ends and its report opens."""

from collections.abc import Iterable, Mapping
from typing import Any

from ixpgame.support.wording import counted

_SUBJECTS = {"claim": "the claim", "guarantee": "the guarantee of"}


def audit_verdict(audit: Iterable[Mapping[str, Any]]) -> str:
    """From the rows of the audit. It says that all claims hold only if none of the user's is broken or in doubt."""
    tested = [row for row in audit if row["games"] and (row["enforced"] or row["kind"] in _SUBJECTS)]
    own: dict[str, list[Mapping[str, Any]]] = {}
    for row in tested:
        if row["kind"] in _SUBJECTS:
            own.setdefault(f"{_SUBJECTS[row['kind']]} {row['theorem']}", []).append(row)
    faults = [f"{subject} {fault}" for subject, rows in own.items() if (fault := _fault(rows))]
    if not faults:
        return f"all {len(tested)} claims that apply to these games hold"
    return "; ".join([*faults, "no theorem is broken"])


def _fault(rows: list[Mapping[str, Any]]) -> str:
    """What is wrong with one conjecture, from its row in each mode."""

    def where(column: str) -> str:
        found = (row for row in rows if row[column])
        return " and ".join(
            f"{row[column]:,} of {counted(row['games'], 'game')} in {row['mode']} mode" for row in found
        )

    if broken := where("broken"):
        shown = next(row for row in rows if isinstance(row["counterexample"], str))
        return f"is broken in {broken} (see {shown['counterexample']}, in {shown['mode']} mode)"
    if doubtful := where("doubtful"):
        return f"is in doubt: the mean draw is above it in {doubtful}, so raise rounding.draws"
    return ""
