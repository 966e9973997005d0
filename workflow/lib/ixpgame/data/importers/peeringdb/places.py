"""Where exchanges and networks are, and how far apart: by coordinates if there are any, else by names of places."""

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ixpgame.data.importers.peeringdb.dump import Dump
from ixpgame.data.importers.peeringdb.gazetteer import Point
from ixpgame.data.importers.peeringdb.members import Members
from ixpgame.data.importers.peeringdb.rows import Located
from ixpgame.data.importers.peeringdb.sites import Site, dump_sites
from ixpgame.data.tables.table import label
from ixpgame.support.arrays import Floats
from ixpgame.support.geometry import Positions, distances

NOMINAL_KM = {"elsewhere": 8000.0, "continent": 1500.0, "country": 500.0, "city": 0.0}
"""The distance between two places without coordinates, by the smallest area that they share."""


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
    of_exchange, of_building = dump_sites(dump)
    exchanges = [_place(row, of_exchange[row.id], continents) for row in members.exchanges]
    buildings = {row.id: _place(row, of_building[row.id], continents) for row in dump.buildings}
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


def _place(row: Located, site: Site, continents: dict[str, str]) -> Place:
    continent = label(row.region_continent or continents.get(label(row.country)))
    return Place(continent, site.country, "" if site.names_no_city else " ".join(site.key), site.measured)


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
