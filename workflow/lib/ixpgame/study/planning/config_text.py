"""A config file, read as its author meant it.

Snakemake reads UTF-8 only, and YAML 1.1, in which `010` is 8, `NO` is false and `2024-01-01` is a date. Here a bare
value is a decimal number, `true`, `false`, empty, or else text, and the key's own type decides the rest.
"""

import re
from pathlib import Path
from typing import Any

from ixpgame.data.files.documents import parse_json
from ixpgame.data.files.text import read_text
from ixpgame.data.files.yaml_document import parse_yaml
from ixpgame.support.errors import InputError

_LARGEST_FILE = 20_000_000
_WORDS = {"true": True, "false": False, "null": None}
_WHOLE = re.compile(r"[-+]?[0-9]{1,30}(_[0-9]{1,30}){0,9}")
_REAL = re.compile(r"[-+]?([0-9]+(_[0-9]+)*(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?")


class _Spelled:
    """A number that keeps its spelling for a key that takes text, as in `path: 007` or `path: 1.10`."""

    text: str

    def __str__(self) -> str:
        return self.text


class _Whole(_Spelled, int):
    pass


class _Real(_Spelled, float):
    pass


def read_config_file(path: Path) -> dict[str, Any]:
    """The keys and values of a YAML or JSON file, not yet checked."""
    text = read_text(path, "cp1252", _LARGEST_FILE)  # named, so that comments may be in any code page
    values = parse_json(text, path, _bare, _bare) if path.suffix.lower() == ".json" else parse_yaml(text, path, _bare)
    if not isinstance(values, dict):
        raise InputError(f"{path}: a config has keys such as `experiments:` at its top level, and this has none")
    if values.get("__use_yte__"):
        import yte  # type: ignore[import-untyped]  # Snakemake's templates

        return dict(yte.process_yaml(text, require_use_yte=True))
    return values


def _bare(text: str) -> Any:
    if not _REAL.fullmatch(text):
        return _WORDS.get(text.lower(), text)
    value = int(text) if _WHOLE.fullmatch(text) else float(text)
    if str(value) == text:
        return value
    spelled = _Whole(value) if isinstance(value, int) else _Real(value)
    spelled.text = text
    return spelled
