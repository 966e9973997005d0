import json

import networkx as nx
import numpy as np
import pytest

from ixpgame.data.files.reader import read_game
from ixpgame.solving.optimum.social_optimum import find_optimum


@pytest.mark.parametrize(
    "case",
    ["edge_list", "matrices", "melted_matrix", "compressed", "merged_cells.xlsx", "r_row_names", "parquet_parts"],
)
def test_each_case_is_the_clean_game(case, cases, is_market):
    assert is_market(cases / case)


def test_the_clean_game_costs_17(cases):
    assert find_optimum(read_game(cases / "clean"), "single").cost == 17


def renamed(frame, *headings):
    return frame.set_axis(headings, axis=1)


def as_r(frame, sep):
    return frame.set_axis([str(row + 1) for row in range(len(frame))]).to_csv(sep=sep, index_label=False, quoting=2)


WRITTEN = {
    "gephi": ("pairs", lambda f: renamed(f["pairs"], "Source", "Target", "Weight").assign(Type="Undirected").to_csv()),
    "igraph": ("pairs", lambda f: renamed(f["pairs"], "from", "to", "weight").to_csv(index=False)),
    "source and cost": ("pairs", lambda f: renamed(f["pairs"], "source", "target", "cost_eur").to_csv(index=False)),
    "joined edge lists": ("pairs", lambda f: renamed(f["pairs"], "from", "to", "weight").to_csv(index=False) * 2),
    "bipartite edges": (
        "connections",
        lambda f: nx.to_pandas_edgelist(
            nx.from_pandas_edgelist(renamed(f["connections"], "source", "target", "weight"), edge_attr=True)
        ).to_csv(),
    ),
    "series": ("facilities", lambda f: f["facilities"].set_index("facility")["cost"].rename_axis(None).to_csv()),
    "R vector": ("facilities", lambda f: '"","x"\n"Milan",4\n"Paris",4\n'),
    "pivot": ("connections", lambda f: f["matrix"].to_csv()),
    "pivot with a title": ("connections", lambda f: "Prices,,\n\n" + f["matrix"].to_csv(sep=",")),
    "pivot with an index": ("connections", lambda f: f["matrix"].reset_index().to_csv(sep=";")),
    "pivot of several values": (
        "connections",
        lambda f: f["connections"].pivot(index="agent", columns="facility").to_csv(),
    ),
    "transposed": ("connections", lambda f: f["matrix"].T.to_csv()),
    "R matrix": ("connections", lambda f: f["matrix"].to_csv(sep=" ", index_label=False, quoting=2)),
    "R square": ("pairs", lambda f: f["square"].to_csv(sep="\t", index_label=False)),
    "upper with zeros": ("pairs", lambda f: f["upper"].to_csv()),
    "lower with NA": ("pairs", lambda f: f["upper"].T.replace(0, np.nan).to_csv(na_rep="NA")),
    "triangle": ("pairs", lambda f: f["triangle"].to_csv()),
    "ragged": ("pairs", lambda f: ",Alder,Birch,Cedar\nAlder\nBirch,7\nCedar,4,7\nDogwood,-,4,5\n"),
    "shuffled square": ("pairs", lambda f: f["square"].iloc[[2, 0, 3, 1]].to_csv()),
    "stack": ("pairs", lambda f: f["square"].stack().to_csv()),
    "stack and reset": ("pairs", lambda f: f["upper"].stack().reset_index().to_csv(index=False)),
    "melt": ("pairs", lambda f: f["triangle"].reset_index().melt("agent").to_csv(index=False)),
    "R melt": ("pairs", lambda f: renamed(f["upper"].T.stack().reset_index(), "Var1", "Var2", "Freq").to_csv()),
    "R with spaces": ("connections", lambda f: as_r(f["connections"], " ")),
    "R with commas": ("pairs", lambda f: as_r(f["pairs"], ",")),
    "R unquoted": ("pairs", lambda f: f["pairs"].iloc[::-1].to_csv(index_label=False)),
    "R agents": ("agents", lambda f: as_r(f["matrix"].reset_index()[["agent"]], "\t")),
    "a remark": ("pairs", lambda f: f["pairs"].to_csv(index=False) + "# checked in May\n"),
}


@pytest.mark.parametrize("form", WRITTEN)
def test_tables_as_other_programs_write_them(form, frames, market, is_market):
    table, write = WRITTEN[form]
    assert is_market(market(**{f"{table}_csv": write(frames)}))


@pytest.mark.parametrize("orient", ["index", "columns", "split", "records"])
@pytest.mark.parametrize("shapes", [("connections", "pairs"), ("matrix", "square")])
def test_documents_as_pandas_writes_them(orient, shapes, frames, tmp_path, is_market):
    document = {"facilities": {"Milan": 4, "Paris": 4}}
    for table, shape in zip(("connections", "pairs"), shapes, strict=True):
        frame = (
            frames[shape].rename_axis("agent").reset_index() if orient == "records" != table != shape else frames[shape]
        )
        if table == shape and orient == "index":
            document[table] = frame.to_dict("list")
        else:
            document[table] = json.loads(frame.to_json(orient=orient))
    (tmp_path / "game.json").write_text(json.dumps(document))
    assert is_market(tmp_path / "game.json")


def test_documents_as_networkx_writes_them(frames, tmp_path, is_market):
    graph = nx.from_pandas_edgelist(renamed(frames["pairs"], "source", "target", "weight"), edge_attr=True)
    rows = [["agent", "facility", "cost"], *frames["connections"].to_numpy().tolist()]
    for pairs in (nx.to_dict_of_dicts(graph), nx.node_link_data(graph, edges="edges")["edges"]):
        document = {"facilities": {"Milan": {"cost": 4}, "Paris": {"cost": 4}}, "connections": rows, "pairs": pairs}
        (tmp_path / "game.yaml").write_text(json.dumps(document))
        assert is_market(tmp_path / "game.yaml")


def test_a_gap_cannot_be_joined_and_a_zero_is_free(market):
    game = read_game(market(connections_csv=",Milan,Paris\nAlder,,0\nBirch,NA,inf\nCedar,1,2\nDogwood,-,3\nElm,,\n"))
    assert game.memberships(~game.empty_assignment()) == {
        "Alder": ["Paris"],
        "Birch": [],
        "Cedar": ["Milan", "Paris"],
        "Dogwood": ["Paris"],
        "Elm": [],
    }


@pytest.mark.parametrize(
    ("table", "text", "cause"),
    [
        (
            "pairs",
            ",Alder,Birch\nAlder,0,7\nBirch,6,0\n",
            "row 3, column 'Alder': the table is not symmetric: the pair of 'Birch' and 'Alder' costs 6 here "
            "and 7 in row 2, column 'Birch'",
        ),
        ("pairs", ",Alder,Birch,Cedar\nAlder,0,7,1\nBirch,0,0,2\nCedar,1,2,0\n", "not symmetric"),
        ("pairs", ",Alder,Birch\nAlder,1,7\nBirch,7,0\n", "column 'Alder': agent 'Alder' is paired with itself"),
        ("pairs", ",Alder,Birch\nAlder,0,inf\nBirch,,0\n", "not finite"),
        ("pairs", "Alder,Birch\n0,7\n7,0\n", "no column"),
        ("pairs", "Alder,Birch,7\nBirch,Cedar,7\n", "no column"),
        ("pairs", "1,2,7\n2,7,3\n", "no column"),
        ("pairs", "a,b,c\n1,2,7\n2,7,3\n", "no column"),
        ("pairs", "agent,other,cost\n1,2,7,5\n2,3,4,5\n", "more cells than the header"),
        ("pairs", "agent,other,cost\nAlder,Birch,7,5\nBirch,Cedar,4,5\nCedar,Elm,4,5\n", "more cells than the header"),
        ("pairs", '"agent","other","cost"\n"Alder","Birch",7,5\n"Birch","Cedar",4,5\n', "more cells than the header"),
        ("pairs", "agent,other,cost\nElm, Inc,Birch,7\n", "more cells than the header"),
        ("pairs", "agent,other,cost\nAlder,Birch,7\nTotal,,7\n", "row 3: the other is blank; if the row is a sum"),
        ("connections", ",MILAN,PARIS\nAlder,1,3\n", "among 'MILAN', 'PARIS'"),
        ("connections", "Alder,Milan,1\nBirch,Milan,5\n", "no column"),
        ("connections", "agent,facility,price\nAlder,Milan,1\n", "no column 'cost'"),
        ("connections", ",Milan,Pariss\nAlder,1,3\n", "unknown facility 'Pariss' (did you mean 'Paris'?)"),
        ("connections", ",Milan,Paris,\nAlder,1,3,4\n", "the facility is blank"),
    ],
)
def test_what_only_resembles_a_shape_is_refused(table, text, cause, market, problems):
    assert cause in problems(market(**{f"{table}_csv": text}))[0]


def test_a_pair_of_cost_zero_stays_in_an_ordinary_table(market):
    assert read_game(market(more_pairs="Alder,Dogwood,0\nBirch,Birch,0\n")).pair_cost.tolist() == [7, 4, 0, 7, 4, 5]
