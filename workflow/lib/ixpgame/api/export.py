"""A game for another program."""

from itertools import chain
from pathlib import Path

from ixpgame.api.options import check_game
from ixpgame.data.files.writer import reporting_unwritable
from ixpgame.exports.gambit import nfg_lines
from ixpgame.exports.program import lp_lines, mps_lines
from ixpgame.exports.tikz import tikz_lines
from ixpgame.game.deviations import check_mode
from ixpgame.game.model import Game, Mode
from ixpgame.support.atomic import atomic_path
from ixpgame.support.errors import InputError

_FORMS = {".lp": lp_lines, ".mps": mps_lines, ".nfg": nfg_lines, ".tex": tikz_lines}


def export(game: Game, path: str | Path, mode: Mode = "single") -> None:
    r"""Write a game for another program, in the form that the file's ending names.

    The file appears whole or not at all.

    Args:
        game: The game.
        path: `.lp` and `.mps` are the paper's integer program, whose objective is the social cost. `.nfg` is the game
            under equal shares, for Gambit. `.tex` is a TikZ picture with the costs, for `\input`.
        mode: `"single"` lets an agent join at most one facility, and `"multi"` any set.

    Raises:
        InputError: The ending is none of these, or the game is too large for its form.
    """
    check_game(game)
    path = Path(path)
    if (form := _FORMS.get(path.suffix.lower())) is None:
        raise InputError(f"{path}: the name of an export must end in {', '.join(_FORMS)}")
    check_mode(mode)
    lines = form(game, mode)
    first = next(lines)  # a refusal comes here, before any folder is made
    with (
        reporting_unwritable(path),
        atomic_path(path) as partial,
        partial.open("w", encoding="ascii", newline="") as file,
    ):
        file.writelines(f"{line}\n" for line in chain([first], lines))
