"""The fields of PeeringDB's tables that the importer uses."""

from contextlib import suppress
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from ixpgame.files.spreadsheet import trimmed


def _text(value: Any) -> Any:
    if isinstance(value, str):
        return trimmed(value).encode(errors="replace").decode()
    return "" if value is None else value


def _degrees(value: Any) -> float | None:
    with suppress(TypeError, ValueError, OverflowError):
        return float(value)
    return None


Text = Annotated[str, BeforeValidator(_text)]
Degrees = Annotated[float | None, BeforeValidator(_degrees)]


class Row(BaseModel):
    model_config = ConfigDict(coerce_numbers_to_str=True)

    id: int | None = None
    status: Text = ""
    updated: Text = ""


class Located(Row):
    id: int
    city: Text = ""
    country: Text = ""
    region_continent: Text = ""


class Exchange(Located):
    name: Text = ""


class Building(Located):
    """PeeringDB's `fac`, which is a data centre and not a facility of the game."""

    latitude: Degrees = None
    longitude: Degrees = None


class Network(Row):
    id: int
    asn: Text = ""
    name: Text = ""
    info_traffic: Text = ""


class Port(Row):
    net_id: int
    ix_id: int
    speed: Annotated[float, BeforeValidator(lambda value: value or 0), Field(ge=0, le=1e12)] = 0
    operational: bool | None = None


class ExchangeBuilding(Row):
    ix_id: int
    fac_id: int


class NetworkBuilding(Row):
    net_id: int
    fac_id: int
