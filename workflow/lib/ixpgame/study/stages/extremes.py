"""The `extremes` stage: the figures and the readable table of the extreme games."""

import pandas as pd

from ixpgame.charts.style import paper_style
from ixpgame.game.model import MODES
from ixpgame.study.figures.extremes import extremes_caption, extremes_figure, frontier_caption, frontier_figure
from ixpgame.study.findings.experiments import stored_tables
from ixpgame.study.findings.wording import Table, number
from ixpgame.study.storage.job import Job
from ixpgame.study.storage.tables import read_table
from ixpgame.study.summary.exports import write_table
from ixpgame.study.summary.publishing import publish

_ABOUT = (
    "The best game for each goal. One from the search is verified by brute force in exact arithmetic, and one from the "
    "proof has the solution that is proven for it."
)


def run(job: Job) -> None:
    table = job.input["finds"]
    results, finds = job.results, read_table(table).to_pandas()
    games = stored_tables(results)("summary")
    write_table(results / "tables/frontier", _table(finds))
    with paper_style():
        publish(results / "figures/frontier", frontier_figure(games, finds), frontier_caption(finds))
        for mode in MODES:
            figure = extremes_figure(finds, table.parent, mode)
            publish(results / f"figures/extremes_{mode}", figure, extremes_caption(finds, mode))


def _table(finds: pd.DataFrame) -> Table:
    rows = [
        [
            *(row.mode, row.description, number(row.value), number(row.limit), f"{row.agents} by {row.facilities}"),
            *(number(row.pos), number(row.delta_ratio), row.origin, row.file),
        ]
        for row in finds.itertuples()
    ]
    heading = "mode; goal; found; proven limit; agents by facilities; PoS; Δ / optimum; origin; file"
    return Table("Extreme games", _ABOUT, heading, rows)
