"""Each importer's options, from which its flags and its parameters in a study are made."""

from typing import Annotated, Any, Self

from pydantic import BaseModel, ConfigDict, Field, field_validator, model_validator

Price = Annotated[float, Field(ge=0, le=1e12)]
_ENCODING = "The code page of a file that is not Unicode, such as cp1250."


def setting(option: str, value: str = "") -> str:
    """How to give an option, in a message that a command, a study and Python share."""
    flag = f"--{option.replace('_', '-')} {value}".strip()
    return f"give {flag} (in a study or Python, the option {option})"


class _Options(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class PeeringdbOptions(_Options):
    """Networks and exchanges from a PeeringDB dump. Prices are dollars a month."""

    metro: str | None = Field(default=None, description="Make the game of one metro: a city, or one of its exchanges.")
    metros: bool = Field(default=False, description="Make a game of each metro.")
    exchanges: list[str] = Field(default=[], description="Make a metro of just these exchanges, by name or by id.")
    min_networks: int = Field(default=2, ge=1, description="Of all metros, keep those with this many networks.")
    min_exchanges: int = Field(default=1, ge=1, description="Of all metros, keep those with this many exchanges.")
    countries: list[str] = Field(default=[], description="Keep the exchanges in these countries, such as DE and BR.")
    continents: list[str] = Field(default=[], description="Keep the exchanges on these continents, such as Europe.")
    leave_out: list[str] = Field(default=[], description="Leave out these exchanges, given by name or by id.")
    min_traffic: float = Field(default=0.0, ge=0, description="Keep the networks of at least this many Gbit/s.")
    largest: int | None = Field(default=None, ge=1, description="Keep only this many networks, the largest.")
    planned_ports: bool = Field(default=False, description="Also count the ports that are not yet operational.")
    route_servers: bool = Field(default=False, description="Also take route servers and collectors as networks.")
    believe_speeds: bool = Field(default=False, description="Also believe ports that are far too fast for a network.")
    partial: bool = Field(default=False, description="Take an incomplete dump as it is.")
    partners: int = Field(default=20, ge=1, le=1000, description="How many partners each network keeps.")
    candidates: int = Field(
        default=3, ge=0, le=1000, description="How many exchanges a network may join besides those it is at."
    )
    reach: float = Field(
        default=100.0, ge=1, description="The distance in km at which two networks' attraction falls to a quarter."
    )
    transit_price: Price = Field(default=1.0, description="The price of one Mbit/s that goes by transit.")
    port_price: Price = Field(default=250.0, description="The price of a 10 Gbit/s port.")
    transport_price: Price = Field(default=4000.0, description="The price of carrying 10 Gbit/s over 1,000 km.")
    opening_cost: Price = Field(default=1000.0, description="The cost of running an exchange.")
    encoding: str | None = Field(default=None, description=_ENCODING)

    @field_validator("countries", "continents", "exchanges", "leave_out", mode="before")
    @classmethod
    def _as_list(cls, value: Any) -> Any:
        """Take `DE,FR` as two items, an id as text, and the `false` that YAML makes of NO as Norway."""
        items: Any = [value] if isinstance(value, str | int) else value
        if not isinstance(items, list | tuple):
            return value
        items = ["NO" if item is False else str(item) if type(item) is int else item for item in items]
        if not all(isinstance(item, str) for item in items):
            return items
        return [part.strip() for item in items for part in item.split(",") if part.strip()]

    @model_validator(mode="after")
    def _fit_together(self) -> Self:
        if self.metro is not None and self.metros:
            raise ValueError("give `metro` or `metros`, and not both")
        if self.exchanges and self.metros:
            raise ValueError("`exchanges` makes one metro, so it does not go with `metros`")
        for names, applies, reason in (
            (("min_networks", "min_exchanges"), self.metros, "it chooses among all metros, so give `metros` too"),
            (("candidates", "reach", "transport_price"), not self.by_metro, "within one city every exchange is near"),
        ):
            for name in names:
                if not applies and getattr(self, name) != type(self).model_fields[name].default:
                    raise ValueError(f"`{name}` would have no effect: {reason}")
        return self

    @property
    def by_metro(self) -> bool:
        return self.metros or self.metro is not None or bool(self.exchanges)


class SndlibOptions(_Options):
    """A traffic matrix from SNDlib, in its native or XML format."""

    exchanges: int = Field(default=4, ge=1, description="How many of the busiest nodes are candidate exchanges.")
    transit_price: Price = Field(
        default=1.5, description="The mean agent's total pair cost, as a multiple of the mean connection cost."
    )
    opening: Price = Field(default=0.5, description="An exchange's cost, as a multiple of the mean connection cost.")
    port: Price = Field(default=0.1, description="A port's cost, as a multiple of the mean cost of transport.")
    geographic: bool | None = Field(
        default=None, description="Whether the coordinates are longitude and latitude. By default the file decides."
    )
    encoding: str | None = Field(default=None, description=_ENCODING)


class OrlibOptions(_Options):
    """Facility location in the format of OR-Library or UflLib."""

    uncapacitated: bool = Field(default=False, description="Ignore capacities that could limit a solution.")
