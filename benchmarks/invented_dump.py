"""An invented PeeringDB dump in the real shape, by default of the size of 2026.

python benchmarks/invented_dump.py FOLDER [--seed N] [--exchanges N] [--networks N] [--memberships N]
"""

import argparse
import json
from pathlib import Path
from string import ascii_uppercase
from typing import Any

import numpy as np

from ixpgame.support.arrays import Floats, Ints
from ixpgame.support.atomic import write_text
from ixpgame.support.geometry import distances

CONTINENTS = {  # longitude, latitude, share of the countries
    "Europe": (12, 50, 0.33),
    "Asia Pacific": (105, 20, 0.22),
    "North America": (-95, 39, 0.12),
    "South America": (-56, -18, 0.12),
    "Africa": (20, 0, 0.13),
    "Middle East": (46, 28, 0.05),
    "Australia": (143, -30, 0.03),
}
LEVELS = {  # share of the networks, from the smallest, and a usual port in Mbit/s
    "20-100Mbps": (0.04, 1000),
    "100-1000Mbps": (0.16, 1000),
    "1-5Gbps": (0.27, 1000),
    "5-10Gbps": (0.15, 10_000),
    "10-20Gbps": (0.12, 10_000),
    "20-50Gbps": (0.11, 10_000),
    "50-100Gbps": (0.06, 20_000),
    "100-200Gbps": (0.04, 40_000),
    "500-1000Gbps": (0.03, 100_000),
    "1-5Tbps": (0.016, 100_000),
    "10-20Tbps": (0.0035, 100_000),
    "100+Tbps": (0.0005, 200_000),
}


def write_invented_dump(
    folder: Path, seed: int = 1, *, exchanges: int = 1320, networks: int = 17_700, memberships: int = 56_400
) -> None:
    """Write all six tables. Every network has a port; sizes of exchanges and networks are heavy-tailed."""
    if not 0 < networks <= memberships <= networks * exchanges:
        raise ValueError("there must be between one membership for each network and one for each network and exchange")
    rng = np.random.default_rng(seed)
    places, points = _places(rng, exchanges)
    appeal = rng.lognormal(0, 1.5, exchanges)
    kilometres = distances(points, points, geographic=True)
    rank = rng.permutation(networks)
    counts = _membership_counts(rng, rank, exchanges, memberships)
    level = np.searchsorted(np.cumsum([share for share, _ in LEVELS.values()]), 1 - (rank + 0.5) / networks)
    homes = rng.choice(exchanges, networks, p=appeal / appeal.sum())

    tables: dict[str, list[dict[str, Any]]] = {name: [] for name in ("ix", "net", "netixlan", "fac", "ixfac", "netfac")}

    def add(table: str, **fields: Any) -> None:
        tables[table].append({"id": len(tables[table]) + 1, **fields, "status": "ok"})

    for k, (place, (x, y)) in enumerate(zip(places, points.round(4).tolist(), strict=True)):
        known = rng.random() < 0.9
        add("ix", name=f"Invented IX {k + 1}", **place)
        add("fac", **place, longitude=x if known else None, latitude=y if known else None)
        add("ixfac", ix_id=k + 1, fac_id=k + 1)
    for i in range(networks):
        name = list(LEVELS)[level[i]]
        add(
            "net", asn=4_200_000_000 + i, name=f"Invented Net {i + 1}", info_traffic="" if rng.random() < 0.25 else name
        )
        weight = appeal / (1 + kilometres[homes[i]] / (60 * counts[i])) ** 2
        lists_buildings = rng.random() < 0.6
        for k in rng.choice(exchanges, counts[i], replace=False, p=weight / weight.sum()).tolist():
            for _ in range(1 + (rng.random() < 0.12)):
                speed = 0 if rng.random() < 0.01 else LEVELS[name][1]
                add("netixlan", net_id=i + 1, ix_id=k + 1, speed=speed, operational=True)
            if lists_buildings and rng.random() < 0.8:
                add("netfac", net_id=i + 1, fac_id=k + 1)
    for table, rows in tables.items():
        write_text(folder / f"{table}.json", json.dumps({"meta": {}, "data": rows}))


def _places(rng: np.random.Generator, exchanges: int) -> tuple[list[dict[str, str]], Floats]:
    """Exchanges in cities in countries on continents."""
    countries, cities = min(26 * 26, exchanges // 9 + 1), exchanges // 2 + 1
    centres = np.array(list(CONTINENTS.values()))
    continent = rng.choice(len(centres), countries, p=centres[:, 2])
    country, city = _skewed(rng, countries, cities), _skewed(rng, cities, exchanges)
    country_points = centres[continent, :2] + rng.normal(0, (10, 6), (countries, 2))
    city_points = country_points[country] + rng.normal(0, (3, 2), (cities, 2))
    places = [
        {
            "city": f"City {c + 1}",
            "country": ascii_uppercase[country[c] // 26] + ascii_uppercase[country[c] % 26],
            "region_continent": list(CONTINENTS)[continent[country[c]]],
        }
        for c in city.tolist()
    ]
    return places, np.clip(city_points[city] + rng.normal(0, 0.05, (exchanges, 2)), (-180, -90), (180, 90))


def _skewed(rng: np.random.Generator, choices: int, count: int) -> Ints:
    weight = rng.lognormal(0, 1, choices)
    return rng.choice(choices, count, p=weight / weight.sum())


def _membership_counts(rng: np.random.Generator, rank: Ints, exchanges: int, memberships: int) -> Ints:
    """At least one each and `memberships` in all, mostly for the large networks."""
    weight = rng.lognormal(0, 0.4, len(rank)) / (rank + 1 + len(rank) / 1000) ** 0.85
    counts = np.ones(len(rank), dtype=np.int64)
    while (missing := memberships - counts.sum()) > 0:
        open_weight = weight * (counts < exchanges)
        counts = np.minimum(counts + rng.multinomial(missing, open_weight / open_weight.sum()), exchanges)
    return counts


def main() -> None:
    parser = argparse.ArgumentParser(description="Write an invented PeeringDB dump.")
    parser.add_argument("folder", type=Path)
    for option in ("seed", "exchanges", "networks", "memberships"):
        parser.add_argument(f"--{option}", type=int, default=argparse.SUPPRESS)
    write_invented_dump(**vars(parser.parse_args()))


if __name__ == "__main__":
    main()
