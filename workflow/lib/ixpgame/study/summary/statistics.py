"""The table of means with 95% confidence intervals, for each grid point and for each experiment as a whole."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ixpgame.study.findings.experiments import Experiment
from ixpgame.study.summary.schemas import PLACE

WHOLE = "all"
"""In the column `parameters`, for the rows about a whole experiment."""
_ROWS_AT_ONCE = 100_000


def statistics(experiment: Experiment) -> Iterator[pd.DataFrame]:
    """An experiment's rows, some at a time. A quantity that no game has is left out, unless it was asked for."""
    places = experiment.points.select(*PLACE).to_pandas()
    waiting: list[pd.DataFrame] = []

    def frame() -> pd.DataFrame:
        rows = pd.concat(waiting).join(places).fillna({"parameters": WHOLE}).reset_index(drop=True)
        waiting.clear()
        mean = rows.mean_lower.where(rows.unproven == 0)
        return rows.assign(experiment=experiment.name, family=experiment.family, mean=mean)

    for mode in experiment.modes:
        own = [*experiment.measures, *experiment.algorithms(mode)]
        for quantity in experiment.quantities(mode):
            found = experiment.overall(quantity, mode)
            if found is not None and (
                found.games or found.infinite or quantity.name in own or quantity.table == "rules"
            ):
                whole = pd.DataFrame([found], index=[-1]).drop(columns="Index")
                points = experiment.sample(quantity, mode).estimates(np.arange(len(places)))
                waiting.append(pd.concat([whole, points]).assign(mode=mode, quantity=quantity.name))
            if sum(map(len, waiting)) > _ROWS_AT_ONCE:
                yield frame()
    if waiting:
        yield frame()
