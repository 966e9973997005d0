"""Inner loops, which numba compiles. On a toy game they run as plain Python, which is done before numba has loaded.

A kernel takes and returns numbers, arrays, and tuples or named tuples of these. It may use `numpy`, `math`, constants
and other kernels. It releases the GIL, and must return after a bounded amount of work, so that Ctrl-C takes effect.

It must give the same numbers either way, which tests/support/test_kernels.py checks call by call. Python differs from
numba where two numpy booleans are added, where narrow or unsigned integers wrap, and in `float32` arithmetic.
"""

import hashlib
import inspect
import pickle
import threading
import time
from collections.abc import Callable, Iterator
from functools import cached_property, partial, update_wrapper
from types import CodeType, ModuleType
from typing import Any, TypeVar, overload

import numpy as np
from numpy import ndarray

Function = TypeVar("Function", bound=Callable[..., Any])

TOY_ENTRIES = 400
"""The longest array that a kernel takes as plain Python."""
LOADING_SECONDS = 0.2
"""After this long in plain kernels, a process loads whatever machine code the cache has."""
COMPILING_SECONDS = 0.5
"""After this long in plain Python, a kernel is worth compiling."""
BRIEF_ENTRIES, BRIEF_SECONDS = 10_000, 0.06
"""The same two limits for a brief kernel beyond a toy game, where the cache has no machine code for it."""
INEXACT = frozenset({"log", "log2", "log1p", "exp", "power", "float32"})
"""numpy and numba may round these differently, so a kernel that names one is always compiled."""
_LAYOUT = 0x503
"""The flags of an array that numba's type depends on: contiguous by rows, by columns, aligned, writable."""


@overload
def kernel(function: Function, /) -> Function: ...
@overload
def kernel(
    *, fastmath: bool = ..., inline: bool = ..., allocates: bool = ..., brief: bool = ...
) -> Callable[[Function], Function]: ...
def kernel(
    function: Any = None,
    /,
    *,
    fastmath: bool = False,
    inline: bool = False,
    allocates: bool = True,
    brief: bool = False,
) -> Any:
    """Compile on first use. With `fastmath`, LLVM may reorder the arithmetic, so no bound may rest on it.

    With `inline`, it becomes part of each kernel that calls it. Such a kernel, or one without `allocates`, makes and
    returns no array. It is then spared the counting of references, which can take most of a local search's time.

    A `brief` kernel passes over its arrays only a few times. A short search is done with it sooner as plain Python.
    """
    if function is None:
        return partial(kernel, fastmath=fastmath, inline=inline, allocates=allocates, brief=brief)
    # numba's manual leaves these out, so pyproject.toml allows only the minor version that is tested.
    lean = {"_nrt": allocates and not inline, "no_cfunc_wrapper": True}
    return Kernel(
        function, {"fastmath": fastmath, "forceinline": inline, "error_model": "numpy", "nogil": True} | lean, brief
    )


class _Thread(threading.local):
    in_plain_kernel = False


_thread = _Thread()


class Kernel:
    all_plain_seconds = 0.0

    def __init__(self, function: Any, options: dict[str, Any], brief: bool) -> None:
        update_wrapper(self, function)
        self.function, self.options, self.brief, self.plain_seconds = function, options, brief, 0.0
        self.machine_code: dict[object, Callable[..., Any] | None] = {}
        """By the types of the arguments. None where the cache has none, or numba is told not to compile."""

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        if _thread.in_plain_kernel:
            return self.function(*arguments, **named)
        if named or len(arguments) != self.function.__code__.co_argcount:
            bound = inspect.signature(self.function).bind(*arguments, **named)
            bound.apply_defaults()
            arguments = bound.args
        types = _types(arguments)
        code = self.machine_code.get(types)
        if code is None:
            longest = _longest(arguments) if self.exact else np.inf
            toy = self.plain_seconds < COMPILING_SECONDS and longest <= TOY_ENTRIES
            spared = toy or (self.brief and self.plain_seconds < BRIEF_SECONDS and longest <= BRIEF_ENTRIES)
            loads = not toy or Kernel.all_plain_seconds > LOADING_SECONDS
            if not spared or (loads and types not in self.machine_code):
                code = self.machine_code[types] = self.compiled(arguments, only_cached=spared)
        return code(*arguments) if code else self.plain(*arguments)

    def compiled(self, arguments: tuple[Any, ...], only_cached: bool = False) -> Callable[..., Any] | None:
        from ixpgame.support.kernel_cache import machine_code

        callees = [(one, one.function, one.options) for one in self._callees]
        return machine_code(self.function, self.options, callees, self.digest, arguments, only_cached)

    def plain(self, *arguments: Any) -> Any:
        start, _thread.in_plain_kernel = time.thread_time(), True
        try:
            with np.errstate(all="ignore"):  # machine code overflows and divides by zero in silence
                return _unboxed(self.function(*arguments))
        finally:
            seconds, _thread.in_plain_kernel = time.thread_time() - start, False
            self.plain_seconds += seconds
            Kernel.all_plain_seconds += seconds

    @cached_property
    def exact(self) -> bool:
        """Whether plain Python gives the very numbers that the machine code does."""
        return not any(one.options["fastmath"] or INEXACT & set(one._names) for one in (self, *self._callees))

    @cached_property
    def digest(self) -> str:
        """Of all that the machine code is made from, in whichever file. Paths, times and line numbers do not count."""
        parts = [
            (
                (one.function.__module__, one.function.__qualname__, one.function.__defaults__, one.options),
                [_instructions(code) for code in _nested(one.function.__code__)],
                [(name, _meaning(value)) for name, value in one._globals.items()],
            )
            for one in (self, *self._callees)
        ]
        return hashlib.sha256(repr(parts).encode()).hexdigest()

    @cached_property
    def _names(self) -> list[str]:
        return sorted({name for code in _nested(self.function.__code__) for name in code.co_names})

    @cached_property
    def _globals(self) -> dict[str, Any]:
        if self.function.__closure__:
            raise TypeError(f"the kernel {self.function.__name__} is a closure")
        return {name: self.function.__globals__[name] for name in self._names if name in self.function.__globals__}

    @cached_property
    def _callees(self) -> list["Kernel"]:
        found: list[Kernel] = []
        waiting = [self]
        while waiting:
            for value in waiting.pop()._globals.values():
                if isinstance(value, Kernel) and value not in found:
                    found.append(value)
                    waiting.append(value)
        return found


def _types(values: tuple[Any, ...]) -> tuple[object, ...]:
    """Tells apart what `numba.typeof` does, in a small part of the time."""
    return type(values), *[
        (value.dtype, value.ndim, value.flags.num & _LAYOUT)
        if isinstance(value, ndarray)
        else _types(value)
        if isinstance(value, tuple)
        else type(value)
        for value in values
    ]


def _longest(value: Any) -> int:
    return max(map(_longest, value), default=0) if isinstance(value, tuple) else int(getattr(value, "size", 1))


def _unboxed(value: Any) -> Any:
    """numba returns Python's numbers, and not numpy's."""
    if isinstance(value, tuple):
        return getattr(value, "_make", tuple)(map(_unboxed, value))
    return value.item() if isinstance(value, np.generic) else value


def _nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _nested(constant)


def _instructions(code: CodeType) -> object:
    literals = [constant for constant in code.co_consts if not isinstance(constant, CodeType)]
    return code.co_code, code.co_names, code.co_varnames, code.co_argcount, literals


def _meaning(value: Any) -> object:
    """What a global name stands for. numba writes a constant's value into the machine code."""
    if isinstance(value, Kernel | ModuleType | type) or inspect.isfunction(value):
        return getattr(value, "__module__", None), value.__name__, getattr(value, "_fields", None)  # type: ignore[union-attr]
    return pickle.dumps(value)
