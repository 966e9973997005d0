"""The parameters of each family of games, with their defaults and ranges."""

from typing import Annotated, Any, ClassVar, Literal

from pydantic import BaseModel, ConfigDict, Field

from ixpgame.importers.options import OrlibOptions, PeeringdbOptions, SndlibOptions

Agents = Annotated[int, Field(ge=2, le=1_000_000)]
Count = Annotated[int, Field(ge=1, le=10_000)]
Price = Annotated[float, Field(ge=0, le=1e12)]
Share = Annotated[float, Field(ge=0, le=1)]
FileName = Annotated[str, Field(min_length=1)]


class Parameters(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)
    seeded: ClassVar[bool] = True

    def size(self) -> int:
        """About how many connections and pairs a game has."""
        return 100


class Tight(Parameters):
    seeded = False
    example: Literal["pos", "poa", "three_sevenths", "multi_tradeoff"] = "pos"
    epsilon: Share = 0.01


class Graph(Parameters):
    agents: Agents = 10
    facilities: Count = 3
    peering: Price = 1.2
    opening: Price = 0.5


class Random(Graph):
    degree: Count = 4

    def size(self) -> int:
        return self.agents * (self.facilities + self.degree // 2)


class Preferential(Graph):
    attachments: Count = 2

    def size(self) -> int:
        return self.agents * (self.facilities + self.attachments)


class Planted(Graph):
    inside: Share = 0.8
    outside: Share = 0.15

    def size(self) -> int:
        return round(self.agents * (self.facilities + self.agents * (self.inside / self.facilities + self.outside) / 2))


class Geometric(Parameters):
    agents: Agents = 12
    facilities: Count = 3
    degree: Count = 4
    peering: Price = 0.4

    def size(self) -> int:
        return self.agents * (self.facilities + self.degree // 2)


class SetCover(Parameters):
    elements: Agents = 10
    sets: Count = 6
    choices: Count = 2
    peering: Price = 0.8
    noise: Share = 0.2

    def size(self) -> int:
        return self.elements * (2 * self.choices + 1)


class Frustrated(Parameters):
    length: Annotated[int, Field(ge=3, le=100_000)] = 5
    connection: Price = 1.6
    noise: Share = 0.1

    def size(self) -> int:
        return 6 * self.length


class MultiwayCut(Parameters):
    terminals: Annotated[int, Field(ge=2, le=100)] = 4
    noise: Share = 0.1

    def size(self) -> int:
        return self.terminals**3


_SNDLIB = SndlibOptions()


class Sndlib(Parameters):
    """The networks in topohub whose coordinates are longitude and latitude."""

    seeded = False
    network: Literal[
        "abilene", "brain", "cost266", "dfn-bwin", "dfn-gwin", "geant", "germany50", "janos-us", "janos-us-ca",
        "nobel-eu", "nobel-germany", "nobel-us", "pdh", "polska",
    ] = "geant"  # fmt: skip
    exchanges: Count = _SNDLIB.exchanges
    transit_price: Price = _SNDLIB.transit_price
    opening: Price = _SNDLIB.opening
    port: Price = _SNDLIB.port

    def size(self) -> int:
        return 2000


class FromFile(Parameters):
    seeded = False
    path: FileName
    assignment: FileName | None = None


class Files(FromFile):
    decimal: Literal[".", ","] | None = None
    encoding: str | None = None


class PeeringdbFile(FromFile, PeeringdbOptions):
    pass


class SndlibFile(FromFile, SndlibOptions):
    pass


class OrlibFile(FromFile, OrlibOptions):
    pass


FAMILIES: dict[str, type[Parameters]] = {
    "tight": Tight,
    "random": Random,
    "preferential": Preferential,
    "planted": Planted,
    "geometric": Geometric,
    "set_cover": SetCover,
    "frustrated": Frustrated,
    "multiway_cut": MultiwayCut,
    "sndlib": Sndlib,
    "files": Files,
    "peeringdb": PeeringdbFile,
    "orlib": OrlibFile,
}


def family_model(family: str, parameters: dict[str, Any]) -> type[Parameters]:
    return SndlibFile if family == "sndlib" and "path" in parameters else FAMILIES[family]
