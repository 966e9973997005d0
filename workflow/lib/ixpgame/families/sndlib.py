"""The measured networks of SNDlib, as the topohub package ships them."""

from typing import Annotated

import numpy as np
from pydantic import AfterValidator

from ixpgame.families.ranges import Count, Price
from ixpgame.families.traffic import Network, traffic_game
from ixpgame.game.model import Game
from ixpgame.support.registry import family

NETWORK_NODES = {
    "abilene": 12, "brain": 161, "cost266": 37, "dfn-bwin": 10, "dfn-gwin": 11, "geant": 22, "germany50": 50,
    "janos-us": 26, "janos-us-ca": 39, "nobel-eu": 28, "nobel-germany": 17, "nobel-us": 14, "pdh": 11, "polska": 12,
}  # fmt: skip
"""The SNDlib networks in topohub whose coordinates are longitude and latitude."""


def _network(name: str) -> str:
    if name not in NETWORK_NODES:
        raise ValueError(f"unknown network {name!r}; choose from {', '.join(NETWORK_NODES)}")
    return name


@family(
    name="sndlib",
    size=lambda network, exchanges: NETWORK_NODES[network] * (exchanges + NETWORK_NODES[network] // 2),
    ceilings=lambda network: {"exchanges": NETWORK_NODES[network]},
)
def sndlib_game(
    network: Annotated[str, AfterValidator(_network)] = "geant",
    exchanges: Count = 4,
    transit_price: Price = 1.5,
    opening: Price = 0.5,
    port: Price = 0.1,
) -> Game:
    import topohub

    found = topohub.get(f"sndlib/{network}")
    index = {node["id"]: i for i, node in enumerate(found["nodes"])}
    demands = [
        (index[int(source)], index[int(target)], volume)
        for source, targets in found["graph"]["demands"].items()
        for target, volume in targets.items()
    ]
    positions = np.array([node["pos"] for node in found["nodes"]], dtype=np.float64)
    measured = Network(network, [node["name"] for node in found["nodes"]], positions, True, demands)
    return traffic_game(measured, exchanges=exchanges, transit_price=transit_price, opening=opening, port=port)
