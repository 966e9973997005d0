"""The further figures: subsidies, selfish play, multi mode, today's assignments and the α-stable construction."""

from collections.abc import Sequence

import numpy as np
import polars as pl
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ixpgame.charts.style import BOUND, COLUMN, look, looks
from ixpgame.study.figures import marks
from ixpgame.study.figures.marks import Strip, blank, draw_strips, in_percent, legend_below, say, with_games
from ixpgame.study.figures.pos import STYLES
from ixpgame.study.findings.experiments import Experiment, collected, modes_of
from ixpgame.study.findings.quantities import OF_TODAY, POS, SAVING, Quantity, ending, recovered
from ixpgame.study.findings.questions import each, first_budget
from ixpgame.support.registry import figure

_NO_BUDGETS, _NO_PLAY = "No game with a loss was given these budgets.", "No game was played."
_NO_SAVING = "No game was solved in both modes."
_STARTS = [ending(start) for start in ("today", "random", "cheapest", "together")]
"""Play from the optimum, and from nobody joined, is only in the table."""


def _by_mode(experiments: Sequence[Experiment], quantity: Quantity) -> list[Strip]:
    return with_games([Strip(one.name, f"{mode} mode", one, quantity, mode) for one, mode in each(experiments)])


def _names(experiments: Sequence[Experiment]) -> list[str]:
    return marks.distinct([one.name for one in experiments], 20)


@figure
def policy(experiments: list[Experiment], figure: Figure) -> str:
    """The share of the loss, from the optimum to the best stable state, that is recovered in the cheapest state that a
    small subsidy stabilises. A mark is a game that has a loss."""
    share = first_budget(experiments)
    if not (strips := _by_mode(experiments, recovered("optimum", share))):
        return blank(figure, _NO_BUDGETS)
    figure.set_size_inches(COLUMN, 0.5 + marks.strips_height(strips))
    draw_strips(ax := figure.subplots(), strips, STYLES)
    in_percent(ax.xaxis)
    ax.set(xlim=(-0.04, 1.04), xticks=[0, 0.5, 1], xlabel=f"loss recovered for {100 * share:g}% of the optimum")
    legend_below(figure)
    return ""


@figure
def budgets(experiments: list[Experiment], figure: Figure) -> str:
    """Each experiment's mean share of the loss that a subsidy recovers, against the share of the game's Δ that it may
    spend. The loss is the cost of the best stable state less the optimum, and games that have none are left out."""
    given = [one for one in experiments if any(_recovery(one, mode).size for mode in one.modes)]
    if not given:
        return blank(figure, _NO_BUDGETS)
    for ax, mode in marks.mode_panels(figure, modes_of(given), 1.5):
        draw_budgets(given, mode, ax)
        ax.label_outer()
    legend_below(figure)
    return ""


def _recovery(experiment: Experiment, mode: str) -> np.ndarray:
    """A row for each share of Δ: the share, and the bounds on the mean loss recovered."""
    shares = sorted(share for basis, share in experiment.kinds("budgets", mode, "basis", "share") if basis == "delta")
    found = {share: experiment.overall(recovered("delta", share), mode) for share in shares}
    return np.array([(share, one.mean_lower, one.mean_upper) for share, one in found.items() if one.games])


def draw_budgets(experiments: Sequence[Experiment], mode: str, ax: Axes) -> None:
    curves = [_recovery(one, mode) for one in experiments]
    if not any(curve.size for curve in curves):
        return say(ax, _NO_BUDGETS)
    ax.plot([0, 1], [0, 1], color="0.75", linewidth=0.7, label="in proportion")
    for place, (name, curve) in enumerate(zip(_names(experiments), curves, strict=True)):
        if curve.size:
            marks.draw_bounds(ax, curve, name, look(place))
    in_percent(ax.xaxis)
    in_percent(ax.yaxis)
    ax.set(xlabel="budget, as a share of Δ", ylabel="loss recovered", ylim=(-0.04, 1.04))
    return None


@figure
def dynamics(experiments: list[Experiment], figure: Figure) -> str:
    """Where selfish play ends, by where it starts, beside the best stable state. A mark is a game, with the mean of its
    runs from such a start."""
    if not (mode := next((mode for mode in modes_of(experiments) if _endings(experiments, mode)), None)):
        return blank(figure, _NO_PLAY)
    figure.set_size_inches(COLUMN, 0.5 + 0.8 * marks.strips_height(_endings(experiments, mode)))
    draw_endings(experiments, mode, figure.subplots())
    legend_below(figure)
    return f"This is {mode} mode."


def _endings(experiments: Sequence[Experiment], mode: str) -> list[Strip]:
    played = [one for one in experiments if one.kinds("dynamics", mode, "start")]
    series = {"best stable state": POS} | {quantity.label.removeprefix("play "): quantity for quantity in _STARTS}
    return with_games([Strip(one.name, name, one, series[name], mode) for one in played for name in series])


def draw_endings(experiments: Sequence[Experiment], mode: str, ax: Axes) -> None:
    if not (strips := _endings(experiments, mode)):
        return say(ax, _NO_PLAY)
    marks.ratio_scale(ax)
    styles = looks(quantity.label.removeprefix("play ") for quantity in _STARTS)
    draw_strips(ax, strips, styles | {"best stable state": {"color": "0.6", "marker": "v"}})
    marks.ratio_ticks(ax, 6)
    ax.set_xlabel("cost at the end / optimum")
    return None


@figure
def savings(experiments: list[Experiment], figure: Figure) -> str:
    """How much cheaper a game's optimum is when an agent may join several facilities."""
    if not (strips := _by_mode(experiments, SAVING)):
        return blank(figure, _NO_SAVING)
    figure.set_size_inches(COLUMN, 0.6 + 1.2 * marks.strips_height(strips))
    draw_savings(experiments, figure.subplots())
    legend_below(figure)
    return ""


def draw_savings(experiments: Sequence[Experiment], ax: Axes) -> None:
    if not (strips := [strip._replace(series="game") for strip in _by_mode(experiments, SAVING)]):
        return say(ax, _NO_SAVING)
    draw_strips(ax, strips, looks(["game"]))
    widest = max(ax.dataLim.x1, 0.01)
    ax.set(xlim=(-0.05 * widest, 1.05 * widest), xlabel="saved by multi mode")
    return in_percent(ax.xaxis)


@figure
def memberships(experiments: list[Experiment], figure: Figure) -> str:
    """Each observed assignment: how well the model fits it, how far it is from the best stable state, and the one-off
    payments that lead there."""
    observed = [one for one in experiments if not one.seeds]
    if not (panels := {quantity: strips for quantity in OF_TODAY if (strips := _by_mode(observed, quantity))}):
        return blank(figure, "No game has an observed assignment.")
    figure.set_size_inches(COLUMN, sum(0.55 + 1.3 * marks.strips_height(strips) for strips in panels.values()))
    for ax, (quantity, strips) in zip(figure.subplots(len(panels), squeeze=False)[:, 0], panels.items(), strict=True):
        ax.axvline(0 if quantity.percent else 1, color="0.6", linewidth=0.7)
        draw_strips(ax, strips, STYLES)
        ax.set_xlabel(quantity.label)
        if quantity.percent:
            in_percent(ax.xaxis)
    legend_below(figure)
    return ""


@figure
def alpha(experiments: list[Experiment], figure: Figure) -> str:
    """Each experiment's mean cost of the α-stable state that the construction of Anshelevich and Zhu reaches from the
    optimum, under their bound of 2/α, which is exact."""
    if not any(one.kinds("constructions", mode, "alpha") for one, mode in each(experiments)):
        return blank(figure, "No α-stable state was constructed.")
    for ax, mode in marks.mode_panels(figure, modes_of(experiments), 1.3):
        draw_alpha(experiments, mode, ax)
        ax.label_outer()
    legend_below(figure)
    return ""


def draw_alpha(experiments: Sequence[Experiment], mode: str, ax: Axes) -> None:
    grid = np.linspace(1, 2, 60)
    ax.plot(grid, 2 / grid, label="bound of 2/α", **BOUND)
    for place, (name, one) in enumerate(zip(_names(experiments), experiments, strict=True)):
        rows = one.games(mode, "constructions", "alpha")
        if len(means := collected(rows.group_by("alpha").agg(pl.col("ratio_lower", "ratio_upper").mean()))):
            marks.draw_bounds(ax, means.sort("alpha").to_numpy(), name, look(place))
    ax.set(xlabel="α", ylabel="cost / optimum", ylim=(0.96, 2.05))
