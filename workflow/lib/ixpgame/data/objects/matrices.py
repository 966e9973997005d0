"""Dense, sparse and labelled matrices as the tables that files give too."""

import re
from collections.abc import Iterable, Mapping, Sequence, Sized
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ixpgame.data.objects.conversions import as_pandas, cost_cells, flat_headings, is_frame, keyed_table, table_of
from ixpgame.data.tables.numbers import is_unreachable, readings
from ixpgame.data.tables.table import AGENTS, CONNECTIONS, FACILITIES, PAIRS, Header, Layout, Table, label
from ixpgame.support.arrays import Ints
from ixpgame.support.errors import InputError
from ixpgame.support.names import as_name, distinct_names, natural_order

_SIDE_HEADINGS = {"", "unnamed0", "agent", "asn", "from", "id", "index", "name", "network", "node", "source"}


class _Entries(NamedTuple):
    """A matrix as the entries that say something, with the labels of its rows and columns if it has any."""

    shape: tuple[int, ...]
    row: Ints
    column: Ints
    value: NDArray[Any]
    down: list[str] | None = None
    across: list[str] | None = None


def tables_of_matrices(opening: Any, connections: Any, pairs: Any, agents: Iterable[Any]) -> dict[str, Table]:
    given = len(opening) if isinstance(opening, Sized) and not hasattr(opening, "toarray") else None
    joins = _entries(connections, "connections", given)
    partners = _entries(pairs, "pairs", len(pairs) if is_frame(pairs) else None)
    height, width = joins.shape
    listed = list(agents)
    if is_frame(opening) or isinstance(opening, Mapping) or hasattr(opening, "iloc"):
        facilities = table_of(opening, FACILITIES)
        sites = joins.across or _by_position(facilities.columns["facility"], "opening", "the columns of connections")
        count = width if joins.across else len(sites)
    else:
        costs = _array(opening.toarray() if hasattr(opening, "toarray") else opening, "opening")
        sites = _by_position(joins.across, "the columns of connections", "opening") if joins.across else _count(width)
        if max(costs.shape, default=0) < costs.size:
            raise InputError(f"opening must be a vector, and has the shape {costs.shape}")
        facilities, count = keyed_table(FACILITIES, list(zip(sites, costs.ravel(), strict=False))), costs.size
    if count != width:
        raise InputError(f"connections has a column for each of {width} facilities, and opening has {count} costs")

    if joins.down and partners.down and partners.across:
        names, down, across = joins.down, partners.down, partners.across
        _compare_labels(names, [*down, *across], set(map(as_name, listed)))
    elif partners.shape != (height, height):
        raise InputError(f"connections has a row for each of {height} agents, and pairs is {partners.shape}")
    elif partners.down and partners.across:
        down, across = partners.down, partners.across
        names = _by_position(down, "pairs", "the rows of connections")
        if unknown := sorted(set(across) - set(down)):
            raise InputError(f"unknown agent {unknown[0]!r} among the columns of pairs, whose rows lack it")
    else:
        names = down = across = _by_position(joins.down, "connections", "pairs") if joins.down else _count(height)
    tables = [facilities, _table(joins, names, sites, CONNECTIONS), _table(partners, down, across, PAIRS)]
    return {table.where: table for table in tables} | {
        "agents": table_of(listed if width else [*listed, *names], AGENTS)
    }


def _count(count: int) -> list[str]:
    return list(map(str, range(count)))


def _by_position(labels: Sequence[str], labelled: str, plain: str) -> list[str]:
    """Labels for an axis that has none. If they count out of order, the axis may follow their numbers instead."""
    stems = {re.sub("[0-9]+", "", name or "") for name in labels}
    counting = None not in labels and len(stems) == 1 and label(min(stems)) not in ("as", "asn")
    if counting and (np.diff(natural_order(labels)) < 0).any():
        raise InputError(
            f"the labels of {labelled} are in the order {', '.join(labels[:5])}{', ...' if labels[5:] else ''}, and "
            f"there are none on {plain}, which may be in that order or sorted; label both, or sort the labels"
        )
    return list(labels)


def _compare_labels(joining: list[str], paired: list[str], listed: set[str]) -> None:
    """`pivot` drops an agent without rows. Where both matrices lack some, they may count from different numbers."""
    only_joining, only_paired = sorted(set(joining) - set(paired)), sorted(set(paired) - set(joining) - listed)
    if only_joining and only_paired:
        raise InputError(
            f"unknown agent {only_paired[0]!r} in pairs, and only connections has {only_joining[0]!r}; "
            "give both matrices the same labels, or if these are different agents, list them in `agents`"
        )


def _table(entries: _Entries, down: list[str], across: list[str], layout: Layout) -> Table:
    """A gap in each row and each column keeps its name, as a blank one does in a file."""
    gaps = np.arange(max(entries.shape) if min(entries.shape) else 0)
    row, column = (np.concatenate([at, gaps % count]) for at, count in zip(entries[1:3], entries.shape, strict=True))
    names = np.array(down, dtype=object)[row].tolist(), np.array(across, dtype=object)[column].tolist()
    columns = dict(zip(layout.required, (*names, cost_cells(entries.value) + [np.nan] * len(gaps)), strict=True))
    table = Table(layout.name, columns, (), "given", header=Header(shape="array"))
    return replace(table, precision=1e-6) if entries.value.dtype == np.float32 else table


def _entries(matrix: Any, what: str, width: int | None = None) -> _Entries:
    """A frame of just the expected `width` has no column to spare for numbered agents, whatever its first heading."""
    if hasattr(matrix, "dims"):  # xarray
        matrix = matrix.to_pandas()
    if is_frame(matrix):
        return _of_frame(as_pandas(matrix, what), what, width, indexed=hasattr(matrix, "iloc"))
    if hasattr(matrix, "tocoo") and len(matrix.shape) == 2:
        return _of_sparse(matrix, what)
    dense = _array(matrix, what)
    if what == "connections" and isinstance(matrix, list | tuple):  # among numbers, False would become 0
        dense = _array(matrix, what, object)
    if dense.ndim != 2:
        raise InputError(f"{what} must be a matrix, and has the shape {dense.shape}")
    said = np.ones(dense.shape, np.bool_)
    if dense.dtype.kind in "fiub":
        said = ~np.isnan(dense) & (dense != (0 if what == "pairs" else np.inf))
    row, column = np.nonzero(said)
    return _Entries(dense.shape, row, column, dense[row, column])


def _array(values: Any, what: str, kind: type | None = None) -> NDArray[Any]:
    """A plain array, with NaN for what was masked."""
    try:
        masked: Any = np.ma.asarray(values, kind)
    except (TypeError, ValueError) as error:
        raise InputError(f"{what} must be numbers, in rows of one length: {error}") from None
    data = np.asarray(masked.data)
    return (
        np.where(masked.mask, np.nan if data.dtype.kind in "fiub" else np.array(None), data)
        if np.ma.is_masked(masked)
        else data
    )


def _of_sparse(matrix: Any, what: str) -> _Entries:
    """The stored entries. Two formats also store zeros to fill their blocks or diagonals."""
    stored = matrix.tocoo(copy=True)
    if stored.dtype.kind in "iu":  # a sum could overflow
        stored.data = stored.data.astype(np.float64)
    count = stored.nnz
    stored.sum_duplicates()
    if stored.nnz < count:
        raise InputError(f"{what}: some entries are stored twice; if they are to be added, call sum_duplicates first")
    padded = matrix.format == "dia" or (matrix.format == "bsr" and matrix.blocksize != (1, 1))
    if what == "pairs":
        stored.eliminate_zeros()
    elif padded and np.count_nonzero(stored.data) < matrix.nnz:
        raise _padding(f"the format {matrix.format}", "csr, with an entry for each connection")
    return _Entries(stored.shape, stored.row.astype(np.int64), stored.col.astype(np.int64), stored.data)


def _padding(form: str, advice: str) -> InputError:
    return InputError(f"connections: {form} pads with zeros, which may be free connections or none; use {advice}")


def _of_frame(frame: Any, what: str, width: int | None, *, indexed: bool) -> _Entries:
    """The agents are in the index, or in a first column of names. A frame of polars may have no labels at all."""
    import pandas as pd

    counted = frame.index.name is None and frame.index.equals(pd.RangeIndex(len(frame)))
    if (
        counted
        and frame.size
        and _names_agents(frame.columns[0] if frame.shape[1] != width else None, frame.iloc[0, 0])
    ):
        frame, indexed, counted = frame.set_index(frame.columns[0]), True, False
    across: list[str] | None = distinct_names(flat_headings(frame), "agent" if what == "pairs" else "facility")
    down = distinct_names(frame.index, "agent") if indexed else None
    if not indexed and across == [f"column_{at}" for at in range(frame.shape[1])]:
        across = None
    if what == "pairs" and across and counted and len(across) == len(frame) and set(across).isdisjoint(down or ()):
        down = across
    kinds = {kind.kind for kind in frame.dtypes}
    short = all(str(kind).lower().startswith(("float32", "float[")) for kind in frame.dtypes)
    numeric = kinds <= ({*"fiub"} if what == "pairs" else {*"fiu"})
    values = frame.to_numpy((np.float32 if short else np.float64) if numeric else object, True, np.nan)
    for at, kind in enumerate(frame.dtypes if what == "connections" else ()):
        padded = isinstance(kind, pd.SparseDtype) and pd.notna(kind.fill_value) and kind.fill_value == 0
        if padded and frame.iloc[:, at].sparse.density < 1:
            raise _padding("a sparse column", "NaN as its fill value")
    return _entries(values, what)._replace(down=down, across=across)


def _names_agents(heading: Any, first: Any) -> bool:
    is_word = isinstance(first, str) and not (readings(first) or is_unreachable(first))
    return is_word or (isinstance(heading, str) and label(heading) in _SIDE_HEADINGS)
