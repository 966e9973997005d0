"""Tables as Parquet, CSV, LaTeX and HTML. In none of them does a user's name act as a formula or as markup."""

import html
import re
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa

from ixpgame.data.tables.spreadsheet import as_text
from ixpgame.study.findings.wording import Table
from ixpgame.study.storage.tables import table_writer
from ixpgame.study.summary.latex import label_of, latex_table
from ixpgame.support.atomic import atomic_path, write_text

MOST_ROWS = 500
_INTERVAL = re.compile(r"(<td>\[[-+\d.e]+,) ")
"""A cell up to the space within its interval, at which a browser must not break it."""
STYLE = """
.ixpgame { font: 15px/1.5 system-ui, sans-serif; color: #222; background: white }
.ixpgame .scrolls { overflow: auto; max-height: 40em; margin: 1em 0 }
.ixpgame table { border-collapse: collapse; font-size: 13px; font-variant-numeric: tabular-nums; margin: 0 }
.ixpgame th, .ixpgame td { padding: .25em .6em; border-bottom: 1px solid #ddd; text-align: left; vertical-align: top }
.ixpgame th { position: sticky; top: 0; background: #eee }
"""
_PAGE = """<!doctype html>
<html lang="en"><meta charset="utf-8"><title>{title}</title>
<style>{style}.ixpgame .scrolls {{ max-height: none; overflow: visible }}</style>
<body class="ixpgame"><main>
<p><strong>{title}.</strong> {about}</p>
<div class="scrolls">{table}</div>
</main></body></html>
"""


@contextmanager
def frame_writer(
    path: Path, schema: pa.Schema, provenance: Mapping[str, Any], *, csv: bool = False
) -> Iterator[Callable[[pd.DataFrame], None]]:
    """Yield a function that appends a frame to the Parquet file and, if asked, to a CSV file beside it."""
    with ExitStack() as files:
        parquet = files.enter_context(table_writer(path, schema, provenance))
        text = None
        if csv:
            partial = files.enter_context(atomic_path(path.with_suffix(".csv")))
            text = files.enter_context(partial.open("w", encoding="utf-8", newline=""))
            pd.DataFrame(columns=schema.names).to_csv(text, index=False, lineterminator="\r\n")

        def append(frame: pd.DataFrame) -> None:
            if frame.empty:
                return
            columns = [_column(frame, field) for field in schema]
            table = pa.Table.from_arrays(columns, schema=schema)
            parquet.write_table(table)
            if text:
                _for_spreadsheets(table).to_csv(text, header=False, index=False, lineterminator="\r\n")

        yield append


def _column(frame: pd.DataFrame, field: pa.Field) -> pa.Array:
    if field.name not in frame or frame[field.name].isna().all():
        return pa.nulls(len(frame), field.type)
    return pa.array(frame[field.name], from_pandas=True).cast(field.type)


def _for_spreadsheets(table: pa.Table) -> pd.DataFrame:
    frame = table.to_pandas(types_mapper={pa.int64(): pd.Int64Dtype()}.get)
    for field in table.schema:
        if field.type == pa.string():
            frame[field.name] = frame[field.name].astype("category").map(as_text, na_action="ignore")
    return frame


def remove_other_sweeps(folder: Path, kept: Collection[str]) -> None:
    """Delete the files of the experiments that are no sweeps any more, or a paper would go on including them."""
    for page in folder.glob("*.html"):
        if page.stem not in kept and page.with_suffix(".tex").exists():
            for suffix in (".pdf", ".png", ".txt", ".tex", ".html"):
                page.with_suffix(suffix).unlink(missing_ok=True)


def write_table(stem: Path, table: Table) -> None:
    """Write a table to read as `stem.html` and `stem.tex`."""
    about = table.about
    if len(table.rows) > MOST_ROWS:
        about += f" Only the first {MOST_ROWS} rows are shown."
    heading = table.heading.split("; ")
    cells = [["" if pd.isna(cell) else str(cell) for cell in row] for row in table.rows[:MOST_ROWS]]
    markup = pd.DataFrame(cells, columns=heading, dtype="str").to_html(index=False, border=0)
    markup = _INTERVAL.sub("\\1\N{NO-BREAK SPACE}", markup)
    page = _PAGE.format(title=html.escape(table.title), about=html.escape(about), table=markup, style=STYLE)
    write_text(stem.with_suffix(".html"), page)
    write_text(stem.with_suffix(".tex"), latex_table(label_of(stem), table.title, about, heading, cells))
