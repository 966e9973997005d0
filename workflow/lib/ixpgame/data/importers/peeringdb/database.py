"""The SQLite database that `peeringdb sync` writes."""

import sqlite3
from contextlib import closing
from pathlib import Path
from typing import Any

from ixpgame.data.files.unpacking import reporting_damage
from ixpgame.support.errors import InputError
from ixpgame.support.input_limits import check_rows

SQLITE = b"SQLite format 3\x00"
_NAMES = {
    "ix": "peeringdb_ix",
    "net": "peeringdb_network",
    "netixlan": "peeringdb_network_ixlan",
    "ixlan": "peeringdb_ixlan",
    "fac": "peeringdb_facility",
    "ixfac": "peeringdb_ix_facility",
    "netfac": "peeringdb_network_facility",
}


def unfinished_sync(path: Path) -> list[str]:
    """Why the database lacks its latest rows, if it does."""
    log = path.with_name(f"{path.name}-wal")
    if log.is_file() and log.stat().st_size:
        return [f"{path}: the latest changes are still in {log.name}, as the sync has not finished"]
    return []


def database_tables(path: Path, data: bytes) -> dict[str, list[dict[str, Any]]]:
    """The rows of each table under the API's name for it. The file is read from memory, and so never changed."""
    tables = {}
    with reporting_damage(path, "SQLite database"), closing(sqlite3.connect(":memory:")) as database:
        database.deserialize(data[:18] + b"\1\1" + data[20:])  # as a database without a log, which memory cannot have
        database.text_factory = lambda text: text.decode(errors="replace")
        database.row_factory = sqlite3.Row
        present = {row[0] for row in database.execute("SELECT name FROM sqlite_master WHERE type = 'table'")}
        for table, name in _NAMES.items():
            if name in present:
                check_rows(f"{path}, {name}", database.execute(f"SELECT count(*) FROM {name}").fetchone()[0])
                tables[table] = list(map(dict, database.execute(f"SELECT * FROM {name}")))
    if not tables and "peerParticipants" in present:
        raise InputError(
            f"{path}: this is PeeringDB's older schema, with the table peerParticipants, as in CAIDA's dumps of 2010 "
            "to 2016. It cannot be read; give a dump of PeeringDB 2, from 2016 on"
        )
    return tables
