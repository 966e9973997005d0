"""Parquet files under a declared schema, which say how they were made."""

import json
import os
import shlex
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import islice, pairwise
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from ixpgame.study.storage.layout import check_format
from ixpgame.support.atomic import atomic_path
from ixpgame.support.errors import InputError
from ixpgame.support.version import FORMAT_VERSION

Row = dict[str, Any]
ROWS_AT_ONCE = 256


@contextmanager
def table_writer(path: Path, schema: pa.Schema, provenance: Mapping[str, Any]) -> Iterator[pq.ParquetWriter]:
    """The file appears once the block has ended without an error."""
    metadata = {"format_version": str(FORMAT_VERSION), "provenance": json.dumps(provenance, sort_keys=True)}
    with (
        atomic_path(path) as partial,
        pq.ParquetWriter(
            partial, schema.with_metadata(metadata), compression="zstd", write_page_checksum=True
        ) as writer,
    ):
        yield writer


def write_rows(path: Path, rows: Iterable[Row], schema: pa.Schema, provenance: Mapping[str, Any]) -> None:
    rows, declared = iter(rows), set(schema.names)
    with table_writer(path, schema, provenance) as writer:
        while batch := list(islice(rows, ROWS_AT_ONCE)):
            if undeclared := set().union(*batch) - declared:
                raise KeyError(f"{path}: the schema has no {sorted(undeclared)}")
            writer.write_table(pa.Table.from_pylist(batch, schema))


@contextmanager
def open_table(path: Path, **options: Any) -> Iterator[pq.ParquetFile]:
    """Open a stored table. Each page of values has a checksum, so a damaged one is refused when it is read."""
    try:
        with pq.ParquetFile(path, page_checksum_verification=True, **options) as file:
            if not (version := (file.schema_arrow.metadata or {}).get(b"format_version")):
                raise pa.ArrowInvalid("it has no format version")
            check_format(path, version.decode(errors="replace"))
            yield file
    except (OSError, UnicodeDecodeError, json.JSONDecodeError, pa.ArrowInvalid, pa.ArrowNotImplementedError) as error:
        cause = str(error).strip().rstrip(".")
        raise InputError(f"{path}: cannot be read as a table of results: {cause}; {remedy(path)}") from None


def remedy(*paths: Path) -> str:
    """The advice that names the command which makes these files again."""
    targets = shlex.join(os.path.relpath(path) if path.is_relative_to(Path.cwd()) else str(path) for path in paths)
    return (
        f"to make {'them' if paths[1:] else 'it'} again, run `snakemake --forcerun {targets}` with your usual options"
    )


def read_table(path: Path, columns: Sequence[str] | None = None) -> pa.Table:
    with open_table(path) as file:
        return file.read(columns, use_threads=False)


def read_rows(path: Path, columns: Sequence[str] | None = None, *, arrays: Collection[str] = ()) -> Iterator[Row]:
    """The columns named in `arrays` have lists of numbers. Those come as arrays, with no Python object for a number."""
    with open_table(path) as file:
        for batch in file.iter_batches(ROWS_AT_ONCE, columns=columns, use_threads=False):
            names = batch.schema.names
            cells = [_arrays(batch[name]) if name in arrays else batch[name].to_pylist() for name in names]
            yield from (dict(zip(names, values, strict=True)) for values in zip(*cells, strict=True))


def _arrays(column: pa.ListArray) -> list[Any]:
    numbers = column.values.to_numpy()
    return [numbers[start:end] for start, end in pairwise(column.offsets.to_pylist())]


def read_provenance(path: Path) -> dict[str, Any]:
    with open_table(path) as file:
        return json.loads(file.schema_arrow.metadata[b"provenance"])
