"""Which networks and exchanges take part, who is at which, and how large each network is."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.sparse import csr_array

from ixpgame.data.importers.options import PeeringdbOptions
from ixpgame.data.importers.peeringdb.dump import Dump
from ixpgame.data.importers.peeringdb.rows import Exchange, Network
from ixpgame.data.importers.peeringdb.sizes import PORT_LOAD, UNKNOWN_SPEED, stated_traffic
from ixpgame.data.tables.table import label
from ixpgame.support.arrays import Floats
from ixpgame.support.errors import InputError
from ixpgame.support.input_warnings import warn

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


def _warn_of_unmatched(dump: Dump, source: Path) -> None:
    for table, kind, known, named in (
        ("net", "network", {row.id for row in dump.networks}, [port.net_id for port in dump.ports]),
        ("ix", "exchange", {row.id for row in dump.exchanges}, [port.ix_id for port in dump.ports]),
    ):
        if count := sum(key not in known for key in named):
            warn(
                f"{source}: left out {count} ports whose {kind} is not in the dump; the table {table} may be incomplete"
            )


def port_speeds(dump: Dump, options: PeeringdbOptions, source: Path) -> tuple[Speeds, dict[str, int]]:
    """The sum of the ports' speeds in each membership, and how many ports there were of each kind."""
    networks, exchanges = {row.id for row in dump.networks}, {row.id for row in dump.exchanges}
    sums: defaultdict[int, defaultdict[int, float]] = defaultdict(lambda: defaultdict(float))
    servers = set() if options.route_servers else {row.id for row in dump.networks if row.only_serves_routes}
    counts = Counter(ports=len(dump.ports), ports_of_unknown_networks_or_exchanges=0, planned_ports_left_out=0)
    for port in dump.ports:
        if port.net_id not in networks or port.ix_id is None or port.ix_id not in exchanges:
            counts["ports_of_unknown_networks_or_exchanges"] += 1
        elif port.planned and not options.planned_ports:
            counts["planned_ports_left_out"] += 1
        else:
            sums[port.net_id][port.ix_id] += port.speed
    counts["route_servers_left_out"] = sum(sums.pop(server, None) is not None for server in servers)
    speeds = {network: {k: ports[k] or UNKNOWN_SPEED for k in sorted(ports)} for network, ports in sums.items()}
    _warn_of_unmatched(dump, source)
    if not speeds:
        raise InputError(f"{source}: no operational port of status ok joins a network and an exchange of the dump")
    return speeds, dict(counts)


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
    """All but those that the options leave out."""
    kept = {exchange.id for exchange in exchanges}
    for name in options.leave_out:
        found = [row.id for row in exchanges if name.casefold() in (str(row.id), row.name.casefold())]
        if len(found) != 1:
            raise InputError(f"{source}: {len(found)} exchanges have the name or id {name!r}; give the id of one")
        kept -= {*found}
    return kept
