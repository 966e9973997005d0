"""What a reader meets first in the report, in studies of every kind."""

import html
import json
import re
import shutil

import pytest
import yaml
from matplotlib.figure import Figure

from ixpgame.charts.style import save_figure
from ixpgame.study.summary.report import write_report
from ixpgame.support.registry import FIGURES
from studies import ROOT, draw_study, run_in_process, table

NUMBER = re.compile(r"\d+(?:[.,]\d+)*")
EXAMPLE = {"path": str(ROOT / "data/example"), "assignment": str(ROOT / "data/example/today.csv")}
HARD = {"elements": 200, "sets": 60, "choices": 4, "noise": 0}
STUDIES = {
    "one game": {"family": "files", "parameters": EXAMPLE},
    "no variation": {"family": "multiway_cut", "seeds": 3, "modes": "multi"},
    "unproven": {"family": "set_cover", "parameters": HARD, "work_limit": 0.01, "budgets": False, "modes": "single"},
}


def check_opening(results):
    page = (results / "report.html").read_text()
    opening = re.split("<figure|<table", page.partition("<body>")[2])[0]
    findings = json.loads((results / "overview.json").read_text())["headlines"]
    assert [html.unescape(item) for item in re.findall("<li>(.*?) <a", opening)] == findings
    assert 1 <= len(findings) <= 6
    for finding in findings:
        assert len(NUMBER.findall(finding)) <= 2 and finding.count(". ") <= 1, finding
        assert not re.search(r"\[|\bnan\b|\binf\b|∞|CI|\breal\b|  ", finding), finding
    assert len(NUMBER.findall(html.unescape(re.sub("<.*?>", "", opening)))) <= 30
    return findings


def test_the_report_opens_with_a_few_plain_findings(own_results):
    save_figure(Figure(figsize=(1, 1)), blank := own_results / "figures/blank.png")
    for name in FIGURES.sources:
        shutil.copyfile(blank, blank.with_stem(name))
        blank.with_name(f"{name}.txt").touch()
    blank.with_name("warnings.txt").touch()
    write_report(own_results, list(FIGURES.sources), [], "")
    assert len(check_opening(own_results)) >= 5


@pytest.mark.slow
@pytest.mark.parametrize("name", STUDIES)
def test_so_does_that_of_an_odd_study(name, tmp_path):
    config = {"rounding": {"draws": 1}, "dynamics": {"runs": 3}, "experiments": {"e": STUDIES[name]}}
    run_in_process(config, tmp_path)
    draw_study(config, tmp_path)
    first = check_opening(tmp_path)[0]
    assert {"one game": "In the one game", "no variation": "costs 0% more", "unproven": "between"}[name] in first


@pytest.mark.slow
def test_the_study_of_markets_leads_with_the_fit_and_the_distance(tmp_path):
    config = yaml.safe_load((ROOT / "config/markets.yaml").read_text())
    config["experiments"]["metros"]["parameters"] |= {"path": str(ROOT / "data/invented_dump.json"), "min_networks": 1}
    run_in_process(config, tmp_path)
    draw_study(config, tmp_path)
    fit, distance, *others = check_opening(tmp_path)
    rows = table(tmp_path, "memberships")
    assert f" {rows.paying.sum() / rows.memberships.sum():.0%} of the memberships are worth their" in fit
    assert "times as much as the model's best stable state" in distance
    assert any("play from today's assignment" in finding for finding in others)
