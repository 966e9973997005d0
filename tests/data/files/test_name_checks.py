"""Each likely mistake in a name is refused with its place, and its innocent neighbours are read without a word."""

import itertools
import random
import shutil
import string
from pathlib import Path

import pytest

import ixpgame
from ixpgame import Game, InputError
from ixpgame.data.files.reader import read_game

EXAMPLE = Path(__file__).parents[3] / "data" / "example"


@pytest.mark.parametrize(
    ("case", "words"),
    [
        ("misspelt_name", ["pairs.csv, row 2", "'Birhc'", "did you mean 'Birch'", "list both in `agents`"]),
        ("float_ids", ["pairs.csv, row 2", "'64502.0' and '64502'", "saved with decimals"]),
        ("total_row", ["agents.csv, row 6", "'Total'", "a sum"]),
        ("two_units", ["facilities.csv", "'kEUR'", "connections.csv", "'EUR'"]),
        ("two_currencies", ["facilities.csv, row 2", "'$'", "connections.csv, row 2", "'€'"]),
    ],
)
def test_each_case_is_refused(case, words, cases, problems):
    assert any(all(word in line for word in words) for line in problems(cases / case))


@pytest.mark.parametrize(
    "pasted",
    [
        *("<b>Atlas Cloud</b>&nbsp;", "Atlas\tCloud", "Atlas Cloud\tAS1", "Atlas\u200b Cloud", "Atlas&#32;Cloud"),
        *("**Atlas Cloud**", "[Atlas Cloud](atlas.html)", "Atlas%20Cloud", r"\textbf{Atlas Cloud}", "“Atlas Cloud”"),
        "\x1b[32mAtlas Cloud\x1b[0m",
        *("Atlas Cloud[1]", "Atlas Cloud (NL)", "1. Atlas Cloud", "Atlas Cloud™", "Atlas Cloud B.V.", "Аtlas Cloud"),
    ],
)
def test_a_pasted_name_is_refused_with_its_row(pasted, tmp_path, problems):
    path = shutil.copytree(EXAMPLE, tmp_path / "game") / "connections.csv"
    path.write_text(path.read_text(encoding="utf-8").replace("Atlas Cloud", pasted, 1), encoding="utf-8")
    (line,) = problems(path.parent)
    assert "connections.csv, row 2" in line and "'Atlas Cloud" in line


def test_an_agent_renamed_in_one_table_is_counted_twice(tmp_path):
    path = shutil.copytree(EXAMPLE, tmp_path / "game") / "connections.csv"
    path.write_text(path.read_text(encoding="utf-8").replace("Atlas Cloud", "Zenith"), encoding="utf-8")
    found = ixpgame.describe(path.parent)
    assert found["agents_that_have_no_pairs"] == ["Zenith"] and found["agents_that_can_join_nothing"] == ["Atlas Cloud"]
    assert found["agents_without_pairs"] == found["agents_without_connections"] == 1


def joined(*names):
    return "".join(f"{name},Milan,1\n" for name in names)


def paired(*names):
    return "".join(f"{name},Cedar,1\n" for name in names)


@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        ("Elm", "Eml"),
        ("Hazel", "Hazle"),
        ("Hazel", "azel"),
        ("Hazel", "Hazel."),
        ("Hazel", "hazel"),
        ("Hazel", "Hazel Ltd"),
        ("DE-CIX", "DECIX"),
        ("B-IX", "BIX"),
        ("São Bento", "SÃ£o Bento"),
        ("Deutsche Telekom", "Duetsche Telecom"),
        ("Level 3", "Levle 3"),
        ("AS64501", "AS645O1"),
        ("AS64501", "64501"),
        ("64501", "6.4501E+04"),
        ("64501", '"64,501"'),
        ("007", "7"),
        ("1.10", "1.1"),
        ("a1", "A1"),
    ],
)
def test_a_second_spelling_in_pairs_is_refused_unless_it_is_listed(right, wrong, market, problems):
    changed = {"more_connections": joined(right), "more_pairs": paired(right, wrong)}
    (line,) = problems(market(**changed))
    assert "pairs.csv, row 8" in line and repr(right) in line and "`agents`" in line
    assert problems(market(**changed, agents_csv=f"agent\n{right}\n")) == [line]
    assert len(read_game(market(**changed, agents_csv=f"agent,x\n{wrong},\n"), strict=True).agents) == 6


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("AS64500", "AS64501"),
        ("AS64501", "AS64510"),
        ("a1", "b1"),
        ("a1", "a10"),
        ("NTT", "GTT"),
        ("NTI", "CNTI"),
        ("Net A", "Net B"),
        ("netA", "netB"),
        ("Telia North", "Telia South"),
        ("10.0.0.1", "10.0.0.2"),
        ("1.1", "11"),
        ("-1", "1"),
        ("Hazel", "Fir"),
        ("Hazel", "Total"),
    ],
)
def test_an_agent_with_partners_and_no_connections_is_legal(one, other, market):
    assert len(read_game(market(more_connections=joined(one), more_pairs=paired(one, other)), strict=True).agents) == 6


@pytest.mark.parametrize(
    ("changed", "words"),
    [
        ({"more_connections": "Hazel,Milan,1\nHazle,Paris,1\n", "more_pairs": paired("Hazel")}, "only in connections"),
        ({"agents_csv": "agent\nAlder\nBirhc\n"}, "agents.csv, row 3: 'Birhc' appears only in agents"),
        ({"more_connections": joined("5", "5.0"), "more_pairs": paired("5", "5.0")}, "spell the same number"),
        ({"more_connections": joined("birch"), "more_pairs": paired("birch")}, "look alike"),
        ({"more_connections": joined("<i>Birch</i>"), "more_pairs": paired("<i>Birch</i>")}, "look alike"),
        ({"pairs_csv": "edge ID,source,target,weight\n0,0,1,7\n"}, "one table has ids"),
        ({"more_connections": joined("#Elm"), "more_pairs": paired("#Elm")}, "commented out"),
        ({"more_connections": joined("// Alder")}, "connections.csv, row 10"),
        ({"more_facilities": "#Rome,1\n"}, "commented out"),
        ({"more_facilities": "Total,8\n"}, "facilities.csv, row 4: 'Total' looks like a sum"),
        ({"more_connections": "Grand Total,Milan,14\n"}, "a sum"),
        ({"more_connections": "Alder Total,Milan,4\n"}, "a sum"),
        ({"more_connections": "Total,Milan,13\n"}, "a sum"),  # which is out of date
        ({"more_connections": "Total,Milan,14\nTotal,Paris,13\n", "more_pairs": paired("Total")}, "a sum"),
        ({"connections_csv": "agent,facility,cost\n"}, "connections.csv: there is a header, but no connections"),
        ({"connections_csv": "agent,Milan,Paris\nAlder,,\nBirch,,\n"}, "but no connections"),
        ({"pairs_csv": "agent,other,cost\n"}, "pairs.csv: there is a header, but no pairs"),
        ({"more_pairs": paired('"Birch\nsecond line"')}, "a line break"),
        ({"more_pairs": paired("〃")}, "ditto"),
        ({"more_pairs": paired("?")}, "a missing name"),
        ({"more_connections": joined("nan"), "more_pairs": paired("nan")}, "a missing name"),
    ],
)
def test_neighbouring_mistakes(changed, words, market, problems):
    (line,) = problems(market(**changed))
    assert words in line


@pytest.mark.parametrize(
    "changed",
    [
        {"more_connections": joined("Total", "Hazel", "Hazle"), "more_pairs": paired("Total", "Hazel", "Hazle")},
        {"more_connections": joined("Total")},
        {"more_connections": joined("Larch", "March"), "more_pairs": paired("Larch")},
        {"more_connections": joined("Jan", "Jana"), "more_pairs": paired("Jan", "Jana")},
        {"more_connections": joined("Jan"), "more_pairs": "Jan,Jana,1\n"},
        {"more_connections": joined("Jan"), "more_pairs": "Jan,Alder,1\nJan,Birch,2\nJana,Alder,3\nJana,Birch,4\n"},
        {"more_connections": joined("One.com", "ONECOM"), "more_pairs": "One.com,ONECOM,1\n"},
        {"more_connections": joined("ISPA", "ISPB"), "more_pairs": paired("ISPA", "ISPB", "ISPC")},
        {"more_connections": joined("#1 Net"), "more_pairs": "Cedar,#1 Net,1\n"},
        {"more_connections": joined("<i>Hazel</i>")},
        {"more_facilities": "Paris 1,1\nParis 2,1\nTP-IX,1\nTPIX,1\n"},
        {"pairs_csv": "agent,other,cost\n", "agents_csv": "agent\nAlder\nBirch\nCedar\nDogwood\n"},
        {"pairs_csv": "agent,other,cost,port\nAlder,Birch,1,100\nAlder,Cedar,4,\nBirch,Cedar,4,10G\n"},
        {"pairs_csv": 'agent,other,cost,note\nAlder,Birch,1,"Via Roma,\nMilan, MI, Italy"\nAlder,Cedar,4,2024\n'},
    ],
)
def test_innocent_neighbours(changed, market):
    assert read_game(market(**changed)).warnings == ()


SERIES = {
    "numbered": [f"a{number}" for number in range(1, 1001)],
    "AS numbers": [f"AS{number}" for number in range(64500, 64700)],
    "cities": [f"{city} {number}" for city in ("Paris", "Parma") for number in range(1, 30)],
    "like words": [f"{word}{number}" for word in ("host", "post") for number in range(20)],
    "letters": list(string.ascii_letters),
    "words": list(map("".join, itertools.product("abcd", repeat=4))),
    "bits": ["".join(bits) for size in range(1, 6) for bits in itertools.product("01", repeat=size)],
    "dotted": [f"{row}.{column}" for row in range(12) for column in range(12)],
    "spaced": [f"n{row} {column}" for row in range(13) for column in range(13)],
    "tuples": list(itertools.product(range(-3, 12), repeat=2)),
    "signed": [f"x{number}" for number in range(-20, 20)],
    "hexadecimal": [f"{number:x}" for number in range(600)],
    "indexed": [f"x[{number}]" for number in range(50)],
    "hashed": [f"#{number}" for number in range(50)],
}


@pytest.mark.parametrize("series", SERIES)
def test_systematic_names_pass_though_some_lack_pairs_or_connections(series):
    names, draw = SERIES[series], random.Random(0)
    apart = draw.sample(names, 2 * len(names) // 5)
    joining, partners = ([name for name in names if name not in half] for half in (apart[::2], apart[1::2]))
    connections = {(agent, draw.choice(names)): 1 for agent in joining}
    pairs = dict.fromkeys(zip(partners, partners[5:] + partners[:5], strict=True), 1)
    game = Game.from_costs(dict.fromkeys(names, 1), connections, pairs, strict=True)
    assert len(game.agents) == len(game.facilities) == len(names)


def test_names_that_are_too_many_to_search_have_to_be_listed(monkeypatch):
    monkeypatch.setattr("ixpgame.data.tables.name_checks.MAX_COMPARISONS", 3)
    costs = {"f": 1}, {("Alder", "f"): 1, ("Birch", "f"): 1}, {("Alder", "Cedar"): 1, ("Birch", "Elm"): 1}
    with pytest.raises(InputError, match="too many names stand only in pairs"):
        Game.from_costs(*costs)
    assert len(Game.from_costs(*costs, agents=["Cedar", "Elm"]).agents) == 4


def test_the_games_of_the_tests_get_no_warning(cases):
    for path in (cases.parent / "games").glob("*.json"):
        assert read_game(path).warnings == ()
