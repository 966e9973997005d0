"""A game as a TikZ picture with all its costs: a column of agents, between their pairs and the facilities."""

from collections.abc import Iterator

from ixpgame.exports.limits import check_size
from ixpgame.game.model import Game, Mode
from ixpgame.study.summary.latex_text import cut, typeable, typeset
from ixpgame.support.wording import number

MOST_NODES, MOST_LINES = 20, 150
"""Agents, or facilities; and connections and pairs together. More do not fit on one page."""

HEIGHT, STEP, ACROSS, BULGE = 17.0, 1.5, 6.0, 2.6
"""In centimetres: the most from top to bottom and between agents, from agents to facilities, and of the widest arc."""
NAME_EMS = 7

_STYLES = (
    r"every node/.style={font=\footnotesize}",
    r"agent/.style={draw, rounded corners=6pt, minimum height=14pt, text width=2cm, align=center}",
    r"facility/.style={draw, thick, fill=black!8, text width=2cm, align=center}",
    r"connection/.style={draw}",
    r"pair/.style={draw, dashed}",
    r"cost/.style={fill=white, inner sep=1pt, font=\scriptsize}",
)


def tikz_lines(game: Game, mode: Mode) -> Iterator[str]:
    """The picture is the same in both modes."""
    agents, facilities = len(game.agents), len(game.facilities)
    check_size(".tex", agents, MOST_NODES, "agents")
    check_size(".tex", facilities, MOST_NODES, "facilities")
    check_size(".tex", len(game.connection_cost) + len(game.pair_cost), MOST_LINES, "connections and pairs")
    height = min(HEIGHT, STEP * max(agents, facilities))

    yield r"% Needs \usepackage{tikz}. A box is a facility, with its opening cost, and a rounded one an agent."
    yield "% A solid line has a connection cost, and a dashed one a pair cost."
    yield from (r"\begin{tikzpicture}[", *(f"  {style}," for style in _STYLES), "]")
    for i, name in enumerate(game.agents):
        yield rf"\node[agent] (a{i + 1}) at (0, {-height * (i + 0.5) / agents:.2f}) {{{_name(name)}}};"
    for k, name in enumerate(game.facilities):
        text = rf"{_name(name)} \\ {_cost(game.opening_cost[k])}"
        yield rf"\node[facility] (f{k + 1}) at ({ACROSS}, {-height * (k + 0.5) / facilities:.2f}) {{{text}}};"

    # Each path is given twice: the costs come after all lines, so that no line crosses one out.
    paths = [
        (
            "connection",
            f"(a{i + 1}.east) --",
            f"(f{k + 1}.west)",
            f"sloped, pos={0.1 + 0.25 * k / facilities:.2f}",
            cost,
        )
        for i, k, cost in zip(game.connection_agent, game.connection_facility, game.connection_cost, strict=True)
    ]
    for i, j, cost in zip(game.pair_first, game.pair_second, game.pair_cost, strict=True):
        pull = f"+({-4 / 3 * BULGE * (j - i) / max(agents - 1, 4):.2f}, 0)"  # a curve goes 3/4 of the way to it
        paths.append(("pair", f"(a{i + 1}.west) .. controls {pull} and {pull} ..", f"(a{j + 1}.west)", "midway", cost))
    yield from (rf"\path[{style}] {start} {end};" for style, start, end, _, _ in paths)
    yield from (rf"\path {start} {end} node[cost, {at}] {{{_cost(cost)}}};" for _, start, end, at, cost in paths)
    yield r"\end{tikzpicture}"


def _name(name: str) -> str:
    """On up to about two lines."""
    return typeset(cut(typeable(name), 2 * NAME_EMS), NAME_EMS)


def _cost(cost: float) -> str:
    digits, _, power = number(float(cost)).partition("e")
    return rf"${digits} \cdot 10^{{{int(power)}}}$" if power else f"${digits}$"
