"""Parquet tables: one file, or a folder of parts as Spark, Dask and pandas write them."""

import json
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from ixpgame.data.files.sources import parquet_parts
from ixpgame.data.files.unpacking import read_bytes, reporting_damage
from ixpgame.data.objects.conversions import cost_cells
from ixpgame.data.tables.shapes import table_of_columns
from ixpgame.data.tables.table import ArrowColumn, Layout, Number, Table
from ixpgame.support.errors import InputError
from ixpgame.support.input_limits import MAX_BYTES, check_rows
from ixpgame.support.problems import shown

_SMALL_BATCH = 2**8
"""Where each text may repeat the one before at no cost in the file, the size is checked this often."""


def read_parquet(path: Path, layout: Layout) -> Table:
    where, budget = str(path), _Budget(str(path))
    parts = [_Part(file, path, budget) for file in (parquet_parts(path) if path.is_dir() else [path])]
    fields = list(dict.fromkeys(name for part in parts for name in part.fields))
    headings = ["" if name.startswith("__index_level_") else name for name in fields]

    def column(position: int, *, priced: bool = False, rows: int | None = None) -> Sequence[Any]:
        pieces: list[Any] = []
        for part in parts:
            if rows is None or sum(map(len, pieces)) < rows:
                pieces += part.pieces(fields[position], priced, rows)
        with reporting_damage(path, "Parquet file"):
            if _are_plain(pieces):
                return ArrowColumn(pa.chunked_array(pieces))
            texts: dict[bytes | str, str] = {}
            return [cell for piece in pieces for cell in (piece if isinstance(piece, list) else _values(piece, texts))]

    return table_of_columns(headings, column, range(1, budget.rows + 1), layout, where, "exact")


class _Budget:
    """The limits apply to all parts together."""

    def __init__(self, where: str) -> None:
        self._where, self.rows, self._bytes = where, 0, {"stored": 0, "stated": 0, "read": 0}

    def add_rows(self, rows: int) -> None:
        self.rows += rows
        check_rows(self._where, self.rows)

    def add_bytes(self, kind: str, size: int) -> None:
        self._bytes[kind] += size
        if self._bytes[kind] > MAX_BYTES:
            raise InputError(f"{self._where}: the table unpacks to more than {MAX_BYTES:,} bytes, which is the limit")


class _Part:
    """One file. Its fields are the index that pandas noted, its columns, and the `name=value` folders above it."""

    def __init__(self, path: Path, root: Path, budget: _Budget) -> None:
        self._path, self._budget, self._data = path, budget, read_bytes(path)
        budget.add_bytes("stored", len(self._data))
        with reporting_damage(path, "Parquet file"):
            metadata = pq.read_metadata(pa.BufferReader(self._data))
            self._rows, self._schema = metadata.num_rows, metadata.schema.to_arrow_schema()
            groups = [metadata.row_group(group) for group in range(metadata.num_row_groups)]
            budget.add_rows(max(self._rows, sum(group.num_rows for group in groups)))
            budget.add_bytes("stated", sum(group.total_byte_size for group in groups))
            self._range: dict[str, range] = {}
            index = [name for name in self._index() if name in self._schema.names or name in self._range]
        folders = (folder.partition("=") for folder in path.relative_to(root).parts[:-1])
        self._partitions = {unquote(name): unquote(value) for name, mark, value in folders if mark}
        self.fields = [*index, *self._schema.names, *self._partitions]

    def pieces(self, name: str, priced: bool, rows: int | None) -> list[Any]:
        """The whole column, or at least its first `rows`, as lists of cells and pyarrow's arrays."""
        if name in self._range:
            return [list(self._range[name][:rows])]
        if name not in self._schema.names:
            value = self._partitions.get(name, "__HIVE_DEFAULT_PARTITION__")
            return [[None if value == "__HIVE_DEFAULT_PARTITION__" else Number(value)] * (rows or self._rows)]
        with reporting_damage(self._path, "Parquet file"):
            self._check_type(name, priced, sample=rows is not None)
            if pa.types.is_nested(self._schema.field(name).type):
                return [[[]] * (rows or 0)]
            try:
                return self._read(name, rows, as_dictionary=True)
            except (OSError, pa.ArrowNotImplementedError):  # pyarrow cannot read the delta encodings as a dictionary
                return self._read(name, rows, as_dictionary=False)

    def _read(self, name: str, rows: int | None, *, as_dictionary: bool) -> list[Any]:
        file = pq.ParquetFile(pa.BufferReader(self._data), read_dictionary=[name] if as_dictionary else None)
        pieces = []
        compact = as_dictionary and not isinstance(self._schema.field(name).type, pa.BaseExtensionType)
        size = rows or (max(self._rows, 1) if compact else _SMALL_BATCH)
        for batch in file.iter_batches(size, columns=[name], use_threads=False):
            batch.validate(full=True)
            values = batch.column(name)
            self._budget.add_bytes("read", values.nbytes)
            pieces.append(values)
            if rows:
                return pieces
        if sum(map(len, pieces)) != self._rows:
            raise ValueError("a column has another length than the file states")
        return pieces

    def _check_type(self, name: str, priced: bool, *, sample: bool) -> None:
        if len(self._schema.get_all_field_indices(name)) > 1:
            raise InputError(f"{self._path}: several columns are headed {shown(name)}; keep one")
        kind = self._schema.field(name).type
        if pa.types.is_nested(kind) and not sample:
            raise InputError(f"{self._path}: column {shown(name)} contains lists or records, not single values")
        stored = getattr(kind, "storage_type", kind)
        if pa.types.is_fixed_size_binary(stored):  # a wide value takes its room in every row, even as a gap
            self._budget.add_bytes("stated", stored.byte_width * self._rows)
        if priced and pa.types.is_temporal(kind):
            raise InputError(f"{self._path}: column {shown(name)} contains dates or times, and a cost must be a number")

    def _index(self) -> list[str]:
        """pandas stores an index of evenly spaced integers as a note, and not as a column."""
        names = []
        with suppress(ValueError, TypeError, KeyError, OverflowError):
            for index in json.loads((self._schema.metadata or {})[b"pandas"])["index_columns"]:
                if isinstance(index, dict):
                    values = range(index["start"], index["stop"], index["step"])
                    index = "__index_level_0__" if index["name"] is None else str(index["name"])
                    if len(values) == self._rows and index not in self._schema.names:
                        self._range[index] = values
                names.append(str(index))
        return names


def _are_plain(pieces: list[Any]) -> bool:
    """Whether the arrays have no gaps, and one type that needs no conversion."""
    if not pieces or any(
        isinstance(piece, list) or piece.null_count or piece.type != pieces[0].type for piece in pieces
    ):
        return False
    return pieces[0].type in (pa.dictionary(pa.int32(), pa.string()), pa.string(), pa.int64(), pa.float64())


def _values(array: Any, texts: dict[bytes | str, str]) -> list[Any]:
    """Plain values. `texts` keeps one copy of each text."""
    kind = array.type
    if isinstance(kind, pa.BaseExtensionType):
        if kind.extension_name == "arrow.uuid":
            return [value and str(value) for value in array.to_pylist()]
        return _values(array.storage, texts)
    if pa.types.is_dictionary(kind):
        used, codes = np.unique(array.indices.cast(pa.int64()).fill_null(-1).to_numpy(), return_inverse=True)
        values = [None] * bool((used < 0).any()) + _values(array.dictionary.take(used[used >= 0]), texts)
        return list(map(values.__getitem__, codes.tolist()))
    if pa.types.is_floating(kind):
        numbers = cost_cells(array.to_numpy(zero_copy_only=False))
        return [None if gap else number for number, gap in zip(numbers, array.is_null().to_pylist(), strict=True)]
    if pa.types.is_decimal(kind):
        return [
            value if value is None else float(value) if value != int(value) else int(value)
            for value in array.to_pylist()
        ]
    if pa.types.is_temporal(kind):
        return array.cast(pa.string()).to_pylist()
    if pa.types.is_boolean(kind):
        return [value if value is None else str(value) for value in array.to_pylist()]
    if pa.types.is_integer(kind):
        return array.to_pylist()
    return [
        value if value is None else texts.setdefault(value, value if isinstance(value, str) else value.decode())
        for value in array.to_pylist()
    ]
