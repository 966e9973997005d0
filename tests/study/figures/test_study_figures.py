import pytest

import ixpgame
from ixpgame.study.stages.maps import draw_maps, file_stem
from ixpgame.support.registry import FIGURES
from studies import draw_study, planned, run_in_process, solve_shards


@pytest.mark.slow
def test_one_mode_unproven_games_and_awkward_names_are_drawn(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = [r"$\frac$.json", "_empty.json"]
    ixpgame.write_game(ixpgame.Game.from_costs({"f": 0}, {("a", "f"): 0, ("b", "f"): 0}, {("a", "b"): 1}), names[0])
    ixpgame.write_game(ixpgame.Game.from_costs({}, {}, {("a", "b"): 1}), names[1])
    hard = {"elements": 200, "sets": 60, "choices": 4, "noise": 0}
    experiments = {
        "mine": {"family": "files", "parameters": {"path": names}},
        "hard": {"family": "set_cover", "parameters": hard, "time_limit": 0.02},
    }
    settings = {"modes": "single", "rounding": {"draws": 1}, "budgets": False, "dynamics": False}
    run_in_process(settings | {"experiments": experiments}, tmp_path)
    draw_study(settings | {"experiments": experiments}, tmp_path)
    assert {path.stem for path in tmp_path.glob("figures/*.png")} >= set(FIGURES.sources)
    assert "No game was solved in both modes" in (tmp_path / "figures/savings.txt").read_text()


def test_only_the_chosen_game_gets_a_map(tmp_path):
    experiment = {"family": "sndlib", "parameters": {"transit_price": [1, 3]}, "map": {"transit_price": 3}}
    config = {"modes": "multi", "experiments": {"real": experiment}}
    solve_shards(config, tmp_path)
    plan = planned(config)
    draw_maps(tmp_path, plan.map_shards("real"), plan.maps["real"], tmp_path / "maps")
    (drawn,) = (tmp_path / "maps").glob("*.png")
    assert "transit-price-3" in drawn.name


def test_a_name_is_never_a_path():
    assert file_stem("../../etc/x").startswith("etc-x-")
    assert file_stem("北") != file_stem("南")
