"""Compressed files and archives, unpacked within the limits on size."""

import io
import re
import tarfile
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory

from xopen import xopen

from ixpgame.support.errors import InputError
from ixpgame.support.input_limits import MAX_BYTES, MAX_MEMBERS, check_size, unpacked_limit

COMPRESSED_SUFFIXES = (".gz", ".gzip", ".bz2", ".xz", ".zst", ".zstd", ".zip", ".tar", ".tgz")


def without_compression(path: Path) -> Path:
    """`pairs.csv` for `pairs.csv.gz`."""
    while path.suffix.lower() in COMPRESSED_SUFFIXES:
        path = path.with_suffix("")
    return path


def is_archive(path: Path) -> bool:
    """Whether the name is that of a file which may contain several."""
    return bool(re.search(r"\.(zip|tgz|tar(\.\w+)?)$", path.name, re.IGNORECASE)) and not path.is_dir()


def read_bytes(path: Path, limit: int = MAX_BYTES) -> bytes:
    """The content of a file, or of the one file in an archive."""
    if not is_archive(path):
        return _decompressed(path, limit)
    members = _members(path, limit)
    if len(members) != 1:
        raise InputError(f"{path}: this is an archive of {len(members)} files, where one is expected; unpack it")
    return members.popitem()[1]


@contextmanager
def opened(path: Path, warnings: list[str]) -> Iterator[Path]:
    """The path itself, or for an archive what it contains, in a temporary folder. Messages then name the archive."""
    if not is_archive(path):
        yield path
        return
    members = _members(path, MAX_BYTES)
    with TemporaryDirectory() as folder:
        inner = root = Path(folder, without_compression(path).name)
        with reporting_damage(path, "archive"):
            root.mkdir(exist_ok=True)
            while members:
                name, data = members.popitem()
                (root / name).parent.mkdir(parents=True, exist_ok=True)
                (root / name).write_bytes(data)
        while inner.is_dir() and len(entries := list(inner.iterdir())) == 1:
            inner = entries[0]
        try:
            yield inner
        except InputError as error:
            raise InputError(*(line.replace(str(root), str(path)) for line in error.problems)) from None
        finally:
            warnings[:] = [line.replace(str(root), str(path)) for line in warnings]


@contextmanager
def reporting_damage(path: Path, kind: str, advice: str = "") -> Iterator[None]:
    """Turn whatever the library for a packed format raises into an InputError."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:
        raise InputError(f"{path}: not a readable {kind} ({error}){advice}") from None


def check_zip(path: Path, archive: zipfile.ZipFile, limit: int) -> None:
    """Hold a zip archive to the limit, and to the sizes that it states."""
    _check_totals(path, [member.file_size for member in archive.infolist()], limit)
    if {member.compress_type for member in archive.infolist()} - {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED}:
        raise InputError(f"{path}: packed by another method than deflate; unpack it first")  # zipfile bounds no other
    if damaged := archive.testzip():
        raise zipfile.BadZipFile(f"{damaged} is damaged")


def _decompressed(path: Path, limit: int) -> bytes:
    check_size(path, limit)
    with reporting_damage(path, "file"), path.open("rb") as file:
        packed = file.read() if path.is_file() else file.read(limit + 1)  # a pipe has no size to check
        limit = min(limit, unpacked_limit(len(packed)))
        with xopen(io.BytesIO(packed), "rb", threads=0) as stream:
            stream.seek(limit)  # keeps nothing of what it passes, so a refusal takes no memory
            if stream.read(1):
                raise InputError(f"{path}: unpacks to more than {limit:,} bytes, which is the limit for its size")
            stream.seek(0)
            return stream.read()


def _members(path: Path, limit: int) -> dict[str, bytes]:
    """An archive's files by their relative paths, without links and the hidden files that macOS adds."""

    def wanted(name: str) -> bool:
        parts = PurePosixPath(name).parts
        return bool(parts) and not any(re.match(r"[./]|__MACOSX|.*\\|\w:", part) for part in parts)

    data, limit = io.BytesIO(_decompressed(path, limit)), min(limit, unpacked_limit(path.stat().st_size))
    with reporting_damage(path, "archive"):
        if path.suffix.lower() == ".zip":
            check_zip(path, archive := zipfile.ZipFile(data), limit)
            names = {one.filename.replace("\\", "/"): one for one in archive.infolist()}  # as PowerShell writes them
            return {name: archive.read(one) for name, one in names.items() if wanted(name) and name[-1] != "/"}
        with tarfile.open(fileobj=data, mode="r:") as tar:
            members = list(islice(tar, MAX_MEMBERS + 1))
            _check_totals(path, [member.size for member in members], limit)
            files = {one.name: tar.extractfile(one) for one in members if one.isfile() and wanted(one.name)}
            return {name: file.read() for name, file in files.items() if file}


def _check_totals(path: Path, sizes: list[int], limit: int) -> None:
    if len(sizes) > MAX_MEMBERS:
        raise InputError(f"{path}: contains more than {MAX_MEMBERS:,} files, which is the limit")
    if sum(sizes) > limit:
        raise InputError(f"{path}: unpacks to {sum(sizes):,} bytes, and the limit for its size is {limit:,}")
