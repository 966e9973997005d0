"""How much traffic a network has, in Mbit/s, and what its ports cost."""

import math
import re
from collections.abc import Collection
from statistics import median

PORT_LOAD = 0.5
"""The traffic of a network that states none, as a share of the speed of all its ports."""
UNKNOWN_SPEED = 1000.0
"""The speed of a membership whose ports state none."""
FAST_PORT = 100_000.0
"""Up to this speed, any network may have a port."""
PRICED_SPEED = 10_000.0
SLOWEST_PORT = 1000.0
SPEED_EXPONENT = 0.84
"""Ten times the speed costs about seven times as much, as in LONAP's fees of 2023."""

_UNITS = {"m": 1.0, "g": 1e3, "t": 1e6}
_LEVEL = re.compile(r"([0-9]{1,6})(?:-([0-9]{1,6}))?\+?([mgt])bps\+?")
_OPEN_ENDED = {"100+gbps": "100-200gbps", "1tbps+": "1-5tbps", "10tbps+": "10-20tbps"}
"""What PeeringDB turned its older levels into in 2020."""


def stated_traffic(level: str) -> float | None:
    """The geometric middle of a level such as `1-5Gbps`; half the top if it starts at 0; the bottom if it is open."""
    level = "".join(level.lower().split())
    found = _LEVEL.fullmatch(_OPEN_ENDED.get(level, level))
    if not found:
        return None
    low, high = float(found[1]), float(found[2] or found[1])
    return (math.sqrt(low * high) or high / 2) * _UNITS[found[3]] or None


def believable_speed(level: str, speeds: Collection[float]) -> float:
    """The fastest port that a network may have, by its traffic level, or else by the speeds of all its ports.

    A speed that was typed in kbit/s is a thousand times too high.
    """
    if traffic := stated_traffic(level):
        return max(FAST_PORT, 100 * traffic)
    is_large = sum(speed >= FAST_PORT for speed in speeds) > 1
    return math.inf if is_large else 8 * FAST_PORT


def port_scale(speeds: Collection[float]) -> float:
    """What a port costs a network with memberships of these speeds, as a multiple of the price of 10 Gbit/s."""
    return float((max(median(speeds), SLOWEST_PORT) / PRICED_SPEED) ** SPEED_EXPONENT)
