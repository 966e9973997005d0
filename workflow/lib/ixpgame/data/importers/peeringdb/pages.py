"""Which files contain each table of a dump, and whether its pages are all there."""

import re
from pathlib import Path
from typing import Any, NamedTuple

from ixpgame.data.files.sources import folder_entries
from ixpgame.data.files.unpacking import without_compression
from ixpgame.support.errors import InputError

REQUIRED = ("ix", "net", "netixlan")
TABLES = (*REQUIRED, "ixlan", "fac", "ixfac", "netfac")


class Page(NamedTuple):
    where: str
    meta: dict[str, Any]
    rows: list[Any]


def table_pages(folder: Path) -> dict[str, list[Path]]:
    """Each table's files: `ix.json`, numbered pages such as `ix-0.json`, or the files of a folder `ix`."""
    entries = folder_entries(folder)
    pages = {}
    for table in TABLES:
        pages[table] = _named(entries, rf"(?i){table}([-_. ]*+(page|skip)?[-_ ]*+\(?[0-9]++\)?)*\.json")
        if (folder / table).is_dir():
            pages[table] += _named(folder_entries(folder / table), r"[^.].*\.json")
    if missing := [table for table in REQUIRED if not pages[table]]:
        raise InputError(
            *(f"{folder}: there is no {table}.json; for a dump in one file, name that file" for table in missing)
        )
    return pages


def missing_rows(pages: list[Page], files: list[Path]) -> str:
    """How the replies, or else the numbers of their files, show that rows are missing. Empty if they do not."""
    if any("pagination" in page.meta for page in pages):
        return _missing_pages(pages) or _truncation(pages)
    return _truncation(pages) or _missing_file(files, max((len(page.rows) for page in pages), default=0))


def _named(entries: list[Path], pattern: str) -> list[Path]:
    """The files of that name. A compressed one counts unless it lies beside its unpacked copy."""
    plain = {path: without_compression(path) for path in entries}
    return [
        path for path, name in plain.items() if re.fullmatch(pattern, name.name) and (name == path or name not in plain)
    ]


def _missing_pages(pages: list[Page]) -> str:
    marks = [mark for page in pages if isinstance(mark := page.meta.get("pagination"), dict)]
    numbered = [mark for mark in marks if type(mark.get("page")) is int]
    if not numbered:
        return "its last page says that another follows" if marks and all(m.get("has_next") for m in marks) else ""
    present = {mark["page"] for mark in numbered}
    stated = [mark["total_pages"] for mark in numbered if type(mark.get("total_pages")) is int]
    last = max(stated + [mark["page"] + bool(mark.get("has_next")) for mark in numbered])
    first_missing = min(set(range(1, len(present) + 2)) - present)
    if first_missing > last:
        return ""
    return f"page {first_missing} is missing, and it has {len(present)} of {'' if stated else 'at least '}{last} pages"


def _missing_file(files: list[Path], rows: int) -> str:
    """Files count pages from 0 or 1, or the rows skipped before each page. Larger numbers may be dates."""
    numbered = [re.findall("[0-9]{1,18}", without_compression(path).stem) for path in files]
    numbers = {int(found[-1]) if found else 0 for found in numbered}
    step = rows if rows > 1 and all(number % rows == 0 for number in numbers) and max(numbers, default=0) > 9 else 1
    if len(numbers) < 2 or max(numbers) > 999 * step or (step == 1 and all(number % 10 == 0 for number in numbers)):
        return ""
    lacking = sorted(set(range(1 if step == 1 else 0, max(numbers), step)) - numbers)
    return f"the file with the number {lacking[0]} is missing" if lacking else ""


def _truncation(pages: list[Page]) -> str:
    """Paging with `skip` marks every reply as truncated, but for the last."""
    cut = [page for page in pages if page.meta.get("truncated")]
    if cut and all(page.meta.get("truncated") or len(page.rows) > len(cut[0].rows) for page in pages):
        return f"PeeringDB truncated the reply at {len(cut[-1].rows):,} rows"
    return ""
