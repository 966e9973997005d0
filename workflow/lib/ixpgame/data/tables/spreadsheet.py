"""Names in CSV files: never a formula to a spreadsheet, and still exact when read back."""

_FORMULA_STARTS = tuple("=+-@＝＋－＠")
_INVISIBLE = "\x00\ufeff\u200b\u200e\u200f\u2060"


def trimmed(text: str) -> str:
    """Without the spaces and invisible marks that typing and pasting leave around a cell."""
    return text.strip().strip(_INVISIBLE).strip()


def as_text(name: str) -> str:
    """The cell for a name: `=a` becomes `'=a`, and a name with outer spaces is put between apostrophes."""
    bare = name.strip("'")
    if bare != trimmed(bare):
        return f"'{name}'"
    return f"'{name}" if bare.startswith(_FORMULA_STARTS) else name


def from_text(cell: str) -> str:
    """The name in a cell: the inverse of `as_text`. Any other apostrophe is part of the name."""
    cell = trimmed(cell)
    if cell.startswith("'"):
        for name in (cell[1:-1], cell[1:]):
            if as_text(name) == cell:
                return name
    return cell
