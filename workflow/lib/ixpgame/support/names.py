"""The names of agents and facilities, which are text. Any other value, such as the node 7, stands for its `str`."""

import re
from collections.abc import Iterable, Sequence
from decimal import Decimal

import numpy as np

from ixpgame.support.arrays import Ints
from ixpgame.support.errors import InputError

_DIGITS = re.compile(r"[0-9]+")


def as_name(value: object) -> str:
    """An id that became a float, such as 7.0, is still 7."""
    if isinstance(value, str):
        return str.__str__(value)
    if isinstance(value, float | np.floating | Decimal) and float(value).is_integer():
        return str(int(value))
    if type(value) is tuple:  # a MultiIndex has numpy's numbers where a graph's nodes have Python's
        return str(tuple(part.item() if isinstance(part, np.generic) else part for part in value))
    return value.decode(errors="backslashreplace") if isinstance(value, bytes) else str(value)


def is_missing(value: object) -> bool:
    """Whether the value is the gap of Python, numpy or pandas."""
    return value is np.ma.masked or (not isinstance(value, str) and str(value) in ("None", "nan", "NaN", "<NA>", "NaT"))


def distinct_names(values: Iterable[object], kind: str) -> list[str]:
    """The name of each value, none of which may be missing or have the name of another."""
    owners: dict[str, object] = {}
    for value in values:
        name = as_name(value)
        if is_missing(value):
            raise InputError(f"one {kind} has no name, but {name}")
        if name in owners:
            if repr(owners[name]) == repr(value):
                raise InputError(f"{kind} names must differ, and {value!r} occurs twice")
            raise InputError(f"{kind} names must differ, and both {owners[name]!r} and {value!r} become {name!r}")
        owners[name] = value
    return list(owners)


def natural_order(names: Sequence[str]) -> Ints:
    """The order in which `a2` comes before `a10`."""
    keys = [(_DIGITS.sub(lambda digits: digits[0].zfill(12), name), name) for name in names]
    return np.array(sorted(range(len(names)), key=keys.__getitem__), dtype=np.int64)
