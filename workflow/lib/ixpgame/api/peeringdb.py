"""Markets from a PeeringDB dump."""

from pathlib import Path
from typing import Any, NamedTuple

from pydantic import ValidationError

from ixpgame.api.results.views import Memberships
from ixpgame.data.importers.options import PeeringdbOptions
from ixpgame.data.importers.outcome import warn_of_left_out
from ixpgame.data.importers.run import import_games
from ixpgame.game.model import Game
from ixpgame.study.planning.config import described
from ixpgame.support.errors import InputError


class Market(NamedTuple):
    """A `game`, the memberships that were `observed`, and the `assumptions` that `ixpgame import` records."""

    game: Game
    observed: Memberships
    assumptions: dict[str, Any]

    def __repr__(self) -> str:
        return f"<Market of {self.game!r}>"


def import_peeringdb(dump: str | Path, metro: str | None = None, *, strict: bool = False, **options: Any) -> Market:
    """The market of one metro, as `ixpgame import peeringdb` makes it.

    Args:
        dump: A folder of PeeringDB's tables, or a dump in one JSON or SQLite file.
        metro: A city, or one of its exchanges. Without it the game spans the whole dump, and fits it badly.
        strict: Make every warning about the dump an error.
        **options: The command's, spelled with underscores, such as `partners=40`.

    Raises:
        InputError: The dump cannot be read or is incomplete, an option is wrong, the name fits no metro or several,
            or the metro's exchanges are in doubt. The option `exchanges` then names them.
    """
    if "metros" in options:
        raise InputError("for all the metros of a dump, call import_metros")
    return _markets(dump, options | {"metro": metro}, strict)[0]


def import_metros(dump: str | Path, *, strict: bool = False, **options: Any) -> dict[str, Market]:
    """The market of each metro by its name, with the most networks first.

    Metros whose exchanges are in doubt are left out, and an `InputWarning` lists them. The rest is as for
    `import_peeringdb`.
    """
    return {market.game.name: market for market in _markets(dump, options | {"metros": True}, strict)}


def _markets(dump: str | Path, options: dict[str, Any], strict: bool) -> list[Market]:
    try:
        checked = PeeringdbOptions.model_validate(options)
    except ValidationError as error:
        raise InputError(*described(error, "peeringdb.", list(PeeringdbOptions.model_fields))) from None
    games = import_games("peeringdb", Path(dump), checked, strict=strict)
    warn_of_left_out(games[0].in_doubt, dump)
    return [
        Market(one.game, Memberships(one.game.memberships(one.observed)), one.assumptions)
        for one in games
        if one.observed is not None
    ]
