"""A comma, a quotation mark or a # gives the clean game or a refusal, and never another game."""

import pytest

from ixpgame import Game, InputError
from ixpgame.data.files import delimited
from ixpgame.data.files.assignments import read_assignment
from ixpgame.data.files.reader import read_game
from ixpgame.data.files.writer import write_game
from samples import game_to_dict


@pytest.fixture(autouse=True, params=["lists", "arrays"])
def storage(request, monkeypatch):
    if request.param == "arrays":
        monkeypatch.setattr(delimited, "LARGE_CHARACTERS", 0)


@pytest.mark.parametrize(
    "changed",
    [
        {"more_pairs": "#Alder,Dogwood,100\n"},
        {"more_pairs": "# Alder,Birch,100\n## Cedar,Alder,x\n"},
        {"more_pairs": "# checked in May, by us\n# a, b, c, d\n"},
        {"more_connections": "#Birch,Milan,0\n", "more_facilities": "#Milan,9\n"},
        {"more_pairs": "#Alder,Dogwood,100\n", "agents_csv": "agent\nAlder\nBirch\nCedar\nDogwood\n"},
        {"connections_csv": ",Milan,Paris\n#Alder,0,0\nAlder,1,3\nBirch,5,4\nCedar,4,3\nDogwood,4,3\n"},
        {"facilities_csv": "id,facility,cost\n#1,Milan,4\n#2,Paris,4\n"},
        {"facilities_csv": "facility,cost,note\nMilan,4,100\nParis,4,10\n"},
        {"facilities_csv": 'facility,cost,note\nMilan,4,"500"\nParis,4,old\n'},
        {"facilities_csv": "facility,cost,port\nMilan,4,400\nParis,4,\n"},
        {"facilities_csv": "facility,cost,note\nMilan,4,400\nParis,4,2024\n"},
        {"facilities_csv": 'note,facility,cost\n"two\nlines",Milan,4\n,Paris,4\n'},
    ],
)
def test_remarks_and_notes_change_nothing(changed, market, is_market):
    assert is_market(market(**changed))


def test_a_name_may_start_with_the_mark_of_a_remark(market, tmp_path):
    listed = "agent\n#Alder\nAlder\nBirch\nCedar\nDogwood\n"
    assert 100 in read_game(market(more_pairs="#Alder,Dogwood,100\n", agents_csv=listed)).pair_cost
    marked = "facility,cost,meant\nMilan,4,yes\n#Milan,4,yes\nParis,4,\n"
    assert "#Milan" in read_game(market(facilities_csv=marked)).facilities
    game = Game.from_costs(
        {"#f": 1, "g": 2}, {("#a", "g"): 3, ("a", "#f"): 4}, {("#a", "a"): 5}, "g", agents=["#a", "a"]
    )
    write_game(game, tmp_path / "g")
    assert game_to_dict(read_game(tmp_path / "g")) == game_to_dict(game)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("facility,cost,note\nMilan,1,500\nParis,4,\n", "row 2: '1,500' may be one cost"),
        ("facility,cost,Notes\nMilan,1,500\nParis,4,500\n", "row 2: '1,500' may be one cost"),
        ("facility,cost,note\nMilan,1,100\nParis,900,\n", "row 2: '1,100' may be one cost"),
        ("facility,cost,note\nMilan,1,100\nParis,4\n", "row 2: '1,100' may be one cost"),
        ("facility,cost,note\nMilan,€1,500.50\nParis,€4,old\n", "row 2: '€1,500.50' may be one cost"),
        ("facility,cost,note\nMilan,1,500 €\nParis,4 €,old\n", "row 2: '1,500 €' may be one cost"),
        ("facility,cost,note\nMilan,1,5\nParis,4,old\n", "row 2: '1,5' may be one cost"),
        ("facility,cost,city\nMilan,1,500\nParis,4,Paris\n", "row 2: '1,500' may be one cost"),
        ("facility,cost,year\nMilan,1,5,\nParis,4,\n", "row 2: '1,5' may be one cost"),
        ("facility,cost,year\nMilan,1,500,\nParis,2,500,\n", "row 2: '1,500' may be one cost"),
        ("facility,cost,year\nMilan,1,500\nParis,4\n", "row 2: '1,500' may be one cost"),
        ("facility,cost,x,y\nMilan,1,500,,\nParis,4,2,3\n", "row 2: '1,500' may be one cost"),
        ("facility,cost\n1,2,5\n2,3,5\n3,4,5\n", "row 1: the header is one cell short"),
        ("id,facility,cost\n1,Milan,4\n2,Paris,4\n#3,Rome,4\n", "row 4: the row starts with #"),
        ('note,facility,cost\n",Milan,4\n",Paris,4\n', "row 2: a quotation mark makes one row"),
        ('facility;cost;note\nMilan;4;"19\nRome;1;\nParis;4;21"\n', "row 2: a quotation mark makes one row"),
    ],
)
def test_what_has_two_readings_is_refused(text, cause, market, problems):
    assert f"facilities.csv, {cause}" in problems(market(facilities_csv=text))[0]


@pytest.mark.parametrize(
    ("case", "cause"),
    [
        ("ditto_marks", "connections.csv, row 4: a quotation mark"),
        ("comma_in_a_row.yaml", "line 4: '500' has no value"),
        ("formulas_never_calculated.xlsx", "sheet connections, row 2, cell C2: the formula was never calculated"),
    ],
)
def test_the_saved_cases_are_refused(case, cause, cases, problems):
    assert cause in problems(cases / case)[0]


def test_ditto_marks_lose_no_membership(cases, tmp_path):
    (tmp_path / "a.csv").write_text('agent,facility,note\nAlder,Milan,"\nBirch,Milan,"\n')
    with pytest.raises(InputError, match="row 2: a quotation mark"):
        read_assignment(tmp_path / "a.csv", read_game(cases / "clean"))
