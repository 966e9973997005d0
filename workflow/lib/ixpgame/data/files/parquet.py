"""Parquet tables: one file, or a folder of parts as Spark, Dask and pandas write them."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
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
from ixpgame.data.tables.table import ArrowColumn, Layout, Table
from ixpgame.support.errors import InputError
from ixpgame.support.input_limits import MAX_BYTES, check_rows
from ixpgame.support.problems import shown

_TEXT = pa.dictionary(pa.int32(), pa.string())


def read_parquet(path: Path, layout: Layout) -> Table:
    with reporting_damage(path, "Parquet file"):
        table = pa.concat_tables(list(_parts(path)), promote_options="permissive")
        table.validate(full=True)

    def column(position: int, *, priced: bool = False, rows: int | None = None) -> Sequence[Any]:
        cells = table.column(position)[:rows]
        if priced and pa.types.is_temporal(cells.type):
            name = shown(table.column_names[position])
            raise InputError(f"{path}: column {name} contains dates or times, and a cost must be a number")
        if len(cells) and not cells.null_count and cells.type in (_TEXT, pa.int64(), pa.float64()):
            return ArrowColumn(cells)
        with reporting_damage(path, "Parquet file"):
            return [cell for chunk in cells.chunks for cell in _values(chunk)]

    headings = ["" if name.startswith("__index_level_") else name for name in table.column_names]
    return table_of_columns(headings, column, range(1, len(table) + 1), layout, str(path), "exact")


def _parts(path: Path) -> Iterator[Any]:
    """Each file's columns of single values. The limits hold for all files together."""
    rows = stated = read = 0
    for file in parquet_parts(path) if path.is_dir() else [path]:
        source = pa.BufferReader(read_bytes(file))
        metadata = pq.read_metadata(source)
        groups = [metadata.row_group(group) for group in range(metadata.num_row_groups)]
        check_rows(str(path), rows := rows + max(metadata.num_rows, sum(group.num_rows for group in groups)))
        stated += sum(group.total_byte_size for group in groups)
        stated += sum(max(column.length, 0) for column in metadata.schema) * metadata.num_rows  # values of fixed width
        _check_bytes(path, stated)
        schema = metadata.schema.to_arrow_schema()
        names = [field.name for field in schema if not pa.types.is_nested(field.type)]
        # Text stays small as a dictionary. A delta encoding cannot be read as one, so it is measured as it grows.
        chunks = (group.column(at) for group in groups for at in range(group.num_columns))
        delta = any(name.endswith("_BYTE_ARRAY") for chunk in chunks for name in chunk.encodings)
        reader, batches = pq.ParquetFile(source, read_dictionary=None if delta else names), []
        for batch in reader.iter_batches(256 if delta else metadata.num_rows + 1, columns=names, use_threads=False):
            _check_bytes(path, read := read + batch.nbytes)
            batches.append(batch)
        part = pa.Table.from_batches(batches) if batches else reader.schema_arrow.empty_table().select(names)
        if delta:  # so that it has the types of the other parts
            texts = (cells.cast(_TEXT) if cells.type in (pa.string(), pa.large_string()) else cells for cells in part)
            part = pa.table(list(texts), names=part.column_names)
        yield _with_labels(part, schema.pandas_metadata or {}, file.relative_to(path).parts[:-1])


def _check_bytes(path: Path, size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(f"{path}: the table unpacks to more than {MAX_BYTES:,} bytes, which is the limit")


def _with_labels(part: Any, pandas_notes: dict[str, Any], folders: Sequence[str]) -> Any:
    """The part with pandas' index in front, and a column for each folder `name=value` above it."""
    for index in reversed(pandas_notes.get("index_columns", [])):
        if isinstance(index, dict):  # evenly spaced integers are only noted
            values, name = range(index["start"], index["stop"], index["step"]), index["name"]
            if len(values) == len(part) and name not in part.column_names:
                labels = np.arange(values.start, values.stop, values.step)
                part = part.add_column(0, "__index_level_0__" if name is None else str(name), pa.array(labels))
        elif index in part.column_names:
            part = part.drop_columns(index).add_column(0, index, part[index])
    for name, mark, value in (folder.partition("=") for folder in folders):
        if mark and unquote(name) not in part.column_names:
            cell = pa.scalar(None if value == "__HIVE_DEFAULT_PARTITION__" else unquote(value), _TEXT)
            part = part.append_column(unquote(name), pa.repeat(cell, len(part)))
    return part


def _values(array: Any) -> list[Any]:
    """The cells as text, numbers and None."""
    if pa.types.is_dictionary(array.type):
        values = _values(array.dictionary)
        return [None if code is None else values[code] for code in array.indices.to_pylist()]
    if pa.types.is_floating(array.type):
        numbers = cost_cells(array.to_numpy(zero_copy_only=False))
        return [None if gap else number for number, gap in zip(numbers, array.is_null().to_pylist(), strict=True)]
    return list(map(_cell, (array.cast(pa.string()) if pa.types.is_temporal(array.type) else array).to_pylist()))


def _cell(value: Any) -> Any:
    if isinstance(value, Decimal):
        return int(value) if value == int(value) else float(value)
    if isinstance(value, bytes):
        return value.decode()
    return value if value is None or type(value) is int else str(value)
