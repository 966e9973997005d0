"""Which networks and exchanges take part, who is at which, and how large each network is."""

from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from ixpgame.data.importers.options import PeeringdbOptions
from ixpgame.data.importers.peeringdb.dump import Dump
from ixpgame.data.importers.peeringdb.rows import Exchange, Network, Port
from ixpgame.data.importers.peeringdb.sizes import PORT_LOAD, UNKNOWN_SPEED, believable_speed, stated_traffic
from ixpgame.data.tables.table import label
from ixpgame.support.arrays import Floats
from ixpgame.support.errors import InputError

Speeds = dict[int, dict[int, float]]
"""Mbit/s, by the ids of a network and of an exchange."""


@dataclass(frozen=True, eq=False)
class Members:
    networks: list[Network]
    exchanges: list[Exchange]
    speed: csr_array
    """Mbit/s for each network and exchange. The entries are the observed memberships."""
    traffic: Floats
    """Each network's Mbit/s. Under a filter, the share that its ports at the chosen exchanges stand for."""
    counts: dict[str, int]


def select_members(dump: Dump, options: PeeringdbOptions, source: Path) -> Members:
    speeds, counts = port_speeds(dump, options, source)
    chosen = chosen_exchanges(dump.exchanges, options, source)
    traffic: dict[int, float] = {}
    for network in dump.networks:
        ports = speeds.get(network.id, {})
        size = stated_traffic(network.info_traffic) or PORT_LOAD * sum(ports.values())
        inside = sum(speed for exchange, speed in ports.items() if exchange in chosen)
        if inside and size >= 1000 * options.min_traffic:
            traffic[network.id] = size * (inside / sum(ports.values()))
    kept = set(sorted(traffic, key=lambda network: -traffic[network])[: options.largest])
    if not kept:
        raise InputError(f"{source}: no network with a port passes the filters")

    networks = [network for network in dump.networks if network.id in kept]
    used = {exchange for network in kept for exchange in speeds[network]} & chosen
    exchanges = [exchange for exchange in dump.exchanges if exchange.id in used]
    position = {exchange.id: k for k, exchange in enumerate(exchanges)}
    rows, columns, values = zip(
        *(
            (i, position[exchange], speed)
            for i, network in enumerate(networks)
            for exchange, speed in speeds[network.id].items()
            if exchange in used
        ),
        strict=True,
    )
    counts["observed_memberships"] = len(values)
    counts["networks_sized_by_port_speed"] = sum(not stated_traffic(network.info_traffic) for network in networks)
    matrix = csr_array((values, (rows, columns)), shape=(len(networks), len(exchanges)))
    return Members(networks, exchanges, matrix, np.array([traffic[network.id] for network in networks]), counts)


def port_speeds(dump: Dump, options: PeeringdbOptions, source: Path) -> tuple[Speeds, dict[str, int]]:
    """The speed of each membership, and how many ports there were of each kind."""
    networks, exchanges = {row.id: row for row in dump.networks}, {row.id for row in dump.exchanges}
    known = [port for port in dump.ports if port.net_id in networks and port.ix_id in exchanges]
    live = [port for port in known if options.planned_ports or not port.planned]
    servers = route_servers(dump, options)
    serving = set() if options.route_servers else {(lan.rs_asn, lan.ix_id) for lan in dump.lans if lan.rs_asn}
    of_network = defaultdict(list)
    for port in live:
        if port.net_id not in servers and (networks[port.net_id].asn, port.ix_id) not in serving:
            of_network[port.net_id].append(port)
    speeds, not_believed = {}, 0
    for network, ports in of_network.items():
        stated = [port.speed for port in ports]
        most = max(stated) if options.believe_speeds else believable_speed(networks[network].info_traffic, stated)
        not_believed += sum(speed > most for speed in stated)
        speeds[network] = _membership_speeds(ports, most)
    if not speeds:
        raise InputError(f"{source}: no operational port of status ok joins a network and an exchange of the dump")
    return speeds, {
        "ports": len(dump.ports),
        "ports_of_unknown_networks_or_exchanges": len(dump.ports) - len(known),
        "planned_ports_left_out": len(known) - len(live),
        "route_servers_left_out": len({port.net_id for port in live} - speeds.keys()),
        "speeds_not_believed": not_believed,
    }


def route_servers(dump: Dump, options: PeeringdbOptions) -> set[int]:
    """The networks to leave out everywhere. A carrier that an exchange names as its route server is one only there."""
    if options.route_servers:
        return set()
    named = {lan.rs_asn for lan in dump.lans} - {"", "0"}
    return {
        row.id for row in dump.networks if row.only_serves_routes or (row.asn in named and not row.states_a_carrier)
    }


def _membership_speeds(ports: list[Port], most: float) -> dict[int, float]:
    """The sum at each exchange, in which a row for IPv4 alone and a row for IPv6 alone are one port."""
    sums: defaultdict[Any, list[float]] = defaultdict(lambda: [0.0, 0.0])
    for port in ports:
        speed = port.speed if port.speed <= most else 0
        sums[port.ix_id][0] += speed if port.ipaddr4 or not port.ipaddr6 else 0
        sums[port.ix_id][1] += speed if port.ipaddr6 or not port.ipaddr4 else 0
    return {exchange: max(sums[exchange]) or UNKNOWN_SPEED for exchange in sorted(sums)}


def chosen_exchanges(exchanges: list[Exchange], options: PeeringdbOptions, source: Path) -> set[int]:
    """Those in any of the countries or on any of the continents that the options name, or all if they name none."""
    kept = kept_exchanges(exchanges, options, source)
    if not options.countries and not options.continents:
        return kept
    chosen, problems = set(), []
    for kind, field, wanted in (
        ("country", "country", options.countries),
        ("continent", "region_continent", options.continents),
    ):
        for name in wanted:
            found = {exchange.id for exchange in exchanges if label(getattr(exchange, field)) == label(name)}
            chosen |= found
            if not found:
                known = ", ".join(sorted({getattr(exchange, field) for exchange in exchanges} - {""}))
                problems.append(f"{source}: no exchange has the {kind} {name!r}; the dump has {known or 'none'}")
    if problems:
        raise InputError(*problems)
    return chosen & kept


def kept_exchanges(exchanges: list[Exchange], options: PeeringdbOptions, source: Path) -> set[int]:
    """Those that the options name, or else all, but for those that they leave out."""
    named = {_exchange_called(name, exchanges, source) for name in options.exchanges}
    left_out = {_exchange_called(name, exchanges, source) for name in options.leave_out}
    return (named or {exchange.id for exchange in exchanges}) - left_out


def _exchange_called(name: str, exchanges: list[Exchange], source: Path) -> int:
    found = [row.id for row in exchanges if name.casefold() in (str(row.id), row.name.casefold())]
    if len(found) != 1:
        raise InputError(f"{source}: {len(found)} exchanges have the name or id {name!r}; give the id of one")
    return found[0]
