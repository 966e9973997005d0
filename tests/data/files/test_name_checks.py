"""Each likely mistake gets a warning with its place, and its innocent neighbours get none."""

import shutil
from pathlib import Path

import pytest

import ixpgame
from ixpgame.data.files.reader import read_game
from ixpgame.data.files.writer import write_game
from ixpgame.support.errors import InputError

EXAMPLE = Path(__file__).parents[3] / "data" / "example"


@pytest.mark.parametrize(
    ("case", "words"),
    [
        ("misspelt_name", ["pairs.csv, row 2", "'Birhc'", "did you mean 'Birch'"]),
        ("float_ids", ["pairs.csv, row 2", "'64502.0' and '64502'", "saved with decimals"]),
        ("total_row", ["agents.csv, row 6", "'Total'", "a sum"]),
        ("two_units", ["facilities.csv", "'kEUR'", "connections.csv", "'EUR'"]),
        ("two_currencies", ["facilities.csv, row 2", "'$'", "connections.csv, row 2", "'€'"]),
    ],
)
def test_each_case_is_a_warning_and_when_strict_an_error(case, words, cases, warned):
    game = read_game(cases / case)
    assert list(game.warnings) == warned
    assert any(all(word in warning for word in words) for warning in warned), warned
    with pytest.raises(InputError) as error:
        read_game(cases / case, strict=True)
    assert error.value.problems == game.warnings


@pytest.mark.parametrize(
    "pasted",
    [
        *("<b>Atlas Cloud</b>&nbsp;", "Atlas\tCloud", "Atlas Cloud\tAS1", "Atlas\u200b Cloud", "Atlas&#32;Cloud"),
        *("**Atlas Cloud**", "[Atlas Cloud](atlas.html)", "Atlas%20Cloud", r"\textbf{Atlas Cloud}", "“Atlas Cloud”"),
        "\x1b[32mAtlas Cloud\x1b[0m",
        *("Atlas Cloud[1]", "Atlas Cloud (NL)", "1. Atlas Cloud", "Atlas Cloud™", "Atlas Cloud B.V.", "Аtlas Cloud"),
    ],
)
def test_a_pasted_name_gets_a_warning_that_names_its_row(pasted, tmp_path):
    path = shutil.copytree(EXAMPLE, tmp_path / "game") / "connections.csv"
    path.write_text(path.read_text(encoding="utf-8").replace("Atlas Cloud", pasted, 1), encoding="utf-8")
    (warning,) = read_game(path.parent).warnings
    assert "connections.csv, row 2" in warning and "'Atlas Cloud" in warning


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
        ("São Bento", "SÃ£o Bento"),
        ("Deutsche Telekom", "Duetsche Telecom"),
        ("Level 3", "Levle 3"),
        ("AS64501", "AS645O1"),
        ("AS64501", "64501"),
        ("64501", "6.4501E+04"),
        ("64501", '"64,501"'),
        ("007", "7"),
        ("1.10", "1.1"),
    ],
)
def test_a_second_spelling_in_pairs(right, wrong, market):
    (warning,) = read_game(market(more_connections=joined(right), more_pairs=paired(right, wrong))).warnings
    assert "pairs.csv, row 8" in warning
    assert repr(right) in warning


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("AS64500", "AS64501"),
        ("AS64501", "AS64510"),
        ("a1", "b1"),
        ("a1", "a10"),
        ("NTT", "GTT"),
        ("Net A", "Net B"),
        ("netA", "netB"),
        ("Telia North", "Telia South"),
        ("10.0.0.1", "10.0.0.2"),
        ("1.1", "11"),
        ("-1", "1"),
        ("Hazel", "Fir"),
    ],
)
def test_an_agent_with_partners_and_no_connections_is_legal(one, other, market):
    assert read_game(market(more_connections=joined(one), more_pairs=paired(one, other))).warnings == ()


@pytest.mark.parametrize(
    ("changed", "words"),
    [
        ({"more_connections": "Hazel,Milan,1\nHazle,Paris,1\n", "more_pairs": paired("Hazel")}, "only in connections"),
        ({"agents_csv": "agent\nAlder\nBirhc\n"}, "agents.csv, row 3: 'Birhc' appears only in agents"),
        ({"more_connections": joined("5", "5.0"), "more_pairs": paired("5", "5.0")}, "spell the same number"),
        ({"pairs_csv": "edge ID,source,target,weight\n0,0,1,7\n"}, "one table may have ids"),
        ({"more_connections": joined("#Elm"), "more_pairs": paired("#Elm")}, "commented out"),
        ({"more_connections": joined("// Alder")}, "connections.csv, row 10"),
        ({"more_facilities": "#Rome,1\n"}, "commented out"),
        ({"pairs_csv": "agent,other,cost,active\nAlder,Birch,1,1\nAlder,Cedar,1,0\n"}, "row 3: the row counts"),
        ({"more_connections": "Grand Total,Milan,14\n"}, "a sum"),
        ({"more_connections": "Alder Total,Milan,4\n"}, "a sum"),
        ({"more_connections": "Total,Milan,14\nTotal,Paris,13\n", "more_pairs": paired("Total")}, "a sum"),
        ({"more_pairs": paired("〃")}, "ditto"),
        ({"more_pairs": paired("nan")}, "a missing name"),
        ({"more_connections": joined("<i>Hazel</i>")}, "write 'Hazel'"),
        ({"connections_csv": "agent,facility,cost\n"}, "connections.csv: there are no connections"),
        ({"connections_csv": "agent,Milan,Paris\nAlder,,\nBirch,,\n"}, "there are no connections"),
        ({"pairs_csv": "agent,other,cost\n"}, "pairs.csv: there are no pairs"),
    ],
)
def test_neighbouring_mistakes(changed, words, market):
    (warning,) = read_game(market(**changed)).warnings
    assert words in warning


@pytest.mark.parametrize(
    "changed",
    [
        {"more_pairs": paired("Birhc"), "agents_csv": "agent\nBirhc\nBirch\n"},
        {"more_connections": joined("Total", "Hazel", "Hazle"), "more_pairs": paired("Total", "Hazel", "Hazle")},
        {"more_connections": joined("Larch", "March"), "more_pairs": paired("Larch")},
        {"more_connections": joined("ISPA", "ISPB"), "more_pairs": paired("ISPA", "ISPB", "ISPC")},
        {"more_connections": joined("#1 Net"), "more_pairs": "Cedar,#1 Net,1\n"},
        {"pairs_csv": "agent,other,cost,port\nAlder,Birch,1,100\nAlder,Cedar,4,\nBirch,Cedar,4,10G\n"},
        {"pairs_csv": 'agent,other,cost,note\nAlder,Birch,1,"Via Roma,\nMilan, MI, Italy"\nAlder,Cedar,4,2024\n'},
    ],
)
def test_innocent_neighbours(changed, market):
    assert read_game(market(**changed)).warnings == ()


def test_warnings_are_the_same_in_a_document(cases, tmp_path):
    for case in ("misspelt_name", "float_ids", "total_row"):
        game = read_game(cases / case)
        write_game(game, tmp_path / "game.json")
        causes = [
            {line.split(": ", 1)[1] for line in one.warnings} for one in (game, read_game(tmp_path / "game.json"))
        ]
        assert causes[0] == causes[1] != set()


def test_many_warnings_of_a_kind_are_counted(market):
    numbers = range(100, 125)
    game = read_game(market(more_connections=joined(*numbers), more_pairs=paired(*(f"{n}.0" for n in numbers))))
    assert len(game.warnings) == 10
    assert game.warnings[-1].endswith("(and 15 more like this)")


def test_the_games_of_the_tests_get_no_warning(cases):
    for path in (cases.parent / "games").glob("*.json"):
        assert read_game(path).warnings == ()
