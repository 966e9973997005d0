"""What a change does to today's market: each effect as its median and range over the draws."""

from collections.abc import Iterable

import numpy as np

from ixpgame.analysis.calibrate import taken
from ixpgame.analysis.case import Case
from ixpgame.analysis.ranges import range_of
from ixpgame.game.model import Assignment
from ixpgame.solving.policy.changes import Change
from ixpgame.solving.policy.what_if import Outcome, outcomes, varied
from ixpgame.solving.records import Record
from ixpgame.support.arrays import Floats, totals
from ixpgame.support.tolerances import PROVEN_GAP


def from_today(change: Change, case: Case, today: Assignment, spread: float) -> Record:
    count = case.draws if spread else 1
    played = outcomes(change, case.mode, today, spread, case.entropy)
    ends = taken(played, count, case, "moves")
    # A row for each connection of either game, so that leaving a facility that is gone is a move like any other.
    old, new, added = change.before, change.after, np.flatnonzero(change.connections < 0)
    names = [*map(old.connection_names, range(len(today))), *map(new.connection_names, added.tolist())]
    start = np.append(today, np.zeros(len(added), dtype=np.bool_))[:, None]
    end = np.array([np.append(change.carried_back(found.end), found.end[added]) for found in ends]).T
    own: dict[str, list[int]] = {agent: [] for agent in (*old.agents, *new.agents)}
    at: dict[str, list[int]] = {facility: [] for facility in (*old.facilities, *new.facilities)}
    for row, (agent, facility) in enumerate(names):
        own[agent].append(row)
        at[facility].append(row)

    facilities, counted = [], {"members": end, "joining": end & ~start, "leaving": start & ~end}
    for facility, rows in at.items():
        found: Record = {"facility": facility, "open": float(end[rows].any(axis=0).mean())}
        found |= {"free": sum(facility in one.free for one in ends) / len(ends), "today": int(start[rows].sum())}
        facilities.append(found | {key: range_of(flags[rows].sum(axis=0)) for key, flags in counted.items()})
    agents, movers, moved = [], np.zeros(len(ends)), end != start
    gains, shares = np.array([(found.gain, found.gain_at_first) for found in ends]), moved.mean(axis=1).tolist()
    for index in np.flatnonzero(change.agents >= 0).tolist():
        rows = [row for row in own[new.agents[index]] if shares[row]]
        movers += (moves := moved[rows].any(axis=0))
        if rows or gains[:, 0, index].any():
            found = {"agent": new.agents[index], "moves": float(moves.mean())}
            found |= {"gain": range_of(gains[:, 0, index]), "gain_at_first": range_of(gains[:, 1, index])}
            signs = {"gains": gains[:, 0, index] > 0, "loses": gains[:, 0, index] < 0}
            found |= {
                key: float(sign.mean()) for key, sign in (signs | {"loses_at_first": gains[:, 1, index] < 0}).items()
            }
            for key, was in (("leaves", True), ("joins", False)):
                found[key] = {names[row][1]: shares[row] for row in rows if start[row, 0] == was}
            agents.append(found)
    viable = [found.figures for found in ends if found.founding]
    return {
        "draws": len(ends),
        "spread": spread,
        "cut_short": len(ends) < count,
        "varied": varied(change, spread),
        "memberships": int(today.sum()),
        **{key: range_of([found.figures[key] for found in ends]) for key in ends[0].figures},
        "movers": range_of(movers),
        "agents": sorted(agents, key=lambda row: -row["gain"]["median"]),
        "facilities": facilities,
        "viable": {row["facility"]: row["open"] for row in facilities[len(old.facilities) :]},
        "locked_in": sum(one["cost_change"] > max(0, one["cost_change_at_first"]) for one in viable) / len(ends),
        "founding": _founding(new.agents, ends),
    }


def _founding(agents: tuple[str, ...], ends: Iterable[Outcome]) -> Record | None:
    schedules = [found.founding for found in ends if found.founding]
    if not schedules:
        return None
    paid: Floats = np.array([totals(found.movers, found.payments, len(agents)) for found in schedules])
    anchors = [
        {"agent": agent, "paid": float((own > 0).mean()), "amount": range_of(own[own > 0])}
        for agent, own in zip(agents, paid.T, strict=True)
        if own.any()
    ]
    return {
        "draws": len(schedules),
        "total": range_of([found.total for found in schedules]),
        "lower_bound": range_of([one.lower_bound * (one.lower_bound > PROVEN_GAP * one.total) for one in schedules]),
        "anchor_count": range_of((paid > 0).sum(axis=1)),
        "anchors": sorted(anchors, key=lambda row: (-row["paid"], -row["amount"]["median"])),
    }
