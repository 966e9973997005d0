"""When two names are probably one. Names whose numbers differ, such as AS64500 and AS64501, seldom are."""

import html
import re
import unicodedata
from collections import defaultdict
from collections.abc import Collection
from decimal import Decimal
from functools import cached_property
from urllib.parse import unquote

from ixpgame.data.tables.spreadsheet import trimmed
from ixpgame.data.tables.table import label
from ixpgame.support.input_limits import MAX_COMPARISONS
from ixpgame.support.problems import shown

COMMENT = re.compile(r"(?:#+|//+|%+|;+|--+)\s*")
_SUMS = {
    *("total", "totals", "grandtotal", "subtotal", "sum", "totalsum", "totalcost", "overall", "all", "average", "mean"),
    *("gesamt", "summe", "gesamtergebnis", "totale", "totaal", "somme", "suma", "soma", "totalgeneral", "totalgeral"),
    *("totalgénéral", "итого", "合計", "合计", "总计", "総計", "σ"),
}
_NUMBER = re.compile(
    r"(?:ASN?[-_ ]?|')?(?:([1-9][0-9]{0,2}(?:[, ][0-9]{3})+)|([0-9]+)(?:,0{1,2})?)(\.[0-9]*)?(e[-+]?[0-9]{1,3})?",
    re.IGNORECASE,
)
_UNSEEN = re.compile("[\u0300-\u036f\xad\u200b-\u200f\u202a-\u202e\u2060-\u2069\ufe0f\ufeff]")
_WORD = re.compile(r"[0-9]+|[^\W\d_]+")
_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])")
_LETTER_AS_DIGIT = re.compile(r"(?<=[0-9])[Ol](?![^\W\d_])")
_MARKUP = re.compile(r"</?[A-Za-z][^<>]*>|<!--|-->|\*\*|`|\]\([^()]*\)|\\[a-z]+\{|\\[nrt]$")
_COLOUR = re.compile(r"\x1b\[[0-9;]*m")
_ESCAPE = re.compile(r"&(?:[a-z]+|#[0-9]+|#x[0-9a-f]+);|(?:%[0-9a-f]{2})+|[\x00-\x1f\x7f]", re.IGNORECASE)
_ADDITION = re.compile(
    r"^(?:[0-9]+[.)]|\([^()]*\)|REM) |_x00[0-9A-F]{2}_|(?<=[a-z]{4})[._]?[12]$"
    r"|(?:\([^()]*\)|\[[0-9]{1,2}\]|[™®©†‡¹²³]|,? (?:[A-Z]\.){2,}| A[GB]| [BN]V| SA)$"
)
_SEPARATOR = re.compile(
    r"(?<![0-9]) | (?![0-9])|(?<=[^\W\d_])(?:[-‐‑–—_./'’,]+(?=[\w ])|\.$)|(?<=[0-9 ])[-‐‑–—_./,]+(?= ?[^\W\d_])"
)
"""Spaces and punctuation, except where they part two numbers or may be a minus sign."""
_SHORT = re.compile(r"(?=.{3,5}$)[A-Za-z]+[-_.][A-Za-z]+")
_LATIN_TWINS = str.maketrans("авекмнорстух", "abekmhopctyx")
_SERIAL = re.compile(r"[0-9]+|(?<![^\W\d_])[A-Za-z](?![^\W\d_])")
_LEGAL_FORMS = {"inc", "ltd", "ltda", "llc", "gmbh", "corp", "plc", "limited"}


def look(name: str) -> str:
    """The same for names that differ only in case, spacing, punctuation, accents, markup or leading zeros.

    In an abbreviation of up to four letters, punctuation counts: TP-IX and TPIX are two real exchanges.
    """
    if not (name.isascii() and name.isalnum()):
        name = " ".join(_unaccented(_without_markup(name)).split())
        name = (name if _SHORT.fullmatch(name) else _SEPARATOR.sub("", name)).casefold().translate(_LATIN_TWINS)
    return name.lower().lstrip("0")


def pattern(name: str) -> str:
    """The same for the names of a series, which differ only in their numbers and single letters: `a9` for b12."""

    def mask(part: re.Match[str]) -> str:
        if part[0].isdigit():
            return "09" if part[0].startswith("0") and part[0] != "0" else "9"
        return "A" if part[0].isupper() else "a"

    return _SERIAL.sub(mask, name)


def _without_markup(name: str) -> str:
    """Without the tags, escapes and control characters that come with a name pasted from a page or a document."""
    if not (_MARKUP.search(name) or _ESCAPE.search(name)):
        return name
    text = _MARKUP.sub("", _ESCAPE.sub(lambda found: html.unescape(unquote(found[0])), _COLOUR.sub("", name)))
    return " ".join(re.sub(r"[\x00-\x1f\x7f]", " ", text).split()).strip("[}")


def swaps(name: str, kind: str) -> list[str]:
    """The name with two neighbours exchanged, in each run of four or more characters of this kind."""
    places = (at for run in re.finditer(kind + "{4,}", name) for at in range(run.start(), run.end() - 1))
    return [name[:at] + name[at + 1] + name[at] + name[at + 2 :] for at in places if name[at] != name[at + 1]]


def neighbours_in_count(name: str) -> list[str]:
    """The names before and after it, if it has a number: AS09 and AS11 for AS10."""
    runs = re.finditer("[0-9]{1,20}", name)
    return [
        name[: run.start()] + str(int(run[0]) + step).zfill(len(run[0])) + name[run.end() :]
        for run in runs
        for step in (-1, 1)
    ]


def names_a_sum(name: str) -> bool:
    return len(name) < 30 and not name[-1:].isdigit() and label(name) in _SUMS


def number(name: str) -> Decimal | None:
    """The number that a name spells: 64502 for `64502.0`, `64,502`, `6.4502E+04` and `AS64502`."""
    found = _NUMBER.fullmatch(name)
    return found and Decimal(re.sub("[, ]", "", "".join(found.groups(""))))


def number_cause(*names: str) -> str:
    if any(re.search(r"[.,]0+$", name) for name in names):
        return "a column of numbers with a gap in it is often saved with decimals"
    return "a spreadsheet or a script may have reformatted one"


class KnownNames:
    """Finds the known name that another was meant to be. Nothing is prepared until one is asked for."""

    def __init__(self, names: Collection[str]) -> None:
        self._names, self.comparisons = names, 0

    def hint(self, name: str) -> str:
        """The end of the message about an unknown name."""
        if COMMENT.match(name) or names_a_sum(name):
            return f" (if the row {'is a sum' if names_a_sum(name) else 'was commented out'}, delete it)"
        meant = self._by_look.get(look(name))
        if not meant and (twin := self._by_number.get(number(name))):
            return f" (did you mean {shown(twin)}? It is the same number; {number_cause(name, twin)})"
        meant = meant or self.nearest(name)
        return f" (did you mean {shown(meant)}?)" if meant else ""

    def nearest(self, name: str, *, loosely: bool = True) -> str | None:
        """A known name that a slip would turn into this one. Unless `loosely`, the slip is a single keystroke.

        A number in a list, a remark in brackets, a footnote or a legal form may also have been added to it.
        """
        if (bare := _ADDITION.sub("", name)) != name and (meant := self._by_look.get(look(bare))):
            return meant
        words = _words(name)
        others, letters = self._by_digits.get(_digits(words), {}), "".join(words)
        if not others or not letters:
            return None
        if same := others.get(letters) or self._by_stem.get(_stem(words)):
            return same if re.search(r"[^\W\d_]", name + same) else None
        self.comparisons += len(others)
        if self.comparisons > MAX_COMPARISONS:
            return None
        from rapidfuzz import process
        from rapidfuzz.distance import OSA

        close = process.extract(letters, others.keys(), scorer=OSA.distance, score_cutoff=2, limit=10)
        if sum(other[:-1] == letters[:-1] for other, *_ in close) > 1 or sum(edits == 1 for _, edits, _ in close) > 2:
            return None  # one of a series, such as ISPA, ISPB, ISPC
        slips = (others[other] for other, edits, _ in close if _is_slip(words, _words(others[other]), edits))
        slips = (meant for meant in slips if not _are_abbreviations(name, meant))
        return next((meant for meant in slips if loosely or OSA.distance(name, meant) == 1), None)

    @cached_property
    def _by_stem(self) -> dict[tuple[str, ...], str]:
        return {_stem(_words(name)): name for name in self._names}

    @cached_property
    def _by_look(self) -> dict[str, str]:
        return {look(name): name for name in self._names}

    @cached_property
    def _by_number(self) -> dict[Decimal | None, str]:
        return {value: name for name in self._names if (value := number(name)) is not None}

    @cached_property
    def _by_digits(self) -> dict[tuple[str, ...], dict[str, str]]:
        groups: defaultdict[tuple[str, ...], dict[str, str]] = defaultdict(dict)
        for name in self._names:
            words = _words(name)
            groups[_digits(words)]["".join(words)] = name
        return groups


def _unaccented(name: str) -> str:
    return name if name.isascii() else _UNSEEN.sub("", unicodedata.normalize("NFKD", trimmed(name)))


def _words(name: str) -> list[str]:
    name = _LETTER_AS_DIGIT.sub(lambda letter: "0" if letter[0] == "O" else "1", _unaccented(name))
    return _WORD.findall(_HUMP.sub(" ", name.replace("GmbH", "gmbh")).casefold())


def _stem(words: list[str]) -> tuple[str, ...]:
    return tuple(words[:-1] if len(words) > 1 and words[-1] in _LEGAL_FORMS else words)


def _digits(words: list[str]) -> tuple[str, ...]:
    return tuple(word for word in words if word.isdigit())


def _are_abbreviations(*names: str) -> bool:
    """Such as NTI and CNTI, of which one has a further capital in front."""
    shorter, longer = sorted(names, key=len)
    return longer[1:] == shorter and bool(re.match(r"[A-Z]{3,4}\b", longer))


def _is_slip(one: list[str], other: list[str], edits: int) -> bool:
    """Judged on the words that differ: `Net A` is not `Net B`, nor `Telia North` `Telia South`."""
    for end in (0, -1):
        while one and other and one[end] == other[end]:
            one, other = (one[:-1], other[:-1]) if end else (one[1:], other[1:])
    shorter, longer = sorted(("".join(one), "".join(other)), key=len)
    if edits > 1:
        return len(longer) >= 8 and shorter[:1] == longer[:1]
    if len(longer) == 3:  # NTT is not GTT, nor II III
        return sorted(shorter) == sorted(longer) or (len(shorter) == 2 and not re.fullmatch("[ivx]+", longer))
    return len(longer) > 3
