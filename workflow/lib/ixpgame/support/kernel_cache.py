"""A kernel's machine code: from numba's cache, or else compiled into it.

numba's own choice of folder follows a file's path, and misses a change to a kernel in another file. Two jobs that add
to one index may also mix up its entries. So each kernel gets a folder for each signature, named by a digest of all
that the code depends on. The folder appears whole, with a checksum, and is never written again.
"""

import contextlib
import hashlib
import logging
import os
import shutil
import sys
import tempfile
import threading
from collections.abc import Callable, Iterable
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite.binding as llvm
import numba
import numpy as np
from numba.extending import overload

from ixpgame.support.clock import clock_stopped

CHECKSUM = "sha256"
SETTINGS = ("BOUNDSCHECK", "OPT", "LOOP_VECTORIZE", "SLP_VECTORIZE", "ENABLE_AVX", "CPU_NAME", "CPU_FEATURES")
"""The settings in `numba.config` that change the machine code."""

_turn = threading.Lock()
_declared: set[object] = set()


class Locator:
    """Tells numba the folder, as a class in `NUMBA_CACHE_LOCATOR_CLASSES` does."""

    next_folder = Path()

    def __init__(self) -> None:
        self.folder = Locator.next_folder

    @classmethod
    def from_function(cls, *_: object) -> "Locator":
        return cls()

    def get_cache_path(self) -> str:
        return str(self.folder)

    def ensure_cache_path(self) -> None:
        self.folder.mkdir(parents=True, exist_ok=True)

    def get_source_stamp(self) -> str:
        return ""

    get_disambiguator = get_source_stamp


def machine_code(
    function: Any,
    options: dict[str, Any],
    callees: Iterable[tuple[object, Any, dict[str, Any]]],
    digest: str,
    arguments: tuple[Any, ...],
    only_cached: bool,
) -> Callable[..., Any] | None:
    """Load or compile a kernel for these arguments. None means that it is to run as plain Python.

    `callees` has each kernel that it calls: the object that it names, its function and its options.
    """
    with _turn:
        numba.config.reload_config()  # the compiler does so too, and the name must be of the settings that it uses
        if numba.config.DISABLE_JIT:
            return None
        signature = tuple(map(numba.typeof, arguments))
        key = repr((digest, _described(arguments), _toolchain()))
        name = f"{function.__name__}-{hashlib.sha256(key.encode()).hexdigest()[:32]}"
        found = next((root / name for root in roots() if _is_whole(root / name)), None)
        if found is None and only_cached:
            return None
        for callee in callees:
            _declare(*callee)
        if found:
            return _dispatcher(function, options, signature, found)
        with clock_stopped():
            if root := _writable(roots()):
                with contextlib.suppress(OSError):  # the disk is full
                    return _compiled_into(root / name, function, options, signature)
            return numba.njit(signature, **options)(function)


def roots() -> tuple[Path, ...]:
    """Code is read from any of these, and written to the first that takes it."""
    named, usual = numba.config.CACHE_DIR, [Path(__file__).parent / "__pycache__" / "kernels"]
    with contextlib.suppress(RuntimeError):  # there is no home folder
        usual.insert(0, Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "ixpgame"))
    if not named:
        return tuple(usual)
    return (Path(named, "ixpgame"), *([] if _takes_files(Path(named, "ixpgame")) else usual))


@cache
def _takes_files(folder: Path) -> bool:
    with contextlib.suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryFile(dir=folder):
            return True
    return False


@cache
def _writable(folders: tuple[Path, ...]) -> Path | None:
    chosen = next(filter(_takes_files, folders), None)
    if chosen is None or (chosen != folders[0] and numba.config.CACHE_DIR):
        instead = f"it goes to {chosen}" if chosen else "every run compiles anew; set NUMBA_CACHE_DIR to another folder"
        logging.getLogger("ixpgame").warning(f"compiled code cannot be written to {folders[0]}, so {instead}")
    return chosen


def _compiled_into(folder: Path, function: Any, options: dict[str, Any], signature: object) -> Callable[..., Any]:
    partial = folder.with_name(f".{os.urandom(8).hex()}.partial")
    try:
        code = _dispatcher(function, options, signature, partial)
        with contextlib.suppress(OSError):  # another job was first
            (partial / CHECKSUM).write_bytes(_checksum(partial, folder.name))
            if folder.exists() and not _is_whole(folder):
                shutil.rmtree(folder)
            partial.rename(folder)
        return code
    finally:
        shutil.rmtree(partial, ignore_errors=True)


def _dispatcher(function: Any, options: dict[str, Any], signature: object, folder: Path) -> Callable[..., Any]:
    """The setting is put back at once, so that the user's own numba functions keep their cache."""
    theirs, Locator.next_folder = numba.config.CACHE_LOCATOR_CLASSES, folder
    numba.config.CACHE_LOCATOR_CLASSES = f"{__name__}.Locator"
    try:
        dispatcher = numba.njit(cache=True, **options)(function)
    finally:
        numba.config.CACHE_LOCATOR_CLASSES = theirs
    dispatcher.compile(signature)
    return dispatcher


def _declare(callee: object, function: Any, options: dict[str, Any]) -> None:
    """Let compiled code call a kernel by its name."""
    if callee not in _declared:
        _declared.add(callee)
        overload(callee, jit_options=options, strict=False)(lambda *_, **__: function)


def _checksum(folder: Path, name: str) -> bytes:
    files = sorted(folder.glob("*.nb[ic]"))
    return hashlib.sha256(name.encode() + b"".join(path.read_bytes() for path in files)).digest()


def _is_whole(folder: Path) -> bool:
    with contextlib.suppress(OSError):
        return (folder / CHECKSUM).read_bytes() == _checksum(folder, folder.name)
    return False


def _described(value: Any) -> object:
    """numba's name for a named tuple's type leaves out its module and its fields."""
    if isinstance(value, tuple):
        return repr(type(value)), getattr(value, "_fields", None), [_described(part) for part in value]
    return str(numba.typeof(value))


def _toolchain() -> object:
    processor = [llvm.get_process_triple(), llvm.get_host_cpu_name()]
    with contextlib.suppress(RuntimeError):  # LLVM cannot tell
        processor.append(llvm.get_host_cpu_features().flatten())
    settings = [getattr(numba.config, name) for name in SETTINGS]
    return sys.implementation.cache_tag, numba.__version__, np.__version__, llvm.llvm_version_info, processor, settings
