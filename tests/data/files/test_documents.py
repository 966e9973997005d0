import json
import subprocess
import sys

import pytest

from ixpgame.data.files.reader import read_game
from samples import game_to_dict

YAML = """
free: &free {cost: 0}
Facilities:
  - {facility: São Paulo, cost: 2.5}
  - {facility: 007, <<: *free}
connections:
  - {agent: NA, facility: São Paulo, cost: 1234.5}
  - {agent: NA, facility: 007, cost: 2}
  - {agent: no, facility: "007", cost: .125}
pairs:
  - {agent: NA, other: no, cost: 3}
  - {agent: 1.10, other: no, cost: 1e-6}
"""


@pytest.fixture
def saved(tmp_path):
    def write(name, text, encoding="utf-8"):
        (tmp_path / name).write_text(text, encoding=encoding)
        return tmp_path / name

    return write


def with_pairs(rows):
    return f'{{"facilities": [], "connections": [], "pairs": [{rows}]}}'


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_json_and_yaml_keep_names_as_typed(encoding, clean, saved, is_clean):
    assert is_clean(saved("game.yaml", YAML, encoding))
    assert is_clean(saved("game.json", json.dumps(game_to_dict(clean)).replace('"1.10"', "1.10"), encoding))


def test_a_number_of_the_format_has_a_decimal_point_whatever_the_option(saved):
    rows = '{"agent": 1, "other": 2, "cost": 1.234}, {"agent": 1, "other": 3, "cost": "1.234"}'
    for name in ("game.json", "game.yml"):
        assert read_game(saved(name, with_pairs(rows)), decimal=",").pair_cost.tolist() == [1.234, 1234]


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("g.json", with_pairs('{"agent": "a", "other": "b", "cost": true}'), "pairs, row 1: the cost 'True' is not a"),
        ("g.json", with_pairs('{"agent": "a", "other": "b", "cost": NaN}'), "the cost 'NaN' is not finite"),
        ("g.json", with_pairs('{"agent": "a", "other": "b", "cost": null}'), "the cost is blank"),
        ("g.json", with_pairs('{"agent": ["a"], "other": "b", "cost": 1}'), "the agent [...] is not text"),
        ("g.json", with_pairs('{"agent": "\\ud800", "other": "b", "cost": 1}'), "is not valid Unicode"),
        ("g.json", with_pairs('{"agent": "a:", "other": "b", "cost": 1, "cost" : 2}'), "'cost' has two values"),
        ("g.json", with_pairs('["a", "b", 1]'), "pairs, row 1: expected a row like"),
        ("g.json", with_pairs('{"agent": "a", "cost": 1}'), "no column 'other'"),
        ("g.json", '{"facilities": [], "connections": []}', "there is no key 'pairs'"),
        ("g.json", '{"facilities": [],\n}', "line 2, column 1: not valid JSON"),
        ("g.json", "[]", "expected the keys"),
        ("g.json", "[" * 100_000, "nested too deeply"),
        ("g.yaml", "[" * 60 + "]" * 60, "nested more than 50 deep"),
        ("g.yaml", with_pairs("{agent: a, other: b, cost: .inf}"), "is not finite"),
        ("g.yaml", "pairs: []\npairs: [1]", "line 2: the key 'pairs' has two values"),
        ("g.yaml", "pairs: &self [*self]", "*self refers to nothing above it"),
        ("g.yaml", "a: 1\n---\nb: 1", "2 YAML documents"),
        ("g.yaml", "a:\n\t- 1", "line 2: not valid YAML"),
        ("g.yaml", "a: \x07", "not valid YAML"),
        ("g.yaml", "é東:\r\npairs: [{agent: a, other: b, cost: 1,500}]", "line 2: '500' has no value"),
        ("g.yaml", "pairs: [[agent, other, cost], [a, 1,500]]", "line 1: 1,500 may be one number or two"),
        ("g.yaml", 'pairs:\n- note: "\n- agent: a\n  note: "', "line 2: a quotation mark makes one text of the rows"),
    ],
    ids=lambda value: value[:40],
)
def test_errors(name, text, cause, saved, problems):
    (line,) = problems(saved(name, text))
    assert line.startswith(name)
    assert cause in line


@pytest.mark.parametrize(("agents", "expected"), [('["a", 7]', ("7", "a")), ("12", ())])
def test_agents_may_be_a_list_of_names_and_are_otherwise_left_out(agents, expected, saved, warned):
    assert read_game(saved("g.json", with_pairs("")[:-1] + f', "agents": {agents}}}')).agents == expected
    assert any("left out" in line for line in warned) == (not expected)


def test_aliases_that_multiply_are_refused(saved, problems):
    levels = "".join(f"a{i + 1}: &a{i + 1} [{', '.join([f'*a{i}'] * 10)}]\n" for i in range(12))
    assert "aliases expand to more than" in problems(saved("g.yaml", "a0: &a0 x\n" + levels))[0]


def test_json_and_csv_need_no_heavy_library(saved, folder):
    code = (
        "import sys; from ixpgame.data.files.reader import read_game; [read_game(path) for path in sys.argv[1:]]; "
        "print(*{'pandas', 'pyarrow', 'yaml', 'openpyxl', 'scipy'} & sys.modules.keys())"
    )
    command = [sys.executable, "-c", code, saved("g.json", with_pairs("")), folder()]
    assert subprocess.run(command, capture_output=True, text=True, check=True).stdout.split() == []
