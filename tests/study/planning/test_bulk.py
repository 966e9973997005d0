import json
import re
from pathlib import Path

import pytest

import ixpgame
from ixpgame import InputError
from ixpgame.study.planning.config import read_config
from ixpgame.study.planning.plan import Plan
from ixpgame.study.storage.tables import read_rows
from studies import run_in_process, run_task, table, tasks_of


def game_text(cost=1, facility="f"):
    connections = [{"agent": "a", "facility": facility, "cost": cost}]
    return json.dumps({"facilities": [{"facility": "f", "cost": 1}], "connections": connections, "pairs": []})


@pytest.fixture(autouse=True)
def games(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("games").mkdir()
    for number in range(1, 13):
        Path(f"games/g{number}.json").write_text(game_text(number))


def tasks_for(settings=None, **parameters):
    return tasks_of({"experiments": {"e": {"family": "files", "parameters": parameters} | (settings or {})}})


def made(tasks):
    for name in tasks.shards("instances"):
        run_task(tasks, name, Path("results"))
        yield from read_rows(Path("results", f"{name}.parquet"))


def test_a_pattern_gives_its_files_in_natural_order_and_they_share_a_shard():
    for name in (".hidden.json", "~$g1.json", "g1.txt"):
        Path("games", name).write_text("")
    tasks = tasks_for(path=["games/*.json", "**/g1.json"])
    assert list(tasks.plan.points["e"]) == [f"games/g{number}.json" for number in range(1, 13)]
    assert len(tasks.plan.shards) == 1
    assert {row["instance"]: row["connection_cost"] for row in made(tasks)}["games/g7.json"] == [7]
    assert ixpgame.read_instance("e", "games/g9.json").connection_cost == 9  # with no summary yet


def test_a_pattern_is_also_tried_in_the_studys_own_folder(tmp_path):
    config = read_config({"experiments": {"e": {"family": "files", "parameters": {"path": "g1?.json"}}}})
    assert list(Plan(config, tmp_path / "games").points["e"]) == ["g10.json", "g11.json", "g12.json"]


def test_a_name_with_brackets_stands_for_itself():
    Path("games/g[1].json").write_text(game_text())
    assert list(tasks_for(path="games/g[1].json").plan.points["e"]) == ["games/g[1].json"]


def test_among_hundreds_an_edit_or_a_new_file_changes_one_shard():
    def settings():
        tasks = tasks_for(path="games/*.json")
        return {tasks[name].recipe for name in tasks.shards("instances")}

    for number in range(13, 301):
        Path(f"games/g{number}.json").write_text(game_text(number))
    before = settings()
    assert 4 <= len(before) <= 8
    Path("games/g5.json").write_text(game_text(6))
    after = settings()
    assert len(before - after) == 1
    Path("games/new.json").write_text(game_text())
    assert len(after - settings()) == 1


@pytest.mark.parametrize(("delimiter", "encoding"), [(",", "utf-8"), (";", "utf-8-sig"), ("\t", "utf-16")])
def test_a_table_gives_typed_parameters(delimiter, encoding):
    rows = [
        "|Path|year|price|region|code|real|assignment",
        f"0|g1.json|2020|{'1,5' if delimiter == ';' else '1.5'}|NA|007|TRUE|",
        "",
        "1|games/g2.json|NA|2|EU|12|false|today.csv",
    ]
    Path("games/list.csv").write_text("\r\n".join(rows).replace("|", delimiter), encoding)
    Path("games/today.csv").write_text("agent,facility\na,f\n")
    tasks = tasks_for({"map": {"region": "NA"}}, table="games/list.csv")
    first, second = made(tasks)
    assert first["parameters"] == json.dumps({"year": 2020, "price": 1.5, "region": "NA", "code": "007", "real": True})
    assert '"year": null, "price": 2.0' in second["parameters"]
    assert (first["observed"], second["observed"]) == (None, [{"agent": "a", "facility": "f"}])
    assert tasks.plan.maps == {"e": ["games/g1.json"]}
    assert tasks.plan.manifest()["shards"][0]["places"][0]["values"]["year"] == 2020


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("file,year\ngames/g1.json,1", "no column 'path' among 'file', 'year'"),
        ("name,year\ngames/g1.json,1", "one of them `path`"),
        ("path,year", "lists no game"),
        ("path,a,a\ngames/g1.json,1,2", "the column 'a' occurs twice"),
        ("path,price\ngames/g1.json,1,5", "list.csv, row 2: more cells than the header has"),
        ("path,price\ngames/g1.json", "list.csv, row 2: has 1 cells, and the header 2"),
        ('path,note\ngames/g1.json,"a\ngames/g2.json,b', "list.csv, row 2: a quotation mark is not closed"),
        ("year,path\n1,games/g1.json\n#2,games/g2.json", "list.csv, row 3: starts with #"),
        ("path,year\n,1", "list.csv, row 2: the path is blank"),
        ("path\ngames/g1.json\ngames/g0.json", "list.csv, row 3: games/g0.json: no such file"),
        ("path,year\ngames/g1.json,1\n./games/g1.json,2", "list.csv, row 3: the game 'games/g1.json' is listed twice"),
        ("path,decimal\ngames/g1.json,x", "parameters.decimal: Input should be '.' or ',', not 'x' (list.csv, row 2)"),
    ],
)
def test_a_faulty_table_is_refused_with_its_row(text, cause):
    Path("list.csv").write_text(text)
    with pytest.raises(InputError, match=re.escape(cause)):
        tasks_for(table="list.csv")


def test_a_pattern_must_fit_and_a_table_stands_in_for_path():
    Path("list.csv").write_text("path\ngames/g1.json")
    with pytest.raises(InputError, match="no file fits"):
        tasks_for(path="games/*.yaml")
    with pytest.raises(InputError, match="the table has this column too"):
        tasks_for(path="games/g2.json", table="list.csv")


def test_the_statistics_pool_the_rows_of_a_table_with_equal_parameters():
    Path("list.csv").write_text("path,year\n" + "".join(f"games/g{n}.json,{2020 + n % 2}\n" for n in range(1, 8)))
    experiment = {"family": "files", "parameters": {"table": "list.csv"}, "modes": "single"}
    summary = run_in_process({"experiments": {"e": experiment}, "budgets": False, "dynamics": False}, Path("results"))
    assert list(summary.filter(like="param_")) == ["param_path", "param_year"]
    assert summary.param_year.dtype.kind == "i"
    assert (summary.param_year == 2020 + summary.param_path.str[7].astype(int) % 2).all()
    points = table(Path("results"), "statistics").query("quantity == 'pos' and parameter == 'year'")
    assert points.set_index("value").games.to_dict() == {2021: 4, 2020: 3}


def test_every_faulty_file_of_a_shard_is_named():
    for number in (3, 8):
        Path(f"games/g{number}.json").write_text(game_text(facility="nowhere"))
    with pytest.raises(InputError, match=r"(?s)g3\.json.*g8\.json"):
        list(made(tasks_for(path="games/*.json")))


def test_a_readers_doubts_are_stored_or_with_strict_refused():
    Path("old").mkdir()
    tables = {
        "facilities": "facility,cost,longitude,latitude\nZürich,1.0,8,947",
        "connections": "agent,facility,cost\na,Zürich,1\nb,Zürich,1",
        "pairs": "agent,other,cost\na,b,1",
    }
    for name, text in tables.items():
        Path(f"old/{name}.csv").write_text(text, "cp1252")
    (row,) = made(tasks_for(path="old"))
    assert "facilities.csv, row 2" in row["warnings"][0]
    assert ixpgame.read_instance("e", "old").warnings == tuple(row["warnings"])
    with pytest.raises(InputError, match="csv, row 2"):
        list(made(tasks_for({"strict": True}, path="old")))


def test_packing_puts_the_same_games_into_fewer_shards():
    def rows(pack):
        experiment = {"family": "frustrated", "seeds": 2, "pack": pack, "parameters": {"length": [3, 4, 5]}}
        tasks = tasks_of({"experiments": {"e": experiment}})
        assert [shard.games for shard in tasks.plan.shards.values()] == ([6] if pack else [2, 2, 2])
        return {row["instance"]: row["pair_cost"] for row in made(tasks)}

    assert rows(True) == rows(False)


def test_ditto_marks_that_swallow_a_game_are_refused():
    Path("list.csv").write_text('path,note\ngames/g1.json,"\ngames/g2.json,"\ngames/g3.json,"two\nlines"')
    with pytest.raises(InputError, match="row 2: a quotation mark") as refusal:
        tasks_for(table="list.csv")
    assert len(refusal.value.problems) == 1


@pytest.mark.parametrize("above", ["sep=;\n", "Metros of 2022;\n;\n", "# from the import\n"])
def test_a_table_is_read_as_a_spreadsheet_saves_it(above):
    Path("metros.csv").write_text(f"{above}path;metro\ngames/g1.json;'=x\n# checked\ngames/g2.json;Zürich\n", "cp1252")
    tasks = tasks_for(table="metros.csv")
    assert [json.loads(row["parameters"]) for row in made(tasks)] == [{"metro": "=x"}, {"metro": "Zürich"}]


@pytest.mark.parametrize("prices", [("1,234.5", "2.25"), ("1.234,5", "2,25"), ("1\xa0234,5", "2,25")])
def test_a_table_may_have_the_numbers_of_any_locale(prices):
    Path("list.csv").write_text('path,price\ngames/g1.json,"{}"\ngames/g2.json,"{}"'.format(*prices), "utf-8")
    assert [json.loads(row["parameters"])["price"] for row in made(tasks_for(table="list.csv"))] == [1234.5, 2.25]


def test_a_parameter_keeps_its_type_beside_an_experiment_without_it():
    Path("list.csv").write_text("path,year,real,id\ngames/g1.json,2023,true,9007199254740993")
    experiments = {"e": {"family": "files", "parameters": {"table": "list.csv"}}, "other": {"family": "tight"}}
    run_in_process({"experiments": experiments, "modes": "single", "budgets": False}, Path("results"))
    summary = ixpgame.read_results().summary
    assert (summary.param_year.dtype, summary.param_real.dtype) == ("Int64", "boolean")
    assert summary[summary.param_year == 2023].param_id.tolist() == ["9007199254740993"]
