import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import ixpgame
from ixpgame import Game, InputError

OPENING = {0: 1, 1: 0}
CONNECTIONS = {(0, 0): 2, (1, 0): 0, (1, 1): 3, (2, 1): 4}
PAIRS = {(0, 1): 5, (1, 2): 6}
JOINS = np.array([[2, np.inf], [0, 3], [np.nan, 4]])
UPPER = np.array([[0, 5, 0], [0, 0, 6], [0, 0, 0]])
STORED = sparse.coo_array((list(CONNECTIONS.values()), tuple(zip(*CONNECTIONS, strict=True))))
GRAPH = nx.from_numpy_array(UPPER)


def rows(game):
    return [game.agents, *(table.to_numpy().tolist() for table in game.to_frames())]


def table(costs, *headings):
    return pd.Series(costs, name=headings[-1]).rename_axis(list(headings[:-1]))


@pytest.mark.parametrize(
    "make",
    [
        lambda: Game.from_costs(OPENING, CONNECTIONS, PAIRS),
        lambda: Game.from_costs(*map(pd.Series, (OPENING, CONNECTIONS, PAIRS))),
        lambda: Game.from_costs({"0": 1, "1": 0}, CONNECTIONS, {(0.0, 1.0): 5, (2, 1): 6}),
        lambda: Game.from_networkx(GRAPH, OPENING, CONNECTIONS),
        lambda: Game.from_networkx(GRAPH.to_directed(), pd.Series(OPENING), lambda node, k: JOINS[node, k]),
        lambda: Game.from_networkx(nx.MultiGraph(GRAPH), OPENING, lambda *key: CONNECTIONS.get(key)),
        lambda: Game.from_matrices([1, 0], JOINS, UPPER),
        lambda: Game.from_matrices([1, 0], np.ma.masked_invalid(JOINS), (UPPER + UPPER.T).tolist()),
        lambda: Game.from_matrices(np.array([1, 0]), STORED.tocsr(), sparse.csr_matrix(UPPER.T)),
        lambda: Game.from_matrices(
            pd.Series(OPENING)[::-1], pd.DataFrame(JOINS).iloc[::-1].astype("Float64"), pd.Series(PAIRS).unstack()
        ),
        lambda: Game.from_matrices(OPENING, JOINS, pd.DataFrame(UPPER).iloc[:, ::-1]),
        lambda: Game.from_frames(
            table(OPENING, "Facility", "cost").to_frame(),
            table(CONNECTIONS, "agent", "facility", "cost").reset_index().iloc[::-1, ::-1],
            nx.to_pandas_edgelist(GRAPH),
        ),
    ],
)
def test_every_form_gives_the_same_game(make):
    assert rows(make()) == [
        ("0", "1", "2"),
        [["0", 1], ["1", 0]],
        [["0", "0", 2], ["1", "0", 0], ["1", "1", 3], ["2", "1", 4]],
        [["0", "1", 5], ["1", "2", 6]],
    ]


@pytest.mark.parametrize(
    "game",
    [
        ixpgame.generate("regional"),
        Game.from_networkx(nx.empty_graph(3), {"f": 1}, {(0, "f"): 1}),
        Game.from_costs({}, {}, {}),
    ],
)
def test_frames_and_graphs_lead_back_to_the_game(game):
    graph, frames = game.to_networkx(), game.to_frames()
    assert rows(Game.from_frames(*frames)) == rows(game)
    assert rows(Game.from_networkx(graph, graph.graph["facilities"], graph.graph["connections"])) == rows(game)
    assert len(nx.get_node_attributes(graph, "x")) == len(game.agents) * bool(game.positions)
    frames.facilities.loc[:, "cost"] = 0  # the frames are the user's own


def test_edges_cost_one_only_where_no_weight_was_meant():
    graph = nx.path_graph(3)
    assert Game.from_networkx(graph, {}, {}).pair_cost.tolist() == [1, 1]
    with pytest.raises(InputError, match="has no 'traffic'"):
        Game.from_networkx(graph, {}, {}, weight="traffic")
    graph.edges[0, 1]["weight"] = 4
    assert Game.from_networkx(graph, {}, {}, weight=None).pair_cost.tolist() == [1, 1]
    with pytest.raises(InputError, match=r"the edge \(1, 2\) has no 'weight'"):
        Game.from_networkx(graph, {}, {})


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: Game.from_costs({7: 1, "7": 1}, {}, {}), "both 7 and '7' become '7'"),
        (lambda: Game.from_costs(pd.Series([1, 2], ["f", "f"]), {}, {}), "'f' costs 2 here and 1 in"),
        (lambda: Game.from_costs({"f": 1}, {"af": 1}, {}), "must be .agent, facility., not 'af'"),
        (lambda: Game.from_costs({"f": 1}, {(np.nan, "f"): 1}, {}), "the agent is blank"),
        (lambda: Game.from_costs(OPENING, JOINS, {}), "not ndarray"),
        (lambda: Game.from_networkx(nx.Graph([(7, "7")]), {}, {}), "both 7 and '7'"),
        (lambda: Game.from_networkx(GRAPH, OPENING, {(5, 0): 1}), "unknown agent '5'"),
        (lambda: Game.from_networkx(nx.MultiGraph([(0, 1), (0, 1)]), {}, {}), "several edges"),
        (
            lambda: Game.from_networkx(nx.from_numpy_array(UPPER + 2 * UPPER.T, create_using=nx.DiGraph), {}, {}),
            "costs 10 here and 5",
        ),
        (lambda: Game.from_matrices([1, 0], JOINS, UPPER + 2 * UPPER.T), "not symmetric.* costs 10 here and 5"),
        (lambda: Game.from_matrices([1, 0], JOINS, [[0, 5, 0], [5, 0, 6], [0, 0, 0]]), "'1', '2'.*a cost one way only"),
        (lambda: Game.from_matrices([1, 0], JOINS, np.eye(3)), "paired with itself"),
        (lambda: Game.from_matrices([1, 0], JOINS.T, UPPER), "each of 3 facilities"),
        (lambda: Game.from_matrices([1, 0], JOINS, UPPER[:2]), "each of 3 agents"),
        (lambda: Game.from_matrices([1, 0], -JOINS, UPPER), "'-2.0' is negative"),
        (lambda: Game.from_matrices({"f": 1, 1: 0}, pd.DataFrame(JOINS), UPPER), "unknown facility '0'"),
        (lambda: Game.from_matrices([1, 0], pd.DataFrame(JOINS, list("abc")), pd.DataFrame(UPPER)), "unknown agent"),
        (
            lambda: Game.from_frames(*[pd.DataFrame({"name": ["f"], "cost": [1]})] * 3),
            "no column 'agent' or 'facility'",
        ),
    ],
)
def test_what_could_be_misread_is_an_error(make, cause):
    with pytest.raises(InputError, match=cause):
        make()
