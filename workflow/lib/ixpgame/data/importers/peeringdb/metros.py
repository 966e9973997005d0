"""Groups a dump's exchanges and buildings into metros, and finds a metro by name."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import NamedTuple

import numpy as np

from ixpgame.data.importers.peeringdb.cities import city_key, listed_cities, words
from ixpgame.data.importers.peeringdb.dump import Dump
from ixpgame.data.importers.peeringdb.places import NOWHERE, Point, central, point_of
from ixpgame.data.importers.peeringdb.rows import Exchange, Located, distinct
from ixpgame.support.errors import InputError
from ixpgame.support.geometry import distances
from ixpgame.support.wording import names

RADIUS_KM = 80.0
MAIN_SHARE = 0.8
"""Of the memberships under one city's name in a country. A metro with as many keeps the name, whatever strays exist."""


class Site(NamedTuple):
    """Where an exchange or a building is."""

    country: str
    city: str
    point: Point

    @property
    def key(self) -> tuple[str, str]:
        return self.country, city_key(self.city)


@dataclass(eq=False)
class Metro:
    centre: Site
    """That of its first exchange."""
    exchanges: list[tuple[Exchange, Site]] = field(default_factory=list)
    """The largest first, and those without coordinates last."""
    buildings: dict[int, Site] = field(default_factory=dict)
    name: str = ""
    namesakes: "list[Metro]" = field(default_factory=list)


def group_metros(dump: Dump, members: Mapping[int, int]) -> list[Metro]:
    """The metros of the exchanges whose numbers of `members` are given.

    From the largest down, an exchange joins the metro with the nearest centre within the radius, or else founds one.
    Distances count from the centre alone, so no chain of exchanges can join two cities. Those without coordinates
    follow, and join the metro of their city.
    """
    rows = sorted((row for row in dump.exchanges if row.id in members), key=lambda row: -members[row.id])
    buildings = {row.id: _site(row, point_of(row)) for row in dump.buildings}
    metros: list[Metro] = []
    by_city: dict[tuple[str, str], Metro] = {}
    centres = np.full((len(rows), 2), np.nan)

    def metro_of(site: Site) -> Metro | None:
        if site.point is NOWHERE:
            return by_city.get(site.key) if site.city else None
        kilometres = np.nan_to_num(distances(np.array([site.point]), centres, geographic=True)[0], nan=np.inf)
        return metros[int(kilometres.argmin())] if kilometres.min() <= RADIUS_KM else None

    exchanges = zip(rows, _exchange_sites(dump, rows, buildings), strict=True)
    for row, site in sorted(exchanges, key=lambda exchange: exchange[1].point is NOWHERE):
        if (metro := metro_of(site)) is None:
            centres[len(metros)] = site.point
            metros.append(metro := Metro(site))
        metro.exchanges.append((row, site))
        by_city.setdefault(site.key, metro)
    for building, site in buildings.items():
        if metro := metro_of(site):
            metro.buildings[building] = site
    _name(metros, members)
    return metros


def in_several_cities(row: Located) -> bool:
    """Two names are mostly a city and its state."""
    return len(listed_cities(row.city)) > 2


def place_warnings(metro: Metro, metros: Iterable[Metro]) -> Iterator[str]:
    """Why some of a metro's exchanges may be far from its first."""
    (first, centre), *others = metro.exchanges
    elsewhere = {other.centre.key for other in metros if other.centre.point is not NOWHERE} - {centre.key}
    for row, site in others:
        states = {
            part for one in (first, row) for part in listed_cities(one.city)[1:] if re.fullmatch("[A-Z]{2}", part)
        }
        both = f"{row.name} ({place(row)}; id {row.id}) counts in one metro with {first.name} ({place(first)})"
        if site.point is not NOWHERE and (site.country != centre.country or site.key in elsewhere):
            yield f"{both} by coordinates that may be wrong, as the stated places differ"
        elif site.point is NOWHERE and (site.country == "US" or len(states) > 1):
            yield f"{both} by the city's name alone, which cities in several states may share"


def place(row: Located) -> str:
    """As the dump has it."""
    return ", ".join(filter(None, (row.city, row.country))) or "no place"


def _site(row: Located, point: Point = NOWHERE) -> Site:
    return Site(row.country.upper(), next(iter(listed_cities(row.city)), ""), point)


def _exchange_sites(dump: Dump, rows: list[Exchange], buildings: Mapping[int, Site]) -> list[Site]:
    """An exchange is in the first city that it lists, at a central one of its buildings there, or else of others."""
    known = Counter(_site(row).key for row in (*dump.exchanges, *dump.buildings) if not in_several_cities(row))
    cities_anywhere = {city for _, city in known}
    own, in_city = defaultdict(list), defaultdict(list)
    for entry in dump.exchange_buildings:
        if entry.fac_id in buildings and buildings[entry.fac_id].point is not NOWHERE:
            own[entry.ix_id].append(buildings[entry.fac_id])
    for site in buildings.values():
        if site.city and site.point is not NOWHERE:
            in_city[site.key].append(site)
    sites = []
    for row in rows:
        site, cities = _site(row), listed_cities(row.city)
        begins_abroad = not known[site.key] and site.key[1] in cities_anywhere
        if begins_abroad and in_several_cities(row):
            site = max((site._replace(city=city) for city in cities), key=lambda other: known[other.key])
        at_home = [building for building in own[row.id] if building.key == site.key]
        sites.append(site._replace(point=central([one.point for one in at_home or own[row.id] or in_city[site.key]])))
    return sites


def _name(metros: list[Metro], members: Mapping[int, int]) -> None:
    """After the city with the most memberships. The country, and then an exchange, tell metros of one name apart."""
    countries, namesakes = defaultdict(set), defaultdict(list)
    for metro in metros:
        for _, site in metro.exchanges:
            countries[city_key(site.city)].add((site.country, metro))
    for metro in metros:
        weight = Counter[tuple[str, str]]()
        for row, site in metro.exchanges:
            weight[site.key] += members[row.id]
        row, site = max(metro.exchanges, key=lambda exchange: weight[exchange[1].key])
        abroad = any(country != site.country and other is not metro for country, other in countries[site.key[1]])
        name = f"{site.city}, {site.country}" if abroad and site.city and site.country else site.city or row.name
        namesakes[city_key(name)].append((metro, name, row, weight[site.key]))
    choices = {}
    for group in namesakes.values():
        total = sum(size for *_, size in group)
        for metro, name, row, size in group:
            choices[metro] = name if size >= MAIN_SHARE * total else f"{name} ({row.name})", "", f"ix {row.id}"
            metro.namesakes = [other for other, *_ in group if other is not metro]
    for metro, name in zip(choices, distinct(list(choices.values())), strict=True):
        metro.name = name


def find_metro(metros: list[Metro], name: str, where: object) -> Metro:
    """By the first kind of name that fits: its own, an exchange's or a city's, or else words in an exchange's."""
    key, wanted = city_key(name), set(words(name))
    if not wanted:
        raise InputError(f"{where}: {name!r} is no name of a metro; give a city, or one of its exchanges")
    everywhere = [(metro, row, site) for metro in metros for row, site in metro.exchanges]
    for fitting in (
        [metro for metro in metros if metro.name == name],
        [metro for metro in metros if key in _keys(metro.name, metro.centre)],
        [metro for metro, row, _ in everywhere if key == city_key(row.name)]
        + [metro for metro, row, site in everywhere if key in _keys(site.city, site) and not in_several_cities(row)],
        [metro for metro in metros if key in {city_key(site.city) for site in metro.buildings.values()}],
        [metro for metro, row, site in everywhere if wanted <= set(words(row.name)) and wanted - set(words(site.city))],
    ):
        found = list(dict.fromkeys(fitting))
        if len(found) == 1:
            return found[0]
        if found:
            raise InputError(f"{where}: {name!r} fits {len(found)} metros; give one of {_quoted(found)}")
    if spread := [(metro, row) for metro, row, _ in everywhere if key in map(city_key, listed_cities(row.city))]:
        raise InputError(
            f"{where}: no metro is called {name!r}. The exchange {spread[0][1].name!r} lists it among several cities, "
            f"and counts in the metro {spread[0][0].name!r}"
        )
    known = {city_key(text): metro for metro, row, site in everywhere[::-1] for text in (row.name, site.city)}
    nearest = list(dict.fromkeys(known[close] for close in get_close_matches(key, known, 5, 0.5)))
    advice = f"the nearest names are {_quoted(nearest)}" if nearest else f"the largest are {_quoted(metros[:5])}"
    raise InputError(f"{where}: no metro, city or exchange with members is called {name!r}; {advice}")


def _keys(name: str, site: Site) -> tuple[str, str]:
    """A name may have its country after it."""
    return city_key(name), city_key(name) + site.country.lower()


def _quoted(metros: list[Metro]) -> str:
    return names([f"{metro.name!r} (with {metro.exchanges[0][0].name})" for metro in metros])
