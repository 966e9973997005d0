"""Where exchanges and networks are, and how far apart: by coordinates if there are any, else by names of places."""

import math
import re
import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ixpgame.data.importers.peeringdb.dump import Dump
from ixpgame.data.importers.peeringdb.members import Members
from ixpgame.data.importers.peeringdb.rows import Building, Located
from ixpgame.data.tables.table import label
from ixpgame.support.arrays import Floats
from ixpgame.support.geometry import Positions, distances

NOMINAL_KM = {"elsewhere": 8000.0, "continent": 1500.0, "country": 500.0, "city": 0.0}
"""The distance between two places without coordinates, by the smallest area that they share."""

Point = tuple[float, float]
"""Longitude and latitude."""
NOWHERE = (math.nan, math.nan)


class Place(NamedTuple):
    continent: str
    country: str
    city: str
    """With its country, since many cities share a name."""
    point: Point


@dataclass(frozen=True, eq=False)
class Geography:
    kilometres: Floats
    """From each place to each exchange. The first places are the exchanges themselves; buildings follow."""
    presence: list[list[int]]
    """Each network's places: the buildings that it lists, or else its exchanges."""
    positions: Positions | None
    counts: dict[str, int]

    def to_exchanges(self, network: int) -> Floats:
        return self.kilometres[self.presence[network]].min(axis=0)


def locate(dump: Dump, members: Members) -> Geography:
    continents = {label(row.country): row.region_continent for row in dump.exchanges if row.region_continent}
    buildings = {row.id: _place(row, continents, point_of(row)) for row in dump.buildings}
    in_city, of_exchange = defaultdict(list), defaultdict(list)
    for building in buildings.values():
        if building.city and building.point is not NOWHERE:
            in_city[building.city].append(building)
    for entry in dump.exchange_buildings:
        if entry.fac_id in buildings and buildings[entry.fac_id].point is not NOWHERE:
            of_exchange[entry.ix_id].append(buildings[entry.fac_id])
    exchanges = []
    for row in members.exchanges:
        place, own = _place(row, continents, NOWHERE), of_exchange[row.id]
        at_home = [building for building in own if building.city == place.city]
        exchanges.append(place._replace(point=central([site.point for site in at_home or own or in_city[place.city]])))

    listed: defaultdict[int, set[int]] = defaultdict(set)
    for site in dump.network_buildings:
        if site.fac_id in buildings:
            listed[site.net_id].add(site.fac_id)
    used = sorted({building for network in members.networks for building in listed[network.id]})
    index = {building: len(exchanges) + offset for offset, building in enumerate(used)}
    joined = np.split(members.speed.indices, members.speed.indptr[1:-1])
    presence = [
        sorted(index[building] for building in listed[network.id]) or own.tolist()
        for network, own in zip(members.networks, joined, strict=True)
    ]
    kilometres = _kilometres(exchanges + [buildings[building] for building in used], len(exchanges))
    points = np.array([place.point for place in exchanges])
    counts = {
        "exchanges_with_coordinates": int(np.isfinite(points[:, 0]).sum()),
        "networks_placed_by_their_buildings": sum(bool(listed[network.id]) for network in members.networks),
    }
    return Geography(kilometres, presence, _positions(members, points), counts)


def point_of(row: Building) -> Point:
    x, y = row.longitude, row.latitude
    return (x, y) if (x or y) and abs(x) <= 180 and abs(y) <= 90 else NOWHERE


def _place(row: Located, continents: dict[str, str], point: Point) -> Place:
    """`São Paulo/SP` and `Sao Paulo` are one city. Of several cities, the first counts."""
    country = label(row.country)
    city = label(unicodedata.normalize("NFKD", re.split(r"[/,;&(]| and ", row.city)[0]))
    return Place(label(row.region_continent or continents.get(country)), country, city and f"{country} {city}", point)


def central(places: Sequence[Point]) -> Point:
    """The point nearest to the median, which a remote outpost does not move."""
    if not places:
        return NOWHERE
    points = np.array(places)
    return places[int(np.abs(points - np.median(points, axis=0)).sum(axis=1).argmin())]


def _kilometres(places: list[Place], exchanges: int) -> Floats:
    result = np.full((len(places), exchanges), NOMINAL_KM["elsewhere"])
    for area in ("continent", "country", "city"):
        names = np.array([getattr(place, area) for place in places])
        codes = np.unique(names, return_inverse=True)[1]
        result[(codes[:, None] == codes[:exchanges]) & (names != "")[:, None]] = NOMINAL_KM[area]
    points = np.array([place.point for place in places])
    for start in range(0, len(places), 1000):
        measured = np.round(distances(points[start : start + 1000], points[:exchanges], geographic=True))
        np.copyto(result[start : start + 1000], measured, where=np.isfinite(measured))
    np.fill_diagonal(result[:exchanges], 0)
    return result


def _positions(members: Members, points: Floats) -> Positions | None:
    """On the map a network stands at the exchange where its ports are fastest."""
    located = np.isfinite(points[:, 0])
    if not located.any():
        return None
    speed = members.speed.multiply(located).tocsr()
    homes = points[speed.argmax(axis=1)]
    homes[speed.sum(axis=1) == 0] = np.nan
    return Positions(homes, points, geographic=True)
