import csv
import json
import sqlite3
import zipfile
from contextlib import closing
from itertools import combinations

import numpy as np
import pytest

import ixpgame
from ixpgame import InputError, import_metros, import_peeringdb
from ixpgame.cli import main
from ixpgame.data.importers.options import PeeringdbOptions
from ixpgame.data.importers.run import import_games, write_metros
from ixpgame.families.gravity import sampled_pairs
from samples import ROOT
from studies import run_in_process, table

INVENTED = ROOT / "data" / "invented_dump.json"


def test_a_chain_of_exchanges_does_not_join_two_cities(dump, groups):
    line = [("a", "West", "XA", 9, 0), ("b", "Suburb", "XA", 2, 70), ("c", "Village", "XB", 2, 140)]
    assert groups(dump(*line, ("d", "East", "XB", 8, 200), ("e", "east", "XB", 3))) == {"West": "ab", "East": "cde"}


def test_a_line_break_in_a_name_does_not_reach_the_files(dump, tmp_path):
    write_metros(
        import_games("peeringdb", dump(("Town\r\nIX", "Town", "XA", 3)), PeeringdbOptions(metros=True)), tmp_path
    )
    assert ixpgame.read_game(tmp_path / "town", strict=True).facilities == ("Town IX",)


def test_a_second_value_of_a_flag_is_refused(dump, tmp_path, capsys):
    command = ["import", "peeringdb", str(dump((None, "Town", "XA", 3))), "--out", str(tmp_path / "game")]
    assert main([*command, "--metro", "Village", "--metro", "Town"]) == 2
    assert "--metro takes one value, and has Village, Town" in capsys.readouterr().err
    assert main([*command, "--metro", "Town", "--metro", "Town", "--strict"]) == 0


def test_a_large_exchange_without_coordinates_joins_its_city(dump, groups):
    suburb = {"id": 9, "city": "Suburb", "country": "XA", "latitude": 1, "longitude": 1}
    path = dump(("a", "Town", "XA", 9), ("b", "Town", "XA", 2), fac=[suburb], ixfac=[{"ix_id": 2, "fac_id": 9}])
    assert groups(path) == {"Town": "ab"}


def test_without_coordinates_a_metro_is_a_city_however_it_is_spelled(dump, groups):
    cities = ["Frankfurt", "Frankfurt am Main", "Frankfurt/Main", "München", "Munich", "Łódź", "LODZ", "Elm TX", "Elm"]
    found = groups(dump(*((name, city, "XA", 3) for name, city in zip("abcdefghi", cities, strict=True))))
    assert found == {"Frankfurt": "abc", "München": "de", "Łódź": "fg", "Elm": "hi"}


def test_an_exchange_in_several_cities_counts_in_one_and_says_so(dump, groups):
    path = dump(
        ("a", "Paris", "FR", 5),
        ("b", "Lyon", "FR", 4),
        ("c", "Lyon, Paris, Lille", "FR", 9),
        ("d", "Oslo, Nice, Paris", "FR", 2),
        ("e", "Oslo", "NO", 2),
        ("f", "Meaux, Paris, France", "FR", 2),
    )
    assert groups(path) == {"Lyon": "bc", "Paris": "af", "Oslo": "e", "Nice": "d"}
    assert import_peeringdb(path, "Lyon").assumptions["metro"]["exchanges_in_several_cities"] == ["c"]
    with pytest.raises(InputError, match="'c' lists it among several cities, and counts in the metro 'Lyon'"):
        import_peeringdb(path, "Lille")


@pytest.fixture
def world(dump):
    return dump(
        ("Big IX", "São Paulo/SP", "BR", 9),
        ("EPIX.Stolica", "Warsaw", "PL", 8),
        ("Chain Palo Alto", "Palo Alto", "US", 7),
        ("Chain San Jose", "San Jose, CA", "US", 3),
        ("CRIX", "San José", "CR", 4),
        ("North", "Portland", "US", 5, (-122.7, 45.5)),
        ("East", "Portland", "US", 4, (-70.3, 43.7)),
        ("Main", "Town", "XA", 20, 9000),
        ("Stray", "Town", "XA", 2, 9500),
        fac=[{"id": 99, "city": "Menlo Park", "country": "US", "latitude": 37.45, "longitude": -122.18}],
    )


def test_names_of_a_metro(world):
    names = {
        "São Paulo": ["sao paulo", " SAO-PAULO", "big ix", "Sao Paulo, BR"],
        "Warsaw": ["Warszawa", "Varsovie", "stolica", "EPIX.Stolica"],
        "Palo Alto": ["San Jose, US", "Chain San Jose", "Menlo Park"],
        "San José, CR": ["san jose cr", "CRIX"],
        "Portland (East)": ["East"],
        "Town": ["town"],
    }
    for metro, spellings in names.items():
        assert {import_peeringdb(world, name).game.name for name in spellings} == {metro}
    assert all(import_peeringdb(world, name).game.name == name for name in import_metros(world))
    assert import_peeringdb(world, "San Jose", countries="CR").game.facilities == ("CRIX",)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"metro": "San Jose"}, r"fits 2 metros; give one of 'Palo Alto' \(with Chain Palo Alto\).* 'San José, CR'"),
        ({"metro": "Portland"}, r"fits 2 metros.*'Portland \(North\)'.*'Portland \(East\)'"),
        ({"metro": "Warsow"}, "is called 'Warsow'; the nearest names are 'Warsaw'"),
        ({"metro": "Alto"}, "is called 'Alto'; the nearest names are 'Palo Alto'"),
        ({"metro": "qqqq"}, "the largest are 'Town'"),
        ({"metro": ""}, "is no name of a metro"),
        ({"metro": "Warsaw", "min_traffic": 6}, "no network of Warsaw passes the filters"),
        ({"metro": "Warsaw", "candidates": 9}, "`candidates` would have no effect"),
        ({"min_exchanges": 2}, "give `metros` too"),
        ({"exchanges": "Nowhere IX"}, "0 exchanges have the name or id"),
        ({"partner": 2}, "did you mean 'partners'"),
    ],
)
def test_bad_requests(world, options, message):
    with pytest.raises(InputError, match=message):
        import_peeringdb(world, **options)


def test_the_costs_of_a_metro(dump):
    more = {
        "netixlan": [{"net_id": 1, "ix_id": 1, "speed": 90_000}, {"net_id": 1, "ix_id": 2, "speed": 90_000}],
        "netfac": [{"net_id": 7, "fac_id": 2}, {"net_id": 8, "fac_id": 3}],
    }
    path = dump(("a", "Here", "XA", 2, 0), ("b", "Here", "XA", 1, 9), ("c", "Far", "XA", 3, 900), **more)
    game, observed, _ = import_peeringdb(path, "Here", transit_price=2)
    assert observed == {"n1": ["a", "b"], "n2": ["a"], "n7": []}
    assert game.connection_cost.tolist() == [1730, 1730, 250, 250, 36, 36]
    shares = [5000 * 100_000 / 100_500, 500 * 100_000 / 105_000, 500 * 5000 / 105_000]
    assert game.pair_cost.tolist() == [round(2 * share) for share in shares]
    assert (game.unit, game.opening_cost.tolist()) == ("dollars a month", [1000, 1000])
    assert import_peeringdb(path, "Here", largest=2).game.agents == ("n1", "n2")


@pytest.mark.parametrize("partners", [2, 6])
def test_sampled_pairs_are_right_on_average(partners):
    size, draws = np.array([3, 50, 1, 1, 8, 2, 5, 1, 2, 4, 1, 3]) * 1000.0, 1000
    mean, count = np.zeros((12, 12)), 0
    for seed in range(draws):
        first, second, cost = sampled_pairs(size, partners, 10, seed)
        mean[first, second] += cost / draws
        count += len(cost) / draws
    for i, j in combinations(range(12), 2):
        share = min(size[one] * size[other] / (size.sum() - size[one]) for one, other in ((i, j), (j, i)))
        assert mean[i, j] == pytest.approx(10 * share, rel=0.3 if partners == 2 else 0.15)
    assert 12 * partners / 2 <= count <= 12 * (partners + 1)


@pytest.mark.parametrize("name", ["game", "game.json"])
def test_a_saved_metro_keeps_its_origin(name, tmp_path):
    game = import_peeringdb(INVENTED, "Arcadia", partners=5).game
    ixpgame.write_game(game, tmp_path / name)
    saved = ixpgame.read_game(tmp_path / name, strict=True)
    assert (saved.name, saved.unit, saved.provenance) == ("Arcadia", game.unit, game.provenance)


def test_every_form_of_a_dump_gives_the_same_metros(tmp_path):
    tables = {name: value["data"] for name, value in json.loads(INVENTED.read_text()).items() if name != "about"}
    names = {"net": "network", "netixlan": "network_ixlan", "fac": "facility", "ixfac": "ix_facility", "ix": "ix"}
    with zipfile.ZipFile(tmp_path / "d.zip", "w") as archive, closing(sqlite3.connect(tmp_path / "d.db")) as database:
        for name, rows in tables.items():
            archive.writestr(f"{name}.json", json.dumps(rows))
            database.execute(f"CREATE TABLE peeringdb_{names[name]} ({', '.join(rows[0])})")
            marks = ", ".join(f":{key}" for key in rows[0])
            database.executemany(f"INSERT INTO peeringdb_{names[name]} VALUES ({marks})", rows)
        database.commit()
    found = [import_metros(path, strict=True) for path in (INVENTED, tmp_path / "d.zip", tmp_path / "d.db")]
    assert [list(metros) for metros in found] == [["Arcadia", "Brigadoon", "Camelot", "Dorado"]] * 3
    assert found[0]["Arcadia"].observed == found[1]["Arcadia"].observed == found[2]["Arcadia"].observed


def test_the_older_schema_is_named(tmp_path):
    with closing(sqlite3.connect(tmp_path / "old.sqlite")) as database:
        database.execute("CREATE TABLE peerParticipants (id)")
    with pytest.raises(InputError, match="older schema"):
        import_metros(tmp_path / "old.sqlite")


def test_a_second_import_sees_a_changed_dump(dump, groups):
    assert groups(dump(("a", "One", "XA", 2))) == {"One": "a"}
    assert groups(dump(("a", "Two", "XA", 2))) == {"Two": "a"}


def test_the_folders_of_metros_stay_inside_and_harm_nothing(dump, tmp_path):
    path, out = dump(("a", "..", "XB", 3), ("b", "=x", "XA", 2), ("c", "Lone", "XA", 1)), tmp_path / "out"
    metros = import_games("peeringdb", path, PeeringdbOptions(metros=True))
    for _ in range(2):
        write_metros(metros, out)
    rows = list(csv.DictReader((out / "metros.csv").read_text(encoding="utf-8-sig").splitlines()))
    assert [(row["path"], row["metro"], row["networks"]) for row in rows] == [("a", "a", "3"), ("x", "'=x", "2")]
    assert metros[0].assumptions["dump"]["metros_left_out"] == 1
    (out / "metros.csv").write_text("mine\n")
    with pytest.raises(InputError, match=r"the edits to metros\.csv would be lost"):
        write_metros(metros, out)


@pytest.mark.slow
def test_the_metros_of_a_dump_or_a_table_are_the_same_experiment(tmp_path):
    write_metros(import_games("peeringdb", INVENTED, PeeringdbOptions(metros=True, min_exchanges=2)), tmp_path / "m")
    experiments = {
        "dump": {"family": "peeringdb", "parameters": {"path": str(INVENTED), "metros": True, "min_exchanges": 2}},
        "table": {"family": "files", "parameters": {"table": str(tmp_path / "m/metros.csv")}},
    }
    summary = run_in_process({"experiments": experiments}, tmp_path).query("mode == 'multi'")
    rows = summary.merge(table(tmp_path, "memberships")[["instance", "mode", "cost"]])
    found = {
        name: set(zip(part.param_metro, part.optimum, part.cost, strict=True))
        for name, part in rows.groupby("experiment")
    }
    markets = import_metros(INVENTED, min_exchanges=2)
    checked = {name: ixpgame.check(market.game, market.observed) for name, market in markets.items()}
    assert found["dump"] == found["table"] == {(name, one.optimum.cost, one.cost) for name, one in checked.items()}
    for row in rows.itertuples():
        stored = ixpgame.read_instance(row.experiment, row.instance, tmp_path)
        assert (stored.unit, stored.provenance) == ("dollars a month", markets[row.param_metro].game.provenance)


@pytest.mark.parametrize(("kind", "elsewhere"), [("Non-Profit", None), ("NSP", ["b"])])
def test_a_network_that_an_exchange_names_is_its_route_server(kind, elsewhere, dump):
    more = {
        "net": [{"id": 100, "asn": 64500, "name": "rs", "info_type": kind}],
        "netixlan": [{"net_id": 100, "ix_id": 1}, {"net_id": 100, "ix_id": 2}],
        "ixlan": [{"id": 7, "ix_id": 1, "rs_asn": 64500}, {"id": 8, "ix_id": 2, "rs_asn": 0}],
    }
    path = dump(("a", "Here", "XA", 2), ("b", "Here", "XA", 2), **more)
    assert import_peeringdb(path, "Here").observed.get("rs") == elsewhere
    assert import_peeringdb(path, "Here", route_servers=True).observed["rs"] == ["a", "b"]


V4, V6 = {"speed": 10_000, "ipaddr4": "192.0.2.1"}, {"speed": 10_000, "ipaddr6": "2001:db8::1"}


@pytest.mark.parametrize(
    ("level", "ports", "options", "speed"),
    [
        ("1-5Gbps", [{"speed": 10**7}], {}, 1000),
        ("1-5Gbps", [{"speed": 10**7}], {"believe_speeds": True}, 10**7),
        ("1-5Gbps", [{"speed": 10**7}, V4], {}, 10_000),
        ("20-100Mbps", [{"speed": 100_000}], {}, 100_000),
        ("1-5Tbps", [{"speed": 10**6}], {}, 10**6),
        ("", [{"speed": 10**6}], {}, 1000),
        ("", [{"speed": 10**6}, {"speed": 400_000}], {}, 1_400_000),
        ("", [V4, V6], {}, 10_000),
        ("", [V4, V4 | V6], {}, 20_000),
    ],
)
def test_the_speed_of_a_membership(level, ports, options, speed, dump):
    network = {"id": 100, "name": "a first", "info_traffic": level}
    path = dump(("a", "Here", "XA", 2), net=[network], netixlan=[{"net_id": 100, "ix_id": 1} | port for port in ports])
    game = import_peeringdb(path, "Here", **options).game
    assert game.connection_cost[game.agents.index("a first")] == round(250 * (speed / 10_000) ** 0.84)


def test_small_prices_are_not_rounded_away():
    usual = import_peeringdb(INVENTED, "Arcadia").game
    small = import_peeringdb(INVENTED, "Arcadia", transit_price=1e-4, port_price=0.025, opening_cost=0.1).game
    for costs in ("pair_cost", "connection_cost", "opening_cost"):
        assert getattr(small, costs).sum() == pytest.approx(getattr(usual, costs).sum() / 10_000, rel=0.02)
