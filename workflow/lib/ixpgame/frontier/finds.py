"""An extreme game with its verified figures."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from ixpgame.errors import VerificationError
from ixpgame.frontier.bounds import subsidy_limit
from ixpgame.frontier.exact import WholeGame
from ixpgame.frontier.goals import goals, sense
from ixpgame.game.model import MODES, Assignment, Game, Mode

_SCALARS = ("mode", "goal", "value", "pos", "delta_ratio", "optimum", "best_stable", "delta", "seed")


@dataclass(frozen=True, eq=False)
class Find:
    """`value` is the goal's figure, and `assignment` the optimum, at which `delta` is taken."""

    mode: Mode
    goal: str
    value: float
    pos: float
    delta_ratio: float
    optimum: float
    best_stable: float
    delta: float
    seed: int
    game: Game
    assignment: Assignment

    @classmethod
    def verified(cls, whole: WholeGame, goal: str, value: Fraction, seed: int) -> Find:
        """Solve the game exactly, and hold its figures against the proven bound."""
        figures = whole.solve()
        if figures.subsidy_ratio > subsidy_limit(whole.mode, figures.pos):
            raise VerificationError(f"{whole} has {figures}, which is beyond the proven trade-off")
        return cls(
            mode=whole.mode,
            goal=goal,
            value=float(value),
            pos=float(figures.pos),
            delta_ratio=float(figures.subsidy_ratio),
            optimum=float(figures.optimum),
            best_stable=float(figures.best_stable),
            delta=float(figures.subsidy),
            seed=seed,
            game=whole.to_game(goal),
            assignment=np.array(whole.joined(figures.state), dtype=np.bool_),
        )

    def to_dict(self) -> dict[str, Any]:
        """Plain values for JSON. The entry "game" has the form of a JSON game file."""
        game = self.game
        pairs = zip(game.pair_first.tolist(), game.pair_second.tolist(), game.pair_cost.tolist(), strict=True)
        tables = {
            "name": game.name,
            "facilities": [
                {"facility": facility, "cost": cost}
                for facility, cost in zip(game.facilities, game.opening_cost.tolist(), strict=True)
            ],
            "connections": [
                dict(zip(("agent", "facility", "cost"), (*game.connection_names(connection), cost), strict=True))
                for connection, cost in enumerate(game.connection_cost.tolist())
            ],
            "pairs": [{"agent": game.agents[one], "other": game.agents[two], "cost": cost} for one, two, cost in pairs],
        }
        scalars = {name: getattr(self, name) for name in _SCALARS}
        return scalars | {"game": tables, "assignment": game.memberships(self.assignment)}

    @classmethod
    def from_dict(cls, record: Mapping[str, Any]) -> Find:
        tables = record["game"]
        game = Game.from_costs(
            {row["facility"]: row["cost"] for row in tables["facilities"]},
            {(row["agent"], row["facility"]): row["cost"] for row in tables["connections"]},
            {(row["agent"], row["other"]): row["cost"] for row in tables["pairs"]},
            tables["name"],
        )
        scalars = {name: record[name] for name in _SCALARS}
        return cls(**scalars, game=game, assignment=game.assignment(record["assignment"]))


def best_finds(finds: Iterable[Find]) -> list[Find]:
    """The most extreme find for each mode and goal. A tie goes to the smaller game, and never depends on the order."""
    best: dict[tuple[int, int], Find] = {}
    for find in sorted(finds, key=_rank):
        best.setdefault((MODES.index(find.mode), goals(find.mode).index(find.goal)), find)
    return [best[place] for place in sorted(best)]


def _rank(find: Find) -> tuple[float, int, float, int, str]:
    rows = len(find.game.connection_cost) + len(find.game.pair_cost)
    return -sense(find.goal) * find.value, rows, find.optimum, find.seed, json.dumps(find.to_dict())
