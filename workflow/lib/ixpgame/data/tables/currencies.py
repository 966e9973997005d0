"""The units that tables state for their costs. Nothing is converted, so units that differ are refused."""

import re
from collections.abc import Iterable, Iterator
from itertools import combinations
from typing import NamedTuple

from ixpgame.data.tables.numbers import currency_sign, unusual_text
from ixpgame.data.tables.table import Table, label, name_in
from ixpgame.support.errors import InputError
from ixpgame.support.problems import Problems, shown

UNIT_HEADING = re.compile(
    r"(cost|price)?units?|(cost|price)?currency(code)?|ccy|curr?|währung|devise|valuta|moneda|einheit"
    r"|period|per|billing(period|cycle)?"
)
_CODES = (
    "AED ARS AUD BRL CAD CHF CLP CNY COP CZK DKK EUR GBP HKD HUF IDR ILS INR JPY KES KRW MXN MYR NGN NOK NZD PHP PLN "
    "RON RUB SAR SEK SGD THB TRY TWD UAH USD VND ZAR BDT BGN BYN EGP GHS HRK IRR ISK KWD KZT LKR NPR PKR QAR RSD "
    "TZS UGX UYU XAF XOF"
)
_CURRENCIES = {code.lower(): code for code in _CODES.split()} | {
    **{"€": "EUR", "euro": "EUR", "euros": "EUR", "£": "GBP", "pounds": "GBP", "₹": "INR", "us$": "USD", "r$": "BRL"},
    **{"$": "$", "dollar": "$", "dollars": "$", "¥": "¥", "kr": "kr", "yen": "JPY"},
    **{"rmb": "CNY", "yuan": "CNY", "zł": "PLN", "kč": "CZK", "руб": "RUB", "sterling": "GBP"},
}
_SHARED_SIGNS = {
    "$": {"USD", "AUD", "CAD", "HKD", "MXN", "NZD", "SGD", "TWD", "ARS", "CLP", "COP"},
    "¥": {"JPY", "CNY"},
    "kr": {"DKK", "ISK", "NOK", "SEK"},
}
_SCALES = {
    **dict.fromkeys(("k", "thousand", "thousands", "tsd", "000", "000s", "1000", "1000s"), 1e3),
    **{"lakh": 1e5, "lakhs": 1e5, "crore": 1e7, "crores": 1e7},
    **dict.fromkeys(("mn", "mio", "mm", "million", "millions"), 1e6),
    **dict.fromkeys(("bn", "billion", "billions"), 1e9),
    **dict.fromkeys(("cent", "cents", "ct", "pence"), 1e-2),
}
_PREFIXES = {"k": 1e3, "t": 1e3, "m": 1e6}
_PERIODS = {
    **dict.fromkeys(("hour", "hourly"), "hour"),
    **dict.fromkeys(("day", "daily"), "day"),
    **dict.fromkeys(("week", "weekly"), "week"),
    **dict.fromkeys(("month", "monthly", "mo", "mth", "pm", "mrc", "monat", "mois"), "month"),
    **dict.fromkeys(("quarter", "quarterly"), "quarter"),
    **dict.fromkeys(("year", "yearly", "yr", "annual", "annually", "annum", "pa", "jahr"), "year"),
    **dict.fromkeys(("once", "oneoff", "onetime", "nrc"), "once"),
}
_TOKEN = re.compile(r"one[- ]?(?:off|time)|p\.a|[kmgt](?:bps|bit|b/s)|(?:us|r)\$|[$€£¥₹]|[^\W\d_]+|[0-9]+")
_TITLE = re.compile(r"\b(?:in|units?|currency)\b:? (.{1,40})|\(([^()]{1,40})\)", re.IGNORECASE)


class Unit(NamedTuple):
    """What a text states. Each part may be unstated."""

    measure: str = ""
    scale: float = 0.0
    period: str = ""


class Mention(NamedTuple):
    where: str
    text: str
    unit: Unit


def parse_unit(text: str) -> Unit:
    measure, scale, period = "", 0.0, ""
    tokens = _TOKEN.findall(text[:200].lower())
    for position, token in enumerate(tokens):
        if token in _CURRENCIES:
            measure = measure if measure not in ("", *_SHARED_SIGNS) else _CURRENCIES[token]
            beside = tokens[max(0, position - 1) : position + 2]
            scale = scale or (1e6 if "m" in beside and "/m" not in text.lower() else 0.0)
        elif token[1:] in _CURRENCIES and token[0] in _PREFIXES and len(token) > 3:
            measure, scale = _CURRENCIES[token[1:]], _PREFIXES[token[0]]
        elif token[1:] in ("bps", "bit", "b/s"):
            measure = measure or f"{token[0].upper()}bit/s"
        scale, period = _SCALES.get(token, scale), _PERIODS.get(label(token), period)
    return Unit(measure, scale or float(bool(measure)), period)


def unit_in(heading: str) -> str:
    return re.sub(r"(?i)^(cost|weight|value|agent)[\s_]*(in[ _])?", "", heading).strip("()[] ")


def mentions(table: Table) -> list[Mention]:
    """Each distinct unit that the table states, where it first does so. A title counts if nothing else states one."""
    found = [Mention(where, text, parse_unit(text)) for where, text in _statements(table)]
    if not any(any(mention.unit) for mention in found):
        titles = (match[1] or match[2] for match in _TITLE.finditer(table.header.title[:1000]))
        found = [Mention(f"{table.where}, title", text.strip(), parse_unit(text)) for text in titles]
        found = [mention for mention in found if mention.unit.measure or "thousand" in mention.text][-1:]
    if found and found[0].unit.scale not in (0, 1):  # `€4` under the heading `kEUR` is in thousands too
        found = [
            mention
            for mention in found
            if len(mention.text) > 1 or _differ(mention.unit, found[0].unit._replace(scale=0))
        ]
    return list({mention.unit: mention for mention in reversed(found) if any(mention.unit)}.values())[::-1]


def stated_unit(tables: Iterable[Table], problems: Problems) -> str:
    """The fullest statement of the unit, on which the tables have to agree."""
    stated = [(table, mentions(table)[:20]) for table in tables if len(table.columns["cost"])]
    every = [mention for _, found in stated for mention in found]
    clashes = [(one, other) for one, other in combinations(every, 2) if _differ(one.unit, other.unit)]
    for one, other in clashes[:3]:
        problems.add(
            f"{one.where}: the costs are in {shown(one.text)}, but in {shown(other.text)} at {other.where}; "
            "nothing is converted, so give all costs in one unit and currency, and state only that"
        )
    scaled = [mention for mention in every if mention.unit.scale not in (0, 1)]
    silent = [table for table, found in stated if not any(mention.unit.scale for mention in found)]
    if scaled and silent and not clashes:
        problems.add(
            f"{scaled[0].where}: the costs are in {shown(scaled[0].text)}, but {silent[0].where} states no unit; "
            "nothing is converted, so give its costs in that unit too, and state it in their heading"
        )
    return max(every, key=lambda mention: sum(map(bool, mention.unit))).text[:60] if every else ""


def agreed_unit(of_tables: str, of_game: str, where: str) -> str:
    """The unit of a game that states one beside its tables."""
    if _differ(parse_unit(of_tables), parse_unit(of_game)):
        raise InputError(
            f"{where}: the game's `unit` is {shown(of_game)}, but its costs are in {shown(of_tables)}; "
            "nothing is converted, so state one unit"
        )
    return of_tables or of_game


def _differ(one: Unit, other: Unit) -> bool:
    for sign, code in ((one.measure, other.measure), (other.measure, one.measure)):
        if code in _SHARED_SIGNS.get(sign, ()):
            one = one._replace(measure=other.measure)
    return any(a and b and a != b for a, b in zip(one, other, strict=True))


def _statements(table: Table) -> Iterator[tuple[str, str]]:
    header = table.header
    if header.positions:
        position = header.positions.get("cost", min(header.positions.values()))  # or the corner of a matrix
        yield f"{table.where}, header", unit_in(name_in(header.headings[position]))
    yield from ((f"{table.where}, row {row}", text) for text, row in table.units.items())
    for _, cells in (column for column in table.watched_columns() if UNIT_HEADING.fullmatch(label(column[0]))):
        texts = list(map(name_in, cells))
        for text in list(dict.fromkeys(texts))[:20]:
            if not parse_unit(text).measure.endswith("bit/s"):  # the unit of some other column
                yield table.at(texts.index(text)), text
    costs = table.columns["cost"]
    if not unusual_text(costs).strip("-+,eE "):
        return
    signs: dict[str, int] = {}
    for row, cell in enumerate(costs):
        if type(cell) is str and not (cell[:1].isdigit() and cell[-1:].isdigit()):
            signs.setdefault(currency_sign(cell), row)
    yield from ((table.at(row), sign) for sign, row in signs.items())
