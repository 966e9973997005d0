import json
import re
from pathlib import Path

import pytest

from ixpgame import Game, __version__, check, read_game, solve, write_game
from ixpgame.analysis.parts import PARTS
from ixpgame.data.importers.catalogue import IMPORTERS
from samples import EDGE_CASES, ROOT, both_modes, hard_cover

NETWORK = "NODES (\n a ( 1.5 2.5 )\n b ( 3.5 4.5 )\n)\nDEMANDS (\n d ( a b ) 1 9 UNLIMITED\n)\n"


def strict(text):
    return json.loads(text, parse_constant=lambda name: pytest.fail(f"{name} is not JSON"))


@both_modes
def test_solve_prints_what_python_returns(mode, ixpgame, example):
    status, out, _ = ixpgame("solve", example, "--json", "--mode", mode, "--alpha", 1.5, "--seed", 3)
    assert (status, strict(out)) == (0, solve(read_game(example), mode, alpha=1.5, seed=3))


def test_only_the_named_parts_are_computed(ixpgame, example):
    out = ixpgame("solve", example, "--json", "--only", "subsidy, best-stable", "--only", "doubling").out
    always = {"mode", "warnings", "agents_without_pairs", "agents_without_connections"}
    assert set(strict(out)) == always | {"optimum", "subsidy", "best_stable", "doubling"}


@pytest.mark.parametrize("part", PARTS)
def test_each_part_has_a_summary(part, ixpgame, example):
    status, out, _ = ixpgame("solve", example, "--only", part)
    assert status == 0
    assert re.fullmatch(r"[A-Z][a-z ]+  \S.*", out.splitlines()[2])


@pytest.mark.parametrize("case", EDGE_CASES)
def test_degenerate_games(case, ixpgame):
    write_game(Game.from_costs(*EDGE_CASES[case]), "game.json")
    game = read_game("game.json")
    Path("nobody.csv").write_text("agent,facility\n")
    assert strict(ixpgame("solve", "game.json", "--json").out) == solve(game)
    assert strict(ixpgame("check", "game.json", "nobody.csv", "--json").out) == check(game, {})
    infinite = case == "optimum of 0"
    assert ("Price of anarchy    infinite" in ixpgame("solve", "game.json").out) == infinite
    assert ("Cost / optimum     infinite" in ixpgame("check", "game.json", "nobody.csv").out) == infinite


def test_unproven_numbers_come_with_their_bounds(ixpgame):
    write_game(Game.from_costs(*hard_cover(0)), "hard.json")
    out = ixpgame("solve", "hard.json", "--only", "pos,poa,subsidy", "--time-limit", 0.001, "--gap", "1%").out
    for label in ("Optimum", "Best stable state", "Price of stability", "Price of anarchy"):
        assert re.search(rf"^{label} +(between \S+ and|\S+ to|at least) \d", out, re.MULTILINE)
    assert "In the best assignment found" in out


def test_names_are_exact_in_json_and_harmless_in_a_summary(ixpgame):
    one, other, site = "\x1b[2Ja\nb\x7f", "São\u202e\x9b", "007"
    write_game(Game.from_costs({site: 1}, {(one, site): 1, (other, site): 1}, {(one, other): 9}, "\x07"), "game.json")
    out = ixpgame("solve", "game.json", "--json").out
    assert out.strip().isprintable()
    assert strict(out)["optimum"]["assignment"] == {one: [site], other: [site]}
    summary = ixpgame("solve", "game.json").out
    assert r"007: \x1b[2Ja\nb\x7f, São\u202e\x9b" in summary
    assert summary.replace("\n", "").isprintable()
    assert ixpgame("solve", "\x1b[2J").err == "error: \\x1b[2J: no such file or folder\n"


def test_ambiguous_files_take_options(ixpgame):
    tables = {"facilities": "facility;cost\nŁódź;1,234\n", "connections": "agent;facility;cost\na;Łódź;0\nb;Łódź;0\n"}
    for name, text in (tables | {"pairs": "agent;other;cost\na;b;5000\n"}).items():
        Path(f"{name}.csv").write_text(text, encoding="cp1250")
    assert "--encoding" in ixpgame("solve", ".").err
    assert "--decimal" in ixpgame("solve", ".", "--encoding", "cp1250").err
    for mark, cost in {",": 1.234, ".": 1234}.items():
        out = ixpgame("solve", ".", "--encoding", "cp1250", "--decimal", mark, "--json").out
        assert strict(out)["optimum"]["cost"] == cost


def test_warnings_go_to_standard_error_once(ixpgame):
    tables = {
        "facilities": [{"facility": "f", "cost": 1, "x": "?", "y": 0}],
        "connections": [],
        "pairs": {"a": {"b": 1}},
    }
    Path("game.json").write_text(json.dumps(tables))
    for _ in range(2):
        _, out, err = ixpgame("solve", "game.json", "--only", "optimum", "--json")
        assert (strict(out)["optimum"]["cost"], err.count("the position is left out")) == (2, 1)
    assert [f"warning: {line}" for line in strict(out)["warnings"]] == err.splitlines()
    Path("nobody.csv").write_text("agent,facility\n")
    for command in (["solve", "game.json"], ["check", "game.json", "nobody.csv"]):
        assert ixpgame(*command, "--strict") == (2, "", err.replace("warning:", "error:"))


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--alpha 3", "between 1 and 2"),
        ("--alpha nan", "between 1 and 2"),
        ("--only optimun", "unknown part 'optimun'"),
        ("--only ,", "unknown part"),
        ("--mode both", "invalid choice"),
        ("--time-limit 0", "must be positive"),
        ("--gap 2", "below 1"),
        ("--gap wide", "such as 0.02 or 2%"),
        ("--threads 0", "whole number from 1"),
        ("--draws 0", "whole number from 1"),
        ("--seed -1", "must not be negative"),
        ("--encoding klingon", "unknown encoding"),
        ("--map map.gif", "must end in .png"),
        ("--map /dev/null/map.png", "cannot be written"),
    ],
)
def test_bad_flags(flags, cause, ixpgame, example):
    status, out, err = ixpgame("solve", example, *flags.split())
    assert (status, out) == (2, "")
    assert cause in err


def test_a_map_adds_the_parts_that_it_needs_and_needs_no_coordinates(ixpgame, example):
    out = ixpgame("solve", example, "--only", "optimum", "--map", "new/map.png", "--json").out
    assert {"best_stable", "subsidy", "peering"} <= set(strict(out))
    assert Path("new/map.png").read_bytes().startswith(b"\x89PNG")
    status, _, _ = ixpgame("solve", ROOT / "data" / "two_cities.json", "--map", "map.png")
    assert status == 0 and Path("map.png").read_bytes().startswith(b"\x89PNG")


def test_check_gives_prices_or_the_reason_that_no_subsidy_helps(ixpgame, example):
    rows = "agent,facility\nDanube Net,Milan\nEtna Telecom,Milan\n"
    Path("a.csv").write_text(rows)
    out = ixpgame("check", example, "a.csv").out
    assert "29 to Züri Fibre for joining nothing" in out and "Züri Fibre gains 29 if it joins Milan" in out
    assert "none can stabilise it" in ixpgame("check", example, "a.csv", "--mode", "multi").out
    Path("a.csv").write_text(rows + "Züri Fibre,Milan\n", encoding="utf-8")
    out = ixpgame("check", example, "a.csv").out
    assert "yes, at suitable prices" in out and "These prices make it stable" in out


def test_check_takes_its_mode_from_the_assignment(ixpgame, example):
    Path("a.csv").write_text("agent,facility\nBorealis,Amsterdam\nBorealis,Amsterdam\nBorealis,Frankfurt\n")
    assert strict(ixpgame("check", example, "a.csv", "--json").out)["mode"] == "multi"
    status, _, err = ixpgame("check", example, "a.csv", "--mode", "single")
    assert (status, err.count("\n")) == (2, 1)
    assert err.startswith("error: a.csv, row 4: agent 'Borealis' joins more than one facility")


def test_import_passes_its_options_on(ixpgame):
    Path("net.txt").write_text(NETWORK)
    out = ixpgame("import", "sndlib", "net.txt", "--out", "g", "--exchanges", 1, "--no-geographic", "--json").out
    assert strict(out) == {"warnings": []} | json.loads(Path("g/assumptions.json").read_text())
    game = read_game("g")
    assert (len(game.facilities), game.positions.geographic) == (1, False)
    status, _, err = ixpgame("import", "sndlib", "net.txt", "--out", "h", "--exchanges", 0, "--port", "inf")
    assert (status, [line.split()[1] for line in err.splitlines()]) == (2, ["--exchanges", "--port"])
    assert not Path("h").exists()


def test_the_steps_after_a_peeringdb_import_work(ixpgame):
    tables = {
        "ix": [{"id": k, "country": country} for k, country in enumerate(["NA", "DE", "BR", "FR"])],
        "net": [{"id": i, "info_traffic": "1-5Gbps"} for i in range(3)],
        "netixlan": [{"net_id": i, "ix_id": k} for i in range(3) for k in range(4)],
    }
    Path("dump.json").write_text(json.dumps({name: {"data": rows} for name, rows in tables.items()}))
    out = ixpgame("import", "peeringdb", "dump.json", "--out", "g", "--countries", "NA,DE", "--countries", "BR").out
    assert "3 agents, 3 facilities" in out and "every cost here is a modelling assumption" in out
    assert [ixpgame(*line.split()[1:]).status for line in out.split("Next:\n")[1].splitlines()] == [0]


@pytest.mark.parametrize("importer", IMPORTERS)
def test_every_importer_option_is_a_documented_flag(importer, ixpgame):
    status, out, _ = ixpgame("import", importer, "--help")
    page = (ROOT / "docs" / "importers.md").read_text(encoding="utf-8")
    flags = ["--out", *("--" + name.replace("_", "-") for name in IMPORTERS[importer].options.model_fields)]
    assert status == 0
    assert [flag for flag in flags if flag not in out or flag not in page] == []


def test_init_writes_a_study_once(ixpgame):
    assert "cd 'my study'" in ixpgame("init", "my study").out
    assert Path("my study/Snakefile").is_file()
    assert ixpgame("init", "my study").status == 2


def test_run_passes_every_argument_on(ixpgame, monkeypatch):
    arguments = ["--help", "-n", "--version", "--", "solve"]
    monkeypatch.setattr("ixpgame.cli.commands.run.run", lambda options: " ".join(options.words))
    assert ixpgame("run", *arguments).out.split() == arguments


def test_version_and_usage(ixpgame):
    assert ixpgame("--version") == (0, f"ixpgame {__version__}\n", "")
    assert ixpgame().status == 2
    assert all(ixpgame(command, "--help").status == 0 for command in ("solve", "check", "import", "init"))
