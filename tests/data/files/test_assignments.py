import pytest

from ixpgame.data.files.assignments import read_assignment
from ixpgame.support.errors import InputError


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.csv", "agent,facility\nNA,007\nNA,São Paulo\nNA,007\nno,\n1.10\n"),
        ("a.txt", "Today\n\nFacility; AGENT; since\n007; NA; 2020\nSão Paulo; NA;\n"),
        ("a.json", '[{"agent": "NA", "facility": "007"}, {"agent": "NA", "facility": "São Paulo"}, {"agent": 1.10}]'),
        ("a.json", '{"cost": 3, "assignment": {"NA": ["007", "São Paulo"], "no": []}}'),
        ("a.yaml", "NA: [007, São Paulo]\nno:\n"),
    ],
)
def test_forms(name, text, clean, tmp_path):
    (tmp_path / name).write_text(text, encoding="utf-16")
    assert clean.memberships(read_assignment(tmp_path / name, clean)) == {
        "1.10": [],
        "NA": ["007", "São Paulo"],
        "no": [],
    }


def test_every_problem_is_listed_with_its_row(clean, tmp_path):
    path = tmp_path / "a.csv"
    path.write_text("agent,facility\nnobody,\nNA,7\nno,São Paulo\n,007\n", encoding="utf-8")
    with pytest.raises(InputError) as error:
        read_assignment(path, clean)
    assert sorted(line.removeprefix(f"{path}, ") for line in error.value.problems) == [
        "row 2: unknown agent 'nobody'",
        "row 3: unknown facility '7' (did you mean '007'?)",
        "row 4: agent 'no' has no connection to facility 'São Paulo' in the game",
        "row 5: the agent is blank",
    ]


@pytest.mark.parametrize("name", ["absent.csv", "absent.xlsx", "absent.parquet", "absent.json", "."])
def test_a_missing_file_is_an_input_error(name, clean, tmp_path):
    with pytest.raises(InputError, match=r"No such file|is a folder"):
        read_assignment(tmp_path / name, clean)


def test_under_a_header_alone_nobody_has_joined(clean, tmp_path):
    (tmp_path / "today.csv").write_text("agent,facility\n")
    assert not read_assignment(tmp_path / "today.csv", clean, strict=True).any()


def test_an_accent_may_be_encoded_otherwise_than_in_the_game(clean, tmp_path):
    (tmp_path / "today.json").write_text('{"NA": "Sa\\u0303o Paulo"}')
    assert clean.memberships(read_assignment(tmp_path / "today.json", clean))["NA"] == ["São Paulo"]
