"""Rules of stability in a study."""

from pathlib import Path

import pandas as pd
import pytest

import ixpgame
from ixpgame import InputError
from ixpgame.study.loading import load_extensions
from studies import run_in_process, tasks_of

MINE = """import ixpgame

@ixpgame.rule
def all_join(game, mode, assignment):
    return all(assignment.get(agent) for agent in game.agents)

@ixpgame.rule
def never(game, mode, assignment):
    return False
"""
DRAWN = {"family": "random", "seeds": 2, "parameters": {"agents": 4, "facilities": 2, "degree": 2, "peering": 1.8}}
RULES = ["paper", "equal_shares", "pairwise", "all_join", "never"]
CONFIG = {
    "extensions": "mine.py",
    "budgets": False,
    "dynamics": False,
    "rules": "traffic_shares",
    "experiments": {"own": DRAWN | {"rules": RULES}, "shared": DRAWN, "without": DRAWN | {"rules": []}},
}


@pytest.fixture
def mine(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("mine.py").write_text(MINE)
    yield Path("mine.py")
    load_extensions([])


def test_each_game_mode_and_rule_has_a_row_that_agrees_with_solve(mine):
    assert len(run_in_process(CONFIG, Path("results"))) == 12
    rows = ixpgame.read_results().rules
    assert rows.groupby("experiment").rule.agg(list).to_dict() == {"own": RULES * 4, "shared": ["traffic_shares"] * 4}
    assert rows.pos.nunique() > 3
    answer = ixpgame.read_results().answers["What do other rules of stability cost?"]
    mean = rows.query("mode == 'single' and rule == 'equal_shares'").pos.mean()
    assert f"{mean:.4g} under `equal_shares`" in answer
    assert "Under `never`, no state is stable in 2 games." in answer
    assert "without" not in answer
    legend = ixpgame.plot.rules(ixpgame.read_results()).get_legend_handles_labels()[1]
    assert legend[:5] == [*RULES[:4], "traffic_shares"]
    for row in rows.itertuples():
        solved = ixpgame.solve(ixpgame.read_instance(row.experiment, row.instance), row.mode, rule=row.rule)
        assert row.stable_exists == (row.rule != "never")
        for name in ("pos", "pos_lower", "pos_upper", "poa"):
            value = getattr(row, name)
            assert (None if pd.isna(value) else value) == pytest.approx(solved[name])


def test_editing_a_rule_repeats_only_the_jobs_that_use_it(mine):
    def recipes():
        tasks = tasks_of(CONFIG)
        return {name.rpartition("/")[0]: tasks[name].recipe for name in tasks.all_shards()}

    before = recipes()
    mine.write_text(MINE.replace("return False", "return True"))
    assert [name for name, recipe in recipes().items() if recipe != before[name]] == ["rules/own"]


def test_an_unknown_rule_gets_the_known_ones(mine):
    with pytest.raises(InputError, match=r"config: rules: unknown rule 'equal'; choose from .*equal_shares.*all_join"):
        tasks_of(CONFIG | {"rules": ["equal"]})


def test_a_rule_that_fails_is_reported_with_its_line_and_the_game(mine):
    mine.write_text(MINE.replace("return False", "return 1 / 0"))
    with pytest.raises(InputError, match=r"mine.py, line 9: the rule 'never' failed on the game 'random .* 'own'"):
        run_in_process(CONFIG | {"select": "own"}, Path("results"))
