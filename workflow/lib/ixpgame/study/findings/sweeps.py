"""What happens in an experiment as its parameters vary: a table by grid point, and sentences."""

import math
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import pandas as pd

from ixpgame.study.findings.experiments import Experiment
from ixpgame.study.findings.grid import Grid
from ixpgame.study.findings.quantities import DELTA, POS, Quantity, measure, rounding
from ixpgame.study.findings.tabulating import Column, Line, digits_apart, heading, said
from ixpgame.study.findings.wording import INTERVALS, Answer, Table, listed
from ixpgame.study.summary.exports import MOST_ROWS
from ixpgame.support.tolerances import AUDIT_SLACK
from ixpgame.support.wording import counted

PRICES = ("transit_price", "port", "opening", "port_price", "transport_price", "opening_cost")
"""The parameters that are prices, in the families that make a game from data."""
DATA_FAMILIES = ("sndlib", "files", "peeringdb", "orlib")
_TRIFLE = 1e-3
"""A sentence does not follow a mean that changes by less than this share."""
_MOST_LETTERS = 300
"""Of a measure's docstring in a caption, and of the fixed parameters."""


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
    """Which games an experiment has: the family, how many, and the parameters that are fixed."""
    grid = experiment.grid
    if experiment.seeds:
        games = f"{counted(experiment.seeds, 'seed')} at each of"
    else:
        games = f"{counted(experiment.overall(POS, experiment.modes[0]).games, 'game')} at"
    text = f"The family is {experiment.family}, with {games} {counted(grid.size, 'grid point')}."
    if values := [f"{name} = {value}" for name, value in grid.fixed.items()]:
        text += f" All have {_shortened(listed(values))}."
    return text


def _shortened(text: str) -> str:
    return textwrap.shorten(text, _MOST_LETTERS, placeholder=" …")


def contents(experiment: Experiment, methods: Sequence[str]) -> str:
    """The quantities of a sweep's figure or table, which shows the ratios of these methods."""
    parts = ["the price of stability (PoS)", "the least subsidy Δ over the optimum"]
    parts += [f"the measure {name}" for name in experiment.measures]
    own = {name for mode in experiment.modes for name in experiment.algorithms(mode)}
    ours = dict.fromkeys(rounding(name).label for name in methods if name not in own)
    solvers = [f"the rounding{'s' if len(ours) > 1 else ''} ({', '.join(ours)})"] if ours else []
    if solvers := solvers + [name for name in dict.fromkeys(methods) if name in own]:
        parts.append(f"the ratio of cost to optimum for {listed(solvers)}")
    return listed(parts)


def defined(experiment: Experiment, meanings: Mapping[str, str]) -> list[str]:
    """A sentence for each measure that has a docstring in `meanings`."""
    texts = {name: _shortened(meanings.get(name, "")) for name in experiment.measures}
    return [f"Definition of {name}: {text}{'' if text[-1] in '.?!…' else '.'}" for name, text in texts.items() if text]


def answer(experiment: Experiment, meanings: Mapping[str, str], *, briefly: bool) -> Answer:
    """The PoS and a user's own quantities are always described, and Δ and a rounding's ratio where they change.

    The sentences on the PoS in the first mode open the report, or with `briefly` the first two of them.
    """
    sentences: dict[str, list[str]] = {}
    opening = 0
    for mode in experiment.modes:
        own = [*map(measure, experiment.measures), *map(rounding, experiment.algorithms(mode))]
        for quantity in (POS, DELTA, *map(rounding, experiment.methods(mode)[:1]), *own):
            for sentence in _described(experiment, quantity, mode, always=quantity is POS or quantity in own):
                sentences.setdefault(sentence, []).append(mode)
            opening = opening or len(sentences)
    findings = [
        f"In `{experiment.name}` ({'both modes' if modes[1:] else f'{modes[0]} mode'}), {sentence}"
        for sentence, modes in sentences.items()
    ]
    question = f"`{experiment.name}`: what changes with {_named(experiment.grid.parameters)}?"
    return Answer(question, findings, _table(experiment, meanings), min(opening, 2) if briefly else opening)


def _named(parameters: Sequence[str]) -> str:
    return listed([f"`{name}`" for name in parameters])


def _described(experiment: Experiment, quantity: Quantity, mode: str, *, always: bool) -> Iterator[str]:
    """What happens to a quantity's mean, and which games that leaves out."""
    overall, noun = experiment.overall(quantity, mode), quantity.label
    if quantity.name in experiment.algorithms(mode):
        noun = f"ratio of your algorithm `{noun}`"
    elif quantity.table == "roundings":
        noun = f"ratio of {noun} rounding"
    elif quantity.name in experiment.measures:
        noun = f"`{noun}`"
    if overall.games:
        yield from _changes(experiment, quantity, mode, noun, always=always)
    if apart := _apart(overall):
        yield f"the mean {noun} leaves out the games where that is not a finite number: {apart}."


def _changes(experiment: Experiment, quantity: Quantity, mode: str, noun: str, *, always: bool) -> Iterator[str]:
    """A sentence for each parameter with a clear effect. With `always`, one for the rest and one for a grid's top."""
    grid, overall = experiment.grid, experiment.overall(quantity, mode)
    points = _valued(experiment.cells(quantity, mode, grid.parameters))
    subject = f"the mean {noun}" if overall.games > len(points) else f"the {noun}"
    low, high = _extremes(points)
    every = _Means(low.mean_lower, max(point.mean_upper for point in points))
    if math.isclose(*every, rel_tol=_TRIFLE, abs_tol=_TRIFLE if quantity.percent else 0):
        if always:
            scope = "at every value" if len(points) == grid.size else "wherever it is finite, for all values"
            same = math.isclose(*every, rel_tol=AUDIT_SLACK)
            level = said(quantity, high, digits=4) if same else _extent(quantity, every, 4)
            yield f"{subject} is {level} {scope} of {_named(grid.parameters)}."
        return
    trends = {name: _Trend(experiment, quantity, mode, name) for name in grid.parameters}
    evidence = counted(experiment.seeds, "seed") if experiment.seeds > 1 else counted(overall.games, "game")
    for name, trend in trends.items():
        if trend.is_sure or (always and trend.is_clear):
            over = _over(grid, name)
            doubt = "" if trend.is_sure else f", though {evidence} are too few to be sure"
            yield f"{over}the {'mean ' if len(trend.cells) < overall.games else ''}{noun} {trend.course()}{doubt}."
    if not always:
        return
    if unclear := [name for name, trend in trends.items() if not trend.is_clear]:
        cells = [cell for name in unclear for cell in trends[name].cells]
        least, most = min(cell.mean_lower for cell in cells), max(cell.mean_upper for cell in cells)
        extent = _extent(quantity, _Means(least, most), digits_apart(quantity, *_extremes(cells)))
        over = _over(grid, unclear[0]) if len(unclear) == 1 else "taking each parameter by itself, "
        text = f"{over}the mean {noun} stays {'' if ' ' in extent else 'at '}{extent} as {_named(unclear)} "
        text += "varies" if len(unclear) == 1 else "vary"
        doubt = f"{evidence}{' and the unproven bounds' if overall.unproven else ''} show no clear effect"
        yield f"{text}, and {doubt}." if " " in extent else f"{text}."
    if low is not high and len(trends) > 1:
        yield f"{subject} reaches {said(quantity, high)} at {_point(grid, high.Index)}."


def _over(grid: Grid, parameter: str) -> str:
    """The words that begin a sentence on one parameter of several."""
    others = [other for other in grid.parameters if other != parameter]
    return f"over all values of {_named(others)}, " if others and grid.is_full else ""


class _Means(NamedTuple):
    mean_lower: float
    mean_upper: float


def _extent(quantity: Quantity, means: _Means, digits: int) -> str:
    """The range of some means, or the number that they are `near` if they agree in three digits."""
    low, high = (said(quantity, _Means(end, end)) for end in means)
    return (
        f"near {low}" if low == high and means.mean_lower < means.mean_upper else said(quantity, means, digits=digits)
    )


class _Trend:
    """A quantity's means along one parameter, over all values of the others."""

    def __init__(self, experiment: Experiment, quantity: Quantity, mode: str, parameter: str) -> None:
        self._grid, self._quantity, self._parameter = experiment.grid, quantity, parameter
        self._sample, self._group_of = experiment.sample(quantity, mode), experiment.grid.cells([parameter])[1]
        self.cells = _valued(self._sample.estimates(self._group_of))
        self._low = min(self.cells, key=lambda cell: cell.mean_upper)
        self._high = _extremes(self.cells)[1]
        self.is_clear = self._exceeds(self._high, self._low)
        """Whether the highest and the lowest mean differ with 95% confidence."""
        self.is_sure = self._exceeds(self._high, self._low, math.comb(len(self.cells), 2))
        """Whether they still do, given that they were picked from all pairs."""

    def _exceeds(self, high: Any, low: Any, comparisons: int = 1) -> bool:
        return high is not low and self._sample.exceeds(self._group_of, high.Index, low.Index, comparisons)

    def course(self) -> str:
        """The lowest and the highest mean and, for a number, those at its ends. Only a clear step rises or falls."""
        labels, digits = self._grid.labels(self._parameter), digits_apart(self._quantity, self._low, self._high, 5)

        def value(cell: Any) -> str:
            return said(self._quantity, cell, digits=digits)

        def first(cell: Any) -> str:
            return f"{value(cell)} at `{self._parameter}` {labels[cell.Index]}"

        if not self._grid.is_numeric(self._parameter):
            return f"goes from {first(self._low)} to {value(self._high)} at {labels[self._high.Index]}"
        stops = sorted({one.Index: one for one in (self.cells[0], self._low, self._high, self.cells[-1])}.items())
        steps = [f"is {first(self.cells[0])}"]
        for (start, before), (end, after) in pairwise(stops):
            if len({value(cell) for cell in self.cells if start <= cell.Index <= end}) == 1:
                steps.append(f"stays near that up to {labels[end]}")
                continue
            verb = "rises to" if self._exceeds(after, before) else "falls to" if self._exceeds(before, after) else "is"
            steps.append(f"{verb} {value(after)} at {labels[end]}")
        return listed(steps)


def _valued(cells: pd.DataFrame) -> list[Any]:
    return list(cells[cells.games > 0].itertuples())


def _extremes(cells: Sequence[Any]) -> tuple[Any, Any]:
    return min(cells, key=lambda cell: cell.mean_lower), max(cells, key=lambda cell: cell.mean_lower)


def _point(grid: Grid, cell: int) -> str:
    places = zip(grid.parameters, grid.cells(grid.parameters)[0][cell], strict=True)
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


def _table(experiment: Experiment, meanings: Mapping[str, str]) -> Table:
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
    found = {
        quantity: {
            (mode, row.Index): row
            for mode in experiment.modes
            for row in experiment.cells(quantity, mode, parameters).head(MOST_ROWS + 1).itertuples()
        }
        for quantity in (*quantities, *ratios)
    }
    columns = {one: Column(one, (row.mean_lower for row in cells.values())) for one, cells in found.items()}
    for (mode, cell), pos in found[POS].items():
        row = [*(own[place] for own, place in zip(labels, places[cell], strict=True)), mode, f"{pos.games:,}"]
        for quantity, cells in found.items():
            row.append(_mean(columns[quantity], cells.get((mode, cell))))
            if quantity in quantities:
                row.append(columns[quantity].cell(cells[mode, cell], "ci"))
        rows.append(row)
    names = [*parameters, "mode", "games", *(name for one in quantities for name in (one.label, "95% CI"))]
    names += [one.label for one in ratios]
    kept = [place for place, name in enumerate(names) if name != "95% CI" or any(row[place] for row in rows)]
    about = f"At each grid point, the means of {contents(experiment, shown)}."
    if len(kept) > len(names) - len(quantities):
        about += " A confidence interval (CI) belongs to the mean before it."
    about = " ".join([about, *defined(experiment, meanings), covered(experiment)])
    if len(ratios) < len({name for name, _ in ran}):
        some = any(name not in experiment.algorithms(mode) for name, mode in ran if name in shown)
        about += f" Every {'other ' if some else ''}rounding finds the optimum in every game."
    if any(experiment.overall(one, mode).unproven for one in (POS, DELTA) for mode in experiment.modes):
        about += f" {INTERVALS}"
    narrow = [[row[place] for place in kept] for row in rows]
    return Table(f"The experiment {experiment.name}", about, heading(names[place] for place in kept), narrow)


def _mean(column: Column, found: Any) -> str:
    """A mean, with the games that are left out of it."""
    if found is None:
        return ""
    return f"{column.cell(found)} ({apart})".strip() if (apart := _apart(found)) else column.cell(found)
