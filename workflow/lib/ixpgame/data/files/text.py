"""Turns a file's bytes into text. Every reader of a text format starts here."""

import codecs
import math
import re
from pathlib import Path

from charset_normalizer import from_bytes

from ixpgame.data.files.unpacking import read_bytes
from ixpgame.support.errors import InputError
from ixpgame.support.input_limits import MAX_BYTES
from ixpgame.support.problems import shown

_ACCENT, _SIGN = "[À-ÖØ-öø-ÿŠŒŽŸšœž]", "[£¥¤¦§¨©¬¯±³¶¸¹¼½¾‹›‚†‡ˆ‰˜ƒ]"
_GARBLED = re.compile(
    rf"\b{_ACCENT}{{3,}}\b|{_ACCENT}º?{_SIGN}|{_SIGN}{_ACCENT}|[A-Za-z]{_SIGN}[a-z]|[a-z][À-ÖØ-ÞŠŒŽŸ]"
)
"""No Western name is spelt so. Read in the wrong code page, a name would differ from itself in another table."""


def read_text(path: Path, encoding: str | None = None, limit: int = MAX_BYTES) -> str:
    return decode(read_bytes(path, limit), path, encoding)


def decode(data: bytes, path: Path, encoding: str | None = None) -> str:
    """The text of Unicode, or of the code page `encoding`, which is Windows-1252 unless it is named."""
    narrow, wide = ["utf_8", codecs.lookup(encoding or "cp1252").name], ["utf_16_le", "utf_16_be"]
    allowed = ["utf_16", "utf_32", *(wide if 0 in data[:2] else narrow)]  # else a short file may pass for Chinese
    matches = from_bytes(data, cp_isolation=allowed, threshold=math.inf, preemptive_behaviour=False)
    match = min(matches, key=lambda match: match.encoding != "utf_8", default=None)  # valid UTF-8 is no accident
    advice = "save it as UTF-8, or for a game name its code page with --encoding, such as cp1250 or cp1251"
    if match is None:
        raise InputError(f"{path}: this is not text in Unicode or {encoding or 'Windows-1252'}; {advice}")
    text = str(match).lstrip("\ufeff").rstrip("\x1a\x00")  # DOS tools end a file with Ctrl-Z
    if match.encoding == "cp1252" and not encoding and (found := _GARBLED.search(text)):
        line = text.count("\n", 0, found.start()) + 1
        raise InputError(f"{path}, line {line}: not UTF-8, and Windows-1252 gives {shown(found[0])}; {advice}")
    return text


def check_encoding(encoding: str | None) -> None:
    try:
        b"text".decode(encoding or "utf-8", "ignore")
    except (LookupError, ValueError):
        raise InputError(f"unknown encoding {encoding!r}; examples are cp1252, cp1250 and shift_jis") from None
