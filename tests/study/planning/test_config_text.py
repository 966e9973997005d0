import json
import re

import pytest

from ixpgame.study.planning.config import read_config
from ixpgame.study.planning.config_text import read_config_file
from ixpgame.support.errors import InputError
from ixpgame.support.input_warnings import recorded
from studies import ROOT, planned

EXPERIMENT = "experiments:\n  e: {family: random}\n"
NAMED = "experiments:\n  e:\n    family: files\n    parameters: {path: Zürich.json}\n"


@pytest.fixture
def read(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def read(text, encoding="utf-8"):
        (tmp_path / "config.yaml").write_bytes(text.encode(encoding))
        return read_config_file(tmp_path / "config.yaml")

    return read


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_any_unicode_from_a_windows_editor_loads(read, encoding):
    assert read(NAMED.replace("\n", "\r\n"), encoding)["experiments"]["e"]["parameters"] == {"path": "Zürich.json"}


@pytest.mark.parametrize(("comment", "encoding"), [("größe…", "cp1252"), ("размер", "cp1251")])
def test_a_code_page_does_not_matter_in_comments(read, comment, encoding):
    with recorded() as doubts:
        assert read(f"# {comment}\n{EXPERIMENT}", encoding) == {"experiments": {"e": {"family": "random"}}}
    assert doubts == []


def test_windows_1252_is_read_without_a_word(read):
    with recorded() as doubts:
        assert read(NAMED, "cp1252")["experiments"]["e"]["parameters"] == {"path": "Zürich.json"}
    assert doubts == []
    with pytest.raises(InputError, match="save it as UTF-8"):
        read(f"# 表の設定\n{EXPERIMENT}", "shift_jis")


@pytest.mark.parametrize(
    ("line", "value"),
    [
        ("gap: 2%", 0.02),
        ("gap: 0.7 %", 0.007),
        ("gap: 1e-3", 0.001),
        ("gap: .05", 0.05),
        ("shard_size: 010", 10),
        ("shard_size: 09", 9),
        ("shard_size: 1e3", 1000),
        ("shard_size: 1_000", 1000),
        ("shard_size: '12'", 12),
        ("time_limit: 1:30", 90),
        ("strict: yes", True),
        ("strict: Off", False),
        ("budgets: off", False),
        ("dynamics: no", False),
        ("extensions: 2024", ["2024"]),
        ("extensions:", []),
    ],
)
def test_a_value_means_what_it_says(read, line, value):
    assert getattr(read_config(read(f"{line}\n{EXPERIMENT}")), line.partition(":")[0]) == value


@pytest.mark.parametrize(
    "name", ["2024", "007", "1.10", "1e5", "1_000", "2024-01-01", "2024-13-45", "12:30", "no", "0x1F"]
)
def test_a_path_that_looks_like_something_else_is_kept_as_typed(read, tmp_path, name):
    (tmp_path / name).symlink_to(ROOT / "data/example")
    text = f"experiments:\n  e:\n    family: files\n    parameters:\n      path: {name}\n"
    (shard,) = planned(read(text)).shards.values()
    assert list(shard.points) == [name]


def test_names_and_countries_stay_text(read):
    values = read(
        "select: [010, no]\nexperiments:\n  010: {family: tight}\n  no: {family: tight}\n  null: {family: tight}"
    )
    assert list(read_config(values).experiments) == ["010", "no", "null"]
    assert list(read_config(values).selected()) == ["010", "no"]
    assert read("countries: [NO, SE]") == {"countries": ["NO", "SE"]}


def test_anchors_json_and_templates_work_as_in_snakemake(read, tmp_path):
    shared = read("a: &a {family: random, seeds: 2}\nb: {<<: *a, seeds: 3}")
    assert shared["b"] == {"family": "random", "seeds": 3}
    values = {"gap": 1e-07, "path": "a/😀", "strict": True, "select": None}
    assert read(json.dumps(values, indent="\t", ensure_ascii=False)) == values
    (tmp_path / "config.json").write_text(json.dumps(values))
    assert read_config_file(tmp_path / "config.json") == values
    assert read("__use_yte__: true\nseeds: ?2 * 3") == {"seeds": 6}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("experiments:\n  a: {family: tight}\n  a: {family: random}\n", "line 3: the key 'a' has two values"),
        ('{"gap": 0, "gap": 0.1}', "the key 'gap' has two values"),
        ("a: 1\nb: {agents: 1,500}", "line 2: '500' has no value, as within braces a comma ends one"),
        ("b: {peering: 0,5, agents: 3}", "'5' has no value"),
        ("b: {path: a, b.json}", "text with a comma in quotes"),
        ("b: {agents: 3, peering:1}", "a space after each colon"),
        ("a:\n\tb: 1", "line 2: not valid YAML"),
        ('path: "C:\\Users\\me"', "put text with a backslash"),
        ("a: 1\n---\nb: 2", "2 YAML documents"),
        ("a: !!python/name:os.getcwd", "line 1: the tag"),
        ("[" * 60 + "]" * 60, "nested more than 50 deep"),
        ("# nothing\n", "this has none"),
    ],
)
def test_a_fault_is_named_with_its_line(read, text, cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        read(text)


@pytest.mark.parametrize(("values", "number"), [("1,5, 2", "1,5"), ("500, 1,500", "1,500"), ("1,000", "1,000")])
def test_a_comma_within_a_number_in_a_list_is_refused(read, values, number):
    with pytest.raises(InputError, match=f"line 1: {number} may be one number or two"):
        read(f"peering: [{values}]")


def test_a_list_needs_no_spaces(read):
    assert read("a: [10,100,1000]\nb: [0.5,1.5, 2]") == {"a": [10, 100, 1000], "b": [0.5, 1.5, 2]}


def test_a_stage_is_switched_and_set_for_the_study_or_one_experiment(read):
    text = """
dynamics: {runs: 5, seed: 7}
budgets: false
experiments:
  a: {family: tight}
  b: {family: tight, dynamics: {runs: 9}, budgets: true, threads: 2}
  c: {family: tight, dynamics: false}
"""
    a, b, c = read_config(read(text)).selected().values()
    assert (a.dynamics.runs, a.budgets, a.threads) == (5, False, 1)
    assert (b.dynamics.runs, b.dynamics.seed, bool(b.budgets), b.threads) == (9, 7, True, 2)
    assert c.dynamics is False
    with pytest.raises(InputError, match=re.escape("dynamics.run: unknown key; did you mean 'runs'?")):
        read_config(read(f"dynamics: {{run: 3}}\n{EXPERIMENT}"))
