"""Groups a dump's exchanges and buildings into metros, and finds a metro by name."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches

import numpy as np

from ixpgame.data.importers.peeringdb.cities import city_key, listed_cities, words
from ixpgame.data.importers.peeringdb.dump import Dump
from ixpgame.data.importers.peeringdb.gazetteer import country
from ixpgame.data.importers.peeringdb.rows import Exchange, distinct
from ixpgame.data.importers.peeringdb.sites import NOWHERE, RADIUS_KM, Site, dump_sites, near
from ixpgame.support.errors import InputError
from ixpgame.support.geometry import distances
from ixpgame.support.problems import shown
from ixpgame.support.wording import names

MAIN_SHARE = 0.8
"""Of the memberships under one city's name in a country. A metro with as many keeps the name, whatever strays exist."""
VILLAGE_MEMBERS = 25
"""An exchange with more, or the largest of its country, is unlikely to be in a town too small for the gazetteer."""

Members = Mapping[int, set[int]]
"""The networks at each exchange, by their ids."""


@dataclass(eq=False)
class Metro:
    centre: Site
    """That of its first exchange."""
    exchanges: list[tuple[Exchange, Site]] = field(default_factory=list)
    """The largest first, and those without a known place last."""
    buildings: dict[int, Site] = field(default_factory=dict)
    name: str = ""
    doubts: dict[int, str] = field(default_factory=dict)
    """Why an exchange may or may not belong to it, by the exchange's id."""


def group_metros(dump: Dump, members: Members, *, as_one: bool = False) -> list[Metro]:
    """The metros of the exchanges whose `members` are given, or their one metro if the user says that they have one.

    From the largest down, an exchange joins the metro with the nearest centre within the radius, or else founds one.
    Distances count from the centre alone, so no chain of exchanges can join two cities. Those without a known place
    follow. They join the metro of their city's name, or else the likeliest one, which is then in doubt.
    """
    sites, buildings = dump_sites(dump)
    rows = [row for row in dump.exchanges if row.id in members]
    rows.sort(key=lambda row: (sites[row.id].point is NOWHERE, -len(members[row.id])))
    metros: list[Metro] = []
    by_city: dict[tuple[str, str], Metro] = {}
    centres = np.full((len(rows), 2), np.nan)

    def metro_of(site: Site) -> Metro | None:
        if site.point is NOWHERE:
            return None if site.names_no_city else by_city.get(site.key)
        kilometres = np.nan_to_num(distances(np.array([site.point]), centres, geographic=True)[0], nan=np.inf)
        return metros[int(kilometres.argmin())] if kilometres.min() <= RADIUS_KM else None

    for row in sorted(rows, key=lambda row: sites[row.id].point is NOWHERE and sites[row.id].names_no_city):
        site = sites[row.id]
        metro = metros[0] if as_one and metros else metro_of(site)
        if metro is None and site.point is NOWHERE and (likeliest := _likeliest(row, site, metros, members)):
            metro, reason = likeliest
            metro.doubts[row.id] = f"{_described(row)} has no usable coordinates, and {reason}"
        if metro is None:
            centres[len(metros)] = site.point
            metros.append(metro := Metro(site))
        metro.exchanges.append((row, site))
        if row.id not in metro.doubts:
            by_city.setdefault(site.key, metro)
    for building, site in buildings.items():
        if metro := metro_of(site):
            metro.buildings[building] = site
    if not as_one:
        _doubt_namesakes(metros)
    _name(metros, members)
    return metros


def in_several_cities(row: Exchange) -> bool:
    """Two names are mostly a city and its state, and a code such as TX or USA is no city."""
    return sum(not (name.isupper() and len(name) <= 3) for name in listed_cities(row.city)) > 2


def _likeliest(row: Exchange, site: Site, metros: list[Metro], members: Members) -> tuple[Metro, str] | None:
    """The metro that an exchange of no known place may belong to, and why; or none, if it is in a town of its own."""
    at_home = [metro for metro in metros if metro.centre.country == site.country]
    cities = [(metro, other) for metro in metros for _, other in metro.exchanges if other.listed]
    if site.names_no_city:
        reason = "names no city"
    else:
        spelled = {other.key[1]: metro for metro, other in cities if other.key[1] == site.key[1]}
        for metro, other in cities:
            if other.listed and other.country == site.country:
                spelled |= dict.fromkeys(other.listed.keys, metro)
        if close := get_close_matches(site.key[1], spelled, 1, 0.82):
            return spelled[close[0]], "its city or country may be a slip"
        sizes = [len(members[metro.exchanges[0][0].id]) for metro in at_home if metro.centre.listed]
        if not sizes or len(members[row.id]) <= min(VILLAGE_MEMBERS, max(sizes)):
            return None
        reason = "names no known city"
    if state := site.state:
        at_home = [metro for metro in at_home if any(other.state == state for _, other in metro.exchanges)]

    def shared(metro: Metro) -> int:
        return len(members[row.id] & set().union(*(members[other.id] for other, _ in metro.exchanges)))

    return (max(at_home, key=shared), reason) if at_home else None


def _doubt_namesakes(metros: list[Metro]) -> None:
    """Note the exchanges whose city's name fits several places, and those whose coordinates contradict it."""
    placed = [(metro, row, site) for metro in metros for row, site in metro.exchanges]
    with_key = defaultdict(list)
    for metro, _, site in placed:
        if not site.names_no_city:
            with_key[site.key].append((metro, site))
    for metro, row, site in placed:
        namesakes = {metro, *(other for other, _ in with_key[site.key])}
        if site.equals:
            namesakes |= {other for other in metros if near(other.centre.point, site.equals).any()}
        states = {other.state for within, other in with_key[site.key] if within is metro} - {""}
        by_name = not site.listed and not site.surveyed and (len(namesakes) > 1 or len(states) > 1)
        if by_name or (site.ambiguous and (len(namesakes) > 1 or len(metro.exchanges) > 1)):
            for other in namesakes:
                other.doubts[row.id] = f"{_described(row)} may be in any of several cities of that name"
        elif not site.listed and site.surveyed and site.key != metro.centre.key:
            own_metros = [other for other in namesakes if other.centre.key == site.key]
            if own_metros or (site.country != metro.centre.country and not country(site.country).regions):
                for other in (metro, *own_metros):
                    other.doubts[row.id] = f"{_described(row)} has coordinates near {metro.centre.city}"


def _described(row: Exchange) -> str:
    return f"{row.name} (id {row.id}, in {shown(', '.join(filter(None, (row.city, row.country))))})"


def _name(metros: list[Metro], members: Members) -> None:
    """After the city with the most memberships, if possible a listed one.

    The country, and then an exchange, tell metros of one name apart.
    """
    countries, namesakes = defaultdict(set), defaultdict(list)
    for metro in metros:
        for _, site in metro.exchanges:
            countries[city_key(site.city)].add((site.country, metro))
    for metro in metros:
        weight = Counter[tuple[str, str]]()
        for row, site in metro.exchanges:
            weight[site.key] += 0 if site.names_no_city or row.id in metro.doubts else len(members[row.id])
        row, site = max(
            metro.exchanges,
            key=lambda one: (bool(one[1].listed) and one[1].country == metro.centre.country, weight[one[1].key]),
        )
        abroad = any(code != site.country and other is not metro for code, other in countries[city_key(site.city)])
        name = f"{site.city}, {site.country}" if abroad and site.city and site.country else site.city or row.name
        namesakes[city_key(name)].append((metro, name, row, weight[site.key]))
    choices = {}
    for group in namesakes.values():
        total = sum(size for *_, size in group)
        for metro, name, row, size in group:
            choices[metro] = name if size >= MAIN_SHARE * total else f"{name} ({row.name})", "", f"ix {row.id}"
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
        [
            metro
            for metro, _, site in everywhere
            if site.listed and any(key in _keys(one, site) for one in site.listed.keys)
        ],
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
