import json

import pytest

from ixpgame import import_metros
from ixpgame.support.input_warnings import recorded

KM = 1 / 111.2
"""In degrees along the equator."""


@pytest.fixture(autouse=True)
def warnings():
    """The warnings that the test has given so far."""
    with recorded() as record:
        yield record


@pytest.fixture
def dump(tmp_path):
    def write(*exchanges, **more):
        """Each exchange is a name, city, country and number of members, and perhaps the place of its building.

        That is a longitude and a latitude, or kilometres to the east along the equator.
        """
        tables = {name: [] for name in ("ix", "ixlan", "netixlan", "fac", "ixfac", "netfac")}
        tables["net"] = [{"id": i, "name": f"n{i}"} for i in range(1, 100)]
        for key, (name, city, country, members, *places) in enumerate(exchanges, 1):
            row = {"id": key, "city": city, "country": country}
            tables["ix"].append(row | {"name": name})
            tables["netixlan"] += [{"net_id": i + 1, "ix_id": key, "speed": 10_000} for i in range(members)]
            for place in places:
                x, y = place if isinstance(place, tuple) else (place * KM, 0.01)
                tables["fac"].append(row | {"longitude": x, "latitude": y})
                tables["ixfac"].append({"ix_id": key, "fac_id": key})
        (tmp_path / "dump.json").write_text(json.dumps({key: rows + more.get(key, []) for key, rows in tables.items()}))
        return tmp_path / "dump.json"

    return write


@pytest.fixture
def groups():
    """The names of each metro's exchanges, in one string."""
    return lambda path, **options: {
        name: "".join(market.game.facilities) for name, market in import_metros(path, **options).items()
    }
