"""The refusal of a game that is too large for a form."""

from decimal import Decimal

from ixpgame.support.errors import InputError


def check_size(suffix: str, size: int, limit: int, things: str) -> None:
    if size > limit:
        count = f"{size:,}" if size < 10**15 else f"about {Decimal(size):.1e}"
        raise InputError(
            f"the game is too large for a {suffix} file: it has {count} {things}, and the limit is {limit:,}"
        )
