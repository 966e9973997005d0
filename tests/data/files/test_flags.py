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
    return lambda path, strict=True: social_cost(game, game.memberships(read_assignment(path, game, strict=strict)))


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


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (
            "agent,facility,remote\nAlder,Milan,1\nBirch,Milan,0\n",
            "row 3: read as a membership, as the column 'remote'",
        ),
        ("agent,facility,joined\nAlder,Milan,0.5\nBirch,Milan,0\n", "make each of its cells 0 or 1"),
        ("agent,facility,facility 2\nAlder,Milan,Paris\n", "row 2: the column 'facility 2' is ignored"),
    ],
)
def test_warnings(text, cause, cost, tmp_path):
    (tmp_path / "a.csv").write_text(text)
    assert cost(tmp_path / "a.csv", strict=False) > 0
    with pytest.raises(InputError, match=cause):
        cost(tmp_path / "a.csv")


def test_a_matrix_of_costs_is_no_assignment(cases, cost):
    with pytest.raises(InputError, match="row 2, column 'Paris': '3' is not 0 or 1"):
        cost(cases / "matrices" / "connections.csv")
