"""Where each exchange and building of a dump is, by its stated city, the gazetteer and the dump's coordinates."""

import math
import re
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ixpgame.data.importers.peeringdb.cities import city_key, listed_cities, words
from ixpgame.data.importers.peeringdb.dump import Dump
from ixpgame.data.importers.peeringdb.gazetteer import City, Country, Point, all_points, country
from ixpgame.data.importers.peeringdb.rows import Building, Located
from ixpgame.support.arrays import Floats, Mask
from ixpgame.support.geometry import distances

RADIUS_KM = 80.0
LARGE_CITY = 100_000
"""People. A smaller city may well share its name with a town that the gazetteer lacks."""
NOWHERE = (math.nan, math.nan)


class Site(NamedTuple):
    country: str
    city: str
    """As the dump spells it."""
    state: str = ""
    listed: City | None = None
    """Its city in the gazetteer."""
    measured: Point = NOWHERE
    """By the dump's coordinates."""
    surveyed: bool = False
    """Whether those coordinates are its own, and not those of other buildings in its city."""
    ambiguous: bool = False
    """Whether it may well be in another city of that name."""
    equals: tuple[Point, ...] = ()
    """Those of the other cities that are about as large."""

    @property
    def key(self) -> tuple[str, str]:
        """The same for all spellings of a city."""
        return self.country, self.listed.keys[0] if self.listed else city_key(self.city)

    @property
    def point(self) -> Point:
        """The stated city counts before coordinates, which may be wrong or those of an outpost."""
        return self.listed.point if self.listed else self.measured

    @property
    def names_no_city(self) -> bool:
        """Whether it has nothing, a state or its country for a city."""
        return not self.listed and _plain(self.city) in {"", *country(self.country).regions}


def dump_sites(dump: Dump) -> tuple[dict[int, Site], dict[int, Site]]:
    """The sites of the exchanges and of the buildings, by their ids."""
    buildings, own, in_city = {}, defaultdict(list), defaultdict(list)
    for building in dump.buildings:
        point = _believed(building)
        site = _site(building, [point])
        if site.listed and site.listed.people < LARGE_CITY and point is not NOWHERE and not near(point, [site.point]):
            site = Site(site.country, site.city, ambiguous=True)
        site = buildings[building.id] = site._replace(measured=point)
        if not site.names_no_city:
            in_city[site.key].append(site)
    for entry in dump.exchange_buildings:
        if entry.fac_id in buildings:
            own[entry.ix_id].append(buildings[entry.fac_id])
    exchanges = {}
    for row in dump.exchanges:
        sites = own[row.id]
        points = [one.point for one in sites if not one.ambiguous]
        site = _site(row, points)
        towns = [one for one in sites if not one.listed and city_key(one.city) == city_key(site.city)]
        if site.listed and towns and not near(site.point, points).any():
            site = towns[0]._replace(country=site.country, city=site.city)
        at_home = [one for one in sites if one.key == site.key]
        borrowed = [] if _measured(at_home) else _measured(in_city[site.key])
        points = borrowed or _measured(at_home or sites)
        exchanges[row.id] = site._replace(measured=_central(points), surveyed=bool(points) and not borrowed)
    return exchanges, buildings


def near(point: Point, others: Floats | Sequence[Point], kilometres: float = RADIUS_KM) -> Mask:
    return distances(np.array([point]), np.reshape(others, (-1, 2)), geographic=True)[0] <= kilometres


def _site(row: Located, points: list[Point]) -> Site:
    """In the listed city of its country that has the most of the points, or else in the first and largest."""
    code = row.country.upper()
    names, state = _names(row, country(code))
    choices = [(name, city) for name in names for city in country(code).cities.get(_lookup_key(name), [])]
    if state:
        in_state = country(code).points[[one == state for one in country(code).states]]
        choices = [(name, city) for name, city in choices if name != names[0] or near(city.point, in_state).any()]
        choices.sort(key=lambda choice: choice[1].state != state)
    if not choices:
        return Site(code, next(iter(names), row.city), state)
    counts = [int(near(city.point, points).sum()) for _, city in choices]
    name, city = choices[counts.index(max(counts))]
    if name != names[0] and len(names) == 2 and not max(counts) and any(point is not NOWHERE for point in points):
        return Site(code, names[0], state)  # a town, and the city that its province is named after
    if max(counts) or state:
        return Site(code, name, city.state, city)
    others = [other for called, other in choices if called == name and not near(city.point, [other.point])]
    likely = max(city.people / 12, min(city.people, LARGE_CITY) / 2)
    ambiguous = any(other.people >= likely for other in others)
    equals = tuple(other.point for other in others if 2 * other.people >= city.people)
    return Site(code, name, city.state, city, ambiguous=ambiguous, equals=equals)


def _names(row: Located, land: Country) -> tuple[list[str], str]:
    """The cities that a row lists, and the state of the first. A state or a country after a city is not one."""
    first, *later = [part for name in listed_cities(row.city) for part in _split(name, land)] or [""]
    later = [name for name in later if land.regions.get(_plain(name)) != "" and name != row.country.upper()]
    after = next(iter(later), row.state)
    is_code = re.fullmatch("[A-Z]{2}", after) and not land.regions
    state = after if is_code else land.regions.get(_plain(after), "")
    largest = max((city.people for city in land.cities.get(_lookup_key(first), [])), default=0)
    if land.regions.get(_plain(first)) and largest < LARGE_CITY and not later:
        return [], land.regions[_plain(first)]
    return [first, *(name for name in later if _plain(name) not in land.regions or len(later) > 1)], state


def _split(name: str, land: Country) -> list[str]:
    """`Dallas TX`, `Jakarta Indonesia` and `Ottawa Gatineau` are two names each."""
    parts = name.split()[:8]
    for cut in range(len(parts) - 1, 0, -1) if _lookup_key(name) not in land.cities else ():
        head, tail = " ".join(parts[:cut]), " ".join(parts[cut:])
        is_place = _plain(tail) in land.regions or _lookup_key(tail) in land.cities
        if re.fullmatch("[A-Z]{2}", tail) or (is_place and _lookup_key(head) in land.cities):
            return [head, tail]
    return [name]


def _lookup_key(name: str) -> str:
    """Without a postcode or the number of a district."""
    return city_key(re.sub("[0-9]+", " ", name))


def _plain(name: str) -> str:
    return "".join(words(name))


def _believed(row: Building) -> Point:
    """Its coordinates, unless they are missing, or far from its country and at a city of another."""
    point = x, y = row.longitude, row.latitude
    if not ((x or y) and abs(x) <= 180 and abs(y) <= 90):
        return NOWHERE
    land = country(row.country.upper())
    abroad = land.regions and not near(point, land.points, 2 * RADIUS_KM).any() and near(point, all_points()).any()
    return NOWHERE if abroad else point


def _measured(sites: list[Site]) -> list[Point]:
    return [site.measured for site in sites if site.measured is not NOWHERE]


def _central(places: Sequence[Point]) -> Point:
    """The point nearest to the median, which a remote outpost does not move."""
    if not places:
        return NOWHERE
    points = np.array(places)
    return places[int(np.abs(points - np.median(points, axis=0)).sum(axis=1).argmin())]
