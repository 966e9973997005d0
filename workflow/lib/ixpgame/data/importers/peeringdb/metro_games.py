"""The game of each metro: the market of one city, within which distance costs nothing."""

from collections import Counter, defaultdict
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ixpgame.data.importers.options import PeeringdbOptions, setting
from ixpgame.data.importers.outcome import Imported, InDoubt, Part, warn_of_left_out
from ixpgame.data.importers.peeringdb.cities import words
from ixpgame.data.importers.peeringdb.dump import read_dump
from ixpgame.data.importers.peeringdb.market import TERMS, UNIT, check_size, shared_assumptions
from ixpgame.data.importers.peeringdb.members import chosen_exchanges, kept_exchanges, port_speeds, route_servers
from ixpgame.data.importers.peeringdb.metros import (
    Metro,
    find_metro,
    group_metros,
    in_several_cities,
)
from ixpgame.data.importers.peeringdb.rows import Network, exchange_names, network_names
from ixpgame.data.importers.peeringdb.sites import RADIUS_KM
from ixpgame.data.importers.peeringdb.sizes import PORT_LOAD, UNKNOWN_SPEED, port_scale
from ixpgame.data.importers.sources import digest, dump_files
from ixpgame.families.gravity import sampled_pairs
from ixpgame.families.rounding import rounded
from ixpgame.game.model import Game
from ixpgame.support.errors import InputError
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
_last: list[tuple[object, tuple[Presences, dict[str, int]]]] = []


def metro_games(source: Path, options: PeeringdbOptions) -> list[Imported]:
    """The metro that the options name, or else all that are not in doubt, with the most networks first."""
    present, counts = _read(source, options)
    chosen, in_doubt = _chosen(present, options, source)
    if options.metros:
        counts = counts | {"metros_left_out": len(present) - len(chosen) - len(in_doubt)}
    slugs = {metro: "-".join(words(metro.name))[:60] or "metro" for metro in present}
    uses, games = Counter(slugs.values()), []
    for metro in chosen:
        folder = slugs[metro] if uses[slugs[metro]] == 1 else f"{slugs[metro]}_{metro.exchanges[0][0].id}"
        facilities = exchange_names([row for row, _ in metro.exchanges])
        game, observed = _game(metro, present[metro], facilities, options, source)
        assumptions = _assumptions(metro, present[metro], facilities, folder, counts, options)
        games.append(Imported(game, assumptions, game.assignment(observed), in_doubt))
    return games


def metro_parts(source: Path, options: PeeringdbOptions) -> list[Part]:
    """How a study asks for each of the metros by itself."""
    present, _ = _read(source, options)
    alone = {name: PeeringdbOptions.model_fields[name].default for name in _CHOICE}
    chosen, in_doubt = _chosen(present, options, source)
    warn_of_left_out(in_doubt, source)
    parts = []
    for metro in chosen:
        count, sites = len(present[metro]), len(metro.exchanges)
        labels = {"metro": metro.name, "country": metro.centre.country, "networks": count, "exchanges": sites}
        parts.append(
            Part(alone | {"metro": options.metro or metro.name}, labels, count * (sites + min(options.partners, count)))
        )
    return parts


def _chosen(present: Presences, options: PeeringdbOptions, source: Path) -> tuple[list[Metro], list[InDoubt]]:
    """The metros to import, and those that would be among them if they were not in doubt."""
    if options.metros:
        large = [metro for metro in present if len(present[metro]) >= options.min_networks]
        wanted = [metro for metro in large if len({*metro.doubts, *_ids(metro)}) >= options.min_exchanges]
        sizes = f"{counted(options.min_networks, 'network')} and {counted(options.min_exchanges, 'exchange')}"
        if not wanted:
            raise InputError(f"{source}: no metro has at least {sizes}")
    else:
        wanted = list(present) if options.exchanges else [find_metro(list(present), options.metro or "", source)]
        if not present[wanted[0]]:
            raise InputError(f"{source}: no network of {wanted[0].name} passes the filters")
    wanted.sort(key=lambda metro: -len(present[metro]))
    in_doubt = [_in_doubt(metro) for metro in wanted if metro.doubts]
    if len(in_doubt) == len(wanted):
        raise InputError(*(f"{source}: {one.explanation}" for one in in_doubt))
    return [metro for metro in wanted if not metro.doubts], in_doubt


def _ids(metro: Metro) -> list[int]:
    return [row.id for row, _ in metro.exchanges]


def _in_doubt(metro: Metro) -> InDoubt:
    sure = [f"{row.name} (id {row.id})" for row, _ in metro.exchanges if row.id not in metro.doubts]
    others = f" Its other exchanges are {', '.join(sure)}." if sure else ""
    ids = ",".join(map(str, dict.fromkeys([*_ids(metro), *metro.doubts])))
    return InDoubt(
        metro.name,
        f"the exchanges of {metro.name} are in doubt: {'; '.join(metro.doubts.values())}.{others} To name those that "
        f"belong to it, {setting('exchanges', ids)}, without any that do not",
    )


def _read(source: Path, options: PeeringdbOptions) -> tuple[Presences, dict[str, int]]:
    """A study imports one metro after another, so the last dump is remembered by its content."""
    settings = options.model_dump(exclude=set() if options.exchanges else _CHOICE)
    key = source, [digest(path) for path in dump_files(source)], settings
    if not _last or _last[0][0] != key:
        _last[:] = [(key, _presences(source, options))]
    return _last[0][1]


def _presences(source: Path, options: PeeringdbOptions) -> tuple[Presences, dict[str, int]]:
    """Each metro's networks that pass the filters, with the largest first; and the counts of the dump's ports."""
    dump = read_dump(source, options.encoding, partial=options.partial)
    speeds, counts = port_speeds(dump, options, source)
    chosen = chosen_exchanges(dump.exchanges, options, source)
    kept, members = kept_exchanges(dump.exchanges, options, source), defaultdict(set)
    for network, own in speeds.items():
        for exchange in own.keys() & kept:
            members[exchange].add(network)
    if options.exchanges and (empty := sorted(kept - members.keys())):
        raise InputError(f"{source}: the exchange with the id {empty[0]} has no members; do not name it")
    if not members.keys() & chosen:
        raise InputError(f"{source}: no exchange with members passes the filters")
    metros = group_metros(dump, members, as_one=bool(options.exchanges))
    metros = [metro for metro in metros if chosen.intersection(_ids(metro))]
    if options.exchanges and options.metro:
        metros[0].name = options.metro
    of_exchange = {row.id: metro for metro in metros for row, _ in metro.exchanges}
    of_building = {building: metro for metro in metros for building in metro.buildings}
    servers = route_servers(dump, options)
    networks = {row.id: row for row in dump.networks if row.id not in servers}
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
    prices = rounded([options.port_price * port_scale(one.speeds) for one in present])
    connections = (*np.divmod(np.arange(count * sites), sites), np.repeat(prices, sites))
    opening = np.full(sites, options.opening_cost)
    game = Game.from_arrays(agents, facilities, opening, connections, ([], [], []), metro.name)
    traffic = {agent: one.traffic for agent, one in zip(agents, present, strict=True)}
    sizes = np.array([traffic[agent] for agent in game.agents])
    first, second, cost = sampled_pairs(sizes, options.partners, options.transit_price)
    asn = {agent: one.network.asn for agent, one in zip(agents, present, strict=True) if one.network.asn}
    origin = Provenance("peeringdb", metro.name, asn)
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
    extent = f"the exchanges within {RADIUS_KM:g} km of the city of its largest"
    notes = [f"All members count as here, though these list several cities: {names(spread)}."] if spread else []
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
            f"A metro is {'the exchanges that were named' if options.exchanges else extent}.",
            f"A network's size is {PORT_LOAD} of the speed of its ports in the metro. One that is only in a building "
            f"there is sized as one port of {UNKNOWN_SPEED:g} Mbit/s.",
            "Each network shares its traffic among the others by their sizes. A pair costs the transit for its "
            f"traffic. About {options.partners} partners a network are drawn, and stand for all.",
            "A network may join every exchange of the metro, for a port and no transport.",
            *notes,
        ],
        "terms": TERMS,
    }
