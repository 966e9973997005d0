"""A user's claims and guarantees in the audit, and the games that break them."""

import json
from pathlib import Path

import numpy as np
import pytest

import ixpgame
from ixpgame import InputError
from ixpgame.study.loading import load_extensions
from ixpgame.study.stages.algorithms import chance_of
from studies import Study, run_task, solve_shards, table, tasks_of

RESULTS = Path("results")
CONFIG = {
    "extensions": "mine.py",
    "budgets": False,
    "dynamics": False,
    "experiments": {"e": {"family": "star", "parameters": {"agents": [5, 2, 3, 4]}}},
}
STAR = """
import ixpgame

@ixpgame.family
def star(agents: int = 2):
    '''All join, for 1. The empty assignment costs `agents - 1`, and the optimum of 2 agents ties with it.'''
    pairs = {(0, leaf): 0.5 for leaf in range(1, agents)}
    return ixpgame.Game.from_costs({"f": 1}, {(agent, "f"): 0 for agent in range(agents)}, pairs)
"""
SMALL = '''
@ixpgame.claim
def small(game, solution):
    """PoA is at most 2."""
    return solution.poa <= 2 if len(game.agents) > 2 else None
'''
NOBODY = """
@ixpgame.algorithm(guarantee=1.01, modes="multi")
def nobody(game, mode, rng):
    return {}
"""
DRAWN = """
@ixpgame.algorithm(guarantee={}, modes="single")
def {}(game, mode, rng):
    return {{}} if rng.random() < {} else dict.fromkeys(game.agents, "f")
"""


@pytest.fixture
def mine(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    yield lambda source: Path("mine.py").write_text(STAR + source)
    load_extensions([])


def audited():
    solve_shards(CONFIG, RESULTS)
    run_task(tasks_of(CONFIG), "summary", RESULTS)
    rows = table(RESULTS, "audit").query("kind != 'theorem'").set_index(["theorem", "mode"])
    return rows, json.loads((RESULTS / "gathered.json").read_text())["audit"]


def saved():
    return {path.stem: len(ixpgame.read_game(path).agents) for path in RESULTS.glob("counterexamples/*.json")}


def test_a_broken_claim_leaves_its_smallest_game_until_it_is_mended(mine):
    mine(SMALL)
    rows, words = audited()
    row = rows.loc["small", "single"]
    assert (row.claim, row.enforced, row.games, row.broken) == ("PoA is at most 2.", False, 3, 2)
    assert (row.instance, row.counterexample, saved()) == ("star agents=4", "counterexamples/small.json", {"small": 4})
    assert words.startswith("the claim small is broken in 2 of 3 games in single mode and 2 of 3")
    assert "hold" not in words
    mine(SMALL.replace("<= 2", "<= 4"))
    rows, words = audited()
    assert (rows.broken.sum(), saved(), words[:4]) == (0, {}, "all ")


def test_a_guarantee_is_tested_and_a_random_one_in_expectation(mine):
    drawn = [("1.01", "bad", 0.9), ("lambda game: len(game.agents) / 2", "fair", 0.1), ("3.8", "close", 1)]
    mine(NOBODY + "".join(DRAWN.format(*one) for one in drawn))
    rows, words = audited()
    assert rows[["games", "broken", "doubtful"]].T.to_dict("list") == {
        ("nobody", "multi"): [4, 3, 0],
        ("bad", "single"): [4, 3, 0],
        ("fair", "single"): [4, 0, 0],
        ("close", "single"): [4, 0, 1],
    }
    assert (table(RESULTS, "roundings").query("method == 'fair'").eval("worst_ratio_lower > guarantee")).any()
    assert rows.loc[("nobody", "multi"), ["closest", "bound"]].tolist() == [4, 1.01]
    assert saved() == {"nobody": 3, "bad": 3}
    assert "the guarantee of close is in doubt" in words
    assert "hold" not in words


@pytest.mark.parametrize("rate", [0.02, 0.3, 0.9])
def test_draws_that_keep_their_promise_seldom_look_unlikely(rate):
    costs = 1 + (np.random.default_rng(0).random((1000, 20)) < rate) / rate
    assert np.mean([chance_of(drawn, 1, 2) < 0.05 for drawn in costs]) < 0.05
    assert chance_of([1, 1, 1.001], 1, 1) == 0 < chance_of([1, 1, 1], 1, 1)


@pytest.mark.parametrize(("answer", "cause"), [("1 / 0", "ZeroDivisionError"), ("0.5", "True, False or None")])
def test_a_claim_that_fails_is_reported_with_its_line_and_the_game(mine, answer, cause):
    mine(f"@ixpgame.claim\ndef odd(game, solution): return {answer}\n")
    with pytest.raises(InputError, match=rf"mine.py, line (9|10): the claim 'odd' failed on the game 'star .*{cause}"):
        audited()


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (NOBODY + SMALL.replace("small", "Nobody"), "already taken"),
        (NOBODY.replace("1.01", "0.5"), "a ratio of at least 1"),
        (NOBODY.replace("multi", "both"), "`modes` takes"),
        (SMALL.replace("game, solution", "game"), r"must take the arguments \(game, solution\)"),
    ],
)
def test_a_bad_declaration_is_refused_before_any_job(mine, source, cause):
    mine(source)
    with pytest.raises(InputError, match=cause):
        tasks_of(CONFIG)["plan"]


def test_editing_a_claim_solves_nothing_again(mine):
    def recipes(source):
        mine(NOBODY + source)
        tasks = tasks_of(CONFIG)
        return {name.partition("/")[0]: tasks[name].recipe for name in tasks.all_shards()}

    before, after = recipes(SMALL), recipes(SMALL.replace("<= 2", "<= 3"))
    assert [stage for stage in before if before[stage] != after[stage]] == ["claims"]


@pytest.mark.slow
def test_the_folder_of_counterexamples_is_a_declared_output(mine, tmp_path):
    mine(SMALL)
    jobs = Study(tmp_path, CONFIG).run("summary", "--dry-run")
    assert all(text in jobs for text in ("rule claims_shard", "results/counterexamples"))
