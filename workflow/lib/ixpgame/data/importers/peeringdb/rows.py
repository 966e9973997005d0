"""The fields of PeeringDB's tables that the importer uses."""

import math
import re
import unicodedata
from collections import Counter
from typing import Annotated, Any, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from ixpgame.data.tables.numbers import plain_number
from ixpgame.data.tables.spreadsheet import trimmed
from ixpgame.support.input_limits import MAX_NAME_LENGTH

PLANNED = "not-operational"
"""The status of a planned port in newer releases. Older ones call it `ok`, with `operational` false."""
_SERVER_NAME = re.compile(r"(?i)(?!.* (and|&) ).*\b(route[ -]?(server|collector|view)s?|looking glass)\b")
"""With `and` in its name, a network is something else besides."""
_CARRIERS = {"nsp", "cable/dsl/isp", "content", "enterprise"}
_BREAK = re.compile(r"[\t\r\n\xa0]+")


def _text(value: Any) -> Any:
    if isinstance(value, str):
        return unicodedata.normalize("NFC", _BREAK.sub(" ", trimmed(value))).encode(errors="replace").decode()
    return "" if value is None else value


Text = Annotated[str, BeforeValidator(_text)]
Degrees = Annotated[float, BeforeValidator(plain_number)]


class Row(BaseModel):
    model_config = ConfigDict(coerce_numbers_to_str=True)

    id: int | None = None
    status: Text = ""
    updated: Text = ""


class Located(Row):
    id: int
    city: Text = ""
    state: Text = ""
    country: Text = ""
    region_continent: Text = ""


class Exchange(Located):
    name: Text = ""
    net_count: Annotated[int, BeforeValidator(lambda value: value or 0)] = 0


class Building(Located):
    """PeeringDB's `fac`, which is a data centre and not a facility of the game."""

    latitude: Degrees = math.nan
    longitude: Degrees = math.nan


class Network(Row):
    id: int
    asn: Text = ""
    name: Text = ""
    info_traffic: Text = ""
    info_type: Any = None
    info_types: Any = None
    """A list, or in the SQLite database its items with commas between them."""

    @property
    def types(self) -> set[str]:
        return set(re.findall(r"\w[\w /-]*", f"{self.info_type or ''},{self.info_types or ''}".lower()))

    @property
    def states_a_carrier(self) -> bool:
        return bool(self.types & _CARRIERS)

    @property
    def only_serves_routes(self) -> bool:
        """By its type, or by its name, as many state another type."""
        by_type = bool(self.types) and self.types <= {"route server", "route collector"}
        abbreviated = self.name.endswith(" RS") and self.types == {"non-profit"}
        return by_type or abbreviated or bool(_SERVER_NAME.match(self.name))


class Lan(Row):
    id: int
    ix_id: int
    rs_asn: Text = ""


class Port(Row):
    net_id: int
    ix_id: int | None = None
    ixlan_id: Any = None
    speed: Annotated[float, BeforeValidator(lambda value: value or 0), Field(ge=0, le=1e12)] = 0
    operational: bool | None = None
    ipaddr4: Any = None
    ipaddr6: Any = None

    @model_validator(mode="after")
    def _has_exchange(self) -> Self:
        if self.ix_id is None:
            if not re.fullmatch("[0-9]{1,18}", str(self.ixlan_id)):
                raise ValueError("there is no field 'ix_id'")
            self.ixlan_id = int(self.ixlan_id)
        return self

    @property
    def planned(self) -> bool:
        return self.operational is False or self.status.lower() == PLANNED


class ExchangeBuilding(Row):
    ix_id: int
    fac_id: int


class NetworkBuilding(Row):
    net_id: int
    fac_id: int


def network_names(rows: list[Network]) -> list[str]:
    return distinct([(row.name, f"AS{row.asn}" if row.asn else "", f"net {row.id}") for row in rows])


def exchange_names(rows: list[Exchange]) -> list[str]:
    return distinct([(row.name, row.city, f"ix {row.id}") for row in rows])


def distinct(choices: list[tuple[str, str, str]]) -> list[str]:
    """Each row's name. Names that clash gain the row's second label, and then its third, which is unique."""
    names = [(name or label or unique)[: MAX_NAME_LENGTH // 2] for name, label, unique in choices]
    labels = [label[:100] or unique for _, label, unique in choices]
    while len(set(names)) < len(names):
        uses = Counter(names)
        names = [f"{name} ({label})" if uses[name] > 1 else name for name, label in zip(names, labels, strict=True)]
        labels = [unique for _, _, unique in choices]
    return names
