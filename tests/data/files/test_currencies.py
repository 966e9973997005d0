import pytest

from ixpgame.data.files.reader import read_game
from ixpgame.data.files.writer import write_game


@pytest.mark.parametrize(
    ("one", "other", "differ"),
    [
        ("cost (EUR)", "Cost [USD]", True),
        ("cost (k€)", "cost (€)", True),
        ("cost ($M)", "cost ($)", True),
        ("cost (EUR '000)", "cost_eur", True),
        ("cost (TEUR)", "cost (EUR)", True),
        ("cost (thousands)", "cost", True),
        ("cost (EUR/month)", "cost (EUR per year)", True),
        ("cost (Gbps)", "cost (Mbit/s)", True),
        ("cost (EUR)", "cost (€)", False),
        ("cost (USD)", "cost ($ per month)", False),
        ("cost (EUR)", "cost", False),
        ("cost (opening)", "cost (port, EUR)", False),
        ("Cost in kEUR", "cost (thousand euros)", False),
    ],
)
def test_units_in_headings(one, other, differ, market, problems):
    facilities, connections = f'facility,"{one}"\nMilan,1\n', f'agent,facility,"{other}"\nAlder,Milan,1\n'
    pairs = f'agent,other,"{other}"\nAlder,Birch,1\n'
    path = market(facilities_csv=facilities, connections_csv=connections + "Birch,Milan,1\n", pairs_csv=pairs)
    if differ:
        assert "nothing is converted" in problems(path)[0]
    else:
        assert read_game(path).warnings == ()


@pytest.mark.parametrize(
    ("text", "place"),
    [
        ("agent,other,cost\nAlder,Birch,7 USD\n", "row 2"),
        ("agent,other,cost,currency\nAlder,Birch,7,EUR\nAlder,Cedar,7,GBP\n", "row 3"),
        ("All costs in US$\nagent,other,cost\nAlder,Birch,7\n", "title"),
        ("Cost ($),Alder,Birch\nAlder,0,7\nBirch,7,0\n", "header"),
    ],
)
def test_units_stated_elsewhere(text, place, market, problems):
    lines = problems(market(facilities_csv="facility,cost\nMilan,€4\nParis,4\n", pairs_csv=text))
    assert f"pairs.csv, {place}" in lines[0]
    assert "facilities.csv, row 2" in lines[0]


def test_units_in_the_keys_of_a_document(tmp_path, problems):
    rows = "[{facility: f, cost (EUR): 1}, {facility: g, cost (USD): 1}]"
    (tmp_path / "g.yaml").write_text(f"{{facilities: {rows}, connections: [], pairs: []}}")
    (line,) = problems(tmp_path / "g.yaml")
    assert "2 columns are headed 'cost'" in line


@pytest.mark.parametrize("other", ["cost", "cost_eur"])
def test_a_unit_on_which_the_tables_agree_is_kept_and_written(other, market, tmp_path):
    pairs, facilities = "agent,other,cost (EUR a month)\nAlder,Birch,1\n", f"facility,{other}\nMilan,1\nParis,1\n"
    game = read_game(market(pairs_csv=pairs, facilities_csv=facilities))
    assert game.unit == game.scaled(pairs=2).unit == "EUR a month"
    for name in ("copy", "copy.json"):
        write_game(game, tmp_path / name)
        assert read_game(tmp_path / name).unit == "EUR a month"
