"""Any text as LaTeX that pdflatex sets without a package, and an upper bound on the room that it takes."""

import re
import unicodedata
from itertools import accumulate

_GREEK = "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon varphi"
_GREEK += " chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega"
_SIGNS = "le ge ne approx times pm cdot infty to in mu"
_MATHEMATICS = {
    **dict(zip("αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ", (f"\\{name}" for name in _GREEK.split()), strict=True)),
    **dict(zip("≤≥≠≈×±·∞→∈µ", (f"\\{name}" for name in _SIGNS.split()), strict=True)),
    **{"−": "-", "²": "^2", "³": "^3", "°": r"^\circ", "$": r"\$"},  # in text, a dollar would be a bitmap
}
_LETTERS = {"ß": "ss", "æ": "ae", "Æ": "AE", "ø": "o", "Ø": "O", "ł": "l", "Ł": "L", "œ": "oe", "ı": "i", "…": "dots"}
_LETTERS |= {"–": "textendash", "—": "textemdash", "“": "textquotedblleft", "”": "textquotedblright"}
_LETTERS |= {"‘": "textquoteleft", "’": "textquoteright", "<": "textless", ">": "textgreater", "|": "textbar"}
_LETTERS |= {"\\": "textbackslash", "~": "textasciitilde", "^": "textasciicircum"}
_SYMBOLS = {
    **{special: f"\\{special}" for special in "&%#_{}"},
    **{bracket: f"{{{bracket}}}" for bracket in "[]*"},  # after a line break they would be its arguments
    '"': r"\texttt{\char34}",
    "`": r"{}`",
    **{sign: f"${code}$" for sign, code in _MATHEMATICS.items()},
    **{letter: f"\\{code}{{}}" for letter, code in _LETTERS.items()},
}
_ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327", "`'^~=u.\"rHvc", strict=True)
)
_WIDTHS = (("ijl.,:;[]!'` ", 0.36), ("ftrsI()-", 0.46), ("0123456789/acegoz$*{}_", 0.58), ("bdhknpquvxy", 0.64))
_EMS = {letter: width for letters, width in _WIDTHS for letter in letters} | dict.fromkeys("MW∞…ÆŒ—→", 1.45)
"""No less than the widths of Computer Modern at 7 points, which is its widest. Any other letter counts as 0.95."""


def typeable(text: str) -> str:
    """pdflatex stops at a letter that it has no font for, so such a letter is written as its number."""
    letters = unicodedata.normalize("NFC", re.sub(r"[\s\x00-\x1f\x7f]", " ", text))
    return "".join(letter if _code(letter) else f"[U+{ord(letter):04X}]" for letter in letters)


def _code(letter: str) -> str:
    if letter in _SYMBOLS or letter.isascii():
        return _SYMBOLS.get(letter, letter)
    base, *marks = list(unicodedata.normalize("NFD", letter))
    if base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{base}}}"
    return ""


def ems(text: str) -> float:
    return sum(_EMS.get(letter, 0.95) for letter in text)


def parts(word: str) -> list[str]:
    """A name may break after a sign. A number does not."""
    return re.findall(r"[^_/=]+[_/=]?|.", word)


def cut(text: str, width: float) -> str:
    """The text, or as much of it as takes so many ems, followed by dots."""
    for end, taken in enumerate(accumulate(map(ems, text))):
        if taken > width:
            return text[:end] + "…"
    return text


def _pieces(word: str, width: float) -> list[str]:
    """A word that is wider than its column may break between its parts, and a part that is still too wide anywhere."""
    if ems(word) <= width + 1e-6:
        return [word]
    return [piece for part in parts(word) for piece in ([part] if ems(part) <= width + 1e-6 else part)]


def typeset(text: str, width: float) -> str:
    """The LaTeX of a typeable text, for a column of so many ems."""
    words = (["".join(map(_code, piece)) for piece in _pieces(word, width)] for word in text.split())
    return re.sub("-(?=-)", "-{}", " ".join(map(r"\allowbreak{}".join, words)))


def lines(text: str, width: float) -> int:
    """The most lines that `typeset` takes."""
    count, taken = 1, 0.0
    for word in text.split():
        for piece in _pieces(word, width):
            taken += ems(piece)
            if taken > width + 1e-6:
                count, taken = count + 1, ems(piece)
        taken += ems(" ")
    return count
