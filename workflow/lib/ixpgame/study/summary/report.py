"""The study on one page that needs no other file: the three figures, the sweeps, the rest, and the audit."""

import base64
import json
import re
import struct
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import yaml
from jinja2 import Environment
from markupsafe import Markup, escape

from ixpgame.study.findings.wording import NOTHING_SHOWN
from ixpgame.study.storage.tables import read_provenance
from ixpgame.study.summary.contents import EVIDENCE, FIGURE_WARNINGS, MAIN_QUESTIONS, OVERVIEW, REPORT
from ixpgame.study.summary.exports import STYLE
from ixpgame.support.atomic import write_text

MOST_MAPS, MOST_WARNINGS = 12, 200
_SCREEN = 0.55
"""Pixels of the page for each dot of an image."""

_FIGURE = """
{%- macro show(figure) -%}
<figure><img alt="{{ figure.name }}" style="width: {{ figure.width }}px; max-width: 100%"
 src="data:image/png;base64,{{ figure.image }}"><figcaption>{{ figure.caption | worded }}</figcaption></figure>
{%- endmacro -%}
"""
_FIGURE_PAGE = """<!doctype html>
<html lang="en"><meta charset="utf-8"><title>{{ figure.name }}</title>
<body style="font: 14px/1.5 system-ui, sans-serif; max-width: 60em; background: white">{{ show(figure) }}</body></html>
"""
_PAGE = """<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="recipe" content="{{ recipe }}">
<title>Stable states and subsidies: results of a study</title>
<style>{{ style | safe }}
.ixpgame { max-width: 58em; margin: 1.5em auto; padding: 0 1em; overflow-wrap: break-word }
.ixpgame h1 { font-size: 1.6em; font-weight: 700 }
.ixpgame h2 { font-size: 1.3em; font-weight: 700; margin-top: 1.6em; border-bottom: 1px solid #bbb }
.ixpgame h3 { font-size: 1.05em; font-weight: 700; margin: 1.2em 0 .2em }
.ixpgame p { margin: .4em 0 }
.ixpgame ul { list-style: disc; padding-left: 1.2em }
.ixpgame li { margin: .5em 0 }
.ixpgame a { color: #005a8f }
.ixpgame figure { margin: 1em 0 }
.ixpgame figcaption, .ixpgame .files { font-size: 13px; color: #444 }
.ixpgame pre { font-size: 12px; background: #f5f5f5; color: #222; padding: .8em; overflow: auto; max-height: 30em }
.ixpgame .warning { border-left: 4px solid #d55e00; padding-left: .7em }
</style>
<body><div class="ixpgame">
<h1>Stable states and subsidies: results of a study</h1>
<p>Networks, the <b>agents</b>, choose which Internet exchange points, the <b>facilities</b>, to join.
Games in this study: {{ "{:,}".format(overview.games) }},
{{ "of which {:,} not".format(overview.unproven) if overview.unproven else "all" }}
wholly proven. Audit: {{ overview.audit }}.</p>
<p>A state is <b>stable</b> if the members can share each facility's cost so that nobody wants to move. The <b>price of
stability</b> (PoS) is the cost of the best stable state over that of the cheapest state, the <b>optimum</b>. In
<b>single</b> mode an agent joins at most one facility, and in <b>multi</b> mode any number. A <b>family</b> is one way
to make games, and an <b>experiment</b> is a family with its parameters and <b>seeds</b>, or random draws. <b>Δ</b> is
the least subsidy that makes an optimum stable.</p>
{% if warnings %}
<p class="warning">Read the <a href="#warnings">warnings ({{ warnings | length }})</a> first.</p>
{% endif %}

<h2 id="answers">Findings</h2>
<ul>
{% for name, one in answers.items() %}{% for finding in one.findings if finding in overview.headlines %}
<li>{{ finding | worded }} <a href="#{{ name }}">Evidence</a></li>
{% endfor %}{% endfor %}
</ul>

{% macro section(name) %}
<h3 id="{{ name }}">{{ answers[name].question | worded }}</h3>
{% if name in figures %}{{ show(figures[name]) }}{% endif %}
{% if answers[name].findings %}<ul>
{% for finding in answers[name].findings %}<li>{{ finding | worded }}</li>
{% endfor %}</ul>{% endif %}
{{ tables[name] | safe }}
<p class="files">For LaTeX: {% if name in figures %}figures/{{ name }}.pdf, its caption figures/{{ name }}.tex, and
{% endif %}tables/{{ name }}.tex</p>
{% endmacro %}
<h2 id="evidence">Evidence</h2>
<p>No mean pools two experiments. A number that is not proven is given as the [interval] that contains it. A confidence
interval (CI) counts seeds or files, not games, as the grid points of one seed share their random draws. There is none
where they all agree, except for a share of the games: if all of 10 seeds have a property, its share is 100%, with a CI
from 72%.</p>
{% for name in leading %}{{ section(name) }}{% endfor %}
{% if own_figures %}<h3>Your figures</h3>{% endif %}
{% for name in own_figures %}{{ show(figures[name]) }}
{% endfor %}
<h3 id="worst">The worst game of each experiment</h3>
{{ tables.worst_games | safe }}
<p>In Python, <code>ixpgame.read_instance(experiment, game)</code> gives any of them.</p>
{% for figure in worst %}{{ show(figure) }}
{% endfor %}
{% for name in answers if name not in leading and "<td>" in tables[name] %}{{ section(name) }}{% endfor %}
{% if more_figures or maps %}<h3>More figures</h3>{% endif %}
{% for name in more_figures %}{{ show(figures[name]) }}
{% endfor %}
{% for figure in maps %}{{ show(figure) }}
{% endfor %}
<h3>More tables</h3>
{% for name in evidence if name != "worst_games" and "<td>" in tables[name] %}{{ tables[name] | safe }}
{% endfor %}

<h2 id="audit">Audit</h2>
{{ tables.audit | safe }}
{% if warnings %}<h3 id="warnings">Warnings</h3>
{% for warning in warnings[:most_warnings] %}<p class="warning">{{ warning }}</p>
{% endfor %}
{% if warnings | length > most_warnings %}<p>The others are in results/overview.json.</p>{% endif %}
{% endif %}

<h2 id="provenance">Provenance</h2>
<p>The game and the numbered theorems are from Elliot Anshelevich and Wennan Zhu, <i>Forming better stable solutions in
Group Formation Games inspired by Internet Exchange Points (IXPs)</i>. The traffic matrices of the family sndlib are
SNDlib's, by way of the TopoHub package.
Games from a PeeringDB dump owe their networks and memberships to PeeringDB.</p>
<p>Computed by ixpgame {{ origin.version }} with
{% for name, version in origin.packages.items() %}{{ name }} {{ version }}{{ "." if loop.last else "," }} {% endfor %}
The settings, and the digest of the code that each stage ran:</p>
<pre>{{ settings }}</pre>
</div></body></html>
"""


def write_report(
    results: Path, figures: Sequence[str], own_figures: Sequence[str], maps: Sequence[Path], recipe: str
) -> None:
    """Write the page, with the recipe by which a later run knows that it is current."""
    overview, folder = json.loads((results / OVERVIEW).read_bytes()), results / "figures"
    origin = read_provenance(results / "summary.parquet")
    pages = {name: _text(results / f"tables/{name}.html") for name in (*overview["answers"], *EVIDENCE, "audit")}
    sweeps = [name for name in overview["answers"] if name.startswith("sweeps/")]
    about_maps = "The optimum with the payments that stabilise it, and the best stable state found."
    settings = {"settings": origin["settings"], "code": origin["inputs"]}
    drawn = {name: _captioned(folder / name) for name in (*figures, *sweeps, *own_figures)}
    shown = {name: one for name, one in drawn.items() if not one["caption"].endswith(NOTHING_SHOWN)}
    page = _render(
        _PAGE,
        style=STYLE,
        recipe=recipe,
        overview=overview,
        answers=overview["answers"],
        leading=[*MAIN_QUESTIONS, *sweeps],
        own_figures=[name for name in own_figures if name in shown],
        more_figures=[name for name in figures if name in shown and name not in overview["answers"]],
        warnings=[*overview["warnings"], *_text(folder / FIGURE_WARNINGS).splitlines()],
        most_warnings=MOST_WARNINGS,
        figures=shown,
        worst=[_captioned(folder / "worst" / name) for name in overview["experiments"]],
        maps=[_figure(path, about_maps) for path in [p for one in maps for p in sorted(one.glob("*.png"))][:MOST_MAPS]],
        tables={name: page.partition("<main>")[2].partition("</main>")[0] for name, page in pages.items()},
        evidence=EVIDENCE,
        origin=origin,
        settings=yaml.safe_dump(settings, allow_unicode=True, default_flow_style=None, width=110, sort_keys=False),
    )
    write_text(results / REPORT, page)


def figure_page(image: Path, caption: str) -> str:
    return _render(_FIGURE_PAGE, figure=_figure(image, caption))


def _render(template: str, **values: Any) -> str:
    environment = Environment(autoescape=True, trim_blocks=True)
    environment.filters["worded"] = _worded
    return environment.from_string(_FIGURE + template).render(values)


def _worded(sentence: str) -> Markup:
    """A sentence as HTML, with the names between its backticks as code."""
    return Markup(re.sub("`([^`]+)`", r"<code>\1</code>", str(escape(sentence))))


def _captioned(stem: Path) -> dict[str, Any]:
    return _figure(stem.with_suffix(".png"), _text(stem.with_suffix(".txt")))


def _text(path: Path) -> str:
    return path.read_text(encoding="utf-8")


def _figure(image: Path, caption: str) -> dict[str, Any]:
    data = image.read_bytes()
    (dots,) = struct.unpack(">I", data[16:20])  # the width, in a PNG's header
    encoded = base64.b64encode(data).decode()
    return {"name": image.stem, "caption": caption.strip(), "width": round(dots * _SCREEN), "image": encoded}
