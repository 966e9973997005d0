"""One game of all the exchanges of a dump, or of some countries."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from ixpgame.data.importers.options import PeeringdbOptions
from ixpgame.data.importers.outcome import Imported
from ixpgame.data.importers.peeringdb.dump import read_dump
from ixpgame.data.importers.peeringdb.gravity import pair_traffic
from ixpgame.data.importers.peeringdb.members import Members, select_members
from ixpgame.data.importers.peeringdb.places import NOMINAL_KM, Geography, locate
from ixpgame.data.importers.peeringdb.rows import exchange_names, network_names
from ixpgame.data.importers.peeringdb.sizes import PORT_LOAD, SPEED_EXPONENT, UNKNOWN_SPEED, port_scale
from ixpgame.families.rounding import rounded
from ixpgame.game.model import Game
from ixpgame.support.arrays import Floats, Ints
from ixpgame.support.errors import InputError
from ixpgame.support.input_limits import MAX_ROWS
from ixpgame.support.provenance import Provenance

MAX_NETWORKS = 200_000
MAX_EXCHANGES = 10_000
UNIT = "dollars a month"
TERMS = "PeeringDB's acceptable-use policy allows research, but not passing the data on in bulk."


def import_peeringdb(source: Path, options: PeeringdbOptions) -> Imported:
    dump = read_dump(source, options.encoding, partial=options.partial)
    members = select_members(dump, options, source)
    count, sites = members.speed.shape
    check_size(count, sites, members.speed.nnz + count * min(options.candidates, sites), options, source)
    geography = locate(dump, members)
    first, second, volume = pair_traffic(
        members.speed, members.traffic, geography.kilometres[:sites], reach=options.reach, partners=options.partners
    )
    pair_cost = rounded(volume * options.transit_price)
    first, second, pair_cost = first[pair_cost > 0], second[pair_cost > 0], pair_cost[pair_cost > 0]
    pairs = csr_array((pair_cost, (first, second)), shape=(count, count))

    agents, facilities = network_names(members.networks), exchange_names(members.exchanges)
    game = Game.from_arrays(
        agents,
        facilities,
        np.full(sites, options.opening_cost),
        _connections(members, geography, pairs + pairs.T, options),
        (first, second, pair_cost),
        ", ".join(options.countries + options.continents) or "World",
        geography.positions,
    )
    asn = {agent: row.asn for agent, row in zip(agents, members.networks, strict=True) if row.asn}
    game = replace(game, unit=UNIT, provenance=Provenance("peeringdb", asn=asn))
    joined = np.split(members.speed.indices, members.speed.indptr[1:-1])
    observed = game.assignment({agent: [facilities[k] for k in own] for agent, own in zip(agents, joined, strict=True)})
    return Imported(game, _assumptions(members, geography, options), observed)


def check_size(count: int, sites: int, connections: int, options: PeeringdbOptions, source: Path) -> None:
    for kind, size, limit in (
        ("networks", count, MAX_NETWORKS),
        ("exchanges", sites, MAX_EXCHANGES),
        ("pairs", count * min(options.partners, count), MAX_ROWS),
        ("connections", connections, MAX_ROWS),
    ):
        if size > limit:
            raise InputError(f"{source}: the game would have up to {size:,} {kind}, and the limit is {limit:,}")


def _connections(
    members: Members, geography: Geography, pairs: csr_array, options: PeeringdbOptions
) -> tuple[Ints, Ints, Floats]:
    """A network's own exchanges, and the others at which it would meet the most partners' worth for the cost."""
    worth = (pairs @ (members.speed > 0).astype(np.float64)).tocsr()
    agents, facilities, costs = [], [], []
    for network in range(len(members.networks)):
        own, speeds = _row(members.speed, network)
        scale = port_scale(speeds.tolist())
        cost = scale * (options.port_price + options.transport_price * geography.to_exchanges(network) / 1000)
        others, gain = _row(worth, network)
        ranked = others[np.lexsort((others, -gain / np.maximum(np.round(cost[others]), 1)))]
        possible = np.concatenate([own, ranked[~np.isin(ranked, own)][: options.candidates]])
        agents.append(np.full(len(possible), network))
        facilities.append(possible)
        costs.append(cost[possible])
    return np.concatenate(agents), np.concatenate(facilities), rounded(np.concatenate(costs))


def _row(matrix: csr_array, row: int) -> tuple[Ints, Floats]:
    entries = slice(matrix.indptr[row], matrix.indptr[row + 1])
    return matrix.indices[entries], matrix.data[entries]


def shared_assumptions(counts: dict[str, int], options: PeeringdbOptions) -> list[str]:
    """Those that a metro's game makes too."""
    servers = f"carry no traffic, so they are left out: {counts['route_servers_left_out']} in the dump"
    partial = ["The dump is taken as it is, though it may have only a part of the market."] if options.partial else []
    return [
        "PeeringDB has no traffic between pairs and no prices: every cost here is a modelling assumption.",
        f"Route servers and collectors {'count as networks' if options.route_servers else servers}.",
        "The ports of one network at one exchange are one membership, with the sum of their speeds.",
        f"A membership with no speed, or none that can be believed, counts as {UNKNOWN_SPEED:g} Mbit/s.",
        f"A connection's price grows with the network's median speed at an exchange, to the power {SPEED_EXPONENT}.",
        "Every exchange has the same opening cost. Peering policies and private peering are not modelled.",
        *partial,
    ]


def _assumptions(members: Members, geography: Geography, options: PeeringdbOptions) -> dict[str, Any]:
    return {
        "dump": members.counts | geography.counts,
        "unit": UNIT,
        "model": [
            *shared_assumptions(members.counts, options),
            f"A network's size is the middle of its traffic level, or else {PORT_LOAD} of the speed of its ports.",
            "Pair traffic follows a gravity model, cut to each network's strongest partners, at the price of transit.",
            "A connection costs a port plus transport from the network's nearest building, or else nearest exchange.",
            "A network may join its observed exchanges and a few more where its partners are. No other is offered.",
            "One shared exchange connects a pair, wherever on Earth it is, while real networks meet in each city. "
            "So this game cannot say what an exchange is worth, what closing it costs, or how much today's "
            "memberships waste. Import a metro for that.",
        ],
        "kilometres_without_coordinates": dict(NOMINAL_KM),
        "terms": TERMS,
    }
