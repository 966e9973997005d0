"""Collects everything that is wrong with an input, so that the user hears of it at once."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from ixpgame.support.errors import InputError

LISTED_OF_A_KIND = 100


class Problems:
    def __init__(self) -> None:
        self._lines: list[str] = []

    def __bool__(self) -> bool:
        return bool(self._lines)

    def add(self, line: str) -> None:
        self._lines.append(line)

    def add_rows(self, where: str, rows: Sequence[int], describe: Callable[[int], str]) -> None:
        """Add one kind of problem for many rows. Past the first few they are only counted, and hide no other kind."""
        self._lines += map(describe, rows[:LISTED_OF_A_KIND])
        if len(rows) > LISTED_OF_A_KIND:
            self.add(f"{where}: and {len(rows) - LISTED_OF_A_KIND:,} more rows with this kind of problem")

    @contextmanager
    def collecting(self) -> Iterator[None]:
        """Note an InputError and carry on after the block."""
        try:
            yield
        except InputError as error:
            self._lines += error.problems

    def raise_any(self) -> None:
        if self._lines:
            raise InputError(*self._lines)


def shown(value: object) -> str:
    """A cell as a message quotes it: short, and with control characters made visible."""
    if isinstance(value, list | dict):
        return "[...]" if isinstance(value, list) else "{...}"
    text = str(value)
    return repr(text if len(text) <= 60 else text[:57] + "...")
