"""A game that the search puts forward for a goal, and the choice among such games."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from ixpgame.frontier.exact import Figures, WholeGame
from ixpgame.frontier.goals import SUBSIDY_GOALS, goals, sense, subsidy_value
from ixpgame.game.model import MODES


@dataclass(frozen=True)
class Find:
    """`value` is the goal's figure for the game, and `seed` names the shard that found it.

    A game from a proof has no seed, and has the solution that is `proven` for it. `own` marks a user's goal.
    """

    goal: str
    value: Fraction
    seed: int | None
    game: WholeGame
    proven: Figures | None = None
    own: bool = False

    def to_dict(self) -> dict[str, Any]:
        """Plain values for JSON. A connection is [agent, facility, cost] and a pair [agent, other, cost]."""
        return {
            "mode": self.game.mode,
            "goal": self.goal,
            "value": str(self.value),
            "seed": self.seed,
            "own": self.own,
            "agents": self.game.agents,
            "opening": list(self.game.opening),
            "connections": [[*row, cost] for row, cost in sorted(self.game.connections.items())],
            "pairs": [[*row, cost] for row, cost in sorted(self.game.pairs.items())],
        }

    @classmethod
    def from_dict(cls, record: Mapping[str, Any]) -> Find:
        own = record.get("own", False)
        if not own and record["goal"] not in goals(record["mode"]):
            raise ValueError(f"unknown goal {record['goal']!r}")
        game = WholeGame(
            record["mode"],
            record["agents"],
            tuple(record["opening"]),
            {(agent, facility): cost for agent, facility, cost in record["connections"]},
            {(agent, other): cost for agent, other, cost in record["pairs"]},
        )
        return cls(record["goal"], Fraction(record["value"]), record["seed"], game, own=own)


def subsidy_finds(game: WholeGame, figures: Figures, seed: int | None) -> Iterator[Find]:
    """A game counts for every goal about Δ that it fits, whichever it was made for."""
    for goal in SUBSIDY_GOALS:
        if (value := subsidy_value(goal, figures)) is not None:
            yield Find(goal, value, seed, game, figures if seed is None else None)


def best_finds(finds: Iterable[Find]) -> list[Find]:
    """The most extreme find for each mode and goal. A tie goes to the smaller game, and never depends on the order."""
    best: dict[tuple[int, int, str], Find] = {}
    for find in sorted(finds, key=_rank):
        ours = goals(mode := find.game.mode)
        best.setdefault((MODES.index(mode), len(ours) if find.own else ours.index(find.goal), find.goal), find)
    return [best[place] for place in sorted(best)]


def _rank(find: Find) -> tuple[Fraction, int, int, int, str]:
    costs = [*find.game.connections.values(), *find.game.pairs.values()]
    return -sense(find.goal) * find.value, len(costs), sum(costs), find.seed or 0, json.dumps(find.to_dict())
