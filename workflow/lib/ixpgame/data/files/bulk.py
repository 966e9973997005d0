"""Large tables in pyarrow's arrays, which take a fraction of the time and memory of a list of cells."""

import re

import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from ixpgame.data.tables.table import ArrowColumn, Header


def regular_columns(body: bytes, header: Header, delimiter: str) -> dict[int, ArrowColumn] | None:
    """The columns that the header asks for, if each line is one whole row of data. Python's parser takes the rest."""
    mark = re.escape(delimiter)
    cell = rf'(?:"(?:[^"\r\n]|"")*"|[^"\r\n{mark}]*)'
    regular = rf"\A{cell}(?:[\r\n{mark}]{cell})*\z"
    if b'"' in body and not pc.match_substring_regex(pa.scalar(body, pa.large_binary()), regular).as_py():
        return None
    wanted = {str(position): pa.string() for position in (*header.positions.values(), *header.watched)}
    try:
        table = csv.read_csv(
            pa.BufferReader(body),
            csv.ReadOptions(use_threads=False, column_names=list(map(str, range(len(header.headings))))),
            csv.ParseOptions(delimiter=delimiter, ignore_empty_lines=False),
            csv.ConvertOptions(column_types=wanted, include_columns=list(wanted)),
        )
    except pa.ArrowException:
        return None
    if any(pc.any(pc.starts_with(table[str(position)], " ")).as_py() for position in header.watched):
        return None
    return {int(position): ArrowColumn(table[position]) for position in wanted}
