"""Warnings about input. They are only for what changes no cost: whatever could is read right, or is an InputError."""

import logging
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from ixpgame.support.errors import InputError

_logger = logging.getLogger("ixpgame")
_pending: ContextVar[list[str] | None] = ContextVar("pending", default=None)
_recorded: ContextVar[tuple[list[str], ...]] = ContextVar("recorded", default=())


class InputWarning(UserWarning):
    """A fault in the input that changes no cost, such as a bad coordinate. The message gives its place and cause."""


def warn(message: str) -> None:
    """Give a warning: as an InputWarning unless it is being recorded, and to the logger `ixpgame`."""
    if (pending := _pending.get()) is not None:
        if message not in pending:
            pending.append(message)
        return
    for record in _recorded.get():
        record.append(message)
    if _recorded.get() or _logger.hasHandlers():  # with no handler, logging would print the warning a second time
        _logger.warning("%s", message)
    if not _recorded.get():
        warnings.warn(message, InputWarning, stacklevel=_callers_level())


@contextmanager
def reading(strict: bool) -> Iterator[list[str]]:
    """Delay the warnings about one input until it is read. With `strict` they are then an InputError."""
    pending: list[str] = []
    token = _pending.set(pending)
    try:
        yield pending
    except InputError as error:
        if strict:
            raise InputError(*error.problems, *pending) from None
        raise
    finally:
        _pending.reset(token)
        for message in () if strict else pending:  # also before an error, which a warning may explain
            warn(message)
    if strict and pending:
        raise InputError(*pending)


@contextmanager
def recorded() -> Iterator[list[str]]:
    """Gather the warnings in a list, in place of Python warnings. The logger still gets each as it arises."""
    record: list[str] = []
    token = _recorded.set((*_recorded.get(), record))
    try:
        yield record
    finally:
        _recorded.reset(token)


def _callers_level() -> int:
    """The stack level, seen from `warn`, of the user's own line."""
    frame, level = sys._getframe(1), 1
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] in ("ixpgame", "contextlib"):
        frame, level = frame.f_back, level + 1
    return level
