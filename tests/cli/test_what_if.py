"""`calibrate` and `compare --from` on the command line."""

import json
import shutil
from pathlib import Path

import pytest

from ixpgame import Game, calibrate, compare, read_game, write_game

TODAY = {"Atlas Cloud": "Amsterdam", "Cobalt Media": "Amsterdam", "Borealis": "Frankfurt"}
TODAY |= {"Danube Net": "Frankfurt", "Etna Telecom": "Milan", "Züri Fibre": "Milan"}


def test_calibrate_writes_a_game_in_which_play_stays_at_today(ixpgame, example):
    expected = calibrate(read_game(example), TODAY)
    arguments = ["calibrate", example, example / "today.csv", "--out", "fitted"]
    assert json.loads(ixpgame(*arguments, "--json").out) == expected and expected.change > 0
    assert json.loads(ixpgame("check", "fitted", "fitted/observed.csv", "--json", "--strict").out)["stable"]
    played = json.loads(ixpgame("dynamics", "fitted", "--from", "fitted/observed.csv", "--json").out)
    assert {run["steps"] for run in played["runs"]} == {0}
    out = ixpgame(*arguments).out
    assert "Least change" in out and "docs/validation.md" in out


def test_a_closure_can_be_played_in_the_calibrated_game_as_the_manual_says(ixpgame, example):
    assert ixpgame("calibrate", example, example / "today.csv", "--out", "fitted").status == 0
    for table in ("facilities", "connections", "observed"):
        path = Path(f"fitted/{table}.csv")
        path.write_bytes(b"".join(row for row in path.read_bytes().splitlines(keepends=True) if b"Milan" not in row))
    played = json.loads(ixpgame("dynamics", "fitted", "--from", "fitted/observed.csv", "--runs", 1, "--json").out)
    at_first = compare(calibrate(read_game(example), TODAY).game, start=TODAY, without="Milan").from_today
    assert played["runs"][0]["start_cost"] == at_first.cost_at_first != at_first.cost_before


def test_compare_from_today_prints_and_plots(ixpgame, example):
    change = {"without": "Milan", "scale": {"Frankfurt": 0.5}, "add": "Vienna", "add_opening": 3}
    expected = compare(read_game(example), start=TODAY, **change)
    arguments = ["compare", example, "--from", example / "today.csv", "--without", "Milan", "--scale", "Frankfurt=0.5"]
    arguments += ["--add", "Vienna", "--add-opening", "3"]
    assert json.loads(ixpgame(*arguments, "--json").out) == expected
    out = ixpgame(*arguments, "--plot", "picture.svg").out
    for phrase in ("no members at first", "the fees of Frankfurt times 0.5", "is a transfer", "docs/validation.md"):
        assert phrase in out
    assert {row.gain_at_first > 0 for row in expected.from_today.agents} == {True, False}
    for row in expected.from_today.agents:
        assert f"{row.agent} {'gains' if row.gain_at_first > 0 else 'loses'} {abs(row.gain_at_first):g}\n" in out
        assert row.agent in Path("picture.svg").read_text()
    assert "no agent's own cost changes" in ixpgame(*arguments[:4], "--plot", "picture.svg").out


def test_the_mode_must_be_given_where_the_folder_has_agents_at_several_facilities(ixpgame):
    sites = ("Paris, TX", "Rome")
    write_game(Game.from_costs(dict.fromkeys(sites, 0), {("a", k): 1 for k in sites}, {("a", "b"): 1}), Path("market"))
    arguments = ["compare", "market", "--scale", "Paris, TX=2,pairs=3"]
    assert ixpgame(*arguments, "--strict").status == 0
    Path("market/observed.csv").write_text('agent,facility\na,"Paris, TX"\na,Rome\n')
    status, _, err = ixpgame(*arguments)
    assert status == 2 and "give --mode multi" in err
    Path("market/observed.csv").write_text("agent,facility\na,Oslo\n")
    status, _, err = ixpgame(*arguments)
    assert status == 2 and "Oslo" in err and "give --mode multi" in err
    assert ixpgame(*arguments, "--strict", "--mode", "single").status == 0


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("calibrate g g/today.csv --out g", "is the game itself"),
        ("compare g --from g/today.csv --add Milan", "is taken"),
        ("compare g --from g/today.csv --add A --add B", "one facility"),
        ("compare g --from missing.csv", "missing.csv"),
    ],
)
def test_bad_arguments_name_their_cause(ixpgame, example, arguments, cause):
    shutil.copytree(example, "g")
    status, out, err = ixpgame(*arguments.split())
    assert (status, out) == (2, "") and cause in err


def test_every_json_field_is_documented(example):
    def fields(value):
        if not isinstance(value, dict):
            return set().union(*map(fields, value if isinstance(value, list) else []))
        skipped = ("before", "after", "leaves", "joins")
        return set(value).union(*(fields(row) for key, row in value.items() if key not in skipped))

    game, page = read_game(example), (example.parents[1] / "docs/what-if.md").read_text(encoding="utf-8")
    found = fields([calibrate(game, TODAY), compare(game, start=TODAY, without="Milan", solve=True)])
    assert {"gain_at_first", "pays_after"} <= found
    assert {key for key in found if f"`{key}`" not in page} == {
        "mode",
        "warnings",
    }
