import gzip

import pandas as pd
import pytest

from ixpgame import social_cost
from ixpgame.data.files.assignments import read_assignment
from ixpgame.data.files.reader import read_game
from ixpgame.support.errors import InputError


@pytest.fixture
def cost(cases):
    game = read_game(cases / "clean")
    return lambda path: social_cost(game, game.memberships(read_assignment(path, game, strict=True)))


@pytest.fixture
def rows(cases):
    return pd.read_csv(cases / "assignments" / "joined_column.csv")


def matrix(rows):
    return rows.pivot(index="agent", columns="facility", values="joined")


@pytest.mark.parametrize("name", ["clean.csv", "joined_column.csv", "merged_cells.xlsx"])
def test_each_case_costs_45(name, cases, cost):
    assert cost(cases / "assignments" / name) == 45


WRITERS = {
    "words.csv": lambda rows, path: (
        rows.replace({0: "No", 1: "Yes"}).rename(columns={"joined": "Is member"}).to_csv(path)
    ),
    "marks.csv": lambda rows, path: rows.replace({0: "", 1: "x"}).to_csv(path),
    "solver.csv": lambda rows, path: rows.assign(value=rows.pop("joined") - 1e-9).to_csv(path),
    "booleans.parquet": lambda rows, path: rows.astype({"joined": bool}).to_parquet(path),
    "booleans.json": lambda rows, path: rows.astype({"joined": bool}).to_json(path, orient="records"),
    "booleans.xlsx": lambda rows, path: rows.astype({"joined": bool}).to_excel(path),
    "matrix.csv": lambda rows, path: matrix(rows).to_csv(path),
    "matrix.json": lambda rows, path: matrix(rows).to_json(path),
    "matrix.parquet": lambda rows, path: matrix(rows).astype(bool).to_parquet(path),
    "edges.csv": lambda rows, path: rows.set_axis(["target", "source", "weight"], axis=1).to_csv(path),
    "years.csv": lambda rows, path: (
        rows.query("joined == 1").assign(joined=[2019, None, 2020, 2021, 2021]).to_csv(path)
    ),
    "packed.csv.gz": lambda rows, path: path.write_bytes(gzip.compress(rows.to_csv().encode())),
    "r.tsv": lambda rows, path: rows.to_csv(path, sep="\t", index_label=False),
}


@pytest.mark.parametrize("name", WRITERS)
def test_other_ways_to_say_who_has_joined(name, rows, cost, tmp_path):
    WRITERS[name](rows, tmp_path / name)
    assert cost(tmp_path / name) == 45


def test_a_matrix_of_costs_is_no_assignment(cases, cost):
    with pytest.raises(InputError, match="row 2, column 'Paris': '3' is not 0 or 1"):
        cost(cases / "matrices" / "connections.csv")
