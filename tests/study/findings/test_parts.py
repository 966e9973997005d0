"""The tables and figures of a study, and the experiments that run only on request."""

import pytest
import yaml

from ixpgame.study.planning.config import read_config
from ixpgame.study.running.startup import merged
from ixpgame.support.registry import FIGURES
from studies import ROOT, run_in_process

EXAMPLE = {"path": str(ROOT / "data/example"), "assignment": str(ROOT / "data/example/today.csv")}
EXPERIMENTS = {
    "example": {"family": "files", "parameters": EXAMPLE},
    "tight": {"family": "tight", "parameters": {"epsilon": [0.1, 0.2]}},
}
STUDY = {"modes": "multi", "budgets": {"of_delta": []}, "dynamics": {"runs": 3}, "experiments": EXPERIMENTS}
LARGE = {"regional_large", "preferential_large", "random_large"}


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    run_in_process(STUDY, folder := tmp_path_factory.mktemp("results"))
    return folder


def test_every_table_and_figure_of_the_manual_is_made(results):
    questions = {"growth", "tradeoff", "approximation", "policy", "prices", "savings"}
    tables = questions | {"statistics", "measures", "real_games", "memberships", "audit"}
    for suffix in ("html", "tex"):
        assert tables <= {path.stem for path in results.glob(f"tables/*.{suffix}")}
    assert questions | {"pos", "alpha", "budgets", "dynamics"} <= set(FIGURES)
    assert ">stable<" in (results / "tables/memberships.html").read_text()


@pytest.mark.parametrize("preset", ["config", "paper"])
def test_the_large_experiments_run_only_on_request(preset):
    default, chosen = (yaml.safe_load((ROOT / f"config/{name}.yaml").read_text()) for name in ("config", preset))

    def selected(**options):
        overrides = merged(chosen if preset == "paper" else {}, options)
        return read_config(merged(default, overrides), overrides).selected()

    assert not LARGE & selected().keys()
    assert selected(select=sorted(LARGE)).keys() == LARGE
    fewer = {"random_large": {"seeds": 2}}
    assert selected(experiments=fewer, select=["random_large"])["random_large"].seeds == 2
    if preset == "config":
        assert selected(experiments=fewer).keys() == {*selected(), "random_large"}
