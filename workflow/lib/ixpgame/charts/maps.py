"""The optimum with its payments, beside the best stable state found.

A game with coordinates is drawn on its map, and any other as the sheet of its costs.
"""

import math
import textwrap
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import compress, product
from typing import Any

import numpy as np
from matplotlib import patheffects
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrowPatch, PathPatch
from matplotlib.path import Path
from matplotlib.transforms import Bbox

from ixpgame.charts.fonts import legible
from ixpgame.charts.sheet import SUBSIDY, Sheet, draw_sheet, sheet_keys
from ixpgame.charts.states import Joined, State, amount
from ixpgame.charts.style import COLOURS, paper_style
from ixpgame.data.files.land import land_rings
from ixpgame.game.model import Game
from ixpgame.solving.records import Record
from ixpgame.support.arrays import Floats, Mask
from ixpgame.support.geometry import Positions

WIDTH, MARGIN, TITLE, FOOT = 7.2, 0.08, 0.54, 0.5
"""In inches."""
NAMED_AGENTS, NAMED_FACILITIES, NAMED_SUBSIDIES, RINGS, ARROWS = 30, 9, 3, 20, 12
"""At most so many of each are drawn, the largest first."""
INK, GREY = "#1a1a1a", "#808080"

Label = tuple[Floats, str, dict[str, Any]]


@dataclass(frozen=True, eq=False)
class _Scene:
    """What both panels share. Only what has a position is in `agents` and `facilities`."""

    agents: dict[str, Floats]
    facilities: dict[str, Floats]
    colours: dict[str, Any]
    centre: Floats
    span: Floats
    shape: float
    """A panel's height for a width of 1."""
    geographic: bool
    remote: list[str]
    """Agents that are drawn at the edge, as they would shrink the rest of the map."""


def map_figure(game: Game, result: Mapping[str, Any]) -> Figure:
    """Draw the `optimum`, `best_stable`, `subsidy` and `peering` of a result of `solve`."""
    unpaid = {"total": 0.0, "payments": []}  # only the paper's rule has payments
    rule, result = result.get("rule", "paper"), {"subsidy": unpaid, "peering": unpaid, **result}
    optimum, stable, subsidy = result["optimum"], result["best_stable"], result["subsidy"]
    states = [State.of(game, state["assignment"]) for state in (optimum, stable)]
    with paper_style():
        if positions := known_positions(game):
            figure = _on_maps(game, positions, result)
        else:
            figure = _on_sheets(game, states, result)
        transfers = sum(row["amount"] for row in result["peering"]["payments"])
        paid_for = f"stabilised by a subsidy of {amount(subsidy['total'])}, or paid peering of {amount(transfers)}"
        excess = f", {stable['cost'] / optimum['cost'] - 1:.1%} dearer" if stable["cost"] > optimum["cost"] > 0 else ""
        kinds = (
            "Optimum" if optimum["proven"] else "Best found",
            "Best stable " + ("state" if stable["proven"] else "found"),
        )
        remarks = paid_for if subsidy["payments"] else "stable", f"no payments{excess}"
        if rule != "paper":
            remarks = "the same under every rule", f"under {rule}{excess}"
        for axes, kind, found, state, remark in zip(
            figure.axes, kinds, (optimum, stable), states, remarks, strict=True
        ):
            _title(axes, kind, found, [state.cost_in_words(), remark])
    return figure


def draw_state(game: Game, joined: Joined, ax: Axes, result: Mapping[str, Any] | None = None) -> None:
    """One state, with its cost below it. With a `result` of `solve`, also its payments."""
    state, subsidies = State.of(game, joined), result["subsidy"]["payments"] if result else []
    ax.set_xlabel(f"cost {amount(sum(state.costs().values()))}\n{state.cost_in_words()}", fontsize=7)
    if not (positions := known_positions(game)):
        draw_sheet(ax, Sheet.of(game, subsidised=bool(subsidies)), state, _received(subsidies))
        return
    record = {"assignment": joined}
    scene = _scene(game, positions, _sizes(record))
    paid = _subsidies(ax, scene, subsidies)
    _peering(ax, scene, result["peering"]["payments"] if result else [])
    _background(ax, scene)
    _state(ax, scene, record)
    ax.set_box_aspect(scene.shape)
    ax.apply_aspect()
    _place_labels(ax, scene, _labels(scene, record, paid))


def known_positions(game: Game) -> Positions | None:
    """Those by which a game is drawn as a map. Without any, it is drawn as a sheet."""
    placed = game.positions
    return placed if placed and np.isfinite(np.r_[placed.agents, placed.facilities]).all(axis=1).any() else None


def _on_maps(game: Game, positions: Positions, result: Mapping[str, Any]) -> Figure:
    optimum, stable = result["optimum"], result["best_stable"]
    scene = _scene(game, positions, _sizes(optimum) + _sizes(stable))
    stacked = scene.shape < 0.55
    figure, (first, second) = _panels(_panel_width(stacked) * scene.shape, stacked)
    paid = _subsidies(first, scene, result["subsidy"]["payments"])
    arrows = _peering(first, scene, result["peering"]["payments"])
    for axes, state, extra in ((first, optimum, paid), (second, stable, [])):
        _background(axes, scene)
        _state(axes, scene, state)
        _place_labels(axes, scene, _labels(scene, state, extra))
    _foot(figure, game, result["mode"], *_map_keys(game, scene, result, (bool(paid), arrows)))
    return figure


def _on_sheets(game: Game, states: list[State], result: Mapping[str, Any]) -> Figure:
    """One above the other, if only then every cost can be written."""
    received = _received(result["subsidy"]["payments"])
    sheet = Sheet.of(game, states, subsidised=bool(received))
    stacked = _panel_width(stacked=False) < sheet.width() / 72 <= _panel_width(stacked=True)
    figure, (first, second) = _panels(sheet.height() / 72, stacked)
    draw_sheet(first, sheet, states[0], received)
    draw_sheet(second, sheet, states[1], {})
    notes = ["An agent's row has its connections, and then its pairs."]
    if sheet.width() / 72 > _panel_width(stacked):
        notes.append("A mark without a number grows with its cost.")
    if hidden := len(game.facilities) - sheet.facilities:
        notes.append(f"Not shown, as closed in both states: {hidden:,} of the facilities.")
    _foot(figure, game, result["mode"], sheet_keys(), notes)
    return figure


def _received(payments: list[Record]) -> dict[str, float]:
    received: dict[str, float] = {}
    for row in payments:
        received[row["agent"]] = received.get(row["agent"], 0.0) + row["amount"]
    return received


def _sizes(state: Record) -> Counter[str]:
    return Counter(facility for joined in state["assignment"].values() for facility in joined)


def _scene(game: Game, positions: Positions, sizes: Counter[str]) -> _Scene:
    points = np.concatenate([positions.agents, positions.facilities])
    known = np.isfinite(points).all(axis=1)
    if positions.geographic and np.ptp(points[known, 0] % 360) < np.ptp(points[known, 0]) / 2:
        points[:, 0] %= 360  # a market around the date line
    remote = _remote(points, known, len(game.agents))
    known[remote] = False
    low, high = points[known].min(axis=0), points[known].max(axis=0)
    centre = (low + high) / 2
    unit = np.array([max(math.cos(math.radians(centre[1])), 0.2) if positions.geographic else 1.0, 1.0])
    size = (high - low) * unit
    width, height = size + (0.16 * size.max() or max(1.0, 1e-6 * np.abs(centre).max()))
    if positions.geographic:
        width, height = min(width, 372 * unit[0]), min(height, size[1] + 24)
    shape = float(np.clip(height / width, 0.36, 1.25))
    span = np.array([1, shape]) * max(width, height / shape) / unit
    remote = [i for i in remote if (np.abs(points[i] - centre) > 0.48 * span).any()]
    points[remote] = np.clip(points[remote], centre - 0.48 * span, centre + 0.48 * span)
    agents, facilities = (
        {name: point for name, point in zip(names, part, strict=True) if np.isfinite(point).all()}
        for names, part in zip((game.agents, game.facilities), np.split(points, [len(game.agents)]), strict=True)
    )
    palette = [*(COLOURS[i] for i in (0, 5, 2, 4, 6, 1)), "#ca9161", "#5d3a9b", "#ece133"]
    busiest = [name for name, _ in sizes.most_common() if name in facilities]
    colours = dict(zip(busiest, palette, strict=False))
    return _Scene(
        agents, facilities, colours, centre, span, shape, positions.geographic, [game.agents[i] for i in remote]
    )


def _remote(points: Floats, known: Mask, agents: int) -> list[int]:
    """Up to three agents, and one in ten, without each of which the map is a fifth narrower."""
    rest, remote = known.nonzero()[0], list[int]()
    while len(remote) < min(3, known[:agents].sum() // 10):
        far = int(np.linalg.norm(points[rest] - np.median(points[rest], axis=0), axis=1).argmax())
        others = np.delete(rest, far)
        if rest[far] >= agents or np.ptp(points[others], axis=0).max() >= 0.8 * np.ptp(points[rest], axis=0).max():
            break
        remote.append(int(rest[far]))
        rest = others
    return remote


def _panel_width(stacked: bool) -> float:
    return WIDTH - 2 * MARGIN if stacked else (WIDTH - 3 * MARGIN) / 2


def _panels(panel_height: float, stacked: bool) -> tuple[Figure, list[Axes]]:
    """Side by side, or one above the other. The layout is fixed, so that labels can be placed."""
    width, step = _panel_width(stacked), panel_height + TITLE
    height = FOOT + step * (1 + stacked)
    figure = Figure(figsize=(WIDTH, height))
    figure.set_layout_engine("none")
    FigureCanvasAgg(figure)
    corners = [(MARGIN, FOOT + step), (MARGIN, FOOT)] if stacked else [(MARGIN, FOOT), (2 * MARGIN + width, FOOT)]
    return figure, [figure.add_axes((x / WIDTH, y / height, width / WIDTH, panel_height / height)) for x, y in corners]


def _background(axes: Axes, scene: _Scene) -> None:
    low, high = scene.centre - scene.span / 2, scene.centre + scene.span / 2
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), xticks=[], yticks=[])
    axes.spines[:].set(visible=True, color="0.7", linewidth=0.6)
    if scene.geographic and scene.span.max() > 4:  # on a smaller map the outline is too coarse to be true
        shifted = (ring + np.array([turn, 0]) for ring in land_rings() for turn in (-360, 0, 360))
        rings = [Path(r, closed=True) for r in shifted if (r.max(axis=0) > low).all() and (r.min(axis=0) < high).all()]
        land = Path.make_compound_path(*rings)
        axes.add_artist(PathPatch(land, facecolor="#f1efe9", edgecolor="#d3d0c7", linewidth=0.4, zorder=0))


def _state(axes: Axes, scene: _Scene, state: Record) -> None:
    sizes, joined = _sizes(state), state["assignment"]
    lines = {
        (*point, *scene.facilities[facility]): scene.colours.get(facility, GREY)
        for agent, point in scene.agents.items()
        for facility in joined.get(agent, ())
        if facility in scene.facilities
    }
    thin = min(1.0, math.sqrt(60 / max(len(lines), 1)))
    segments = list(np.reshape(list(lines), (-1, 2, 2)))
    style: dict[str, Any] = {"linewidths": max(0.9 * thin, 0.25), "alpha": max(0.7 * thin, 0.12), "zorder": 1}
    axes.add_collection(LineCollection(segments, colors=list(lines.values()), rasterized=len(lines) > 2000, **style))

    def scatter(points: list[Floats], **style: Any) -> None:
        if points:
            axes.scatter(*np.transpose(points), rasterized=len(points) > 2000, **style)

    dot = float(np.clip(900 / max(len(scene.agents), 1), 2.5, 18))
    alone = [point for agent, point in scene.agents.items() if not joined.get(agent)]
    scatter(alone, s=dot, marker="x", color=GREY, linewidths=math.sqrt(dot) / 5, zorder=2)
    members = [agent for agent in scene.agents if joined.get(agent)]
    colours = [scene.colours.get(_nearest(scene, agent, joined[agent]), GREY) for agent in members]
    scatter([scene.agents[agent] for agent in members], s=dot, c=colours, linewidths=0, zorder=3)
    square = float(np.clip(1200 / max(len(scene.facilities), 1), 4, 60))
    closed = [point for facility, point in scene.facilities.items() if facility not in sizes]
    scatter(closed, s=square, marker="s", facecolors="none", edgecolors=GREY, linewidths=square**0.5 / 12, zorder=2)
    opened = [facility for facility, _ in reversed(sizes.most_common()) if facility in scene.facilities]
    area = [max(square, 70 * math.sqrt(sizes[facility] / max(sizes.values()))) for facility in opened]
    colours = [scene.colours.get(facility, GREY) for facility in opened]
    points = [scene.facilities[facility] for facility in opened]
    scatter(points, s=area, marker="s", facecolors=colours, edgecolors=INK, linewidths=0.6, zorder=4)


def _nearest(scene: _Scene, agent: str, joined: list[str]) -> str:
    placed = (facility for facility in joined if facility in scene.facilities)
    return min(placed, key=lambda facility: math.dist(scene.agents[agent], scene.facilities[facility]), default="")


def _subsidies(axes: Axes, scene: _Scene, payments: list[Record]) -> list[tuple[str, float]]:
    """Ring the agents that are paid, and return them with their amounts, largest first."""
    placed = [(agent, total) for agent, total in _received(payments).items() if agent in scene.agents]
    paid = sorted(placed, key=lambda item: -item[1])[:RINGS]
    if paid:
        points, area = [scene.agents[agent] for agent, _ in paid], [40 + 130 * a / paid[0][1] for _, a in paid]
        x, y = np.transpose(points)
        axes.scatter(x, y, s=area, facecolors="none", edgecolors=SUBSIDY, linewidths=1.0, zorder=5)
    return paid


def _peering(axes: Axes, scene: _Scene, payments: list[Record]) -> bool:
    flows: dict[tuple[float, ...], float] = {}
    for row in payments:
        if row["payer"] in scene.agents and row["payee"] in scene.agents:
            ends = (*scene.agents[row["payer"]], *scene.agents[row["payee"]])
            if ends[:2] != ends[2:]:
                flows[ends] = flows.get(ends, 0.0) + row["amount"]
    largest = sorted(flows, key=lambda ends: -flows[ends])[:ARROWS]
    for x, y, to_x, to_y in largest:
        width = 0.3 + 1.0 * flows[x, y, to_x, to_y] / flows[largest[0]]
        style: dict[str, Any] = {
            "arrowstyle": "-|>",
            "connectionstyle": "arc3,rad=0.2",
            "mutation_scale": 4 + 3 * width,
        }
        axes.add_artist(FancyArrowPatch((x, y), (to_x, to_y), color=INK, lw=width, shrinkB=3, zorder=6, **style))
    return bool(largest)


def _labels(scene: _Scene, state: Record, paid: list[tuple[str, float]]) -> list[Label]:
    """In the order in which they get room."""
    opened = [(name, size) for name, size in _sizes(state).most_common() if name in scene.facilities]
    labels: list[Label] = [
        (scene.facilities[name], f"{legible(name)} ({size})", {"fontsize": 7, "weight": "bold", "color": INK})
        for name, size in opened[:NAMED_FACILITIES]
    ]
    amounts = dict(paid if len(scene.agents) <= NAMED_AGENTS else paid[:NAMED_SUBSIDIES])
    for name, total in amounts.items():
        labels.append((scene.agents[name], f"{legible(name)} +{amount(total)}", {"fontsize": 6.5, "color": SUBSIDY}))
    rest = {} if len(scene.facilities) > NAMED_FACILITIES else scene.facilities
    rest = rest | ({} if len(scene.agents) > NAMED_AGENTS else scene.agents)
    done = {*amounts, *(name for name, _ in opened)}
    small = {"fontsize": 6, "color": "0.3"}
    return labels + [(rest[n], legible(n) + " (off map)" * (n in scene.remote), small) for n in rest if n not in done]


def _place_labels(axes: Axes, scene: _Scene, labels: list[Label]) -> None:
    """Put each label on the first side of its point where it covers no other. With no such side, leave it out."""
    margin = 3 * axes.figure.dpi / 72
    marks = [point for point, _, _ in labels]
    taken = [Bbox([at - margin, at + margin]) for at in map(axes.transData.transform, marks)]
    halo = [patheffects.withStroke(linewidth=1.8, foreground="white")]
    sides = [(1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1)]
    for point, text, style in labels:
        label = axes.annotate(
            text, tuple(point), (0, 0), textcoords="offset points", zorder=7, path_effects=halo, **style
        )
        for away, (x, y) in product((5, 8) if style["fontsize"] == 6 else (7, 16, 28, 42), sides):
            distance = away / math.hypot(x, y)
            label.set(position=(distance * x, distance * y), ha=("center", "left", "right")[x])
            label.set(va=("center", "bottom", "top")[y])
            box = label.get_window_extent()
            if axes.bbox.count_contains(box.get_points()) == 2 and not box.count_overlaps(taken):
                taken.append(box.padded(1))
                if away > 8:
                    leader = {"arrowstyle": "-", "color": style["color"], "lw": 0.4, "shrinkA": 0, "shrinkB": 4}
                    axes.annotate(
                        "", tuple(point), label.get_position(), textcoords="offset points", arrowprops=leader, zorder=6
                    )
                break
        else:
            label.remove()


def _title(axes: Axes, kind: str, state: Record, remarks: list[str]) -> None:
    bound = "" if state["proven"] else f" (bound {amount(state['lower_bound'])})"
    axes.set_title(f"{kind}: cost {amount(state['cost'])}{bound}", loc="left", fontsize=8.5, pad=23)
    style: dict[str, Any] = {"xycoords": "axes fraction", "textcoords": "offset points", "fontsize": 7, "color": "0.3"}
    for remark, height in zip(remarks, (13, 4), strict=True):
        axes.annotate(remark, (0, 1), (0, height), **style)


def _map_keys(
    game: Game, scene: _Scene, result: Mapping[str, Any], payments: tuple[bool, bool]
) -> tuple[list[Line2D], list[str]]:
    """The legend's entries and the footnotes of a map. `payments` says whether each kind of payment is drawn."""
    keys: dict[str, dict[str, Any]] = {
        "open exchange (members)": {"marker": "s", "mfc": GREY, "mec": INK},
        "closed": {"marker": "s", "mfc": "none", "mec": GREY},
        "member": {"marker": "o", "ms": 4, "color": GREY, "mew": 0},
        "joins none": {"marker": "x", "ms": 4, "mec": GREY},
        "subsidised": {"marker": "o", "ms": 8, "mfc": "none", "mec": SUBSIDY},
        "pays a partner": {"marker": ">", "ms": 3.5, "color": INK, "ls": "-", "lw": 0.9},
    }
    states = result["optimum"], result["best_stable"]
    joined = [len(state["assignment"].get(agent, ())) for state in states for agent in scene.agents]
    opened = [facility in sizes for sizes in map(_sizes, states) for facility in scene.facilities]
    drawn = [any(opened), not all(opened), any(joined), not all(joined), *payments]
    keys = dict(compress(keys.items(), drawn))
    plain: dict[str, Any] = {"ls": "", "mew": 0.8}
    handles = [Line2D([], [], label=label, **(plain | style)) for label, style in keys.items()]
    notes = []
    agents, facilities = len(game.agents) - len(scene.agents), len(game.facilities) - len(scene.facilities)
    if agents or facilities:
        notes.append(f"Without a position: {agents:,} of the agents, {facilities:,} of the exchanges.")
    if scene.remote:
        notes.append(f"Beyond the edge: {', '.join(legible(name, 14) for name in scene.remote)}.")
    if len(result["subsidy"]["payments"]) > RINGS or len(result["peering"]["payments"]) > ARROWS:
        notes.append("Only the largest payments are drawn.")
    return handles, notes


def _foot(figure: Figure, game: Game, mode: str, handles: Sequence[Artist], notes: list[str]) -> None:
    height = figure.get_figheight()
    place: dict[str, Any] = {"loc": "center", "bbox_to_anchor": (0.5, 0.37 / height), "ncols": len(handles)}
    figure.legend(handles=handles, fontsize=7, handletextpad=0.3, columnspacing=1.2, **place)
    notes = [f"{legible(game.name, 130)}, {mode} mode." if game.name else f"In {mode} mode.", *notes]
    text = textwrap.fill(" ".join(notes), 150)  # matplotlib's own wrapping would parse names as mathematics
    figure.text(0.5, 0.14 / height, text, ha="center", va="center", fontsize=6, color="0.3")
