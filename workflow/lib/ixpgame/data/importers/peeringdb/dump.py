"""Reads a PeeringDB dump: a folder of tables, each in one or more pages, or one file with all of them."""

import json
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from pydantic import ValidationError

from ixpgame.data.files.documents import invalid_json
from ixpgame.data.files.text import decode
from ixpgame.data.files.unpacking import read_bytes
from ixpgame.data.importers.options import setting
from ixpgame.data.importers.peeringdb.database import SQLITE, database_tables, unfinished_sync
from ixpgame.data.importers.peeringdb.pages import REQUIRED, Page, missing_rows, table_pages
from ixpgame.data.importers.peeringdb.rows import (
    PLANNED,
    Building,
    Exchange,
    ExchangeBuilding,
    Lan,
    Network,
    NetworkBuilding,
    Port,
    Row,
)
from ixpgame.support.errors import InputError
from ixpgame.support.problems import Problems, shown
from ixpgame.support.wording import counted

RowType = TypeVar("RowType", bound=Row)
_NOT_SPACE = re.compile(r"[^\s\ufeff]")
_LIVE = {"ok", "", PLANNED}
_USUAL_LIMIT = 50
"""The `limit` of a query is nearly always a multiple of this."""


@dataclass(frozen=True)
class Dump:
    """The rows that are neither pending nor deleted, each once, in the order of their ids."""

    exchanges: list[Exchange]
    networks: list[Network]
    ports: list[Port]
    buildings: list[Building]
    exchange_buildings: list[ExchangeBuilding]
    network_buildings: list[NetworkBuilding]
    lans: list[Lan]


def read_dump(source: Path, encoding: str | None, *, partial: bool = False) -> Dump:
    """An incomplete dump is an InputError, unless it is meant to be `partial`."""
    problems = Problems()
    files = table_pages(source) if source.is_dir() else {}
    whole = {} if files else _whole_dump(source, encoding)
    gaps, round_tables, ids = [] if files else unfinished_sync(source), set(), {}

    def table(name: str, kind: type[RowType]) -> list[RowType]:
        rows, pages = list[RowType](), list[Page]()
        for path in files.get(name, [source] if name in whole else []):
            with problems.collecting():
                where = str(path) if files else f"{source}, {name}"
                found = list(_pages(_documents(read_bytes(path), path, encoding) if files else [whole[name]], where))
                rows += _checked(found, kind, where, problems)
                pages += found
        if pages and (cause := missing_rows(pages, files.get(name, []))):
            gaps.append(f"{pages[-1].where}: the table {name} is incomplete: {cause}")
        elif pages and all(map(_is_round, pages)):
            round_tables.add(name)
        live = _LIVE if kind is Port else _LIVE - {PLANNED}
        if odd := sorted({row.status.lower() for row in rows} - live - {"pending", "deleted"}):
            gaps.append(f"{source}: rows of {name} have the unknown status {shown(odd[0])}, and cannot be counted")
        ids[name] = {raw.get("id") for page in pages for raw in page.rows if _is_deleted(raw)} | {
            row.id for row in rows
        }
        return [row for row in _latest(rows) if row.status.lower() in live]

    dump = Dump(
        table("ix", Exchange),
        table("net", Network),
        table("netixlan", Port),
        table("fac", Building),
        table("ixfac", ExchangeBuilding),
        table("netfac", NetworkBuilding),
        table("ixlan", Lan),
    )
    exchange_of = {lan.id: lan.ix_id for lan in dump.lans}
    unplaced = [port for port in dump.ports if port.ix_id is None]
    if unplaced and not exchange_of:
        problems.add(f"{source}: ports name their ixlan_id and no ix_id, so the table ixlan is needed; add it")
    problems.raise_any()
    for port in unplaced:
        port.ix_id = exchange_of.get(port.ixlan_id)
    for name, other, named in (
        ("net", "netixlan", [port.net_id for port in dump.ports]),
        ("ix", "netixlan", [port.ix_id for port in dump.ports if port.ix_id is not None]),
        ("ixlan", "netixlan", [port.ixlan_id for port in unplaced]),
        ("net", "netfac", [row.net_id for row in dump.network_buildings]),
        ("fac", "netfac", [row.fac_id for row in dump.network_buildings]),
        ("fac", "ixfac", [row.fac_id for row in dump.exchange_buildings]),
    ):
        if absent := [key for key in named if key not in ids[name]]:
            gaps.append(
                f"{source}: the table {name} is incomplete: it lacks the ids in {counted(len(absent), 'row')} "
                f"of {other}, such as {absent[0]}"
            )
    gaps += [
        f"{source}: the table netixlan seems incomplete: {sign}"
        for sign in _few_ports(dump, "netixlan" in round_tables)
    ]
    if gaps and not partial:
        raise InputError(*(f"{gap}; get the whole dump, or {setting('partial')} to use this part" for gap in gaps))
    return dump


def _few_ports(dump: Dump, round_number: bool) -> Iterator[str]:
    """The signs of a query with a limit, whose reply has no mark. The exchanges' own counts lag a little."""
    members = Counter(exchange for exchange, _ in {(port.ix_id, port.net_id) for port in dump.ports})
    stated = sum(row.net_count for row in dump.exchanges)
    lacking = sum(max(row.net_count - members[row.id], 0) for row in dump.exchanges)
    unused = sum(not members[row.id] for row in dump.exchanges)
    if lacking > stated / 100:
        yield f"the exchanges state {stated:,} members in net_count, and it lacks {lacking:,} of them"
    elif round_number and unused > len(dump.exchanges) / 3:
        yield f"it ends at a round number of rows, and {unused:,} of {len(dump.exchanges):,} exchanges have no port"


def _whole_dump(path: Path, encoding: str | None) -> dict[str, Any]:
    data = read_bytes(path)
    documents = [database_tables(path, data)] if data.startswith(SQLITE) else _documents(data, path, encoding)
    dump = documents[0] if len(documents) == 1 and isinstance(documents[0], dict) else {}
    if missing := [table for table in REQUIRED if table not in dump]:
        raise InputError(
            f"{path}: there is no table {', '.join(missing)}; "
            "give a whole dump, or the folder that contains ix.json, net.json and netixlan.json"
        )
    return dump


def _documents(data: bytes, path: Path, encoding: str | None) -> list[Any]:
    """The JSON values in a file. Pages that were saved one after another make several."""
    text = decode(data, path, encoding)
    documents, end = [], 0
    try:
        while start := _NOT_SPACE.search(text, end):
            document, end = json.JSONDecoder().raw_decode(text, start.start())
            documents.append(document)
    except (ValueError, RecursionError) as error:
        raise invalid_json(path, error) from None
    if not documents:
        raise InputError(f"{path}: the file is empty")
    return documents


def _pages(documents: list[Any], where: str) -> Iterator[Page]:
    """The replies among the documents and in their lists. Bare rows, which may have a `meta` too, make one more."""
    bare = []
    for document in documents:
        for item in document if isinstance(document, list) else [document]:
            if not isinstance(item, dict) or not _is_reply(item):
                bare.append(item)
                continue
            meta = item["meta"] if isinstance(item.get("meta"), dict) else {}
            if message := item.get("message") or meta.get("error"):
                raise InputError(f"{where}: this is an error from PeeringDB, {shown(message)}; download it again")
            if not isinstance(item.get("data"), list):
                raise InputError(f'{where}: expected {{"data": [rows]}}')
            yield Page(where, meta, item["data"])
    if bare:
        yield Page(where, {}, bare)


def _is_round(page: Page) -> bool:
    return len(page.rows) % _USUAL_LIMIT == 0 and bool(page.rows) and "pagination" not in page.meta


def _is_reply(item: dict[str, Any]) -> bool:
    return "data" in item or bool(item.keys() & {"meta", "message"} and not item.keys() & {"id", "net_id", "ix_id"})


def _checked(pages: list[Page], kind: type[RowType], where: str, problems: Problems) -> list[RowType]:
    rows, faults = [], {}
    for number, raw in enumerate((row for page in pages for row in page.rows), 1):
        try:
            rows.append(kind.model_validate(raw))
        except ValidationError as error:
            if not _is_deleted(raw):
                faults[number] = "; ".join(map(_cause, error.errors()))
    problems.add_rows(where, list(faults), lambda number: f"{where}, row {number}: {faults[number]}")
    return rows


def _is_deleted(raw: Any) -> bool:
    return isinstance(raw, dict) and raw.get("status") == "deleted" and isinstance(raw.get("id"), int | None)


def _cause(error: Any) -> str:
    if error["type"] == "value_error":
        return str(error["ctx"]["error"])
    if not error["loc"]:
        return f"expected a row with fields, and found {shown(error['input'])}"
    if error["type"] == "missing":
        return f"there is no field {error['loc'][0]!r}"
    return f"{error['loc'][0]} is {shown(error['input'])}: {error['msg'].lower()}"


def _latest(rows: list[RowType]) -> list[RowType]:
    """Pages may overlap: of the rows with one id, the latest counts."""
    by_id = {row.id: row for row in sorted(rows, key=lambda row: row.updated) if row.id is not None}
    return [by_id[key] for key in sorted(by_id)] + [row for row in rows if row.id is None]
