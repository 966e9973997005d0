"""The forms in which people hold PeeringDB, and the rows that are no peers."""

import gzip
import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from ixpgame.data.importers.options import PeeringdbOptions
from ixpgame.data.importers.run import import_game
from ixpgame.support.errors import InputError
from samples import game_to_dict

CASES = Path(__file__).parents[2] / "fixtures" / "cases" / "peeringdb"


def imported(source, **options):
    return import_game("peeringdb", source, PeeringdbOptions(**options))


def is_clean(source, **options):
    found, clean = (imported(path, **options).game for path in (source, CASES / "clean"))
    return game_to_dict(found) | {"name": ""} == game_to_dict(clean) | {"name": ""} and found.warnings == ()


def rows(case, table):
    return json.loads((CASES / case / f"{table}.json").read_bytes())["data"]


@pytest.fixture
def dump(tmp_path):
    return Path(shutil.copytree(CASES / "clean", tmp_path / "dump"))


@pytest.mark.parametrize("case", ["dump.json.bz2", "route_server", "ixlan_only"])
def test_each_case_is_the_clean_game(case):
    assert is_clean(CASES / case)


def test_route_servers_are_counted_and_can_be_kept():
    assert imported(CASES / "route_server").assumptions["dump"]["route_servers_left_out"] == 1
    assert len(imported(CASES / "route_server", route_servers=True).game.agents) == 5


@pytest.mark.parametrize(
    ("types", "agents"),
    [
        ({"info_type": "Route Collector"}, 3),
        ({"info_types": ["Route Server"]}, 3),
        ({"info_types": "Route Server,NSP"}, 4),
        ({"name": "Any.Exchange - Route Servers", "info_type": "Non-Profit"}, 3),
        ({"name": "Town IX RS", "info_type": "Non-Profit"}, 3),
        ({"name": "Telecom do Sul RS", "info_type": "NSP"}, 4),
        ({"name": "Carrier Internet and Route Servers", "info_type": "NSP"}, 4),
    ],
)
def test_a_network_that_also_carries_traffic_stays(types, agents, dump):
    first, *others = rows("clean", "net")
    (dump / "net.json").write_text(json.dumps([first | types, *others]))
    assert len(imported(dump).game.agents) == agents


def test_the_newer_status_of_a_planned_port(warnings):
    assert len(imported(CASES / "not_operational").game.agents) == 3
    assert is_clean(CASES / "not_operational", planned_ports=True)
    assert warnings == []


def page(number, total):
    return {"pagination": {"page": number, "total_pages": total, "has_next": number < total}}


@pytest.mark.parametrize(
    ("metas", "cause"),
    [
        ([page(1, 2), page(2, 2)], None),
        ([{"truncated": "at 3 rows"}, {}], None),
        ([page(1, 3), page(3, 3)], "page 2 is missing, and it has 2 of 3 pages"),
        ([page(2, 2)], "page 1 is missing"),
        ([{"pagination": {"has_next": True}}], "another follows"),
        ([{"truncated": "at 3 rows"}], "truncated the reply at 3 rows"),
    ],
)
def test_pages(metas, cause, dump):
    (dump / "netixlan.json").unlink()
    for number, meta in enumerate(metas):
        reply = {"meta": meta, "data": rows("clean", "netixlan")[3 * number :][:3]}
        (dump / f"netixlan-{number}.json.gz").write_bytes(gzip.compress(json.dumps(reply).encode()))
    if cause is None:
        assert is_clean(dump)
    else:
        with pytest.raises(InputError, match=f"the table netixlan is incomplete: .*{cause}.*--partial"):
            imported(dump)
        assert "only a part of the market" in "".join(imported(dump, partial=True).assumptions["model"])


def test_a_first_page_is_refused():
    with pytest.raises(InputError, match=r"netixlan\.json: the table netixlan is incomplete: page 2 is missing"):
        imported(CASES / "first_page_only")


@pytest.mark.parametrize(("numbers", "lacking"), [((0, 1), None), ((1, 2), None), ((1, 3), 2), ((2, 3), 1)])
def test_pages_without_marks_are_counted_by_their_files(numbers, lacking, dump):
    (dump / "netixlan.json").unlink()
    for at, number in enumerate(numbers):
        (dump / f"netixlan-{number}.json").write_text(json.dumps(rows("clean", "netixlan")[3 * at :][:3]))
    if lacking is None:
        assert is_clean(dump)
    else:
        with pytest.raises(InputError, match=f"the file with the number {lacking} is missing"):
            imported(dump)


@pytest.mark.parametrize(
    ("table", "change", "cause"),
    [("ix", {"net_count": 28}, "state 28 members in net_count"), ("netixlan", {"status": "up"}, "unknown status 'up'")],
)
def test_other_signs_of_missing_rows(table, change, cause, dump):
    first, *others = rows("clean", table)
    (dump / f"{table}.json").write_text(json.dumps([first | change, *others]))
    with pytest.raises(InputError, match=cause):
        imported(dump)


def test_a_table_cut_by_a_limit_says_nothing_itself(dump):
    ports = [rows("clean", "netixlan")[0] | {"id": number} for number in range(250)]
    (dump / "netixlan.json").write_text(json.dumps({"meta": {}, "data": ports}))
    with pytest.raises(InputError, match="netixlan seems incomplete: it ends at a round number"):
        imported(dump)


def test_bare_rows_with_a_meta_field_in_an_archive(dump, tmp_path):
    (dump / "net.json").write_text(json.dumps([row | {"meta": {}} for row in rows("clean", "net")]))
    assert is_clean(Path(shutil.make_archive(tmp_path / "packed", "zip", tmp_path, "dump")))


def test_ports_that_name_only_their_lan_need_that_table(dump):
    shutil.copy(CASES / "ixlan_only" / "netixlan.json", dump)
    with pytest.raises(InputError, match="the table ixlan is needed"):
        imported(dump)


def test_the_database_of_peeringdb_sync(tmp_path):
    path = tmp_path / "peeringdb.sqlite3"
    with closing(sqlite3.connect(path)) as database, database:
        database.execute("PRAGMA journal_mode = WAL")
        for table, name in {"ix": "ix", "net": "network", "ixlan": "ixlan", "netixlan": "network_ixlan"}.items():
            data = rows("ixlan_only", table)
            database.execute(f"CREATE TABLE peeringdb_{name} ({', '.join(data[0])})")
            database.executemany(f"INSERT INTO peeringdb_{name} VALUES (:{', :'.join(data[0])})", data)
    assert is_clean(path)
    (log := tmp_path / "peeringdb.sqlite3-wal").write_text("more")
    with pytest.raises(InputError, match="the sync has not finished"):
        imported(path)
    log.unlink()
    path.write_bytes(path.read_bytes()[:5000])
    with pytest.raises(InputError, match="not a readable SQLite database"):
        imported(path)
