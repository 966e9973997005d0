import datetime

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from ixpgame.data.files import parquet
from ixpgame.data.files.reader import read_game
from ixpgame.data.files.sources import game_files
from ixpgame.support import input_limits as limits


def encoded(names, costs):
    encodings = {"agent": names, "facility": names, "cost": costs}
    return lambda frame, path: frame.to_parquet(path, use_dictionary=False, column_encoding=encodings)


def typed(names, costs):
    schema = pa.schema({"agent": names, "facility": names, "cost": costs})
    return lambda frame, path: pq.write_table(pa.table(frame.astype({"cost": float})).cast(schema), path)


WRITERS = {
    "delta": encoded("DELTA_BYTE_ARRAY", "DELTA_BINARY_PACKED"),
    "delta lengths": encoded("DELTA_LENGTH_BYTE_ARRAY", "BYTE_STREAM_SPLIT"),
    "plain": encoded("PLAIN", "PLAIN"),
    "bytes": typed(pa.large_binary(), pa.decimal128(9, 2)),
    "views": typed(pa.string_view(), pa.float16()),
    "categories": lambda frame, path: frame.astype("category").to_parquet(path, row_group_size=3),
    "nullable": lambda frame, path: frame.convert_dtypes().to_parquet(path, compression="zstd"),
    "index": lambda frame, path: frame.set_index(["agent", "facility"]).to_parquet(path),
    "unnamed index": lambda frame, path: (
        frame.set_index(["agent", "facility"]).rename_axis([None, None]).to_parquet(path)
    ),
    "other columns": lambda frame, path: frame.assign(tags=[[1]] * 8, day=pd.Timestamp(0)).iloc[::-1].to_parquet(path),
    "partitions": lambda frame, path: frame.to_parquet(path, partition_cols=["facility", "cost"]),
    "matrix": lambda frame, path: frame.pivot(index="agent", columns="facility", values="cost").to_parquet(path),
}


@pytest.mark.parametrize("form", WRITERS)
def test_whatever_pandas_reads(form, frames, market, is_market):
    path = market(connections_parquet=lambda path: WRITERS[form](frames["connections"], path))
    assert len(pd.read_parquet(path / "connections.parquet"))
    assert is_market(path)


@pytest.mark.parametrize("name", ["pairs", "pairs_parquet_gzip", "pairs_snappy_parquet", "pairs_pq"])
def test_other_names(name, frames, market, is_market):
    options = {"partition_cols": ["agent"]} if name == "pairs" else {}
    path = market(**{name: lambda path: frames["pairs"].to_parquet(path, **options)})
    assert is_market(path)
    assert all(file.is_file() for file in game_files(path))


def test_parts_may_differ_in_their_encodings(frames, market, is_market):
    def write(path):
        path.mkdir()
        WRITERS["delta"](frames["connections"][:3], path / "a.parquet")
        frames["connections"][3:].astype({"cost": float}).to_parquet(path / "b.parquet")

    assert is_market(market(connections_parquet=write))


def test_names_that_are_numbers_or_a_range(market):
    facilities = pd.DataFrame({"cost": [4, 5]}, pd.RangeIndex(10, 12, name="facility"))
    connections = pd.DataFrame({"agent": [0.0, 1.0], "facility": pd.array([10, 11], "UInt8"), "cost": 1})
    pairs = pd.DataFrame([[0, 7], [7, 0]])
    writers = {"facilities": facilities, "connections": connections, "pairs": pairs}
    game = read_game(market(**{f"{name}_parquet": frame.to_parquet for name, frame in writers.items()}), strict=True)
    assert (game.agents, game.facilities, game.pair_cost.tolist()) == (("0", "1"), ("10", "11"), [7])


@pytest.mark.parametrize(
    "costs",
    [
        pa.array([datetime.date(2024, 1, 1)]),
        pa.array([2**60], pa.timestamp("s", "Nowhere/City")).cast(pa.int64()).cast(pa.timestamp("us", "Nowhere/City")),
        pa.array([5], pa.duration("ns")),
    ],
)
def test_a_date_is_no_cost(costs, market, problems):
    table = pa.table({"agent": ["a"], "other": ["b"], "cost": costs})
    (line,) = problems(market(pairs_parquet=lambda path: pq.write_table(table, path)))
    assert "column 'cost' contains dates or times" in line


def test_limits_hold_for_all_parts_and_for_text_that_repeats(cases, market, problems, monkeypatch):
    table = pa.table({"agent": ["a" * 900] * 2000, "other": ["b"] * 2000, "cost": [1] * 2000})
    options = {"use_dictionary": False, "column_encoding": {"agent": "DELTA_BYTE_ARRAY"}}
    path = market(pairs_parquet=lambda path: pq.write_table(table, path, **options))
    monkeypatch.setattr(parquet, "MAX_BYTES", 10**6)
    assert "unpacks to more than 1,000,000 bytes" in problems(path)[0]
    monkeypatch.setattr(limits, "MAX_ROWS", 7)
    assert "connections.parquet: more than 7 rows" in problems(cases / "parquet_parts")[0]
