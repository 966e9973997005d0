"""Costs as people write them: decimal commas, grouped digits and currency signs."""

import math
import re
import unicodedata
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import date, time, timedelta
from typing import Any

import numpy as np

from ixpgame.data.tables.spreadsheet import trimmed
from ixpgame.data.tables.table import ArrowColumn, Number, Table, is_blank
from ixpgame.game.validation import LARGEST_COST, SMALLEST_COST
from ixpgame.support.arrays import Floats
from ixpgame.support.input_limits import MAX_COST_LENGTH
from ixpgame.support.problems import Problems, shown

_SIGN = r"(?:US|R)?[$€£¥₹]|EUR|USD|GBP|CHF"
_CURRENCY = re.compile(rf"^([-+]?)({_SIGN}) ?| ?({_SIGN})$")
_ABSENT = {"", "na", "n/a", "<na>", "nan", "null", "none", "-", "–", "—"}
_FORMS = {
    mark: re.compile(
        rf"[-+]?(?:[0-9]*|[1-9][0-9]{{0,2}}(?:[{group} '’][0-9]{{3}})+"
        rf"|[1-9][0-9]?(?:{group}[0-9]{{2}})+{group}[0-9]{{3}})"  # lakhs and crores
        rf"(?:{point}[0-9]*)?(?:[eE][-+]?[0-9]+)?"
    )
    for mark, point, group in ((".", r"\.", ","), (",", ",", r"\."))
}
_MARK_NAMES = {".": "decimal point", ",": "decimal comma"}


def readings(text: str) -> dict[str, float]:
    """The value of the text under each decimal mark that gives it one."""
    if len(text) > MAX_COST_LENGTH and len(text := text.strip()) > MAX_COST_LENGTH:
        return {}
    text = _CURRENCY.sub(r"\1", _plain(text))
    values = {}
    for mark, form in _FORMS.items():
        if form.fullmatch(text):
            with suppress(ValueError):
                values[mark] = float(re.sub(rf"[^-+0-9eE{mark}]", "", text).replace(",", "."))
    return values


def plain_number(cell: Any) -> float:
    """What Python reads it as, and else NaN."""
    try:
        return float(cell)
    except (TypeError, ValueError, OverflowError):
        return math.nan


def currency_sign(text: str) -> str:
    found = _CURRENCY.search(_plain(text[:MAX_COST_LENGTH]))
    return found[2] or found[3] if found else ""


def unusual_text(costs: Sequence[Any]) -> str:
    """Whatever the cells contain besides digits and points."""
    if isinstance(costs, ArrowColumn) and costs.numbers is not None:
        return ""
    return re.sub("[0-9.]+", "", "".join(cell for cell in costs if type(cell) is str))


def is_absent(cell: Any) -> bool:
    """Whether the cell is a gap, as any program writes one."""
    if isinstance(cell, str):
        return cell.strip().lower() in _ABSENT
    return cell is None or (type(cell) is float and math.isnan(cell))


def is_unreachable(cell: Any) -> bool:
    """Whether the cell of a matrix says that the agent cannot join."""
    return is_absent(cell) or str(cell).strip(" +.").lower() in ("inf", "infinity", "∞")


def read_costs(
    table: Table,
    others: Sequence[Table],
    decimal: str | None,
    problems: Problems,
    is_gap: Callable[[int], bool] = lambda row: False,
) -> Floats:
    """The cost column, with NaN wherever a problem was noted or `is_gap` allows a row to have no cost.

    `others` may show which decimal mark is in use.
    """
    cells = table.columns["cost"]
    others = [other for other in others if other is not table and other.delimiter == table.delimiter]
    costs = _clean_costs(table, others, decimal)
    causes: dict[str, str] = {}
    if costs is None:
        values, causes = _text_values(table, others, decimal)
        costs = np.array([values[cell] if type(cell) is str else _typed_value(cell) for cell in cells], np.float64)
    valid = (costs == 0) | ((costs >= SMALLEST_COST) & (costs <= LARGEST_COST))
    rows_by_cause: dict[str, list[int]] = {}
    for row in np.flatnonzero(~valid).tolist():
        if not is_gap(row):
            rows_by_cause.setdefault(_cause(cells[row], costs[row], causes), []).append(row)
    for cause, rows in rows_by_cause.items():

        def describe(row: int, cause: str = cause) -> str:
            return f"{table.at(row)}: the cost {'' if is_blank(cells[row]) else shown(cells[row]) + ' '}{cause}"

        problems.add_rows(table.where, rows, describe)
    return np.where(valid, costs, np.nan)


def _plain(text: str) -> str:
    if not text.isascii():
        text = re.sub(r"[\u2212\u2013]", "-", trimmed(text))
        text = "".join(unicodedata.normalize("NFKC", c) if unicodedata.category(c) != "No" else c for c in text)
    return text.strip().removeprefix("'")


def _clean_costs(table: Table, others: Sequence[Table], decimal: str | None) -> Floats | None:
    """The fast path, for a column in which every cell means what it means to Python."""
    cells = table.columns["cost"]
    if decimal == "," or table.delimiter == ";":
        return None
    if table.delimiter and any("," in unusual_text(other.columns["cost"]) for other in others):
        return None
    if isinstance(cells, ArrowColumn) and cells.numbers is not None:
        return cells.numbers
    if not set(map(type, cells)) <= {str, Number, int, float}:
        return None
    try:
        return np.fromiter(map(float, cells), np.float64, len(cells))
    except (ValueError, OverflowError):
        return None


def _typed_value(cell: Any) -> float:
    try:
        return float(cell) if type(cell) in (Number, int, float) else math.nan
    except OverflowError:
        return math.inf


def _text_readings(table: Table) -> dict[str, dict[str, float]]:
    return {text: readings(text) for text in dict.fromkeys(c for c in table.columns["cost"] if type(c) is str)}


def _marks_in_use(texts: dict[str, dict[str, float]]) -> set[str]:
    return {mark for values in texts.values() if len(values) == 1 for mark in values}


def _text_values(table: Table, others: Sequence[Table], decimal: str | None) -> tuple[dict[str, float], dict[str, str]]:
    """The value of each distinct text, and the cause for those that have none because of the decimal mark."""
    texts = _text_readings(table)
    ambiguous = [text for text, values in texts.items() if len(set(values.values())) > 1]
    mark = decimal or (_inferred_mark(table, others, texts, ambiguous) if ambiguous else None)
    values, causes = dict.fromkeys(texts, math.nan), {}
    for text, options in texts.items():
        if mark in options:
            values[text] = options[mark]
        elif options and decimal:
            causes[text] = f"does not have the {_MARK_NAMES[decimal]} that --decimal asks for"
        elif len(set(options.values())) > 1:
            causes[text] = (
                "is ambiguous: its mark may be decimal or may separate thousands; "
                "set --decimal to '.' or ',', or write the number without a thousands separator"
            )
        elif options:
            values[text] = next(iter(options.values()))
    return values, causes


def _inferred_mark(
    table: Table, others: Sequence[Table], texts: dict[str, dict[str, float]], ambiguous: list[str]
) -> str | None:
    """The decimal mark that the other costs show: those of this table, or else of the tables saved like it."""
    marks = _marks_in_use(texts)
    if not marks:
        marks = {mark for other in others for mark in _marks_in_use(_text_readings(other))}
        if table.delimiter != ";" and not any("," in text for text in ambiguous):
            return None if "," in marks else "."
    return marks.pop() if len(marks) == 1 else None


def _cause(cell: Any, value: float, causes: dict[str, str]) -> str:
    if is_blank(cell):
        return "is blank"
    if cell is False:
        return "is not a number; give 0 for what is free, and leave out what is impossible, or in a matrix give NaN"
    if type(cell) is str and cell in causes:
        return causes[cell]
    if isinstance(cell, str) and len(cell) > MAX_COST_LENGTH:
        return f"is longer than {MAX_COST_LENGTH} characters, and is not a usable number"
    if isinstance(cell, date | time | timedelta):
        return "is not a number but a date or time; in a spreadsheet, format the column as numbers and type it again"
    if value < 0:
        return "is negative"
    if math.isfinite(value):
        return f"is neither 0 nor between {SMALLEST_COST} and {LARGEST_COST}"
    spelled = str(cell).strip(" +-.").lower() if isinstance(cell, str | float) else ""
    return "is not finite" if math.isinf(value) or spelled in ("inf", "infinity", "nan", "∞") else "is not a number"
