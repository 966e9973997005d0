"""A study's figures, tables and report as a reader gets them. These need pdflatex, pdffonts and Chromium."""

import json
import re
import shutil
import subprocess

import pytest

from ixpgame.charts.style import COLUMN, PAGE, save_figure
from ixpgame.study.stages import plots
from ixpgame.study.storage.job import Job
from ixpgame.study.summary import publishing
from ixpgame.support.registry import FIGURES
from printing import text_faults, tool, typesetting_faults
from studies import Study

pytestmark = pytest.mark.slow
NAME = "<img src=x onerror=alert(1)> {{ 6 * 7 }} $x_1$ Ü北.json"
GAME = {
    "facilities": [{"facility": "f", "cost": 1, "longitude": 4.9, "latitude": 523}],
    "connections": [{"agent": agent, "facility": "f", "cost": 1} for agent in ("Amsterdam Net", "Berlin Net")],
    "pairs": [{"agent": agent, "other": "Berlin Net", "cost": 3} for agent in ("Amsterdam Net", "Oslo Net")],
}
STYLED = "[...document.querySelectorAll('.flex-row')].every(box => getComputedStyle(box).display == 'flex')"
"""Snakemake's page makes its style sheet after it has loaded."""
NO_POLICY = {"budgets": False, "dynamics": False}
CONFIG = {
    "budgets": {"of_delta": [0, 0.5, 1], "time_limit": 0.2},
    "dynamics": {"runs": 3},
    "experiments": {
        "a_sweep_with_a_rather_long_name": {
            "family": "random",
            "seeds": 2,
            "pack": True,
            "parameters": {"agents": [5, 8], "peering": [0.8, 1.2, 1.6, 2, 3]},
        },
        "ring": {"family": "frustrated", "seeds": 3} | NO_POLICY,
        "real": {"family": "sndlib", "parameters": {"network": "abilene", "transit_price": [1, 3], "port": [0.1, 0.5]}}
        | NO_POLICY,
        "mine": {"family": "files", "parameters": {"path": NAME}} | NO_POLICY,
    },
}
SWEEPS = ["a_sweep_with_a_rather_long_name", "real"]


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    study = Study(tmp_path_factory.mktemp("study"), CONFIG)
    (study.folder / NAME).write_text(json.dumps(GAME))
    study.run("--cores", "2", "--report", "report.html", "--report-after-run")
    return study


def test_every_table_and_caption_of_a_study_compiles(study, tmp_path):
    tables, captions = (sorted(study.results.glob(f"{kind}/**/*.tex")) for kind in ("tables", "figures"))
    assert {path.with_suffix(".tex") for path in study.results.glob("tables/**/*.html")} == set(tables)
    assert {path.with_suffix(".tex") for path in study.results.glob("figures/**/*.html")} == set(captions)
    assert typesetting_faults(tmp_path, tables, captions) == []


def test_no_number_is_broken_across_lines(study):
    for path in study.results.glob("tables/**/*.tex"):
        assert not re.search(r"[\d.]\\allowbreak\{\}[\d.]", path.read_text()), path.name


def test_figures_fit_a_column_with_no_small_cut_or_overlapping_text(study, tmp_path, monkeypatch):
    found = {}

    def checked(figure, *paths):
        save_figure(figure, paths[0])
        found[paths[0].stem] = text_faults(figure, PAGE if paths[0].parent.name == "sweeps" else COLUMN)

    for module in (plots, publishing):
        monkeypatch.setattr(module, "save_figure", checked)
    results = shutil.copytree(study.results, tmp_path / "results")
    plots.run(
        Job(
            "plots",
            results,
            {},
            {"warnings": tmp_path / "warnings.txt"},
            {"figures": list(FIGURES), "sweeps": SWEEPS},
            "test",
        )
    )
    assert {name: found[name] for name in FIGURES.sources} == {name: [] for name in FIGURES.sources}
    assert [found[name] for name in SWEEPS] == [[], []]


def test_fonts_are_embedded_and_none_is_of_type_3(study):
    for name in FIGURES.sources:
        listing = subprocess.check_output([tool("pdffonts"), study.results / f"figures/{name}.pdf"], text=True)
        assert (fonts := listing.splitlines()[2:])
        assert all(font.split()[-5] == "yes" and "Type 3" not in font for font in fonts), name


@pytest.mark.parametrize("file", ["results/report.html", "report.html"])
def test_the_report_opens_with_the_answers_in_a_browser(study, file):
    playwright = pytest.importorskip("playwright.sync_api")
    with playwright.sync_playwright() as driver:
        page = driver.chromium.launch(executable_path=tool("chromium")).new_page()
        events = []
        page.on("pageerror", lambda error: events.append(error))
        page.on("dialog", lambda dialog: (events.append(dialog.message), dialog.dismiss()))
        page.on("request", lambda request: request.url.startswith(("file:", "data:")) or events.append(request.url))
        page.goto((study.folder / file).as_uri())
        headings = page.locator(".ixpgame h2")
        headings.first.wait_for()
        page.wait_for_function(STYLED)
        assert headings.all_inner_texts() == ["Findings", "Evidence", "Audit", "Provenance"]
        first = page.locator(".ixpgame li").first.bounding_box()
        assert 0 < first["y"] < page.viewport_size["height"] / 2
        assert 0 < first["x"] < first["x"] + first["width"] <= page.viewport_size["width"]
        widths = page.locator(".ixpgame img").evaluate_all("images => images.map(image => image.naturalWidth)")
        shown = page.locator(".ixpgame img").evaluate_all("images => images.map(image => image.alt)")
        assert shown[:5] == ["pos", "approximation", "tradeoff", *SWEEPS] and set(CONFIG["experiments"]) <= set(shown)
        assert min(widths) > 1000
        assert NAME in page.locator(".ixpgame td").all_inner_texts()
        assert "the position is left out" in page.locator("#warnings + p").inner_text()
        page.get_by_role("link", name="Evidence").last.click()
        assert abs(page.locator(".ixpgame h3:target").bounding_box()["y"]) < 50
        assert events == []
