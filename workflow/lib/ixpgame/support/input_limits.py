"""How large an input may be. Each limit is far above real use and is checked before the work that it guards."""

from pathlib import Path

from ixpgame.support.errors import InputError

MAX_BYTES = 2**30
"""Of a file, and of the content of a compressed one."""
MAX_YAML_BYTES = 2**28
MAX_ROWS = 20_000_000
MAX_NAME_LENGTH = 1000
MAX_SHEET_ROWS = 2**20
MAX_SHEET_CELLS = 100_000_000
MAX_COMPRESSION = 200
"""Of a large packed file. Real ones unpack to between five and fifty times their size."""
MAX_MEMBERS = 10_000
"""The files in an archive or in a folder of Parquet parts."""
MAX_COST_LENGTH = 1000
MAX_LINE_LENGTH = 2**24
MAX_COMPARISONS = 100_000_000
"""Of one name with another, in search of misspellings. It takes a few seconds."""
MAX_YAML_VALUES = 50_000_000
MAX_YAML_DEPTH = 50
HEADER_ROWS = 100
"""The header must be among this many first rows of a table."""


def check_size(path: Path, limit: int = MAX_BYTES) -> None:
    try:
        size = path.stat().st_size
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    if size > limit:
        raise InputError(f"{path}: the file has {size:,} bytes, and the limit is {limit:,}")


def unpacked_limit(packed: int, at_least: int = 2**28) -> int:
    return min(MAX_BYTES, max(at_least, MAX_COMPRESSION * packed))


def check_rows(where: str, rows: int) -> None:
    if rows > MAX_ROWS:
        raise InputError(f"{where}: more than {MAX_ROWS:,} rows, which is the limit")
