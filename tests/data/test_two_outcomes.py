"""A slip in one small game gives the clean game's result, or is refused. Its optimum is 8, or 5 with one pair."""

import json
import shutil

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import ixpgame
from ixpgame import Game, InputError
from ixpgame.data.files.assignments import read_assignment
from samples import ROOT, game_to_dict

pytestmark = pytest.mark.filterwarnings("error::ixpgame.InputWarning")

FACILITIES = {"Milan": 1, "Paris": 4}
CONNECTIONS = {("Alder", "Milan"): 2, ("Birch", "Milan"): 2, ("Cedar", "Milan"): 3}
CONNECTIONS |= {("Alder", "Paris"): 5, ("Cedar", "Paris"): 1}
PAIRS = {("Alder", "Birch"): 50, ("Birch", "Cedar"): 30}
GAME = Game.from_costs(FACILITIES, CONNECTIONS, PAIRS)


def optimum(game):
    return ixpgame.solve(game, only=["optimum"]).optimum.cost


@pytest.fixture
def read(tmp_path):
    """The game from CSV files, with the given texts in place of some."""

    def game(**texts):
        for name, frame in GAME.to_frames()._asdict().items():
            texts.setdefault(name, frame.to_csv(index=False))
        for name, text in texts.items():
            (tmp_path / f"{name}.csv").write_text(text, encoding="utf-8")
        return ixpgame.read_game(tmp_path)

    return game


@pytest.mark.parametrize("name", ["Birhc", "birch", "<b>Birch</b>", "nan"])
def test_a_slip_in_a_name_is_refused_unless_the_name_is_listed(name, read):
    text, pairs = f"agent,other,cost\nAlder,Birch,50\n{name},Cedar,30\n", {("Alder", "Birch"): 50, (name, "Cedar"): 30}
    with pytest.raises(InputError, match=r"pairs\.csv, row 3: .*`agents`"):
        read(pairs=text)
    with pytest.raises(InputError, match="`agents`"):
        Game.from_costs(FACILITIES, CONNECTIONS, pairs)
    assert optimum(read(pairs=text, agents=f"agent\n{name}\n")) == 65
    assert optimum(Game.from_costs(FACILITIES, CONNECTIONS, pairs, agents=[name])) == 65


def test_pairs_by_id_are_refused_unless_the_ids_are_listed(read):
    with pytest.raises(InputError, match="one table has ids and the other names"):
        read(pairs="agent,other,cost\n1,2,50\n2,3,30\n")
    assert optimum(read(pairs="agent,other,cost\n1,2,50\n2,3,30\n", agents="agent\n1\n2\n3\n")) == 160


@pytest.mark.parametrize("second", ["DECIX", "de-cix", "DE CIX", "DE–CIX", "DÉ-CIX", "DE-CIX.", "<b>DE-CIX</b>"])
def test_two_spellings_of_a_facility_are_refused_unless_they_are_meant(second, read):
    connections = f"agent,facility,cost\nAlder,DE-CIX,2\nBirch,DE-CIX,2\nAlder,{second},5\nCedar,{second},3\n"
    with pytest.raises(InputError, match=r"facilities\.csv, row 3: .* look alike.*`meant`"):
        read(facilities=f"facility,cost\nDE-CIX,1\n{second},1\n", connections=connections)
    game = read(facilities=f"facility,cost,meant\nDE-CIX,1,yes\n{second},1,yes\n", connections=connections)
    assert optimum(game) == 65


@pytest.mark.parametrize(
    ("heading", "on", "off"),
    [
        *(("active", 1, 0), ("is_active", True, False), ("Enabled", "x", ""), ("aktiv", "tak", "nie")),
        *(("status", "active", "inactive"), ("Link status", "ok", "planned"), ("state", "", "Not connected")),
        *(("deleted", "", "2024-05-01"), ("ignore", "no", "yes"), ("disabled", 0, 1), ("closed", "", "closed")),
    ],
)
def test_a_row_that_is_switched_off_is_refused(heading, on, off, read):
    with pytest.raises(InputError, match=rf"pairs\.csv, row [23]: the column '{heading}' .*delete the rows"):
        read(pairs=f"agent,other,cost,{heading}\nAlder,Birch,50,{on}\nBirch,Cedar,30,{off}\n")
    assert optimum(read(pairs=f"agent,other,cost,note: {heading}\nAlder,Birch,50,{on}\nBirch,Cedar,30,{off}\n")) == 8
    facilities, connections, pairs = GAME.to_frames()
    with pytest.raises(InputError, match="delete the rows"):
        Game.from_frames(facilities, connections, pairs.assign(**{heading: [on, off]}))


@pytest.mark.parametrize(
    ("heading", "one", "other"),
    [
        *(("active", 1, "yes"), ("status", "ok", "Active"), ("status", "gold", "silver"), ("state", "OK", "TX")),
        *(("available", 2019, 2021), ("deleted", "", "no"), ("capacity", "", ""), ("member", 1, 0), ("speed", 10, 0)),
    ],
)
def test_a_column_that_switches_nothing_off_is_ignored(heading, one, other, read):
    assert optimum(read(facilities=f"facility,{heading},cost\nMilan,{one},1\nParis,{other},4\n")) == 8


@pytest.mark.parametrize("heading", ["capacity", "Port capacity (Gbps)", "max_members", "Kapazität", "must open"])
def test_a_constraint_is_refused(heading, read):
    with pytest.raises(InputError, match=r"facilities\.csv, row 2: .*no capacities or other constraints.*'note: "):
        read(facilities=f"facility,{heading},cost\nMilan,2,1\nParis,,4\n")
    assert optimum(read(facilities=f"facility,note: {heading},cost\nMilan,2,1\nParis,,4\n")) == 8


@pytest.mark.parametrize("name", ["Total", "All", "Summe"])
def test_a_matrix_with_sums_is_refused(name, read):
    text = f",Alder,Birch,Cedar,{name}\nAlder,0,50,0,50\nBirch,50,0,30,80\nCedar,0,30,0,30\n{name},50,80,30,\n"
    for matrix in (text, text.rpartition(name)[0]):
        with pytest.raises(InputError, match=rf"pairs\.csv, row .*: '{name}' looks like a sum"):
            read(pairs=matrix)
    with pytest.raises(InputError, match="looks like a sum"):
        read(connections=f",Milan,Paris\nAlder,2,5\nBirch,2,\nCedar,3,1\n{name},7,6\n", pairs=text)
    with pytest.raises(InputError, match=rf"row 5, column '{name}': .*if it is a sum, delete its row and column"):
        read(pairs=text.rstrip() + "160\n")


@pytest.mark.parametrize("agent", ["Alder", "Birch", "Cedar"])
def test_a_company_may_be_called_total(agent, read):
    texts = {name: frame.to_csv(index=False) for name, frame in GAME.to_frames()._asdict().items()}
    assert optimum(read(**{name: text.replace(agent, "Total") for name, text in texts.items()})) == 8


@pytest.mark.parametrize("unit", ["kEUR", "USD", "BGN"])
def test_units_that_differ_are_refused(unit):
    facilities, connections, pairs = GAME.to_frames()
    facilities, pairs = facilities.rename(columns={"cost": f"cost ({unit})"}), pairs.assign(currency="EUR")
    with pytest.raises(InputError, match=f"the costs are in '{unit}', but in 'EUR' at pairs, row 0"):
        Game.from_frames(facilities, connections, pairs)


@pytest.mark.parametrize(
    "make",
    [
        lambda: Game.from_costs({"f": 1}, {(0, "f"): 2, (1, "f"): False}, {(0, 1): 9}),
        lambda: Game.from_frames({"f": 1}, pd.DataFrame({"agent": [0], "facility": "f", "cost": False}), {}),
        lambda: Game.from_networkx(nx.path_graph(2), {"f": 1}, lambda agent, _: agent == 0 and 2),
        lambda: Game.from_matrices([1], [[2], [False]], [[0, 9], [9, 0]]),
        lambda: Game.from_matrices([1], np.array([[True], [False]]), [[0, 9], [9, 0]]),
        lambda: Game.from_matrices([1, 1], pd.DataFrame({"f": [2.0, 2], "g": [True, False]}), [[0, 9], [9, 0]]),
    ],
)
def test_false_is_no_cost(make):
    with pytest.raises(InputError, match="the cost 'False' is not a number; give 0 for what is free"):
        make()


def test_a_matrix_of_yes_and_no_gives_pairs_of_cost_one():
    adjacent = ~np.eye(2, dtype=bool)
    for pairs in (adjacent, adjacent.tolist(), pd.DataFrame(adjacent)):
        assert Game.from_matrices([1], [[2], [2]], pairs).pair_cost.tolist() == [1]


def test_a_graphs_costs_are_never_passed_over():
    def pair_costs(graph):
        return Game.from_networkx(graph, {}, {}).pair_cost.tolist()

    with pytest.raises(InputError, match="numbers under 'cost'; if those are the costs, give weight='cost'"):
        pair_costs(nx.Graph([(0, 1, {"cost": 5})]))
    with pytest.raises(InputError, match="the column 'active' has 'False'"):
        pair_costs(nx.Graph([(0, 1, {"weight": 5, "active": False})]))
    assert pair_costs(nx.Graph([(0, 1), (1, 2, {"weight": 2})], edge_default={"weight": 9})) == [9, 2]
    assert pair_costs(nx.Graph([(0, 1, {"id": "0", "color": "red"})])) == [1]


@pytest.fixture
def members(tmp_path):
    """Who joins what, by the text of an assignment."""

    def joined(text, game=GAME):
        (tmp_path / "today.csv").write_text(text)
        found = game.memberships(read_assignment(tmp_path / "today.csv", game))
        return {agent: own for agent, own in found.items() if own}

    return joined


@pytest.mark.parametrize(
    ("heading", "on", "off"),
    [
        *(("state", "connected", "notconnected"), ("Status", "Active", "not connected"), ("operational", True, False)),
        *(("left", "no", "yes"), ("deleted", "", 1), ("member", "x", ""), ("value", 1, 1e-9)),
    ],
)
def test_a_membership_may_be_switched_off(heading, on, off, members):
    text = f"agent,facility,{heading}\nAlder,Milan,{on}\nBirch,Milan,{off}\nCedar,Milan,{off}\n"
    assert members(text) == {"Alder": ["Milan"]}


@pytest.mark.parametrize(
    ("heading", "one", "other"),
    [
        ("is_rs_peer", True, False),
        ("remote", 1, 0),
        ("joined", 2019, ""),
        ("weight", 1, 10),
        ("member", 1, 2),
        ("state", "OK", "TX"),
    ],
)
def test_other_columns_of_an_assignment_are_ignored(heading, one, other, members):
    text = f"agent,facility,{heading}\nAlder,Milan,{one}\nBirch,Milan,{other}\n"
    assert members(text) == {"Alder": ["Milan"], "Birch": ["Milan"]}


@pytest.mark.parametrize(
    ("heading", "one", "other", "cause"),
    [
        ("state", "connected", "planned", "row 3: 'planned' under 'state' does not say whether the agent has joined"),
        ("joined", 0.5, 0, "row 2: '0.5' under 'joined' does not say"),
        ("value", 0.5, 0.5, "row 2: '0.5' under 'value' does not say"),
        ("left", 2019, "", "row 2: '2019' under 'left' does not say"),
        ("facility2", "Paris", "", "row 2: the column 'facility2' names a further facility"),
        ("", "Paris", "", "names a further facility"),
        ("price", 1, 0, "row 2: the column 'price' cannot be used"),
        ("Fee (EUR)", "", 3, "row 3: the column 'Fee .EUR.' cannot be used"),
    ],
)
def test_an_assignment_with_a_column_that_would_be_lost_is_refused(heading, one, other, cause, members):
    with pytest.raises(InputError, match=cause):
        members(f"agent,facility,{heading}\nAlder,Milan,{one}\nBirch,Milan,{other}\n")


def test_a_list_of_all_connections_is_no_assignment_beside_costs_or_unknown_flags():
    rows = GAME.to_frames().connections
    with pytest.raises(InputError, match="the game's table of connections"):
        GAME.assignment(rows)
    rows = rows.drop(columns="cost")
    with pytest.raises(InputError, match="whatever 'z' says"):
        GAME.assignment(rows.assign(z=[1, 0, 1, 1, 0]))
    assert GAME.assignment(rows.assign(is_rs_peer=[1, 0, 1, 1, 0])).all()


@pytest.mark.parametrize("name", [64501, "AS64501", "Alder (AS64501)"])
@pytest.mark.parametrize("text", ["agent,facility\nAS64501,f\n", "ASN,Name,IXP\n64501,Alder Inc.,f\n"])
def test_a_member_list_may_go_by_as_numbers(name, text, members):
    game = Game.from_costs({"f": 1}, {(name, "f"): 1, ("Birch", "f"): 1}, {(name, "Birch"): 1})
    assert members(text, game) == {str(name): ["f"]}
    with pytest.raises(InputError, match="unknown agent"):
        members(text.replace("64501", "64502"), game)


def test_an_import_keeps_the_as_numbers_for_a_member_list(members, tmp_path):
    from ixpgame.cli import main

    dump = ROOT / "data/invented_dump.json"
    assert main(["import", "peeringdb", str(dump), "--metro", "Arcadia", "--out", str(tmp_path / "game")]) == 0
    game, network = ixpgame.read_game(tmp_path / "game"), pd.read_json(dump, typ="series")["net"]["data"][0]
    assert members(f"asn,exchange\nAS{network['asn']},Arcadia IX\n", game) == {network["name"]: ["Arcadia IX"]}
    assert game.assignment({network["asn"]: "Arcadia IX"}).sum() == 1


@pytest.mark.parametrize("release", "123")
def test_games_with_names_that_look_alike_open_as_releases_wrote_them(release, tmp_path):
    written = ROOT / "tests/formats/games" / release
    imported, game = ixpgame.read_game(written / "imported"), ixpgame.read_game(written / "folder")
    assert (imported.agents, imported.facilities) == (("Birch", "None", "birch"), ("AB-IX", "ABIX"))
    assert read_assignment(written / "imported/observed.csv", imported).all()
    assert game.agents == ("#Alder", "5", "5.0", "<b>Birch</b>", "=Elm ", "Alder", "Birch", "Birhc", "birch", "nan")
    assert (game.facilities, len(game.connection_cost), game.pair_cost.sum()) == (("DE-CIX", "DECIX", "Total"), 6, 93)
    assert game_to_dict(ixpgame.read_game(written / "file.json")) == game_to_dict(game)
    for name in ("folder", "file.json"):
        ixpgame.write_game(game, tmp_path / name)
        assert game_to_dict(ixpgame.read_game(tmp_path / name)) == game_to_dict(game)
    graph = nx.parse_graphml("".join(nx.generate_graphml(game.to_networkx().to_undirected())))
    for again in (
        Game.from_frames(*game.to_frames(), game.name),
        Game.from_networkx(graph, graph.graph["facilities"], graph.graph["connections"]),
    ):
        assert game_to_dict(again) == game_to_dict(game)


def test_a_slip_that_is_added_to_a_written_game_is_refused(tmp_path):
    def edit(path, old, new):
        path.write_text(path.read_text().replace(old, new))

    game = Game.from_costs({"DE-CIX": 1}, {("Alder", "DE-CIX"): 2, ("Birch", "DE-CIX"): 2}, PAIRS)
    for name in ("agent", "facility", "game.json"):
        ixpgame.write_game(game, tmp_path / name)
    edit(tmp_path / "agent/pairs.csv", "Birch,Cedar", "Birhc,Cedar")
    edit(tmp_path / "facility/facilities.csv", "1\n", "1\nDECIX,1\n")
    edit(tmp_path / "game.json", '"Birch", "other"', '"Birhc", "other"')
    older = shutil.copytree(ROOT / "tests/formats/games/3/folder", tmp_path / "older")
    edit(older / "pairs.csv", "birch,7\n", "birch,7\nBrich,5,1\nAlder,5,1\n")
    for name in ("agent", "facility", "game.json", "older"):
        with pytest.raises(InputError, match=r"did you mean|look alike"):
            ixpgame.read_game(tmp_path / name)
    facilities, connections, pairs = game.to_frames()
    with pytest.raises(InputError, match="did you mean 'Birch'"):
        Game.from_frames(facilities, connections, pairs.replace({"agent": {"Birch": "Birhc"}}))


def beside_pairs(heading, one, other):
    return f"agent,other,cost,{heading}\nAlder,Birch,50,{one}\nBirch,Cedar,30,{other}\n"


@pytest.mark.parametrize(
    ("heading", "on", "off"),
    [
        *(("phase", "active", "inactive"), ("comment", "", "DELETED"), ("note", "new", "Do not use!")),
        *(("active_flag", 1, 0), ("include in model", "yes", "no"), ("live", 1, 0), ("archived", False, True)),
        ("deleted_at", "", "2020-01-01"),
    ],
)
def test_a_switch_is_known_by_its_words_in_every_form(heading, on, off, read, tmp_path):
    facilities, connections, pairs = GAME.to_frames()
    pairs = pairs.assign(**{heading: [on, off]})
    graph = nx.from_pandas_edgelist(pairs, "agent", "other", True)
    document = game_to_dict(GAME) | {"pairs": nx.to_dict_of_dicts(graph)}
    (tmp_path / "game.json").write_text(json.dumps(document))
    for make in (
        lambda: read(pairs=beside_pairs(heading, on, off)),
        lambda: Game.from_frames(facilities, connections, pairs),
        lambda: Game.from_networkx(graph, facilities, connections, weight="cost"),
        lambda: ixpgame.read_game(tmp_path / "game.json"),
    ):
        with pytest.raises(InputError, match=f"the column '{heading}' .*delete the rows"):
            make()
    assert optimum(read(pairs=beside_pairs(f"note: {heading}", on, off))) == 8


@pytest.mark.parametrize(
    ("heading", "one", "other"),
    [
        *(("policy", "open", "closed"), ("route server", "enabled", "disabled"), ("paid", 1, 0), ("current", 3, 5)),
        *(("active_members", 3, 0), ("capacity_note", "big", "small"), ("note", "inactive until 2019", "")),
        *(("note", 100, ""), ("note", "old", 100), ("note", 100, 100)),
    ],
)
def test_an_ordinary_column_changes_nothing(heading, one, other, read):
    assert optimum(read(pairs=beside_pairs(heading, one, other) + "\nSource: a survey\n")) == 8


def test_a_note_is_refused_only_where_it_may_be_half_a_cost(read):
    for note in ("100", "500"):
        with pytest.raises(InputError, match=f"'1,{note}' may be one cost"):
            read(facilities=f"facility,cost,note\nMilan,1,{note}\nParis,4,\n")
        assert optimum(read(facilities=f"facility,cost,note\nMilan,1,{note}\nParis,4000,\n")) == 8
    assert optimum(read(facilities="facility,cost,note\nMilan,1,12\nParis,4.5,old\n")) == 8
    for text in (beside_pairs("note", "000", ""), beside_pairs("note", "100,", ""), beside_pairs("note", 100, "")[:-2]):
        with pytest.raises(InputError, match=r"'50,[01]00' may be one cost"):
            read(pairs=text)


@pytest.mark.parametrize(
    ("more", "cause"), [({"capacities": {"Milan": 2}}, "has no 'capacities'"), ({"unit": "USD"}, "`unit` is 'USD'")]
)
def test_a_documents_other_keys_are_not_passed_over(more, cause, tmp_path):
    (tmp_path / "game.json").write_text(json.dumps(game_to_dict(GAME) | more).replace('"cost"', '"cost (EUR)"'))
    with pytest.raises(InputError, match=cause):
        ixpgame.read_game(tmp_path / "game.json")


def test_a_graphs_attributes_are_checked_as_columns_are():
    graph = nx.Graph([(0, 1, {"weight": 1, "cost": 5})])
    with pytest.raises(InputError, match="give weight='cost', or weight=None"):
        Game.from_networkx(graph, {}, {})
    graph.nodes[1]["active"], graph.edges[0, 1]["capacity"] = False, 3
    with pytest.raises(InputError, match=r"(?s)'active'.*'capacity'"):
        Game.from_networkx(graph, {}, {}, weight="cost")


def test_a_margin_of_sums_is_known_by_its_numbers(read):
    text = ",Alder,Birch,Cedar,Razem\nAlder,0,50,0,50\nBirch,50,0,30,80\nCedar,0,30,0,30\n"
    with pytest.raises(InputError, match="'Razem' looks like a sum"):
        read(pairs=text)
    assert len(read(pairs=text.replace("80", "70")).agents) == 4


@pytest.mark.parametrize("name", ["Birch.1", "Birch2", "(old) Birch", "Birch Networks"])
def test_an_addition_to_a_name_is_refused(name, read):
    with pytest.raises(InputError, match="did you mean 'Birch'"):
        read(pairs=f"agent,other,cost\nAlder,Birch,50\n{name},Cedar,30\n")


def test_partners_by_id_are_refused(read):
    with pytest.raises(InputError, match="one table has ids"):
        read(pairs="agent,other,cost\nAlder,2,50\nBirch,3,30\n")


@pytest.mark.parametrize(("one", "other"), [("Milan", "Mialn"), ("Zürich", "Zuerich")])
def test_a_slip_between_facilities_is_refused(one, other):
    with pytest.raises(InputError, match="may be a slip for"):
        Game.from_costs({one: 1, other: 1}, {("a", one): 1, ("b", other): 1}, {("a", "b"): 9})


def test_exchanged_digits_are_refused_where_chance_is_unlikely():
    def game(*strangers, **options):
        connections = {(f"AS{number}", "f"): 1 for number in (64501, 64502, 64503)}
        pairs = {("AS64501", "AS64502"): 5} | {(name, "AS64503"): 3 for name in strangers}
        return Game.from_costs({"f": 1}, connections, pairs, **options)

    with pytest.raises(InputError, match="'AS64510' appears only in pairs; did you mean 'AS64501'"):
        game("AS64510")
    for meant in (game("AS64510", agents=["AS64510"]), game("AS64504"), game("AS64510", "AS3356")):
        assert len(meant.agents) > 3


@pytest.mark.parametrize("notes", ['{"name": "old", "files": ["facilities.csv", "connections.csv", "pairs.csv"]}', ""])
@pytest.mark.parametrize(("name", "cell"), [("#a", "#a"), ("X,f,1\ny,f,2\nz", '"X,f,1\ny,f,2\nz"')])
def test_an_older_folder_opens_whole_with_or_without_its_notes(name, cell, notes, read, tmp_path):
    if notes:
        (tmp_path / "ixpgame.json").write_text(notes)
    game = read(
        facilities="facility,cost\nf,1\n",
        connections=f"agent,facility,cost\n{cell},f,1\na,f,2\nb,f,3\n",
        pairs=f"agent,other,cost\n{cell},b,5\na,b,7\n",
    )
    assert (game.agents, game.pair_cost.tolist()) == ((name, "a", "b"), [5, 7])
    ixpgame.write_game(game, tmp_path / "new")
    assert game_to_dict(ixpgame.read_game(tmp_path / "new")) == game_to_dict(game)


def test_a_remark_that_an_older_release_could_have_written_as_an_agent_is_refused(read):
    with pytest.raises(InputError, match=r"'#a' looks like a row that was commented out.*list it"):
        read(
            facilities="facility,cost\nf,1\n",
            connections="agent,facility,cost\na,f,2\nb,f,3\n",
            pairs="agent,other,cost\n#a,b,5\na,b,7\n",
        )
