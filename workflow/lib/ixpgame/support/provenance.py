"""What an importer knows about a game whose costs it modelled."""

from dataclasses import dataclass, field
from typing import Any

from ixpgame.support.errors import InputError


@dataclass(frozen=True)
class Provenance:
    """A game has one if its agents and memberships come from a dump, and all its costs from a model."""

    importer: str
    metro: str = ""
    """The name of its market, or nothing for a game that spans several."""
    partners: int = 0
    transit_price: float = 0.0
    traffic: dict[str, float] = field(default_factory=dict, repr=False)
    """In a metro: each agent's Mbit/s, from which its pairs were drawn."""

    @classmethod
    def read(cls, record: Any, where: object) -> "Provenance | None":
        """The inverse of `dataclasses.asdict`."""
        if not isinstance(record, dict) or "importer" not in record:  # a user's file may have such a key for itself
            return None
        try:
            traffic = {agent: float(size) for agent, size in record["traffic"].items()}
            names = str(record["importer"]), str(record["metro"])
            return cls(*names, int(record["partners"]), float(record["transit_price"]), traffic)
        except (AttributeError, KeyError, OverflowError, TypeError, ValueError):
            raise InputError(f"{where}: the provenance is damaged; import the game again, or remove that key") from None
