"""Where a game with modelled costs comes from, and whether it is a market."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from ixpgame.support.errors import InputError

WORLD_LIMIT = (
    "the world as one game, in which one shared exchange connects a pair in every city. It serves to try algorithms, "
    "and cannot describe today's market. For that, import a metro: ixpgame import peeringdb DUMP --metro NAME"
)


@dataclass(frozen=True)
class Provenance:
    """The origin of a game whose agents and memberships come from a dump, and all its costs from a model."""

    importer: str
    metro: str = ""
    """The name of its market, or nothing for the world as one game, whole or filtered."""
    asn: dict[str, str] = field(default_factory=dict, repr=False, compare=False)
    """Each agent's AS number, by which an assignment may name it."""

    @classmethod
    def read(cls, record: Any, where: object) -> "Provenance | None":
        """The inverse of `dataclasses.asdict`."""
        if not isinstance(record, dict) or "importer" not in record:  # a user's file may have such a key for itself
            return None
        asn = record.get("asn", {})
        if not (isinstance(record["importer"], str) and isinstance(record.get("metro"), str) and isinstance(asn, dict)):
            raise InputError(f"{where}: the provenance is damaged; import the game again, or remove that key")
        return cls(record["importer"], record["metro"], {agent: str(number) for agent, number in asn.items()})

    @classmethod
    def of_import(cls, assumptions: Mapping[str, Any]) -> "Provenance | None":
        """That of a world from release 1 or 2, which recorded only the assumptions of its import."""
        return cls("peeringdb") if assumptions.get("importer") == "peeringdb" and "metro" not in assumptions else None


def is_world(provenance: Provenance | None) -> bool:
    return provenance is not None and not provenance.metro


def refuse_world(name: str, provenance: Provenance | None) -> None:
    """Stop a question about today's market, if the game of this name is the world as one game."""
    if is_world(provenance):
        raise InputError(f"the game {name!r} is {WORLD_LIMIT}")
