"""Copy a study's findings and figures into docs/findings.md.

python scripts/refresh_docs.py results             after ./run
python scripts/refresh_docs.py results --markets   after a run of config/markets.yaml
"""

import argparse
import json
import re
import shutil
from pathlib import Path
from typing import Any

import pandas as pd

import ixpgame
from ixpgame.study.findings.today import observed
from ixpgame.study.findings.wording import interval, percent
from ixpgame.support.tolerances import AUDIT_SLACK

DOCS = Path(__file__).resolve().parents[1] / "docs"
QUOTED = ("pos", "approximation", "tradeoff", "sweeps/peak", "sweeps/growing", "sweeps/growing_large", "sweeps/sndlib")
"""The page quotes the sentences on these with which the report opens."""
SHOWN = ("pos", "approximation", "tradeoff", "growth", "threshold", "policy", "dynamics")
GAME = ["experiment", "instance", "mode"]
HALVINGS = 7


def pos_at(row: Any, peering: float) -> tuple[float, float]:
    """Bounds on the price of stability of a row's game at another value of `peering`."""
    game = ixpgame.generate(row.family, int(row.seed), **json.loads(row.parameters) | {"peering": peering})
    found = ixpgame.solve(game, row.mode, only=["pos"], work_limit=5)
    return found["pos_lower"], found["pos_upper"]


def jumps(results: ixpgame.Results) -> str:
    """Narrow the steepest step of each of the largest and densest games by bisection. A jump keeps its height."""
    games = results.summary.query("experiment == 'peak'").query("pairs == pairs.max()")
    games = games.assign(peering=games.param_peering.astype(float)).sort_values(["seed", "peering"])
    following = games.groupby("seed")[["peering", "pos_upper"]].shift(-1)
    games = games.assign(to=following.peering, fall=games.pos_lower - following.pos_upper)
    steps = games.loc[games.groupby("seed").fall.idxmax()]
    places, heights = [], []
    for step in steps.itertuples():
        ends = [(peering, pos_at(step, peering)) for peering in (step.peering, step.to)]
        for _ in range(HALVINGS):
            (left, before), (right, after) = ends
            middle = pos_at(step, (left + right) / 2)
            ends[sum(before) - sum(middle) > sum(middle) - sum(after)] = (left + right) / 2, middle
        (left, before), (right, after) = ends
        places.append(f"{(left + right) / 2:.3f}")
        heights.append(interval(before[0] - after[1], before[1] - after[0], 2))
    return table({"seed": [int(seed) for seed in steps.seed], "`peering`": places, "fall of PoS": heights})


def markets(results: ixpgame.Results) -> str:
    """A column for each experiment, over its metros with several exchanges in use."""
    games = observed(results.memberships).query("facilities_used > 1")
    solved = results.summary[[*GAME, "facilities_opened", "optimum_proven", "pos_lower", "pos_upper"]]
    played = results.dynamics.query("start == 'today'")[[*GAME, "cost"]]
    games = games.merge(solved, on=GAME).merge(played, on=GAME, suffixes=("", "_played"))
    columns = {
        name: {
            "Metros": len(part),
            "Memberships": f"{part.memberships.sum():,.0f}",
            "... that are worth their connection cost": percent(part.paying.sum() / part.memberships.sum(), places=0),
            "... that are worth nothing": percent(part.worth_nothing.sum() / part.memberships.sum(), places=0),
            "Metros where today is stable": part.stable.sum(),
            "Metros where one exchange is optimal": (part.optimum_proven & (part.facilities_opened == 1)).sum(),
            "Largest PoS": interval(part.pos_lower.max(), part.pos_upper.max(), 6),
            "Today's cost over the best stable state's, median": median(part, "over_best_stable"),
            "Metros where the move needs no payment": (part.move_cost_upper == 0).sum(),
            "Dearest move, over today's monthly cost": percent(
                part.move_share_lower.max(), part.move_share_upper.max()
            ),
            "Metros where selfish play from today ends at the best stable cost": (
                part.cost_played <= part.best_stable * (1 + AUDIT_SLACK)
            ).sum(),
        }
        for name, part in games.groupby("experiment", sort=False)
    }
    return table({"": list(columns), **pd.DataFrame(columns).T.to_dict("list")})


def median(games: pd.DataFrame, quantity: str) -> str:
    return interval(games[f"{quantity}_lower"].median(), games[f"{quantity}_upper"].median(), 3)


def table(rows: dict[str, list[Any]]) -> str:
    lines = [f"| {' | '.join(map(str, [name, *cells]))} |" for name, cells in rows.items()]
    return "\n".join([lines[0], "|---" * (lines[0].count("|") - 1) + "|", *lines[1:]])


def refresh(folder: Path, of_markets: bool) -> None:
    """In findings.md, a computed text stands between two comments that name it. A figure has its question's name."""
    results, overview = ixpgame.read_results(folder), json.loads((folder / "overview.json").read_bytes())
    names: tuple[str, ...]
    if of_markets:
        names, texts = ("memberships",), {"markets": markets(results)}
    else:
        names, texts = SHOWN, {"jumps": jumps(results)}
        for name in QUOTED:
            opening = [one for one in overview["answers"][name]["findings"] if one in overview["headlines"]]
            texts[name] = re.sub(r"(?<=\.) (?=[A-Z])", "\n", " ".join(opening))
    page = (DOCS / "findings.md").read_text(encoding="utf-8")
    for name, text in texts.items():
        start, end = f"<!-- {name} -->", f"<!-- /{name} -->"
        before, rest = page.split(start)
        page = f"{before}{start}\n\n{text}\n\n{end}{rest.split(end)[1]}"
    for name in names:
        shutil.copyfile(folder / f"figures/{name}.png", DOCS / f"figures/{name}.png")
    (DOCS / "findings.md").write_text(page, encoding="utf-8")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("results", type=Path, nargs="?", default=Path("results"))
    parser.add_argument("--markets", action="store_true")
    options = parser.parse_args()
    refresh(options.results, options.markets)
