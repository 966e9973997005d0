"""`states`, and `--rule` of `solve` and `check`."""

import json
from pathlib import Path

import ixpgame as library
from ixpgame.study.loading import load_extensions
from rule_samples import ROOMMATES


def test_the_json_is_the_librarys_result(ixpgame, example):
    game = library.read_game(example)
    listed = ixpgame("states", example, "--rule", "equal_shares", "--within", "50%", "--limit", 2, "--json")
    assert json.loads(listed.out) == library.states(game, rule="equal_shares", within=0.5, limit=2)
    solved = ixpgame("solve", example, "--mode", "multi", "--rule", "traffic_shares", "--json")
    assert json.loads(solved.out) == library.solve(game, "multi", rule="traffic_shares")


def test_the_summaries_say_that_no_state_is_stable_and_who_would_move(ixpgame):
    library.write_game(library.Game.from_costs(*ROOMMATES), "game.json")
    Path("today.csv").write_text("agent,facility\na,ab\nb,ab\n")
    assert "none, as no state is stable" in ixpgame("solve", "game.json", "--rule", "pairwise").out
    assert "Stable states  none" in ixpgame("states", "game.json", "--rule", "pairwise").out
    assert "43  ab (a, b)" in ixpgame("states", "game.json").out
    checked = ixpgame("check", "game.json", "today.csv", "--rule", "pairwise").out
    assert "c gains 8 if it joins bc, while b gains 1 if it leaves ab and joins bc" in checked


def test_an_unknown_rule_gets_the_list_and_an_extension_adds_to_it(ixpgame, example):
    refused = ixpgame("solve", example, "--rule", "all_join")
    assert refused.status == 2 and "paper, any_deviation, equal_shares, traffic_shares, pairwise" in refused.err
    Path("my_rule.py").write_text("import ixpgame\n@ixpgame.rule\ndef all_join(g, m, s):\n    return all(s.values())\n")
    try:
        found = json.loads(ixpgame("solve", example, "--rule", "all_join", "--extension", "my_rule.py", "--json").out)
    finally:
        load_extensions([])
    assert found["rule"] == "all_join" and all(found["best_stable"]["assignment"].values())
