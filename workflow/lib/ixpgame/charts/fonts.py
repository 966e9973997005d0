"""The fonts of figures, and users' names made fit to draw."""

from matplotlib import font_manager

_FAMILIES = (
    "DejaVu Sans",  # it comes with matplotlib, so figures look the same on every machine
    *("Noto Sans CJK JP", "Noto Sans CJK SC", "Source Han Sans", "WenQuanYi Zen Hei", "WenQuanYi Micro Hei"),
    *("IPAGothic", "IPAexGothic", "NanumGothic", "Droid Sans Fallback", "Noto Sans Thai", "Noto Sans Devanagari"),
    *("Hiragino Sans", "Arial Unicode MS", "Microsoft YaHei", "Yu Gothic", "Malgun Gothic"),
)


def font_families() -> list[str]:
    """The list for `font.family`. matplotlib takes each letter from the first font that has it."""
    installed = set(font_manager.get_font_names())
    return [family for family in _FAMILIES if family in installed]


def legible(name: str, length: int = 26) -> str:
    """A name on one line and cut to the length, with a box for a control character."""
    text = "".join(letter if letter.isprintable() else "□" for letter in " ".join(name.split()))
    return text if len(text) <= length else text[: length - 1] + "…"
