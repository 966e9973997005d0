"""What a change does to the market, and who gains and loses by it, from the result of `compare`."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from ixpgame.charts.fonts import legible
from ixpgame.charts.levels import legend_above
from ixpgame.charts.style import COLOURS, SMALL
from ixpgame.support.wording import amount, amounts, number, outwards

SHOWN = 10
"""Agents that get a bar."""
_ROWS = {"optimum": "optimum", "best_stable": "best stable state", "subsidy": "subsidy Δ"}
_BARS: tuple[dict[str, Any], ...] = ({"color": COLOURS[6]}, {"color": COLOURS[0]})
_STATES: tuple[dict[str, Any], ...] = ({"color": COLOURS[5]}, {"color": COLOURS[3]})


def draw_changes(result: Mapping[str, Any], ax: Axes) -> None:
    """The costs before and after. For solved games a bar reaches the lower bound, and its line the upper one."""
    if "from_today" in result:
        _draw_costs_at_first(result["from_today"], ax)
        return
    changes, places = result["changes"], np.arange(len(_ROWS))
    for side, shift, style in zip(("before", "after"), (-0.2, 0.2), _BARS, strict=True):
        lower, upper = ([changes[key][f"{side}_{end}"] for key in _ROWS] for end in ("lower", "upper"))
        label = f"{side}: PoS {_figure(changes['pos'][f'{side}_lower'], changes['pos'][f'{side}_upper'])}"
        ax.barh(places + shift, lower, 0.38, label=label, **style)
        ax.hlines(places + shift, lower, upper, color="0.1")
        for place, low, high in zip(places + shift, lower, upper, strict=True):
            ax.annotate(amounts(low, high), (high, place), (3, 0), textcoords="offset points", va="center", size=SMALL)
    ax.set_yticks(places, list(_ROWS.values()))
    ax.set(xlabel="cost", ylim=(len(places) - 0.4, -0.6), xlim=(0, 1.7 * ax.get_xlim()[1]))
    _few_ticks(ax)
    legend_above(ax, 1)


def _figure(lower: float, upper: float) -> str:
    return number(lower, 4) if lower == upper else "{} to {}".format(*outwards(lower, upper, 4))


def draw_gains(result: Mapping[str, Any], ax: Axes) -> None:
    """The agents whose payments change most, from today or else in the optimum and in the best stable state."""
    if "from_today" in result:
        _draw_gains_at_first(result["from_today"], ax)
        return
    states = {"in_optimum": "in the optimum", "in_best_stable": "in the best stable state"}
    gains = [{row["agent"]: row["gain"] for row in result["changes"][key]["agents"] if row["gain"]} for key in states]
    agents = sorted(gains[0] | gains[1], key=lambda agent: -max(abs(gain.get(agent, 0)) for gain in gains))
    shown = sorted(agents[:SHOWN], key=lambda agent: -sum(gain.get(agent, 0) for gain in gains))
    places = np.arange(len(shown))
    for gain, label, shift, style in zip(gains, states.values(), (-0.2, 0.2), _STATES, strict=True):
        ax.barh(places + shift, [gain.get(agent, 0) for agent in shown], 0.38, label=label, **style)
    proven = all(result["changes"][key]["proven"] for key in states)
    _label(ax, shown, len(agents), "nobody gains or loses" if proven else "not established")


def _draw_costs_at_first(found: Mapping[str, Any], ax: Axes) -> None:
    for place, (key, style) in enumerate(zip(("cost_before", "cost_at_first"), _BARS, strict=True)):
        ax.bar_label(ax.barh(place, found[key], 0.5, **style), [amount(found[key])], padding=3, size=SMALL)
    ax.set_yticks([0, 1], ["today", "after the change,\nbefore anybody moves"])
    ax.set(xlabel="social cost", ylim=(1.6, -0.6), xlim=(0, 1.4 * ax.get_xlim()[1]))
    _few_ticks(ax)


def _draw_gains_at_first(found: Mapping[str, Any], ax: Axes) -> None:
    gains = {row["agent"]: row["gain_at_first"] for row in found["agents"]}
    shown = sorted(gains, key=lambda agent: -abs(gains[agent]))[:SHOWN]
    ax.barh(np.arange(len(shown)), [gains[agent] for agent in shown], 0.7, label="before anybody moves", **_BARS[1])
    _label(ax, shown, len(gains), "nobody gains or loses")


def _label(ax: Axes, shown: Sequence[str], count: int, empty: str) -> None:
    ax.set_yticks(np.arange(len(shown)), [legible(name, 20) for name in shown])
    part = f": the largest {len(shown)} of {count:,}" if count > len(shown) else ""
    ax.set(xlabel=f"gain{part}", ylim=(max(len(shown), 1) - 0.4, -0.6))
    if shown:
        ax.axvline(0, color="0.1", linewidth=0.6)
        _few_ticks(ax)
        legend_above(ax, 1)
    else:
        ax.set_xticks([])
        ax.text(0.5, 0.5, empty, ha="center", transform=ax.transAxes)


def _few_ticks(ax: Axes) -> None:
    """Amounts are written in full, so only a few fit."""
    ax.xaxis.set_major_locator(MaxNLocator(3))
    ax.xaxis.set_major_formatter(lambda value, _: amount(value))


PANELS = (draw_changes, draw_gains)
