"""One game, in every form that is accepted, is one game."""

import io
import json
import pickle
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from scipy import sparse

import ixpgame
from ixpgame import Game, InputError


def content(game):
    names = game.agents, game.facilities
    return [*names, *(table.to_numpy().tolist() for table in game.to_frames())]


class Market:
    """Agent 0 joins for free, agent 1 can join nothing and agent 2 has no pairs. Rows and labels are shuffled."""

    def __init__(self, seed):
        self.rng = rng = np.random.default_rng(seed)
        self.opening = rng.integers(1, 40, 3) / 10
        self.joins = np.where(rng.random((12, 3)) < 0.7, rng.integers(1, 40, (12, 3)) / 10, np.nan)
        self.joins[0], self.joins[1], self.joins[2, 0] = (0, 1, 2), np.nan, 1
        self.upper = np.triu(rng.integers(1, 60, (12, 12)) / 10 * (rng.random((12, 12)) < 0.4), 1)
        self.upper[:-1, -1], self.upper[2], self.upper[:, 2] = 0.3, 0, 0
        self.square = self.upper + self.upper.T
        joined, paired = np.nonzero(~np.isnan(self.joins)), np.nonzero(self.upper)
        connections, pairs = (*joined, self.joins[joined]), (*paired, self.upper[paired])
        self.game = Game.from_arrays(range(12), range(3), self.opening, connections, pairs)
        self.stored = sparse.coo_array((self.joins[joined], joined), shape=(12, 3))
        self.frames = [
            pd.DataFrame(dict(zip(headings.split(), columns, strict=True))).sample(frac=1, random_state=seed)
            for headings, columns in (
                ("facility cost", (range(3), self.opening)),
                ("agent facility cost", connections),
                ("agent other cost", pairs),
            )
        ]

    def shuffled(self, matrix):
        return pd.DataFrame(matrix).sample(frac=1, random_state=self.rng).sample(frac=1, axis=1, random_state=self.rng)

    def typed(self, names, costs):
        """Each column of names gets one of the types."""
        return [
            frame.apply(lambda cells: costs(cells) if cells.name == "cost" else self.rng.choice(names)(cells))
            for frame in self.frames
        ]

    def series(self):
        return [frame.set_index(list(frame.columns[:-1]))["cost"] for frame in self.frames]

    def graph(self, kind=nx.Graph):
        graph = nx.from_pandas_edgelist(self.frames[2], "agent", "other", "cost", kind)
        graph.add_nodes_from(range(12))
        return graph


def cast(*kinds):
    return [lambda cells, kind=kind: cells.astype(kind) for kind in kinds]


NAMES = [
    *cast(int, float, str, object, "Int32", "Float64", "float32", "category", "int64[pyarrow]", "Sparse[int]", bytes),
    lambda cells: cells.astype(float).astype("category"),
    lambda cells: cells.astype(str).astype(pd.ArrowDtype(pa.string())),
    lambda cells: cells.map(Decimal),
]
COSTS = [
    *cast(str, object, "Float64", "Float32", "float32", "category", "double[pyarrow]", "float[pyarrow]", "Sparse"),
    lambda cells: cells.astype(str).map(Decimal),
    lambda cells: cells.astype(str).map(Fraction),
]


def as_polars(frame):
    return pl.DataFrame({str(name): cells.tolist() for name, cells in frame.items()})


def tables(market):
    frames, series = market.frames, market.series()
    for costs in COSTS:
        yield market.typed(NAMES, costs)
    polars = list(map(as_polars, frames))
    yield from (frames, series, polars)
    yield [one.to_frame() for one in series]
    yield [one.to_dict() for one in series]
    yield [frame.reindex([*frame.index, -1]) for frame in frames]
    yield [
        frame.rename(columns={"cost": "Cost (EUR)", "agent": " Agent"}).assign(note=[[]] * len(frame))
        for frame in frames
    ]
    yield [frame.to_dict("list") for frame in frames]
    yield [frame.to_dict("records") for frame in frames]
    yield [frame.to_records(index=False) for frame in frames]
    yield [pa.table(frame) for frame in frames]
    yield [frame.lazy().cast({"cost": pl.Float32}) for frame in polars]
    yield [frame.with_columns(pl.exclude("cost").cast(pl.String).cast(pl.Categorical)) for frame in polars]
    yield [frame.cast({"cost": pl.Decimal(10, 2)}) for frame in polars]
    yield series[0], pd.DataFrame(market.joins).stack(), pd.DataFrame(market.square).stack()
    yield series[0], market.shuffled(market.joins), market.shuffled(market.square)
    yield frames[0], frames[1], nx.to_pandas_edgelist(market.graph().to_directed())
    yield series[0], {agent: dict(own.droplevel(0)) for agent, own in series[1].groupby(level=0)}, series[2]


def matrices(market):
    opening, joins, square, series = market.opening, market.joins, market.square, market.series()
    yield opening, joins, square
    yield opening.tolist(), np.where(np.isnan(joins), None, joins).tolist(), market.upper.T.tolist()
    yield opening[:, None], np.nan_to_num(joins, nan=np.inf), square * (1 + 4e-16 * np.tri(12))
    yield opening.astype(np.float32), joins.astype(np.float32), square.astype(np.float32)
    yield opening, np.ma.array(np.nan_to_num(joins), mask=np.isnan(joins)), np.ma.masked_equal(market.upper, 0)
    yield opening, np.where(np.isnan(joins), pd.NA, joins), square.astype(str)
    yield sparse.csr_matrix(opening).todense(), joins, sparse.csr_matrix(square).todense()
    for form in ("coo", "csr", "csc", "lil", "dok", "bsr", "dia"):
        exact = market.stored.asformat(form) if form not in ("bsr", "dia") else market.stored.tobsr((1, 1))
        yield sparse.coo_array(opening), exact, sparse.coo_matrix(square).asformat(form)
    yield opening, joins, sparse.bsr_array(square, blocksize=(3, 3))
    for kind in (float, "Float64", "float32", "double[pyarrow]", object, "Sparse", "category"):
        yield series[0], market.shuffled(joins).astype(kind), market.shuffled(square).astype(kind)
    yield market.frames[0], series[1].unstack(), nx.to_pandas_adjacency(market.graph(), weight="cost")
    yield series[0], series[1].to_frame().unstack(), market.shuffled(market.upper).rename(columns=str, index=float)
    yield pl.Series(opening), pl.DataFrame(joins), pl.DataFrame(square)
    wide = as_polars(market.frames[1]).pivot("facility", index="agent", values="cost")
    yield series[0], wide, as_polars(pd.DataFrame(square).iloc[::-1, ::-1])


def graphs(market):
    opening, connections, _ = market.series()
    for kind in (nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph):
        yield market.graph(kind), opening, connections, "cost"
    yield market.graph().to_directed(), *market.frames[:2], "cost"
    yield nx.relabel_nodes(market.graph(), float), opening.to_dict(), lambda i, k: market.joins[int(i), k], "cost"
    yield nx.relabel_nodes(market.graph(), str), opening, connections.to_dict(), "cost"
    for write, read in ((nx.write_graphml, nx.read_graphml), (nx.write_gml, nx.read_gml)):
        write(market.game.to_networkx(), file := io.BytesIO())
        graph = read(io.BytesIO(file.getvalue()))
        yield graph, graph.graph["facilities"], graph.graph["connections"]


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize(
    ("forms", "make"), [(tables, Game.from_frames), (matrices, Game.from_matrices), (graphs, Game.from_networkx)]
)
def test_one_game_in_every_form(forms, make, seed):
    market = Market(seed)
    expected = content(market.game)
    for number, form in enumerate(forms(market)):
        assert content(make(*form, strict=True)) == expected, number


def test_the_files_of_that_game_give_its_result_too(tmp_path):
    market = Market(0)
    expected = ixpgame.solve(market.game, only=["optimum"])
    assert 1 < sum(map(len, expected.optimum.assignment.values())) < 12
    for suffix, write in (("csv", pd.DataFrame.to_csv), ("parquet", pd.DataFrame.to_parquet)):
        (folder := tmp_path / suffix).mkdir()
        for name, frame in zip(("facilities", "connections", "pairs"), market.frames, strict=True):
            write(frame, folder / f"{name}.{suffix}")
        assert ixpgame.solve(ixpgame.read_game(folder, strict=True), only=["optimum"]) == expected


def test_one_assignment_in_every_form():
    market = Market(0)
    game, rows = market.game, market.frames[1].drop(columns="cost")
    chosen = rows.iloc[::2]
    lists = chosen.groupby("agent")["facility"].agg(list)
    flags = rows.assign(joined=rows.index.isin(chosen.index))
    matrix = pd.crosstab(chosen.agent, chosen.facility)
    expected = {str(agent): sorted(map(str, lists.get(agent, []))) for agent in range(12)}
    for number, form in enumerate(
        [
            *(chosen, chosen.astype(float), chosen.set_index("agent"), as_polars(chosen), flags),
            *(lists, lists.map(np.array), lists.map(set).to_dict(), lists.reindex(range(12)), lists.rename(float)),
            chosen.set_index("agent")["facility"].astype("Int64"),
            *(matrix, matrix.astype(bool), matrix.to_dict("index"), matrix.stack(), matrix.stack().to_dict()),
            dict(matrix.astype(bool).iterrows()),
            {float(agent): own for agent, own in expected.items() if own} | {1: pd.NA},
        ]
    ):
        assert game.memberships(game.assignment(form, strict=True)) == expected, number
    with pytest.raises(InputError, match="0 and 1 may be flags or names"):
        game.assignment({0: np.array([0, 1, 0])})
    with pytest.raises(InputError, match=r"'0\.5' is not 0 or 1"):
        game.assignment({0: {0: 0.5}})


def optimum(game):
    return ixpgame.solve(game, only=["optimum"]).optimum.cost


def frames(one, other):
    connections = pd.DataFrame({"agent": ["64500", "64501"], "facility": "X", "cost": 1})
    pairs = pd.DataFrame({"agent": [one], "other": [other], "cost": 9})
    return pd.DataFrame({"facility": ["X"], "cost": 1}), connections, pairs


def test_ids_that_became_floats_are_the_ids():
    assert optimum(Game.from_frames(*frames(64500.0, 64501.0), strict=True)) == 3


@pytest.mark.parametrize("pair", [("64500.0", "64501.0"), ("AS64500", "64501"), ("<b>64500</b>", "64501"), ("a", "b")])
def test_frames_get_the_errors_of_files(pair, tmp_path):
    for name, frame in zip(("facilities", "connections", "pairs"), frames(*pair), strict=True):
        frame.to_csv(tmp_path / f"{name}.csv", index=False)
    with pytest.raises(InputError) as of_frames:
        Game.from_frames(*frames(*pair))
    with pytest.raises(InputError) as of_files:
        ixpgame.read_game(tmp_path)
    in_files = str(of_files.value).replace(f"{tmp_path}/", "").replace(".csv", "")
    assert str(of_frames.value) == in_files.replace("pairs, row 2: ", "pairs, row 0: ")


def test_listed_agents_are_not_taken_for_slips():
    costs = {"f": 1}, {("Birch", "f"): 1, ("Alder", "f"): 1}, {("Alder", "Birch"): 1, ("Alder", "Birhc"): 1}
    with pytest.raises(InputError, match=r"pairs\['Alder', 'Birhc'\].*did you mean 'Birch'"):
        Game.from_costs(*costs)
    assert len(Game.from_costs(*costs, agents=["Birch", "Birhc", "Elm"], strict=True).agents) == 4


DIAGONAL, NINE = sparse.diags_array([5.0, 5.0]), [[0, 9], [9, 0]]
UNSORTED = nx.to_pandas_adjacency(nx.Graph([(2, 0, {"weight": 9}), (0, 1, {"weight": 1})]))


@pytest.mark.parametrize(
    ("given", "words"),
    [
        (([1], np.array([[1], [50], [1]]), UNSORTED), "in the order 2, 0, 1"),
        (([1], pd.DataFrame([[1], [1], [50]], [2, 0, 1]), UNSORTED.to_numpy()), "in the order 2, 0, 1"),
        ((pd.Series({"f2": 1, "f1": 50}), [[1, 1], [1, 1]], NINE), "in the order f2, f1"),
        (([1, 1], pd.DataFrame.sparse.from_spmatrix(DIAGONAL.astype(int)), NINE), "pads with zeros"),
        (([1, 1], DIAGONAL.tobsr((2, 2)), NINE), "bsr pads with zeros"),
        (([1, 1], sparse.dia_array([[5, 5], [0, 0]]), NINE), "dia pads with zeros"),
        (([1], sparse.coo_array(([1, 1, 1], ([0, 0, 1], [0, 0, 0]))), NINE), "stored twice"),
        (([1], pd.DataFrame([[1], [1]]), pd.DataFrame(NINE, [1, 2], [1, 2])), "only connections has '0'"),
    ],
)
def test_an_ambiguous_matrix_is_refused(given, words):
    with pytest.raises(InputError, match=words):
        Game.from_matrices(*given)


@pytest.mark.parametrize(
    ("given", "listed", "cost"),
    [
        (([1], pd.DataFrame([[1], [50], [1]]), UNSORTED), [], 5),
        (([1], pd.DataFrame([[1], [1], [50]], ["AS3356", "AS174", "AS2914"]), UNSORTED.to_numpy()), [], 5),
        (([1, 1], DIAGONAL, NINE), [], 18),
        (([1], pd.DataFrame([[1], [1]]), pd.DataFrame(NINE, [1, 2], [1, 2])), [2], 18),
    ],
)
def test_its_clear_neighbour_is_read(given, listed, cost):
    assert optimum(Game.from_matrices(*given, agents=listed, strict=True)) == cost


@pytest.mark.parametrize("kind", [np.float64, np.float32])
def test_a_product_is_symmetric_but_for_rounding(kind):
    size = np.random.default_rng(0).random(9).astype(kind)
    pairs = 3.0 * size[:, None] * size[None, :] * (1 - np.eye(9, dtype=kind))
    assert (pairs != pairs.T).any()
    one, other = (Game.from_matrices([1], np.ones((9, 1)), side, strict=True) for side in (pairs, pairs.T))
    assert content(one) == content(other)
    assert one.pair_cost == pytest.approx(pairs[np.triu_indices(9, 1)])


@pytest.mark.parametrize(
    "derive",
    [
        lambda graph: graph,
        nx.Graph.copy,
        nx.Graph.to_undirected,
        nx.Graph,
        lambda graph: pickle.loads(pickle.dumps(graph)),
    ],
)
@pytest.mark.filterwarnings("error")
def test_a_graph_has_real_costs_and_positions_and_can_be_saved(derive):
    game = ixpgame.generate("geometric")
    graph = derive(game.to_networkx())
    assert dict(json.loads(graph.graph["facilities"])) == dict(zip(game.facilities, game.opening_cost, strict=True))
    assert graph.nodes[game.agents[0]] == dict(zip("xy", game.positions.agents[0], strict=True))
    saved = nx.parse_graphml("".join(nx.generate_graphml(graph)))
    assert content(
        Game.from_networkx(saved, saved.graph["facilities"], saved.graph["connections"], strict=True)
    ) == content(game)


def test_a_game_from_dictionaries_is_solved_without_a_library_of_frames():
    script = """if True:
        import ixpgame
        ixpgame.solve(ixpgame.Game.from_costs({"f": 0}, {("a", "f"): 0, ("b", "f"): 3}, {("a", "b"): 2}))
        import sys
        assert "polars" not in sys.modules and "pandas" not in sys.modules
    """
    subprocess.run([sys.executable, "-c", script], check=True)


def test_a_facility_may_be_named_like_a_column_of_agents():
    connections = pd.DataFrame({"source": [1, 2], "sink": [3, 4]})
    game = Game.from_matrices([1, 1], connections, [[0, 9], [9, 0]])
    assert set(game.facilities) == {"source", "sink"}
    assert ixpgame.solve(game, only=["optimum"]).optimum.cost == 4
