"""What a change does to today's market: each effect as its median and range over the draws."""

from collections.abc import Iterable

import numpy as np

from ixpgame.analysis.calibrate import draws_text, taken
from ixpgame.analysis.case import Case
from ixpgame.analysis.ranges import Range, range_of, ranged
from ixpgame.analysis.views import Rows, View
from ixpgame.game.model import Assignment
from ixpgame.solving.policy.changes import Change
from ixpgame.solving.policy.what_if import Outcome, outcomes, varied
from ixpgame.solving.records import Record
from ixpgame.support.arrays import Floats, totals
from ixpgame.support.tolerances import PROVEN_GAP
from ixpgame.support.wording import number


class AgentEffect(View):
    """An agent that moves, gains or loses in some draw. Each plain number is a share of the draws."""

    agent: str
    moves: float
    gains: float
    loses: float
    loses_at_first: float
    gain: Range
    gain_at_first: Range
    """The fall of its own cost before anybody moves."""
    leaves: dict[str, float]
    """For each facility, the share of the draws in which the agent leaves it. `joins` is alike."""
    joins: dict[str, float]


class FacilityEffect(View):
    """`open` is the share of the draws in which it has members at the end."""

    facility: str
    open: float
    free: float
    """The share of the draws in which only an opening cost of 0 explains that it is open today."""
    today: int
    members: Range
    joining: Range
    leaving: Range


class Anchor(View):
    """`paid` is the share of the viable draws in which the agent is paid, and `amount` is over those draws."""

    agent: str
    paid: float
    amount: Range


class Founding(View):
    """The one-off payments that lead from today to the end, over the draws in which a new facility is viable."""

    draws: int
    total: Range
    """Of the best order found."""
    lower_bound: Range
    anchor_count: Range
    anchors: Rows[Anchor]


class FromToday(View):
    draws: int
    spread: float
    cut_short: bool
    """Whether the total time ran out before the last draw."""
    varied: list[str]
    """What differs between the draws: `costs`, the value of `traffic`, and the `partners`."""
    memberships: int
    unexplained: Range
    """How many of today's memberships are worth nothing."""
    traffic_factor: Range
    """By which the draws multiply all pair costs."""
    cost_before: Range
    cost_change: Range
    relative_change: Range
    """As a share of today's cost."""
    cost_change_at_first: Range
    """Before anybody moves."""
    movers: Range
    nudged_movers: Range
    """How many agents move if, in place of the change, all connection costs fall by 5%."""
    agents: Rows[AgentEffect]
    """Of those in both games, the largest gain first."""
    facilities: Rows[FacilityEffect]
    viable: dict[str, float]
    """For each new facility, the share of the draws in which it is still open at the end."""
    locked_in: float
    """The share of the draws in which a new facility stays open, and the market ends dearer than today for it."""
    founding: Founding | None

    def figures(self) -> list[tuple[str, str]]:
        share = {key: float(number(100 * value, 3)) for key, value in self.relative_change.items()}
        return [
            ("Today's cost, calibrated", ranged(self.cost_before)),
            ("Change before anybody moves", ranged(self.cost_change_at_first, "+")),
            ("Change in the end", ranged(self.cost_change, "+")),
            ("  in percent", ranged(share, "+")),
            ("Agents that move", ranged(self.movers)),
            ("Draws", draws_text(self.draws, self.spread, self.cut_short)),
        ]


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
