"""What happens in an experiment as its parameters vary: a table by grid point, and sentences."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

import pandas as pd

from ixpgame.study.findings.experiments import Experiment
from ixpgame.study.findings.grid import Grid
from ixpgame.study.findings.quantities import CLEANED, DELTA, POS, Quantity, measure, rounding
from ixpgame.study.findings.tabulating import Line, digits_apart, heading, said, spelled
from ixpgame.study.findings.wording import INTERVALS, Answer, Table, listed
from ixpgame.study.summary.exports import MOST_ROWS
from ixpgame.support.tolerances import AUDIT_SLACK
from ixpgame.support.wording import counted

PRICES = ("transit_price", "port", "opening", "port_price", "transport_price", "opening_cost")
"""The parameters that are prices, in the families that make a game from data."""
DATA_FAMILIES = ("sndlib", "files", "peeringdb", "orlib")


def axis_of(experiment: Experiment, question: str) -> str | None:
    """The parameter that `growth`, `threshold` or `prices` is about, if the experiment varies it."""
    prices = PRICES if experiment.family in DATA_FAMILIES else ()
    wanted = {"growth": ["agents"], "threshold": ["peering"], "prices": prices}[question]
    return next((name for name in experiment.grid.parameters if name in wanted), None)


def is_optimal(experiment: Experiment, method: str, mode: str) -> bool:
    """Whether the method finds the optimum in every game."""
    found = experiment.overall(rounding(method), mode)
    return not found.infinite and not found.missing and found.max_upper <= 1 + AUDIT_SLACK


def covered(experiment: Experiment) -> str:
    """Which games an experiment has, as a sentence."""
    points = counted(experiment.grid.size, "grid point")
    if experiment.seeds:
        return f"The family is {experiment.family}, with {counted(experiment.seeds, 'seed')} at each of {points}."
    games = counted(experiment.overall(POS, experiment.modes[0]).games, "game")
    return f"The family is {experiment.family}, with {games} at {points}."


def answer(experiment: Experiment) -> Answer:
    """The PoS is always described. The other quantities are where they change, and a user's always."""
    parameters, first = experiment.grid.parameters, experiment.modes[0]
    findings = list(_described(experiment, POS, first, always=True))
    opening = min(len(parameters), 2, len(findings))
    for mode in experiment.modes:
        algorithms = experiment.algorithms(mode)
        asked = [*map(measure, experiment.measures), *map(rounding, algorithms)]
        ours = [rounding(name) for name in experiment.methods(mode) if name not in algorithms and CLEANED not in name]
        for quantity in [*([] if mode == first else [POS]), DELTA, *ours, *asked]:
            findings += _described(experiment, quantity, mode, always=quantity is POS or quantity in asked)
    question = f"`{experiment.name}`: what changes with {_named(parameters)}?"
    return Answer(question, findings, _table(experiment), opening)


def _named(parameters: Sequence[str]) -> str:
    return listed([f"`{name}`" for name in parameters])


def _described(experiment: Experiment, quantity: Quantity, mode: str, *, always: bool) -> Iterator[str]:
    """A sentence for each parameter with a clear effect, one for the rest, and one for the highest grid point."""
    grid, overall = experiment.grid, experiment.overall(quantity, mode)
    if overall is None or not overall.games:
        return
    where = f"In `{experiment.name}` ({mode} mode),"
    noun = f"cost of {quantity.label} over the optimum" if quantity.table == "roundings" else quantity.label
    if quantity.table == "roundings" and quantity.name not in experiment.algorithms(mode):
        noun = f"ratio of {quantity.label} rounding"
    subject = f"the mean {noun}" if overall.games > grid.size else f"the {noun}"
    points = _valued(experiment.cells(quantity, mode, grid.parameters))
    low, high = _extremes(points)
    if math.isclose(low.mean_lower, max(point.mean_upper for point in points), rel_tol=AUDIT_SLACK):
        if always:
            scope = "every value" if len(points) == grid.size else "every value, where it has one,"
            yield f"{where} {subject} is {said(quantity, high)} at {scope} of {_named(grid.parameters)}."
    else:
        trends = {name: _Trend(experiment, quantity, mode, name) for name in grid.parameters}
        clear = [name for name, trend in trends.items() if trend.is_clear]
        for name in clear:
            others = [other for other in grid.parameters if other != name]
            over = f" over all values of {_named(others)}," if others and grid.is_full else ""
            mean = f"the mean {noun}" if len(trends[name].cells) < overall.games else subject
            yield f"{where}{over} {mean} {trends[name].course()}."
        digits = digits_apart(quantity, low, high)
        ends = [
            f"{said(quantity, one, digits=digits)} at {_point(grid, grid.parameters, one.Index)}" for one in (low, high)
        ]
        if always and (unclear := [name for name in trends if name not in clear]):
            cause = "the unproven games' bounds" if overall.unproven else counted(overall.games, "game")
            if experiment.seeds > 1:
                cause = counted(experiment.seeds, "seed") + (f" and {cause}" if overall.unproven else "")
            if len(trends) == 1:
                yield f"{where} {subject} ranges from {ends[0]} to {ends[1]}, but {cause} show no clear difference."
            else:
                yield f"{where} {cause} show no clear overall effect of {_named(unclear)} on {subject}."
        if always and len(trends) > 1 and high.mean_lower > low.mean_lower:
            yield f"{where} {subject} reaches {ends[1]}."
    if apart := _apart(overall):
        yield f"{where} the games whose {noun} is not a finite number are left out of its means: {apart}."


class _Trend:
    """A quantity's means along one parameter, over all values of the others."""

    def __init__(self, experiment: Experiment, quantity: Quantity, mode: str, parameter: str) -> None:
        self._grid, self._quantity, self._parameter = experiment.grid, quantity, parameter
        self._sample, self._group_of = experiment.sample(quantity, mode), experiment.grid.cells([parameter])[1]
        self.cells = _valued(self._sample.estimates(self._group_of))
        self._low = min(self.cells, key=lambda cell: cell.mean_upper)
        self._high = _extremes(self.cells)[1]
        self.is_clear = self._exceeds(self._high, self._low)

    def _exceeds(self, high: Any, low: Any) -> bool:
        pairs = math.comb(len(self.cells), 2)
        return high is not low and self._sample.exceeds(self._group_of, high.Index, low.Index, pairs)

    def course(self) -> str:
        """The lowest and the highest mean and, for a number, those at its ends. Only a clear step rises or falls."""
        labels, digits = self._grid.labels(self._parameter), digits_apart(self._quantity, self._low, self._high)

        def value(cell: Any) -> str:
            return said(self._quantity, cell, digits=digits)

        if not self._grid.is_numeric(self._parameter):
            low, high = (f"{labels[cell.Index]} ({value(cell)})" for cell in (self._low, self._high))
            return f"is lowest where `{self._parameter}` is {low}, and highest for {high}"
        stops = sorted({one.Index: one for one in (self.cells[0], self._low, self._high, self.cells[-1])}.items())
        steps = [f"is {value(self.cells[0])} at `{self._parameter}` {labels[self.cells[0].Index]}"]
        for (start, before), (end, after) in pairwise(stops):
            if len({value(cell) for cell in self.cells if start <= cell.Index <= end}) == 1:
                steps.append(f"stays there up to {labels[end]}")
                continue
            verb = "rises to" if self._exceeds(after, before) else "falls to" if self._exceeds(before, after) else "is"
            steps.append(f"{verb} {value(after)} at {labels[end]}")
        return listed(steps)


def _valued(cells: pd.DataFrame) -> list[Any]:
    return list(cells[cells.games > 0].itertuples())


def _extremes(cells: Sequence[Any]) -> tuple[Any, Any]:
    return min(cells, key=lambda cell: cell.mean_lower), max(cells, key=lambda cell: cell.mean_lower)


def _point(grid: Grid, parameters: Sequence[str], cell: int) -> str:
    places = zip(parameters, grid.cells(parameters)[0][cell], strict=True)
    return listed([f"`{name}` {grid.labels(name)[place]}" for name, place in places])


def _apart(found: Any) -> str:
    return ", ".join(f"{getattr(found, name):,} {name}" for name in ("infinite", "missing") if getattr(found, name))


def point_lines(experiment: Experiment) -> Iterator[Line]:
    """The PoS at each grid point, for a table that several experiments share."""
    grid = experiment.grid
    places, labels = grid.cells(grid.parameters)[0], [grid.labels(name) for name in grid.parameters]
    for mode in experiment.modes:
        for found in experiment.cells(POS, mode, grid.parameters).head(MOST_ROWS + 1).itertuples():
            values = zip(grid.parameters, labels, places[found.Index], strict=True)
            point = ", ".join(f"{name} {own[place]}" for name, own, place in values)
            yield Line([experiment.name, mode, point], POS, found)


def _table(experiment: Experiment) -> Table:
    """A row for each mode and grid point. A rounding that always finds the optimum gets no column."""
    grid, rows = experiment.grid, []
    parameters = list(grid.levels)
    places, labels = grid.cells(parameters)[0], [grid.labels(name) for name in parameters]
    ran = [(name, mode) for mode in experiment.modes for name in experiment.methods(mode)]
    shown = [
        name for name, mode in ran if name in experiment.algorithms(mode) or not is_optimal(experiment, name, mode)
    ]
    ratios = [rounding(name) for name in dict.fromkeys(shown)]
    quantities = [POS, DELTA, *map(measure, experiment.measures)]
    for mode in experiment.modes:
        found = {
            quantity: {
                row.Index: row for row in experiment.cells(quantity, mode, parameters).head(MOST_ROWS + 1).itertuples()
            }
            for quantity in (*quantities, *ratios)
        }
        for cell, pos in found[POS].items():
            row = [*(own[place] for own, place in zip(labels, places[cell], strict=True)), mode, f"{pos.games:,}"]
            for quantity, cells in found.items():
                row.append(_mean(quantity, cells.get(cell)))
                if quantity in quantities:
                    row.append(spelled(quantity, cells[cell], "ci"))
            rows.append(row)
    names = [*parameters, "mode", "games", *(name for one in quantities for name in (one.label, "95% CI"))]
    names += [one.label for one in ratios]
    kept = [place for place, name in enumerate(names) if name != "95% CI" or any(row[place] for row in rows)]
    about = f"Means at each grid point. {covered(experiment)}"
    if ratios:
        about += " An algorithm's column has its cost over the optimum, in all games."
    if len(ratios) < len({name for name, _ in ran}):
        about += " The roundings without a column find the optimum in every game."
    if any(experiment.overall(one, mode).unproven for one in (POS, DELTA) for mode in experiment.modes):
        about += f" {INTERVALS}"
    narrow = [[row[place] for place in kept] for row in rows]
    return Table(f"The experiment {experiment.name}", about, heading(names[place] for place in kept), narrow)


def _mean(quantity: Quantity, found: Any) -> str:
    """A mean, with the games that are left out of it."""
    if found is None:
        return ""
    return f"{spelled(quantity, found)} ({apart})".strip() if (apart := _apart(found)) else spelled(quantity, found)
