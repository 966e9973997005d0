"""The measured networks of SNDlib, as the topohub package ships them."""

from functools import cache

import numpy as np
import topohub

from ixpgame.errors import InputError
from ixpgame.instances.traffic import Network


@cache
def packaged_network(name: str) -> Network:
    try:
        found = topohub.get(f"sndlib/{name}")
    except KeyError:
        raise InputError(f"topohub has no SNDlib network {name!r}; try abilene, geant or germany50") from None
    index = {node["id"]: i for i, node in enumerate(found["nodes"])}
    demands = [
        (index[int(source)], index[int(target)], volume)
        for source, targets in found["graph"]["demands"].items()
        for target, volume in targets.items()
    ]
    positions = np.array([node["pos"] for node in found["nodes"]], dtype=np.float64)
    return Network(name, [node["name"] for node in found["nodes"]], positions, True, demands)
