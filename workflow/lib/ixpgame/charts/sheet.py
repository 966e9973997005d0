"""A game without coordinates, drawn as the sheet of its costs.

Each agent has a row. Its connections stand under the facilities, and its pairs under the other agents. What a state
makes it pay is filled, so two states of a game differ only in their colours. Where numbers have no room, a cell is a
mark whose size grows with its cost.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.patches import Patch, Rectangle

from ixpgame.charts.fonts import legible
from ixpgame.charts.states import State
from ixpgame.charts.style import COLOURS, SMALL
from ixpgame.game.model import Game
from ixpgame.support.arrays import Floats, Ints, Mask

BLUE, ORANGE, SUBSIDY = COLOURS[0], "#c65a00", "#c1121f"
ROW, LETTER, GAP = 9.0, 0.62 * SMALL, 5.0
"""In points: the least height of a row of text, the width of a digit, and the space between the sheet's parts."""
NAMED_AGENTS = 30
"""A larger game has no names and no numbers in its rows."""
NAME = 12
"""The most letters of a name."""


@dataclass(frozen=True, eq=False)
class Sheet:
    """The places of a game's agents and facilities. All lengths are in points, from the top left corner."""

    game: Game
    rows: Ints
    """Each agent's row, which is also its column among the pairs."""
    columns: Ints
    """Each facility's column, or -1 if it is left out."""
    subsidised: bool
    """Whether there is a column for subsidies."""

    @classmethod
    def of(cls, game: Game, states: Sequence[State] = (), *, subsidised: bool = False) -> "Sheet":
        """With `states`, agents that join the same facilities are neighbours. Without, the game alone decides.

        Of more facilities than have room for a name, those that no state opens are left out.
        """
        agents, facilities = len(game.agents), len(game.facilities)
        shown = np.ones(facilities, dtype=np.bool_)
        if states and facilities > 12:
            shown = np.sum([state.members for state in states], axis=0) > 0
        keys = [_homes(game, state.used) for state in states]
        if agents > NAMED_AGENTS:
            keys.append(_homes(game, np.ones(len(game.connection_cost), dtype=np.bool_)))
        rows = np.lexsort([np.arange(agents), *reversed(keys)]).argsort()
        return cls(game, rows, np.where(shown, shown.cumsum() - 1, -1), subsidised)

    @property
    def named(self) -> bool:
        return len(self.rows) <= NAMED_AGENTS

    @property
    def facilities(self) -> int:
        return int((self.columns >= 0).sum())

    def number(self, cost: float) -> str:
        """A cost as a cell shows it. The smallest games have room for more digits."""
        digits = 4 if len(self.rows) <= 5 else 3 if 1 <= cost < 1000 else 2
        return f"{cost:.0f}" if 999.5 <= cost < 1e5 else re.sub(r"e\+?(-?)0?", r"e\1", f"{cost:.{digits}g}")

    def margins(self) -> tuple[float, float]:
        """The room for the names on the left, and for the subsidies on the right."""
        left = _width(["members", *(self.game.agents if self.named else ())]) + GAP
        return left, _width(["subsidy"]) if self.subsidised else 0.0

    def cells(self) -> tuple[float, float]:
        """The width that a facility's column needs for its numbers, and that of an agent's column."""
        game = self.game
        costs = [*game.opening_cost[self.columns >= 0], len(self.rows), *(game.connection_cost if self.named else ())]
        return _width(list(map(self.number, costs))), _width(
            list(map(self.number, game.pair_cost))
        ) if self.named else np.inf

    def width(self) -> float:
        """The width at which every cost is written."""
        facility, agent = self.cells()
        return sum(self.margins()) + 2 * GAP + facility * self.facilities + agent * max(len(self.rows), 1)

    def heading(self) -> float:
        """The height above the agents' rows: for the names, the opening costs and the members."""
        shown = [name for name, column in zip(self.game.facilities, self.columns, strict=True) if column >= 0]
        return _width([*shown, *(self.game.agents if self.named else ())]) + 2 * ROW + 2 * GAP

    def height(self) -> float:
        """Rows are set closer in a larger game, so that two sheets fit a page."""
        agents = max(len(self.rows), 1)
        return self.heading() + (agents * (ROW + 2 if agents <= 15 else ROW) if self.named else 170.0)


def sheet_keys() -> list[Patch]:
    """The entries of a legend."""
    return [
        Patch(color=BLUE, label="open facility, used connection"),
        Patch(color=ORANGE, label="cut pair, paid by both agents"),
        Patch(color="0.85", label="cost that is not paid"),
    ]


def draw_sheet(ax: Axes, sheet: Sheet, state: State, subsidies: Mapping[str, float]) -> None:
    """Fill the axes with the sheet. `subsidies` has what each agent receives."""
    game, agents, facilities = sheet.game, max(len(sheet.rows), 1), max(sheet.facilities, 1)
    width, height = (72 * float(dots) / ax.figure.dpi for dots in (ax.bbox.width, ax.bbox.height))
    ax.set(xlim=(0, width), ylim=(height, 0), xticks=[], yticks=[])
    ax.spines[:].set_visible(False)
    (left, right), (needed, needed_by_pair), top = sheet.margins(), sheet.cells(), min(sheet.heading(), 0.8 * height)
    room = max(width - left - right - 2 * GAP, width / 4)
    if width >= sheet.width():
        column = needed * min(2.0, room / (needed * facilities + needed_by_pair * agents))
    else:
        column = min(needed, 0.6 * room / facilities)
    pair_column = min((room - column * facilities) / agents, 2 * needed_by_pair)
    row = min((height - top) / agents, 2 * ROW)
    written = sheet.named and row >= ROW - 1
    y = top + row * (sheet.rows + 0.5)
    x = left + column * (sheet.columns + 0.5)
    pair_x = left + column * facilities + GAP + pair_column * (sheet.rows + 0.5)
    end = left + column * facilities + GAP + pair_column * agents

    shown = sheet.columns[game.connection_facility] >= 0
    places = np.column_stack([x[game.connection_facility], y[game.connection_agent]])[shown]
    costs, used = game.connection_cost[shown], state.used[shown]
    _cells(ax, sheet, places, (column, row), costs, used, BLUE, written=written and column >= needed)
    one, other = np.r_[game.pair_first, game.pair_second], np.r_[game.pair_second, game.pair_first]
    places, costs, cut = np.column_stack([pair_x[one], y[other]]), np.tile(game.pair_cost, 2), np.tile(state.cut, 2)
    _cells(ax, sheet, places, (pair_column, row), costs, cut, ORANGE, written=written and pair_column >= needed_by_pair)
    for start, stop in ((left, left + column * facilities), (end - pair_column * agents, end)):
        ax.add_patch(Rectangle((start, top), stop - start, row * agents, fill=False, ec="0.6", lw=0.5, clip_on=False))

    _facilities(ax, sheet, state, x, top, column)
    if written:
        for agent, name in enumerate(game.agents):
            _write(ax, left - 2, y[agent], legible(name, NAME), ha="right")
    else:
        _write(ax, left / 2, top + row * agents / 2, f"{len(game.agents):,} agents", va="center", rotation=90)
    if written and pair_column >= SMALL:
        _names(ax, dict(zip(game.agents, pair_x, strict=True)), top - 2, pair_column)
    else:
        _write(ax, end - pair_column * agents / 2, top - 2, "pairs", va="bottom")
    if subsidies:
        received = np.array([subsidies.get(agent, 0.0) for agent in game.agents])
        paid = received > 0
        _write(ax, end + GAP + right / 2, top - 2, "subsidy", va="bottom", color=SUBSIDY)
        places = np.column_stack([np.full(len(y), end + GAP + right / 2), y])[paid]
        _cells(ax, sheet, places, (right, row), received[paid], paid[paid], SUBSIDY, written=written)


def _facilities(ax: Axes, sheet: Sheet, state: State, x: Floats, top: float, column: float) -> None:
    """Each facility's name, its opening cost, and how many agents join it."""
    game, shown, members = sheet.game, sheet.columns >= 0, state.members
    written, left = column >= sheet.cells()[0], sheet.margins()[0]
    places = np.column_stack([x, np.full(len(x), top - GAP / 2 - 1.5 * ROW)])[shown]
    _cells(ax, sheet, places, (column, ROW), game.opening_cost[shown], members[shown] > 0, BLUE, written=written)
    _write(ax, left - 2, top - GAP / 2 - 1.5 * ROW, "opening", ha="right", color="0.35")
    if written:
        _write(ax, left - 2, top - GAP / 2 - ROW / 2, "members", ha="right", color="0.35")
        for facility in np.flatnonzero(members):
            _write(ax, x[facility], top - GAP / 2 - ROW / 2, str(members[facility]), color="0.35")
    named: dict[str, float] = {}
    for facility in np.argsort(-members, kind="stable"):  # the busiest get room first
        wanted = shown[facility] and (members[facility] or column >= SMALL)
        if wanted and all(abs(x[facility] - other) >= SMALL - 1e-6 for other in named.values()):
            named[game.facilities[facility]] = x[facility]
    _names(ax, named, top - GAP - 2 * ROW, column)


def _names(ax: Axes, places: Mapping[str, float], y: float, column: float) -> None:
    rotation = 90 if _width(list(places)) > column else 0
    for name, x in places.items():
        _write(ax, x, y, legible(name, NAME), va="bottom", rotation=rotation)


def _cells(
    ax: Axes,
    sheet: Sheet,
    places: Floats,
    cell: tuple[float, float],
    costs: Floats,
    paid: Mask,
    colour: str,
    *,
    written: bool,
) -> None:
    """A box for each cost, in the colour if it is paid. A box without its number is as wide as its cost says."""
    if not len(costs):
        return
    sizes = np.tile(np.maximum(np.multiply(cell, 0.92), 0.9), (len(costs), 1))
    if not written:
        shares = np.clip(costs / (costs.max() or 1), 0.1, 1)[:, None]
        sizes = np.maximum(sizes * (np.sqrt(shares) if cell[0] < 2 * cell[1] else shares ** [1, 0]), 0.7)
    boxes = places[:, None] + sizes[:, None] * np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) / 2
    for chosen, fill in ((~paid, "0.92" if written else "0.8"), (paid, colour)):
        style: dict[str, Any] = {"facecolors": fill, "linewidths": 0, "snap": False, "rasterized": len(costs) > 5000}
        ax.add_collection(PolyCollection(list(boxes[chosen]), **style))
    if written:
        for (x, y), cost, filled in zip(places, costs, paid, strict=True):
            _write(ax, x, y, sheet.number(cost), color="white" if filled else "0.25")


def _write(ax: Axes, x: float, y: float, words: str, **style: Any) -> None:
    plain: dict[str, Any] = {"ha": "center", "va": "center_baseline", "fontsize": SMALL, "parse_math": False}
    ax.text(x, y, words, **(plain | style))


def _homes(game: Game, among: Mask) -> Ints:
    """Each agent's cheapest facility over the given connections. One with none comes after the others."""
    homes = np.full(len(game.agents), len(game.facilities))
    cheapest_first = np.flatnonzero(among)[np.argsort(game.connection_cost[among], kind="stable")]
    agents, first = np.unique(game.connection_agent[cheapest_first], return_index=True)
    homes[agents] = game.connection_facility[cheapest_first[first]]
    return homes


def _width(texts: Sequence[str]) -> float:
    return 2 + LETTER * max((min(len(text) - text.count(".") / 2, NAME) for text in texts), default=1)
