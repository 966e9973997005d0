"""The short form of a game in a notebook."""

from collections.abc import Sequence
from html import escape

from ixpgame.game.parts import Parts
from ixpgame.support.arrays import Floats

SHOWN = 5
"""How many names and warnings are spelt out."""


def as_html(game: Parts, warnings: Sequence[str]) -> str:
    rows = [
        ("agents", len(game.agents), _first(game.agents), ""),
        ("facilities", len(game.facilities), _first(game.facilities), _span(game.opening)),
        ("connections", len(game.connections[2]), "", _span(game.connections[2])),
        ("pairs", len(game.pairs[2]), "", _span(game.pairs[2])),
    ]
    body = "".join(
        f"<tr><th>{kind}</th><td>{count:,}</td><td>{names}</td><td>{costs}</td></tr>"
        for kind, count, names, costs in rows
    )
    head = f"<tr><th>{escape(game.name or 'Game')}</th><th>count</th><th>names</th><th>costs</th></tr>"
    notes = f"<p>Warnings: {_first(warnings, '<br>')}</p>" if warnings else ""
    # The classes keep MathJax from reading a name with dollar signs as a formula.
    return f'<div class="tex2jax_ignore mathjax_ignore"><table>{head}{body}</table>{notes}</div>'


def _first(texts: Sequence[str], separator: str = ", ") -> str:
    shown = separator.join(map(escape, texts[:SHOWN]))
    return f"{shown}{separator}…" if len(texts) > SHOWN else shown


def _span(costs: Floats) -> str:
    return " to ".join(dict.fromkeys(f"{cost:,.7g}" for cost in (costs.min(), costs.max()))) if len(costs) else ""
