"""The tables of studies that never ran: random values over odd grids, with unproven, infinite and missing ones."""

import json
import math
import random
from itertools import product

import pandas as pd

from ixpgame.study.storage.job import Job
from ixpgame.study.summary.exports import frame_writer
from ixpgame.study.summary.schemas import schemas
from studies import work_of

VALUES = {
    "agents": [30, 8, 1000, 12],
    "peering": [0, 0.25, 1e-3, 4, 1.5],
    "opening": [2, -1, 0.5],
    "network": ["geant", "_b", "a; c", "all"],
    "closed": [True, False],
}
METHODS = {"single": ["kleinberg_tardos", "kleinberg_tardos_cleaned"], "multi": ["threshold", "correlated"]}


def games(name, grid, seeds, pos, modes=("single",), family="random"):
    """Rows of a summary. `pos` takes the seed and the parameters, and gives a number or two bounds."""
    rows = []
    for values, seed, mode in product(product(*grid.values()), range(seeds) if seeds else [None], modes):
        point = dict(zip(grid, values, strict=True))
        lower, upper = found if isinstance(found := pos(seed, **point), tuple) else (found, found)
        key = {"experiment": name, "instance": f"{values} {seed}", "family": family, "mode": mode, "seed": seed}
        known = {"pos": lower, "delta_ratio": (lower - 1) / 4} if lower == upper else {}
        rows.append(
            {**key, **known, "parameters": json.dumps(point), "pos_lower": lower, "pos_upper": upper, "agents": 9}
            | {"delta_ratio_lower": known.get("delta_ratio", 0), "delta_ratio_upper": (upper - 1) / 4}
            | {"optimum": 1, "held": 1, "best_stable": upper, "delta": (upper - 1) / 4, "optimum_proven": True}
            | {"equilibrium_ratio_lower": upper, "equilibrium_ratio_upper": upper, "breaks_tradeoff": False}
        )
    return rows


def odd_study(seed):
    """The summary and the roundings of some experiments, which may share games."""
    draw, rows = random.Random(seed), []
    for name in ("pos", "b"):
        varied = draw.sample(list(VALUES), draw.choice([1, 1, 2, 3]))
        grid = {
            key: draw.sample(VALUES[key], draw.randint(2, min(len(VALUES[key]), 5 - len(varied)))) for key in varied
        }
        level = {value: draw.choice([0, 0, 0.2, 0.5]) for value in grid[varied[0]]}
        noise, doubt = draw.choice([0, 0.05, 0.2]), draw.choice([0, 0, 0.1])

        def pos(seed, first=varied[0], level=level, noise=noise, doubt=doubt, **point):
            lower = 1 + level[point[first]] + noise * draw.random()
            return (lower, lower + 0.03) if draw.random() < doubt else lower

        modes = draw.choice([["single"], ["multi"], ["single", "multi"]])
        rows += games(name, grid | {"fixed": [1]}, draw.choice([0, 1, 2, 7, 7]), pos, modes)
    for row in rows:
        row["mine"] = (
            draw.choice([None, math.inf, -math.inf, 0, 0, 1, 2, 7, draw.random()])
            if seed % 2
            else 0 + (draw.random() < 0.3)
        )
    return rows, [rounded for row in rows for rounded in roundings(row, draw)]


def roundings(game, draw):
    fractional = draw.random() < 0.5
    shared = {name: game[name] for name in ("experiment", "instance", "family", "mode", "seed", "parameters")}
    shared |= {"opening_costs": game["mode"] == "multi" or draw.random() < 0.7, "fractional": fractional}
    for method in METHODS[game["mode"]]:
        ratio = 1 + draw.random() if fractional else 1
        yield shared | {"method": method, "ratio_lower": ratio, "ratio_upper": ratio, "guarantee": 4}
        if game["mode"] == "single" and shared["opening_costs"]:
            yield shared | {"method": method, "ratio_lower": 9, "ratio_upper": 9, "opening_costs": False}
    ratio = draw.choice([None, math.inf, 1.5, 2, 3])
    yield shared | {"method": "own", "ratio_lower": ratio, "ratio_upper": ratio, "fractional": None}


def write_study(folder, rows, rounded=None):
    """Write the tables that come from the shards, and run the job `tables` on them."""
    rounded = rounded or [one for row in rows for one in roundings(row, random.Random(0)) if one["method"] != "own"]
    declared = schemas({"shards": [], "measures": ["mine"] if "mine" in rows[0] else []})
    for name, table in (("summary", rows), ("roundings", rounded)):
        with frame_writer(folder / f"{name}.parquet", declared[name], {"settings": {}, "inputs": {}}) as append:
            append(pd.DataFrame(table))
    (folder / "gathered.json").write_text("{}")
    points = pd.DataFrame(rows).groupby("experiment").parameters.nunique()
    work_of("tables")(Job("tables", folder, {}, {}, {"sweeps": list(points.index[points > 1])}, "test"))
    return json.loads((folder / "overview.json").read_text())
