"""Further columns that change what a row means: those that switch it off, and those that state a constraint."""

import re
from collections.abc import Sequence
from typing import Any
from unicodedata import normalize

from ixpgame.data.tables.numbers import is_absent, plain_number
from ixpgame.data.tables.table import Table, distinct, label
from ixpgame.support.problems import Problems, shown
from ixpgame.support.tolerances import FLAG_NOISE

_ON_HEADINGS = {
    *("active", "enabled", "include", "included", "available", "allowed", "possible", "canjoin", "feasible", "valid"),
    *("operational", "inuse", "keep", "on", "aktiv", "actif", "activo", "attivo", "ativo"),
}
_OFF_HEADINGS = {
    *("inactive", "disabled", "exclude", "excluded", "ignore", "ignored", "skip", "omit", "deleted", "removed"),
    *("obsolete", "cancelled", "canceled", "closed", "forbidden", "unavailable", "off"),
}
_STATUS_HEADINGS = {"status", "state", "statut", "estado", "stato", "use", "état", "zustand"}
_MEMBER_HEADINGS = {"joined", "join", "joins", "assigned", "selected", "chosen", "connected", "present"}
_AMOUNT_HEADINGS = {"x", "value", "freq", "weight"}
_ON_WORDS = re.compile(r"(?!.*inactive).*(active|include).*|live|current|exists|selected|used")
_OFF_WORDS = re.compile(r".*(inactive|exclude|deleted|ignore).*|drop(ped)?|hidden|archived|deprecated")
"""Headings that are those of a switch only above yes and no."""
_NO_SWITCH = re.compile(r"(is|uses?)?rs.*|.*(routeserver|bfd|remote|ipv?[46]|reseller|rpki).*|id|index|unnamed0")
_CONSTRAINT = re.compile(
    r"(?!note).*(capacit|capacidad|kapazität|constraint).*|cap|max|maximum|quota|slots|required|mandatory|forced?"
    r"|(limit|budget)(in)?(eur|usd|[mg]bps)?|(must|forced?|fixed)(open|join)|(upper|lower)bound|portsavailable"
    r"|(max|min)(imum)?(number)?(of)?(member|agent|network|port|peer|connection|facilit|size|load|traffic).*"
    r"|(member|agent|network|port|connection|size)s?(limit|cap|max)"
)
_DROPPED = {
    *("inactive", "notactive", "disabled", "deleted", "removed", "exclude", "excluded", "ignore", "ignored", "skip"),
    *("omit", "obsolete", "cancelled", "canceled", "terminated", "decommissioned", "donotuse", "notinuse"),
    *("notconnected", "disconnected", "inaktiv", "inactif", "inactivo", "inattivo", "inativo", "gelöscht"),
}
"""Cells that switch a row off under any heading."""
_ON = ("active", "joined", "connected", "enabled", "operational", "member", "ok", "on", "up", "live", "open", "aktiv")
_WORDS = {
    **dict.fromkeys(("true", "t", "yes", "y", "x", "✓", "✔", *_ON), True),
    **dict.fromkeys(("false", "f", "no", "n", "✗", "✘", "left", "down", "pending", "rejected", *_OFF_HEADINGS), False),
    **dict.fromkeys(("expired", "terminated", "suspended", "retired", "former", "decommissioned", "ended"), False),
    **{prefix + word: False for prefix in ("not", "non", "dis", "in") for word in _ON},
    **dict.fromkeys(("wahr", "vrai", "verdadero", "verdadeiro", "vero", "waar", "ja", "oui", "sí", "sì", "sim"), True),
    **dict.fromkeys(("falsch", "faux", "falso", "onwaar", "nein", "nee", "non", "não", *_DROPPED), False),
}


def flag(cell: Any) -> bool | None:
    """What the cell says, if it says yes or no. A solver's 0.9999999 is a yes."""
    if isinstance(cell, str) and (word := label(normalize("NFKC", cell)) or cell.strip()) in _WORDS:
        return _WORDS[word]
    value = plain_number(cell.replace(",", ".") if isinstance(cell, str) else cell)
    return value > 0.5 if min(abs(value), abs(value - 1)) <= FLAG_NOISE else None


def is_switch(heading: object) -> bool:
    """Whether a column under this heading may switch the rows of a game off."""
    topic = _topic(heading)
    known = topic in _ON_HEADINGS | _OFF_HEADINGS | _STATUS_HEADINGS
    return known or (may_switch(heading) and bool(_ON_WORDS.fullmatch(topic) or _OFF_WORDS.fullmatch(topic)))


def may_switch(heading: object) -> bool:
    """False for a column that the user has set aside, or that is about something else, such as a route server."""
    return not (str(heading).lstrip().lower().startswith("note:") or _NO_SWITCH.fullmatch(label(heading)))


def is_constraint(heading: object) -> bool:
    return bool(_CONSTRAINT.fullmatch(_topic(heading)))


def switch(heading: str, cells: Sequence[Any], *, of_memberships: bool) -> list[bool | None]:
    """Whether the column leaves each row on, with None where that is unclear. Empty, if the column is no switch."""
    topic = _topic(heading)
    if not may_switch(heading):
        return []
    if not (of_memberships or is_switch(heading)):
        return _by_words(cells)
    texts = list(map(str, cells))
    filled = {text: flag(text) for text in set(texts) if not is_absent(text)}
    said = set(filled.values())
    plain = None not in said
    if (
        topic in _OFF_HEADINGS
        or (of_memberships and topic in ("left", "ended", "enddate"))
        or (plain and _OFF_WORDS.fullmatch(topic))
    ):
        on = {text: None if off is None else not (off or label(text) == topic) for text, off in filled.items()}
        return [on.get(text, True) for text in texts]
    if topic in _ON_HEADINGS or (of_memberships and topic in _MEMBER_HEADINGS):
        applies = not all(value is None and re.search("[0-9]{2}", text) for text, value in filled.items())  # dates
    elif of_memberships and topic in _AMOUNT_HEADINGS:
        applies = False in said or (bool(filled) and all(plain_number(text) <= 1 or filled[text] for text in filled))
    elif of_memberships and topic in ("member", "membership"):  # which may have names or ids instead
        applies = False in said or said == {True}
    elif topic in _STATUS_HEADINGS or (of_memberships and topic in ("connection", "link", "session") and plain):
        regions = topic == "state" and all(re.fullmatch("[A-Z]{2}", text) for text in filled)  # such as OK and ON
        applies = bool(said - {None}) and not regions
    else:
        applies = plain and bool(said) and bool(_ON_WORDS.fullmatch(topic))
    blank = False if True in said and topic not in _STATUS_HEADINGS else None
    return [filled.get(text, blank) for text in texts] if applies else _by_words(cells)


def _by_words(cells: Sequence[Any]) -> list[bool | None]:
    """Under a heading that says nothing, a word such as `inactive` leaves its row in doubt."""
    texts = {cell for cell in distinct(cells) if isinstance(cell, str) and len(cell) < 20}
    dropped = {text for text in texts if text.strip(" .!()").replace(" ", "").replace("_", "").lower() in _DROPPED}
    return [None if str(cell) in dropped else True for cell in cells] if dropped else []


def check_further_columns(table: Table, problems: Problems) -> None:
    """A game has no rows that are switched off, and no constraints."""
    for heading, cells in table.watched_columns():
        if is_constraint(heading):
            rows = [row for row, cell in enumerate(cells) if flag(cell) is not None or re.search("[0-9]", str(cell))]
            cause = "but the game has no capacities or other constraints; to solve it without them"
        else:
            rows = [row for row, on in enumerate(switch(heading, cells, of_memberships=False)) if not on]
            cause = "but every row of a game counts; delete the rows that should not. If all should"
        if rows:
            problems.add(
                f"{table.at(rows[0])}: the column {shown(heading)} has {shown(cells[rows[0]])}, {cause}, remove the "
                f"column or head it {shown('note: ' + heading)} (rows like this: {len(rows):,})"
            )


def _topic(heading: object) -> str:
    """`active` for `is_active`, `status` for `Port status`, and `deleted` for `deleted_at`."""
    around = r"^(is|has)|^(?!note).+(?=status$)|^(port|link|connection|member(ship)?)(?=state$)|(?<=ed|ft)(at|on|date)$"
    return re.sub(around, "", label(heading))
