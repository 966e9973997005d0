"""Arrays that nobody can change once they are part of a game."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ixpgame.support.arrays import Floats
from ixpgame.support.errors import InputError


def frozen(array: NDArray[Any]) -> NDArray[Any]:
    """The array on immutable memory, which nobody can make writable again. One that is already there is shared."""
    memory: object = array.base
    if type(memory) is bytes and not array.flags.writeable and array.flags.c_contiguous and array.flags.aligned:
        return array
    return np.ndarray(array.shape, array.dtype, array.tobytes())


class ReadOnly:
    """A frozen dataclass whose arrays are read-only too, also in a copy or a pickle."""

    def __getstate__(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.__dataclass_fields__}  # type: ignore[attr-defined]

    def __setstate__(self, state: Mapping[str, Any]) -> None:
        for name, value in state.items():
            vars(self)[name] = frozen(value) if isinstance(value, np.ndarray) else value


def numbers(values: ArrayLike, what: str) -> Floats:
    try:
        if np.iscomplexobj(values) or np.ma.is_masked(values):
            raise ValueError("some are complex or masked")
        return np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{what} must be numbers: {error}") from None
