"""A kernel's machine code: from numba's cache, or else compiled into it.

numba's own choice of folder follows a file's path, and misses a change to a kernel in another file. Two jobs that add
to one index may also mix up its entries. So each kernel gets a folder for each signature, named by a digest of all
that the code depends on. The folder appears whole, with a checksum, and is never written again.
"""

import contextlib
import gc
import hashlib
import logging
import os
import shutil
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite.binding as llvm
import numba
import numpy as np
from numba.extending import overload
from platformdirs import user_cache_path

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
        try:
            folder = Path(numba.config.CACHE_DIR or user_cache_path(), "ixpgame", name)
        except RuntimeError:  # there is no home folder
            folder = Path(os.devnull, name)
        found = _is_whole(folder)
        if not found and only_cached:
            return None
        for callee in callees:
            _declare(*callee)
        if found:
            return _dispatcher(function, options, signature, folder)
        with clock_stopped(), _no_collection():
            try:
                return _compiled_into(folder, function, options, signature)
            except OSError:
                _say_once(f"compiled code cannot be written to {folder.parent}, so every run compiles anew")
                return numba.njit(signature, **options)(function)


@contextlib.contextmanager
def _no_collection() -> Iterator[None]:
    """The compiler makes millions of objects, and searching them for cycles takes a twentieth of its time."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


@cache
def _say_once(cause: str) -> None:
    logging.getLogger("ixpgame").warning(f"{cause}; set NUMBA_CACHE_DIR to another folder")


def _compiled_into(folder: Path, function: Any, options: dict[str, Any], signature: object) -> Callable[..., Any]:
    partial = folder.with_name(f".{os.urandom(8).hex()}.partial")
    partial.mkdir(parents=True)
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
    return dispatcher.get_overload(signature)  # the caller has matched the types, which numba would do again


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
