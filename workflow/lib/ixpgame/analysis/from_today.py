"""What a change does to today's costs before anybody moves. This is arithmetic, and assumes no behaviour."""

from math import fsum

import numpy as np

from ixpgame.game.costs import cut_pairs, open_facilities, social_cost
from ixpgame.game.model import Assignment, Game
from ixpgame.solving.policy.changes import Change
from ixpgame.solving.records import Record
from ixpgame.support.arrays import Floats


def from_today(change: Change, today: Assignment) -> Record:
    """The key `from_today`. Every agent keeps those of today's memberships that still exist, and joins nothing."""
    kept = change.carried(today)
    old, new = _own_costs(change.before, today), _own_costs(change.after, kept)
    old_opening = change.before.opening_cost[open_facilities(change.before, today)]
    new_opening = change.after.opening_cost[open_facilities(change.after, kept)]
    agents: list[Record] = [
        {"agent": agent, "cost_before": fsum(old[agent]), "cost_at_first": fsum(new[agent]), "gain_at_first": gain}
        for agent in old
        if agent in new and (gain := _difference(old[agent], new[agent]))
    ]
    return {
        "cost_before": social_cost(change.before, today),
        "cost_at_first": social_cost(change.after, kept),
        "cost_change_at_first": _difference(
            np.concatenate([new_opening, *new.values()]), np.concatenate([old_opening, *old.values()])
        ),
        "opening_change_at_first": _difference(new_opening, old_opening),
        "memberships": int(today.sum()),
        "memberships_lost": int(today.sum() - kept.sum()),
        "agents": sorted(agents, key=lambda row: -row["gain_at_first"]),
        "agents_added": [agent for agent in new if agent not in old],
        "agents_removed": [agent for agent in old if agent not in new],
    }


def _own_costs(game: Game, assignment: Assignment) -> dict[str, Floats]:
    """The terms of each agent's own cost: its connections, and its pairs that do not meet."""
    cut = cut_pairs(game, assignment)
    payer = np.concatenate([game.connection_agent[assignment], game.pair_first[cut], game.pair_second[cut]])
    cost = np.concatenate([game.connection_cost[assignment], game.pair_cost[cut], game.pair_cost[cut]])
    ends = np.cumsum(np.bincount(payer, minlength=len(game.agents)))
    return dict(zip(game.agents, np.split(cost[np.argsort(payer)], ends)[:-1], strict=True))


def _difference(these: Floats, those: Floats) -> float:
    """One sum less another, rounded only once. So equal terms cancel in any order, and a small change is not lost."""
    return fsum(np.concatenate([these, -those]).tolist())
