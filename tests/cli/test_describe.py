import json

from ixpgame import describe
from samples import ROOT

CASES = ROOT / "tests" / "fixtures" / "cases"


def test_the_json_says_what_was_read(ixpgame, tmp_path):
    (tmp_path / "facilities.csv").write_text("facility,Cost (EUR),city\nf,4,Milan\ng,6,Rome\n")
    (tmp_path / "connections.csv").write_text(",f,g\na,1,\nb,3,\n")
    (tmp_path / "pairs.csv").write_text("source,target,weight\na,b,7\nb,c,2\n")
    status, out, err = ixpgame("describe", tmp_path, "--json")
    found = json.loads(out)
    assert (status, err, found) == (0, "", describe(tmp_path))
    assert [found[key] for key in ("agents", "facilities", "connections", "pairs")] == [3, 2, 2, 2]
    assert found["costs"]["pairs"] == {"min": 2, "median": 4.5, "max": 7, "total": 9}
    assert (found["agents_that_can_join_nothing"], found["facilities_that_nobody_can_join"]) == (["c"], ["g"])
    assert found["tables"]["facilities"] == {
        "source": str(tmp_path / "facilities.csv"),
        "shape": "rows",
        "rows": 2,
        "used": {"facility": "facility", "cost": "Cost (EUR)"},
        "ignored": ["city"],
        "units": ["EUR"],
    }
    assert [table["shape"] for table in found["tables"].values()] == ["rows", "matrix", "edge list"]
    assert "'source' as agent, 'target' as other, 'weight' as cost" in ixpgame("describe", tmp_path).out


def test_warnings_are_shown_and_can_be_errors(ixpgame):
    status, out, err = ixpgame("describe", CASES / "bad_coordinate")
    assert (status, out.count("the position is left out"), err.count("warning: ")) == (0, 1, 1)
    status, out, err = ixpgame("describe", CASES / "bad_coordinate", "--strict")
    assert (status, out, err.count("error: ")) == (2, "", 1)


def test_a_slip_in_a_name_is_an_error(ixpgame):
    status, out, err = ixpgame("describe", CASES / "misspelt_name")
    assert (status, out, err.count("did you mean 'Birch'")) == (2, "", 1)


def test_an_incomplete_dump_writes_nothing_unless_it_is_meant(ixpgame, tmp_path):
    command = ("import", "peeringdb", CASES / "peeringdb" / "first_page_only", "--out", "game")
    assert ixpgame(*command).status == 2
    assert not (tmp_path / "game").exists()
    assert json.loads(ixpgame(*command, "--partial", "--json").out)["options"]["partial"] is True
