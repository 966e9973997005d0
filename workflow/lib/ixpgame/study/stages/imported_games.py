"""A user's file as a game of a study."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from ixpgame.data.files.assignments import read_assignment
from ixpgame.data.files.reader import read_game
from ixpgame.data.files.writer import game_notes
from ixpgame.data.importers.catalogue import IMPORTERS
from ixpgame.data.importers.outcome import Imported
from ixpgame.data.importers.run import import_game
from ixpgame.support.provenance import is_world, refuse_world


def load_game(family: str, parameters: Mapping[str, Any], paths: Mapping[str, str], *, strict: bool) -> Imported:
    """`paths` says where the parameters `path` and `assignment` lead. The others are the reader's options."""
    options = {name: value for name, value in parameters.items() if name not in paths}
    if family == "files":
        loaded = Imported(read_game(paths["path"], strict=strict, **options), {})
    else:
        checked = IMPORTERS[family].options.model_validate(options)
        loaded = import_game(family, Path(paths["path"]), checked, strict=strict)
    if len(notes := game_notes(loaded.game)) > 1:  # more than its name
        loaded = replace(loaded, assumptions=loaded.assumptions | notes)
    if "assignment" in parameters:
        refuse_world(loaded.game.name, loaded.game.provenance)
    if is_world(loaded.game.provenance):
        return replace(loaded, observed=None)
    if "assignment" not in paths:
        return loaded
    observed = read_assignment(paths["assignment"], loaded.game, encoding=options.get("encoding"), strict=strict)
    return replace(loaded, observed=observed)
