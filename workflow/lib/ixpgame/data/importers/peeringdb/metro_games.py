"""The game of each metro: the market of one city, within which distance costs nothing."""

from collections import Counter, defaultdict
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ixpgame.data.importers.options import PeeringdbOptions
from ixpgame.data.importers.outcome import Imported, Part
from ixpgame.data.importers.peeringdb.cities import words
from ixpgame.data.importers.peeringdb.dump import read_dump
from ixpgame.data.importers.peeringdb.market import TERMS, UNIT, check_size, shared_assumptions
from ixpgame.data.importers.peeringdb.members import chosen_exchanges, kept_exchanges, port_speeds
from ixpgame.data.importers.peeringdb.metros import (
    RADIUS_KM,
    Metro,
    find_metro,
    group_metros,
    in_several_cities,
    place_warnings,
)
from ixpgame.data.importers.peeringdb.places import NOWHERE
from ixpgame.data.importers.peeringdb.rows import Network, exchange_names, network_names
from ixpgame.data.importers.peeringdb.sizes import PORT_LOAD, UNKNOWN_SPEED, port_scale
from ixpgame.data.importers.sources import digest, dump_files
from ixpgame.families.gravity import sampled_pairs
from ixpgame.game.model import Game
from ixpgame.support.errors import InputError
from ixpgame.support.input_warnings import reading, warn
from ixpgame.support.provenance import Provenance
from ixpgame.support.wording import counted, names


class Presence(NamedTuple):
    """A network in a metro."""

    network: Network
    ports: dict[int, float]
    """Mbit/s by exchange. One that is only in a building has none, and is sized as one port of unknown speed."""

    @property
    def speeds(self) -> list[float]:
        return list(self.ports.values()) or [UNKNOWN_SPEED]

    @property
    def traffic(self) -> float:
        return PORT_LOAD * sum(self.speeds)


Presences = dict[Metro, list[Presence]]
_CHOICE = {"metro", "metros", "min_networks", "min_exchanges"}
_last: list[tuple[object, tuple[Presences, dict[str, int]], list[str]]] = []


def metro_games(source: Path, options: PeeringdbOptions) -> list[Imported]:
    """The metro that the options name, or else all, with the most networks first."""
    present, counts = _read(source, options)
    chosen = _chosen(present, options, source)
    if options.metros:
        counts = counts | {"metros_left_out": len(present) - len(chosen)}
    slugs = {metro: "-".join(words(metro.name))[:60] or "metro" for metro in present}
    uses, games = Counter(slugs.values()), []
    for metro in chosen:
        folder = slugs[metro] + f"_{metro.exchanges[0][0].id}" * (uses[slugs[metro]] > 1)
        for message in place_warnings(metro, present):
            warn(f"{source}: {message}. If they are far apart, leave one out (--leave-out)")
        facilities = exchange_names([row for row, _ in metro.exchanges])
        game, observed = _game(metro, present[metro], facilities, options, source)
        assumptions = _assumptions(metro, present[metro], facilities, folder, counts, options)
        games.append(Imported(game, assumptions, game.assignment(observed)))
    return games


def metro_parts(source: Path, options: PeeringdbOptions) -> list[Part]:
    """How a study asks for each of the metros by itself."""
    present, _ = _read(source, options)
    alone = {name: PeeringdbOptions.model_fields[name].default for name in _CHOICE}
    parts = []
    for metro in _chosen(present, options, source):
        count, sites = len(present[metro]), len(metro.exchanges)
        labels = {"metro": metro.name, "country": metro.centre.country, "networks": count, "exchanges": sites}
        parts.append(
            Part(alone | {"metro": options.metro or metro.name}, labels, count * (sites + min(options.partners, count)))
        )
    return parts


def _chosen(present: Presences, options: PeeringdbOptions, source: Path) -> list[Metro]:
    if options.metro is not None:
        metro = find_metro(list(present), options.metro, source)
        if not present[metro]:
            raise InputError(f"{source}: no network of {metro.name} passes the filters")
        return [metro]
    large = [metro for metro in present if len(present[metro]) >= options.min_networks]
    if chosen := [metro for metro in large if len(metro.exchanges) >= options.min_exchanges]:
        return sorted(chosen, key=lambda metro: -len(present[metro]))
    sizes = f"{counted(options.min_networks, 'network')} and {counted(options.min_exchanges, 'exchange')}"
    raise InputError(f"{source}: no metro has at least {sizes}")


def _read(source: Path, options: PeeringdbOptions) -> tuple[Presences, dict[str, int]]:
    """A study imports one metro after another, so the last dump is remembered by its content, with its warnings."""
    key = source, [digest(path) for path in dump_files(source)], options.model_dump(exclude=_CHOICE)
    if not _last or _last[0][0] != key:
        with reading(strict=False) as warnings:
            _last[:] = [(key, _presences(source, options), warnings)]
    _, found, warnings = _last[0]
    for warning in warnings:
        warn(warning)
    return found


def _presences(source: Path, options: PeeringdbOptions) -> tuple[Presences, dict[str, int]]:
    """Each metro's networks that pass the filters, with the largest first; and the counts of the dump's ports."""
    dump = read_dump(source, options.encoding)
    speeds, counts = port_speeds(dump, options, source)
    chosen = chosen_exchanges(dump.exchanges, options, source)
    kept = kept_exchanges(dump.exchanges, options, source)
    metros = group_metros(dump, Counter(exchange for ports in speeds.values() for exchange in ports.keys() & kept))
    metros = [metro for metro in metros if any(row.id in chosen for row, _ in metro.exchanges)]
    of_exchange = {row.id: metro for metro in metros for row, _ in metro.exchanges}
    of_building = {building: metro for metro in metros for building in metro.buildings}
    networks = {row.id: row for row in dump.networks if options.route_servers or not row.only_serves_routes}
    ports: defaultdict[Metro | None, dict[int, dict[int, float]]] = defaultdict(dict)
    for network, own in speeds.items():
        for exchange, speed in own.items():
            ports[of_exchange.get(exchange)].setdefault(network, {})[exchange] = speed
    for site in dump.network_buildings:
        if site.net_id in networks:
            ports[of_building.get(site.fac_id)].setdefault(site.net_id, {})
    present = {}
    for metro in metros:
        everyone = [Presence(networks[network], own) for network, own in sorted(ports[metro].items())]
        large = [one for one in everyone if one.traffic >= 1000 * options.min_traffic]
        present[metro] = sorted(large, key=lambda one: -one.traffic)[: options.largest]
    return present, counts


def _game(
    metro: Metro, present: list[Presence], facilities: list[str], options: PeeringdbOptions, source: Path
) -> tuple[Game, dict[str, list[str]]]:
    exchanges = [row for row, _ in metro.exchanges]
    agents = network_names([one.network for one in present])
    count, sites = len(agents), len(facilities)
    check_size(count, sites, count * sites, options, source)
    prices = np.round([options.port_price * port_scale(one.speeds) for one in present])
    connections = (*np.divmod(np.arange(count * sites), sites), np.repeat(prices, sites))
    opening = np.full(sites, round(options.opening_cost))
    game = Game.from_arrays(agents, facilities, opening, connections, ([], [], []), metro.name)
    traffic = {agent: one.traffic for agent, one in zip(agents, present, strict=True)}
    sizes = np.array([traffic[agent] for agent in game.agents])
    first, second, cost = sampled_pairs(sizes, options.partners, options.transit_price)
    origin = Provenance("peeringdb", metro.name)
    named = {row.id: facility for row, facility in zip(exchanges, facilities, strict=True)}
    observed = {agent: [named[exchange] for exchange in one.ports] for agent, one in zip(agents, present, strict=True)}
    return replace(game, pair_first=first, pair_second=second, pair_cost=cost, unit=UNIT, provenance=origin), observed


def _assumptions(
    metro: Metro,
    present: list[Presence],
    facilities: list[str],
    folder: str,
    counts: dict[str, int],
    options: PeeringdbOptions,
) -> dict[str, Any]:
    spread = [row.name for row, _ in metro.exchanges if in_several_cities(row)]
    unplaced = [row.name for row, site in metro.exchanges[1:] if site.point is NOWHERE]
    namesakes = [other.name for other in metro.namesakes]
    outside = sum(not one.ports for one in present)
    return {
        "metro": {
            "name": metro.name,
            "country": metro.centre.country,
            "folder": folder,
            "exchanges": [
                row.model_dump(include={"id", "name", "city", "country"}) | {"facility": facility}
                for (row, _), facility in zip(metro.exchanges, facilities, strict=True)
            ],
            "exchanges_in_several_cities": spread,
        },
        "dump": counts
        | {"observed_memberships": sum(len(one.ports) for one in present), "networks_only_in_buildings": outside},
        "unit": UNIT,
        "model": [
            *shared_assumptions(counts, options),
            f"A metro is the exchanges within {RADIUS_KM:g} km of its largest, or of one city without coordinates.",
            f"A network's size is {PORT_LOAD} of the speed of its ports in the metro. One that is only in a building "
            f"there is sized as one port of {UNKNOWN_SPEED:g} Mbit/s.",
            "Each network shares its traffic among the others by their sizes. A pair costs the transit for its "
            f"traffic. About {options.partners} partners a network are drawn, and stand for all.",
            "A network may join every exchange of the metro, for a port and no transport.",
            *[f"All members count as here, though these list several cities: {names(spread)}."] * bool(spread),
            *[f"These have no coordinates, and count here by their city's name: {names(unplaced)}."] * bool(unplaced),
            *[f"These share its name, but lie elsewhere: {names(namesakes)}."] * bool(namesakes),
        ],
        "terms": TERMS,
    }
