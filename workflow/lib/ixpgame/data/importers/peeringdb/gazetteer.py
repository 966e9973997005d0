"""The world's cities, by which the places in a dump are understood. `gazetteer.txt` credits its source."""

from collections import defaultdict
from functools import cache
from importlib.resources import files
from typing import NamedTuple

import numpy as np

from ixpgame.support.arrays import Floats

Point = tuple[float, float]
"""Longitude and latitude."""


class City(NamedTuple):
    point: Point
    people: int
    state: str
    keys: list[str]
    """The `city_key` of each of its names, with the usual one first."""


class Country(NamedTuple):
    cities: dict[str, list[City]]
    """By each of their keys, with the largest first."""
    regions: dict[str, str]
    """Each name of a state with its code, and each name of the country with none."""
    points: Floats
    states: list[str]
    """Of the city at each of the points."""


@cache
def country(code: str) -> Country:
    """One without cities or names, if the code is unknown."""
    heading, *lines = _sections().get(code, "\n").splitlines()
    cities, by_key = list(map(_city, lines)), defaultdict(list)
    for city in cities:
        for key in city.keys:
            by_key[key].append(city)
    regions = {name: state for name, _, state in (word.partition("=") for word in heading.split())}
    points = np.reshape([city.point for city in cities], (-1, 2))
    return Country(dict(by_key), regions, points, [city.state for city in cities])


@cache
def all_points() -> Floats:
    lines = (line for section in _sections().values() for line in section.splitlines()[1:])
    return np.array([line.split(maxsplit=2)[:2] for line in lines], dtype=np.float64) / 10


@cache
def _sections() -> dict[str, str]:
    text = files("ixpgame.data.importers.peeringdb").joinpath("gazetteer.txt").read_text(encoding="utf-8")
    return {section[:2]: section[3:] for section in text.split("\n@")[1:]}


def _city(line: str) -> City:
    x, y, thousands, *keys = line.split()
    state = keys.pop(0) if keys[0].isupper() else ""
    return City((int(x) / 10, int(y) / 10), 1000 * int(thousands), state, keys)
