"""Whatever planning accepts as a parameter or a label, the summary keeps."""

import shutil
from pathlib import Path

import pyarrow.parquet as pq
import pytest

from ixpgame.study.loading import load_extensions
from studies import ROOT, draw_study, run_in_process

FAMILY = """
import ixpgame

@ixpgame.family
def anything(seed, **parameters):
    return ixpgame.generate("random", seed, agents=4, facilities=2, degree=2)
"""
TABLE = """path,port,agents,peering,transit_price,^x.*$,blank,big
a.json,10G,few,true,-0.0,$x^$,,9007199254740993
b.json,100G,many,false,0,,,9007199254740992
"""
GRIDS = {
    "whole": {"key": [2**53 + 1, 2**53, -(2**63) + 1]},
    "mixed": {"mix": [2**53 + 1, 0.5]},
    "endless": {"size": [10**400, 1], "agents": [2**64, 3]},
    "extreme": {"scale": [-1.7e308, 5e-324, 1.7e308]},
    "kinds": {"peering": [None, True, "high", 1.5, {"a": [1]}, ""]},
}
CONFIG = {
    **{"extensions": ["odd.py"], "modes": "single", "budgets": False, "dynamics": False, "alphas": [1]},
    "experiments": {
        **{name: {"family": "anything", "seeds": 2, "pack": True, "parameters": grid} for name, grid in GRIDS.items()},
        "listed": {"family": "files", "parameters": {"table": "games.csv"}},
        "real": {"family": "sndlib", "parameters": {"network": "dfn-bwin", "port": [0.1, 0.5]}},
    },
}


@pytest.fixture
def summary(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("odd.py").write_text(FAMILY)
    Path("games.csv").write_text(TABLE)
    for name in ("a.json", "b.json"):
        shutil.copy(ROOT / "data/two_cities.json", name)
    yield run_in_process(CONFIG, Path("results"))
    load_extensions([])


@pytest.mark.slow
def test_odd_values_are_kept_and_drawn(summary):
    def kept(name):
        return set(pq.read_table("results/summary.parquet")[f"param_{name}"].drop_null().to_pylist())

    assert kept("port") == {"10G", "100G", "0.1", "0.5"}
    assert kept("key") == set(GRIDS["whole"]["key"])
    assert set(map(int, kept("big"))) == {2**53, 2**53 + 1}
    assert kept("mix") == {"9007199254740993", "0.5"}
    assert kept("size") == {str(10**400), "1"}
    assert kept("scale") == set(GRIDS["extreme"]["scale"])
    draw_study(CONFIG, Path("results"))
    assert Path("results/report.html").is_file()
