"""A game from the nodes and demands of an SNDlib network."""

from collections import defaultdict
from pathlib import Path

import numpy as np

from ixpgame.data.files.unpacking import without_compression
from ixpgame.data.importers.options import SndlibOptions, setting
from ixpgame.data.importers.outcome import Imported
from ixpgame.data.importers.sndlib.syntax import Records, read_records
from ixpgame.data.tables.likeness import KnownNames
from ixpgame.data.tables.numbers import plain_number
from ixpgame.families.traffic import MEAN_TRANSPORT, Network, traffic_game
from ixpgame.game.model import LARGEST_COST
from ixpgame.support.arrays import Floats
from ixpgame.support.errors import InputError
from ixpgame.support.input_limits import MAX_NAME_LENGTH, MAX_ROWS
from ixpgame.support.problems import Problems, shown


def import_sndlib(source: Path, options: SndlibOptions) -> Imported:
    problems = Problems()
    records = read_records(source, options.encoding, problems)
    if not records.nodes:
        problems.add(f"{source}: there are no nodes; expected an SNDlib network, not a model or a solution")
        problems.raise_any()
    if len(records.nodes) * min(options.exchanges, len(records.nodes)) > MAX_ROWS:
        raise InputError(f"{source}: the game would have more than {MAX_ROWS:,} connections, which is the limit")
    faults: defaultdict[str, list[str]] = defaultdict(list)
    index, positions = _nodes(records, faults)
    demands = _demands(records, index, faults)
    for lines in faults.values():
        problems.add_rows(str(source), range(len(lines)), lines.__getitem__)
    problems.raise_any()

    geographic, reason = _geographic(positions, records.geographic, options.geographic, source)
    network = Network(without_compression(source).stem, list(index), positions, geographic, demands)
    game = traffic_game(
        network,
        exchanges=options.exchanges,
        transit_price=options.transit_price,
        opening=options.opening,
        port=options.port,
    )
    notes = [
        "Nodes, coordinates and demands are data. Exchanges and all prices are assumptions; links are not used.",
        "Every node is an agent, and the busiest nodes are the candidate exchanges.",
        f"A connection costs transport, {MEAN_TRANSPORT} for the mean distance from node to exchange, plus a port.",
        "A pair's cost is in proportion to the sum of its demands in both directions.",
    ]
    distance = f"{'great-circle' if geographic else 'Euclidean'}, because {reason}"
    return Imported(game, {"demands": len(demands), "distance": distance, "model": notes})


def _nodes(records: Records, faults: defaultdict[str, list[str]]) -> tuple[dict[str, int], Floats]:
    index: dict[str, int] = {}
    points = []
    for where, name, x, y in records.nodes:
        point = plain_number(x), plain_number(y)
        if not 0 < len(name) <= MAX_NAME_LENGTH:
            faults["name"].append(f"{where}: a node needs a name of 1 to {MAX_NAME_LENGTH} characters")
        elif name in index:
            faults["twice"].append(f"{where}: node {shown(name)} is listed twice")
        else:
            index[name] = len(index)
            points.append(point)
        if x is None or y is None:
            faults["absent"].append(f"{where}: node {shown(name)} has no coordinates, and connection costs need them")
        elif not all(abs(value) <= LARGEST_COST for value in point):
            faults["point"].append(f"{where}: the coordinates {shown(x)} and {shown(y)} are not two finite numbers")
    return index, np.array(points)


def _demands(
    records: Records, index: dict[str, int], faults: defaultdict[str, list[str]]
) -> list[tuple[int, int, float]]:
    demands, known, first = [], KnownNames(index), dict[str, str]()
    for where, name, source, target, value in records.demands:
        if name and first.setdefault(name, where) != where:
            faults["repeated"].append(
                f"{where}: the demand id {shown(name)} is repeated from {first[name].rpartition(', ')[2]}, which "
                "SNDlib forbids; delete one, or rename it if both are meant"
            )
        volume = plain_number(value)
        if not 0 <= volume <= LARGEST_COST:
            faults["value"].append(f"{where}: the demand {shown(value)} is not a finite number of at least 0")
        if unknown := [node for node in (source, target) if node not in index]:
            faults["unknown"].append(
                f"{where}: unknown node {shown(unknown[0])}{known.hint(unknown[0][:MAX_NAME_LENGTH])}"
            )
        else:
            demands.append((index[source], index[target], volume))
    return demands


def _geographic(positions: Floats, declared: bool | None, chosen: bool | None, source: Path) -> tuple[bool, str]:
    """Native files call every coordinate a longitude or latitude, though many are pixels of a drawing."""
    on_earth = (np.abs(positions) <= (180, 90)).all(axis=1)
    whole = (positions % 1 == 0).all()
    if chosen and not on_earth.all():
        raise InputError(f"{source}: the coordinates cannot be geographic: some lie beyond ±180 or ±90")
    if chosen is not None:
        return chosen, "the option says so"
    if declared is False:
        return False, "the file says so"
    if on_earth.all() and not whole:
        return True, "the coordinates have fractions and lie in the range of longitude and latitude"
    if on_earth.all():  # as in india35, whose nodes lie on a grid
        raise InputError(
            f"{source}: the coordinates are whole numbers, which may be degrees or points of a plane; "
            f"{setting('geographic')} or --no-geographic"
        )
    if not whole and (declared or on_earth.mean() > 0.5):
        raise InputError(
            f"{source}: the coordinates look like degrees, but those of node {on_earth.argmin() + 1} lie beyond ±180 "
            "or ±90; correct them, or for a plane give --no-geographic (in a study, set geographic to false)"
        )
    return False, "some coordinates lie beyond the range of longitude and latitude"
