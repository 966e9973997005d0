"""A metro has the right exchanges, or it is refused. The exchanges are invented, and most cities are real."""

import csv
import json

import pytest

from ixpgame import InputError, import_metros, import_peeringdb
from ixpgame.cli import main
from studies import run_in_process

FRANKFURT, OREGON, MAINE = (8.68, 50.11), (-122.7, 45.5), (-70.3, 43.7)


@pytest.mark.parametrize(
    ("country", "one", "other"),
    [
        ("US", "Dallas", "Dallas TX"),
        ("US", "Dallas", "dallas texas"),
        ("US", "Dallas", "Plano, TX, USA"),
        ("US", "New York", "New York / New Jersey"),
        ("US", "Ashburn", "Northern Virginia"),
        ("UA", "Kyiv", "Киев"),
        ("RU", "Moscow", "Москва"),
        ("JP", "Tokyo", "東京"),
        ("CZ", "Prague", "Praha 4"),
        ("ID", "Jakarta", "Jakarta Indonesia"),
        ("BR", "São Paulo/SP", "Barueri"),
    ],
)
def test_one_metro_without_coordinates(country, one, other, dump, groups, warnings):
    assert list(groups(dump(("a", one, country, 5), ("b", other, country, 3))).values()) == ["ab"]
    assert warnings == []


@pytest.mark.parametrize(
    ("one", "other"),
    [
        (("Portland, OR", "US", 5), ("Portland, Maine", "US", 3)),
        (("Portland", "US", 5, OREGON), ("Portland", "US", 3, MAINE)),
        (("Palmas/TO", "BR", 5), ("Palmas/PR", "BR", 3)),
        (("Washington DC", "US", 5), ("Forks, Washington", "US", 3)),
        (("Washington DC", "US", 5), ("Forks, Washington, USA", "US", 3)),
        (("São Paulo", "BR", 5), ("Vilazinha, São Paulo", "BR", 3, (-50.0, -21.0))),
        (("Frankfurt", "DE", 5), ("Kleindorf", "DE", 3)),
        (("Frankfurt", "DE", 5, FRANKFURT), ("Bucharest", "RO", 3, FRANKFURT)),
        (("Frankfurt", "DE", 5, FRANKFURT), ("Global", "AU", 3, FRANKFURT)),
        (("Madison", "US", 5), ("Portland", "US", 3)),
    ],
)
def test_two_metros(one, other, dump, groups, warnings):
    assert list(groups(dump(("a", *one), ("b", *other))).values()) == ["a", "b"]
    assert warnings == []


def test_the_stated_city_counts_before_coordinates(dump, groups):
    path = dump(
        ("a", "Frankfurt", "DE", 9, FRANKFURT), ("b", "Bucharest", "RO", 5, FRANKFURT), ("c", "București", "RO", 3)
    )
    assert groups(path) == {"Frankfurt": "a", "Bucharest": "bc"}


@pytest.mark.parametrize(("home", "away", "country"), [("Hamburg", "Frankfurt", "DE"), ("Here", "There", "XA")])
def test_an_exchange_does_not_move_to_its_only_building_with_coordinates(home, away, country, dump, groups):
    more = {
        "fac": [{"id": 9, "city": home, "country": country, "latitude": None, "longitude": None}],
        "ixfac": [{"ix_id": 2, "fac_id": 9}, {"ix_id": 2, "fac_id": 1}],
    }
    path = dump(("a", away, country, 9, FRANKFURT), ("b", home, country, 5), ("c", home, country, 3), **more)
    assert groups(path) == {away: "a", home: "bc"}


def test_a_buildings_state_tells_namesakes_apart(dump, groups):
    more = {
        "fac": [{"id": 9, "city": "Portland", "state": "ME", "country": "US"}],
        "ixfac": [{"ix_id": 2, "fac_id": 9}],
    }
    path = dump(("a", "Portland", "US", 5, OREGON), ("b", "Portland", "US", 3), **more)
    assert list(groups(path).values()) == ["a", "b"]


@pytest.mark.parametrize(
    ("one", "other", "cause"),
    [
        (("Portland", "US", 5), ("Portland", "US", 3), "several cities of that name"),
        (("Portland", "US", 5, MAINE), ("Portland", "US", 3), "several cities of that name"),
        (("Portland, OR", "US", 5), ("Portland, TN", "US", 3), "several cities of that name"),
        (("Elm/AA", "XA", 5), ("Elm/BB", "XA", 3), "several cities of that name"),
        (("Columbus, OH", "US", 5), ("Dublin", "US", 3), "several cities of that name"),
        (("Jakarta", "ID", 5), ("Indonesia", "ID", 9), "names no city"),
        (("Buenos Aires", "AR", 5), ("Argentina", "AR", 2), "names no city"),
        (("Salt Lake City", "US", 5), ("Utah", "US", 2), "names no city"),
        (("Town", "XA", 5), ("", "XA", 2), "names no city"),
        (("Amsterdam", "NL", 5), ("Randstad", "NL", 9), "names no known city"),
        (("Los Angeles", "US", 5), ("Los Angles", "US", 2), "may be a slip"),
        (("Frankfurt", "DE", 5), ("Frankfurt", "NL", 2), "may be a slip"),
        (("Town", "XA", 5, 0), ("Abroad", "XB", 3, 1), "has coordinates near Town"),
    ],
)
def test_a_metro_in_doubt_is_refused_until_its_exchanges_are_named(one, other, cause, dump):
    path = dump(("a", *one), ("b", *other), ("c", "Oslo", "NO", 4))
    with pytest.raises(InputError, match=rf"in doubt: .*b \(id 2, .*{cause}.*--exchanges 1,2"):
        import_peeringdb(path, "a")
    assert import_peeringdb(path, exchanges=[1, "B"]).game.facilities == ("a", "b")
    alone = import_peeringdb(path, "Mine", exchanges="1").game
    assert (alone.name, alone.facilities) == ("Mine", ("a",))
    assert import_peeringdb(path, "a", leave_out="b").game.facilities == ("a",)
    assert list(import_metros(path)) == ["Oslo"]


@pytest.fixture
def partly_sure(dump):
    return dump(("a", "Jakarta", "ID", 5), ("b", "Indonesia", "ID", 9), ("c", "New York", "US", 4))


def test_the_command_leaves_out_a_metro_in_doubt_and_lists_it(partly_sure, tmp_path, capsys):
    command = ["import", "peeringdb", str(partly_sure), "--metros", "--strict", "--out", str(out := tmp_path / "out")]
    assert main(command) == 0
    said = capsys.readouterr()
    assert ("in_doubt.csv says why):\n  Jakarta\n" in said.out, said.err) == (True, "")
    (row,) = csv.DictReader((out / "in_doubt.csv").read_text(encoding="utf-8-sig").splitlines())
    assert row["metro"] == "Jakarta"
    assert [path.name for path in out.iterdir() if path.is_dir()] == ["new-york"]
    assert "Jakarta" not in (out / "new-york" / "assumptions.json").read_text()
    assert main([*command, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["in_doubt"] == [row]


def test_python_does_the_same(partly_sure, warnings):
    assert import_metros(partly_sure, strict=True)["New York"].game.warnings == ()
    assert ["in doubt: Jakarta." in warning for warning in warnings] == [True]


@pytest.mark.slow
def test_a_study_does_the_same(partly_sure, tmp_path, warnings):
    def experiment(**options):
        return {"family": "peeringdb", "parameters": {"path": str(partly_sure), **options}, "modes": "multi"}

    experiments = {"all": experiment(metros=True), "named": experiment(metro="Jakarta", exchanges=[1, 2])}
    summary = run_in_process({"experiments": experiments}, tmp_path / "study")
    assert set(zip(summary.param_metro, summary.facilities, strict=True)) == {("New York", 1), ("Jakarta", 2)}
    assert any("in doubt: Jakarta." in warning for warning in warnings)
    with pytest.raises(InputError, match="the exchanges of Jakarta are in doubt"):
        run_in_process({"experiments": {"one": experiment(metro="Jakarta")}}, tmp_path / "refused")
