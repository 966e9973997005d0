import json
import runpy
from pathlib import Path

import numpy as np
import pytest
from pydantic import ValidationError
from scipy.sparse import csr_array

from ixpgame.data.files.assignments import read_assignment
from ixpgame.data.files.reader import read_game
from ixpgame.data.importers.catalogue import IMPORTERS
from ixpgame.data.importers.options import PeeringdbOptions
from ixpgame.data.importers.peeringdb import gravity
from ixpgame.data.importers.peeringdb.sizes import stated_traffic
from ixpgame.data.importers.run import import_game, write_imported
from ixpgame.support.errors import InputError
from samples import game_to_dict


def rows(fields, *values):
    return [
        {"id": i, "status": "ok", **dict(zip(fields.split(), row, strict=False))} for i, row in enumerate(values, 1)
    ]


@pytest.fixture
def tables():
    return {
        "ix": rows(
            "name city country region_continent",
            ("Ipê", "São Paulo/SP", "BR", "South America"),
            ("Jatobá", "Sao Paulo", "BR", "South America"),
            ("Rio", "Rio de Janeiro", "BR", "South America"),
            ("Andes", "Lima", "PE", "South America"),
            ("Dune", "Windhoek", "NA", "Africa"),
            ("Unused", "Oslo", "NO", "Europe"),
        ),
        "net": rows(
            "name asn info_traffic",
            ("Giant", 64496, "1 Tbps+"),
            ("=Local", 64497, "20-50 Gbps"),
            ("Twin", 64498, ""),
            ("Twin", 64499, "1-5Gbps"),
            ("No ports", 64500, "1-5Tbps"),
        ),
        "netixlan": rows(
            "net_id ix_id speed operational status",
            *((1, exchange, 10_000) for exchange in range(1, 6)),
            *((2, 1, 5000), (2, 1, 5000), (3, 5, 0), (4, 3, 1000)),
            *((4, 4, 1000, False), (4, 5, 1000, True, "deleted")),
        ),
    }


@pytest.fixture
def run(tables, tmp_path):
    def imported(**options):
        (tmp_path / "dump").mkdir(exist_ok=True)
        for name, data in tables.items():
            (tmp_path / "dump" / f"{name}.json").write_text(json.dumps({"meta": {}, "data": data}))
        return import_game("peeringdb", tmp_path / "dump", PeeringdbOptions(**options))

    return imported


def costs_of(game, agent):
    return {row["facility"]: row["cost"] for row in game_to_dict(game)["connections"] if row["agent"] == agent}


def test_networks_with_ports_become_agents_at_their_observed_exchanges(run):
    result = run()
    assert result.game.memberships(result.observed) == {
        "=Local": ["Ipê"],
        "Giant": ["Andes", "Dune", "Ipê", "Jatobá", "Rio"],
        "Twin (AS64498)": ["Dune"],
        "Twin (AS64499)": ["Rio"],
    }
    assert result.game.positions is None
    assert run(planned_ports=True).observed.sum() == result.observed.sum() + 1
    assert run(candidates=0).observed.all()


def test_transport_by_city_country_and_continent(run):
    game = run(candidates=9, port_price=100, transport_price=1000).game
    assert costs_of(game, "=Local") == {"Ipê": 100, "Jatobá": 100, "Rio": 600, "Andes": 1600, "Dune": 8100}
    assert set(costs_of(run(candidates=1).game, "=Local")) == {"Ipê", "Jatobá"}


def test_transport_by_coordinates_where_there_are_any(tables, run):
    tables["fac"] = rows(
        "city country longitude latitude",
        ("São Paulo", "BR", -46, -23),
        ("Rio de Janeiro", "BR", -46, -20),
        ("Campinas", "BR", -46, -22),
        ("Lima", "PE", None, None),
    )
    tables["ixfac"] = rows("ix_id fac_id", (1, 1), (1, 2), (3, 2), (4, 4))
    tables["netfac"] = rows("net_id fac_id", (2, 3))
    game = run(candidates=9, port_price=0, transport_price=1000).game
    assert costs_of(game, "=Local") == {"Ipê": 111, "Jatobá": 111, "Rio": 222, "Andes": 1500, "Dune": 8000}
    np.testing.assert_equal(game.positions.agents, [[-46, -23], [-46, -23], [np.nan, np.nan], [-46, -20]])


@pytest.mark.parametrize(
    ("options", "agents", "facilities"),
    [
        ({"countries": ["na"]}, ("Giant", "Twin"), 1),
        ({"countries": ["PE,NA"]}, ("Giant", "Twin"), 2),
        ({"continents": ["south-america"]}, ("=Local", "Giant", "Twin"), 4),
        ({"min_traffic": 10}, ("=Local", "Giant"), 5),
        ({"largest": 1}, ("Giant",), 5),
    ],
)
def test_filters(options, agents, facilities, run):
    game = run(**options).game
    assert (game.agents, len(game.facilities)) == (agents, facilities)


@pytest.mark.parametrize(
    ("options", "cause"),
    [({"countries": ["Brazil"]}, "the dump has BR, NA, NO, PE"), ({"countries": [False]}, "no network with a port")],
)
def test_filters_that_leave_nothing(options, cause, run):
    with pytest.raises(InputError, match=cause):
        run(**options)


def test_pages_and_one_file_give_the_same_game(tables, run, tmp_path):
    expected = game_to_dict(run().game)
    pages = tmp_path / "pages" / "dump"
    (pages / "net").mkdir(parents=True)
    (pages / "ix-0.json").write_text(json.dumps(tables["ix"][::-1]), encoding="utf-16")
    (pages / "net" / "page-1.json").write_text(json.dumps({"data": tables["net"][:3]}))
    (pages / "net" / "page-2.json").write_text(json.dumps({"data": tables["net"][2:]}))
    (pages / "netixlan.json").write_text("\n".join(json.dumps({"data": tables["netixlan"][i:]}) for i in (6, 0)))
    (pages / "org.json").write_text("not read")
    (tmp_path / "dump.json").write_text(json.dumps({name: {"data": data} for name, data in tables.items()}))
    assert len(IMPORTERS["peeringdb"].files(pages)) == 4
    for source in (pages, tmp_path / "dump.json"):
        assert game_to_dict(import_game("peeringdb", source, PeeringdbOptions()).game) == expected


@pytest.mark.parametrize(
    ("table", "row", "lacking"),
    [
        ("netixlan", {"net_id": 99, "ix_id": 1}, "net"),
        ("netixlan", {"net_id": 1, "ix_id": 99}, "ix"),
        ("ixfac", {"ix_id": 1, "fac_id": 99}, "fac"),
        ("netfac", {"net_id": 1, "fac_id": 99}, "fac"),
    ],
)
def test_an_unknown_id_shows_an_incomplete_table_unless_its_row_is_deleted(table, row, lacking, tables, run):
    whole = game_to_dict(run().game)
    tables.setdefault(table, []).append(row)
    with pytest.raises(InputError, match=f"the table {lacking} is incomplete.* such as 99.*--partial"):
        run()
    assert game_to_dict(run(partial=True).game) == whole
    tables.setdefault(lacking, []).append({"id": 99, "status": "deleted"})
    assert game_to_dict(run().game) == whole


def test_an_outpost_does_not_place_an_exchange_in_the_world(tables, run):
    tables["fac"] = rows("city country longitude latitude", ("Lima", "PE"), ("Cusco", "PE", -72, -13.5))
    tables["ixfac"] = rows("ix_id fac_id", (4, 1), (4, 2))
    assert run().game.positions is None


def test_bad_rows_and_files_are_listed(tables, run, tmp_path):
    del tables["netixlan"][0]["ix_id"]
    tables["netixlan"][1]["speed"] = -1
    (tmp_path / "dump").mkdir()
    (tmp_path / "dump" / "fac.json").write_text('{"message": "Request was throttled.", "meta": {}}')
    with pytest.raises(InputError) as error:
        run()
    assert [line.removeprefix(f"{tmp_path}/dump/") for line in error.value.problems] == [
        "netixlan.json, row 1: there is no field 'ix_id'",
        "netixlan.json, row 2: speed is '-1': input should be greater than or equal to 0",
        "fac.json: this is an error from PeeringDB, 'Request was throttled.'; download it again",
    ]
    with pytest.raises(InputError, match="give a whole dump"):
        import_game("peeringdb", tmp_path / "dump" / "ix.json", PeeringdbOptions())


def test_traffic_levels():
    levels = ["0-20 Mbps", "1-4Gbps", "100+Tbps", "", "Not Disclosed"]
    assert list(map(stated_traffic, levels)) == [10, 2000, 1e8, None, None]
    for old, new in {"100+ Gbps": "100-200Gbps", "1 Tbps+": "1-5Tbps", "10 Tbps+": "10-20Tbps"}.items():
        assert stated_traffic(old) == stated_traffic(new)


def test_gravity_follows_its_definition(monkeypatch):
    monkeypatch.setattr(gravity, "_BLOCK_ENTRIES", 100)
    rng = np.random.default_rng(1)
    speed, size, place = rng.integers(1, 9, (20, 4)) * 1.0, rng.lognormal(5, 2, 20), rng.uniform(0, 900, 4)
    kilometres = abs(place[:, None] - place)
    share = speed / speed.sum(axis=1, keepdims=True)
    attraction = np.outer(size, size) * (share @ (1 + kilometres / 100) ** -2 @ share.T) * (1 - np.eye(20))
    offered = size[:, None] * attraction / attraction.sum(axis=1, keepdims=True)
    traffic = np.minimum(offered, offered.T)
    expected = {(min(i, j), max(i, j)): traffic[i, j] for i in range(20) for j in np.argsort(-traffic[i])[:3]}
    first, second, volume = gravity.pair_traffic(csr_array(speed), size, kilometres, reach=100, partners=3)
    assert dict(zip(zip(first, second, strict=True), volume, strict=True)) == pytest.approx(expected)


def test_an_invented_dump_becomes_an_ordinary_folder_the_same_each_time(tmp_path):
    script = runpy.run_path(str(Path(__file__).parents[3] / "benchmarks" / "invented_dump.py"))
    script["write_invented_dump"](tmp_path / "dump", exchanges=30, networks=200, memberships=700)
    written = []
    for _ in range(2):
        result = import_game("peeringdb", tmp_path / "dump", PeeringdbOptions())
        write_imported(result, tmp_path / "out")
        written.append({path.name: path.read_bytes() for path in (tmp_path / "out").iterdir()})
    game = read_game(tmp_path / "out")
    assert written[0] == written[1]
    assert game_to_dict(game) == game_to_dict(result.game)
    assert (len(game.agents), read_assignment(tmp_path / "out" / "observed.csv", game).sum()) == (200, 700)
    assert len(game.connection_cost) <= 700 + 3 * 200
    assert (np.concatenate([game.connection_cost, game.pair_cost]) % 1 == 0).all()
    assert "no traffic between pairs and no prices" in json.loads(written[0]["assumptions.json"])["model"][0]


@pytest.mark.parametrize("name", IMPORTERS)
def test_options_are_described_and_closed(name):
    model = IMPORTERS[name].options
    assert all(field.description and not field.is_required() for field in model.model_fields.values())
    with pytest.raises(ValidationError):
        model(misspelt=1)
