"""The questions that every study answers, each with a table by experiment and its findings."""

from collections.abc import Iterator, Mapping, Sequence

import polars as pl

from ixpgame.study.findings import rules, sweeps, today
from ixpgame.study.findings.experiments import Experiment, collected
from ixpgame.study.findings.quantities import (
    DELTA,
    POS,
    SAVING,
    STARTS,
    Quantity,
    ending,
    recovered,
    rounding,
    whole,
)
from ixpgame.study.findings.tabulating import Line, digits_apart, estimates_table, overall_lines, said
from ixpgame.study.findings.wording import Answer, listed
from ixpgame.support.wording import counted

NONE_FRACTIONAL = (
    "No game has a fractional relaxation, so the roundings have nothing to round. Fractional ones are common in games "
    "built from set cover (the family set_cover)."
)
_KEY = ("experiment", "mode")
_FIRST_BUDGET = 0.01
_MOST_ROUNDED = 4
"""The roundings get a sentence in so many experiments and modes, those where they cost most."""
_ALONG = {"growth": "the number of agents", "threshold": "the value of peering", "prices": "the modelled prices"}


def answers(experiments: Sequence[Experiment], swept: Sequence[str], meanings: Mapping[str, str]) -> dict[str, Answer]:
    """By the name of each one's figure and table, in the order of the report. `meanings` define the measures."""
    return {
        "pos": _pos(experiments),
        "approximation": _approximation(experiments),
        "tradeoff": _tradeoff(experiments),
        **{
            f"sweeps/{one.name}": sweeps.answer(one, meanings, briefly=len(swept) > 2)
            for one in experiments
            if one.name in swept
        },
        "rules": rules.answer(experiments),
        "memberships": today.answer(experiments),
        "policy": _policy(experiments),
        "dynamics": _dynamics(experiments),
        "savings": _savings(experiments),
        **{name: _along(experiments, name) for name in _ALONG},
    }


def each(experiments: Sequence[Experiment]) -> Iterator[tuple[Experiment, str]]:
    return ((one, mode) for one in experiments for mode in one.modes)


def _lines(experiments: Sequence[Experiment], quantity: Quantity) -> list[Line]:
    return [line for one, mode in each(experiments) for line in overall_lines(one, mode, quantity)]


def _place(line: Line) -> str:
    return f"`{line.names[0]}` ({line.names[1]} mode)"


def _compared(lines: Sequence[Line], noun: str) -> list[str]:
    """One experiment's means, or the lowest and the highest of several experiments', and then the largest value."""
    if not (lines := [line for line in lines if line.found.games]):
        return []
    quantity, top = lines[0].quantity, max(lines, key=lambda line: line.found.max_lower)
    low, high = min(lines, key=lambda line: line.found.mean_lower), max(lines, key=lambda line: line.found.mean_upper)
    digits, names = digits_apart(quantity, low.found, high.found), {line.names[0] for line in lines}

    def mean(line: Line) -> str:
        return said(quantity, line.found, digits=digits)

    several = any(line.found.games > 1 for line in lines)
    subject = f"mean {noun}" if several else noun
    if len(names) == 1:
        means = [f"{mean(one)} in {one.names[1]} mode" for one in lines]
        if len(lines) > 1 and len(set(map(mean, lines))) == 1:
            means = [f"{mean(low)} in both modes"]
        text = f"In `{low.names[0]}`, the {subject} is {listed(means)}."
    elif len(set(map(mean, lines))) == 1:
        text = f"The {subject} is {mean(low)} in each experiment."
    elif low is high:  # an unproven mean whose bounds enclose all the others
        text = f"The {subject} is {mean(low)} in {_place(low)}, and within those bounds elsewhere."
    else:
        text = f"The {subject} ranges from {mean(low)} in {_place(low)} to {mean(high)} in {_place(high)}."
    if top.found.max_lower > max(line.found.mean_lower for line in lines):
        largest = said(quantity, top.found, "max", 3 if quantity.percent else 4)
        text += f" The largest in {_place(top) if len(names) > 1 else f'{top.names[1]} mode'} is {largest}."
    return [text]


def _pos(experiments: Sequence[Experiment]) -> Answer:
    lines = _lines(experiments, POS)
    about = "The cost of the best stable state over the optimum, in all games of each experiment."
    table = estimates_table("The price of stability", about, _KEY, lines)
    return Answer("How large is the price of stability?", _compared(lines, "PoS"), table, 1)


def _tradeoff(experiments: Sequence[Experiment]) -> Answer:
    lines = _lines(experiments, DELTA)
    about = "The least subsidy Δ that stabilises an optimum, over its cost, in all games of each experiment."
    table = estimates_table("The least subsidy", about, _KEY, lines)
    findings = _compared(lines, "Δ / optimum")
    for one, mode in each(experiments):
        if above := collected(one.games(mode).select(pl.col("breaks_tradeoff").sum())).item():
            findings.append(
                f"In `{one.name}` ({mode} mode), Δ / optimum exceeds 1 − (2/5) PoS in {counted(above, 'game')}. "
                "Anshelevich and Zhu prove that bound only for single mode."
            )
    return Answer("How much subsidy makes an optimum stable?", findings, table, 1)


def fractional_games(experiment: Experiment, mode: str, *, free: bool = False) -> int:
    """How many of its games have a relaxation that needs rounding."""
    if not (methods := experiment.methods(mode, free=free)) or (free and mode != "single"):
        return 0
    found = experiment.overall(rounding(methods[0], free=free, fractional=True), mode)
    return 0 if found is None else int(found.games + found.infinite + found.missing)


def _approximation(experiments: Sequence[Experiment]) -> Answer:
    lines: list[Line] = []
    findings, own = [], []
    for one, mode in each(experiments):
        methods, algorithms = one.methods(mode), one.algorithms(mode)
        ours, needed = [name for name in methods if name not in algorithms], fractional_games(one, mode)
        lines += overall_lines(one, mode, whole(ours[0]), "whole relaxation", "all")
        for name in methods if needed else algorithms:
            lines += overall_lines(one, mode, rounding(name), rounding(name).label, "all")
            if name in ours:
                lines += overall_lines(one, mode, rounding(name, fractional=True), rounding(name).label, "fractional")
        if (True,) in one.kinds("roundings", mode, "opening_costs") and fractional_games(one, mode, free=True):
            for quantity in (rounding(name, free=True, fractional=True) for name in ours):
                lines += overall_lines(one, mode, quantity, quantity.label, "fractional")
        own += [_algorithm_finding(one, mode, name) for name in algorithms]
        if needed and (found := _rounding_finding(one, mode, ours[:2], needed)):
            findings.append(found)
    about = (
        "The share of the games whose relaxation is already whole, and each algorithm's mean cost over the optimum: in "
        "all games, and in the fractional ones alone. Where every relaxation is whole, the roundings have no rows."
    )
    table = estimates_table("The approximation ratios", about, (*_KEY, "what", "in games"), lines)
    sentences = [text for _, text in sorted(findings, key=lambda finding: -finding[0])]
    if not any(fractional_games(one, mode) for one, mode in each(experiments)):
        sentences = [NONE_FRACTIONAL]
    sentences = [*sentences[:1], *own, *sentences[1:_MOST_ROUNDED]]
    named = {name for one, mode in each(experiments) for name in one.algorithms(mode)}
    return Answer("How good are the approximations?", sentences, table, 1 + min(len(named), 2))


def _rounding_finding(one: Experiment, mode: str, methods: Sequence[str], needed: int) -> tuple[float, str] | None:
    """A sentence on a rounding and its twin with local search, after the ratio by which such sentences are ranked."""
    plain, *cleaned = (one.overall(rounding(name, fractional=True), mode) for name in methods)
    if not plain.games:
        return None
    quantity = rounding(methods[0])
    overall, games = one.overall(quantity, mode), one.overall(POS, mode).games
    text = (
        f"In `{one.name}` ({mode} mode), the relaxation is fractional in {needed:,} of {counted(games, 'game')}. There "
        f"{quantity.label} rounding costs {said(quantity, plain)} times the optimum on average"
    )
    text += "".join(f", and {said(quantity, found)} after local search" for found in cleaned if found.games)
    if needed < games:
        text += f". Over all the games, rounding alone gives {said(quantity, overall)}"
    return overall.mean_lower, f"{text}."


def _algorithm_finding(one: Experiment, mode: str, name: str) -> str:
    found = one.overall(quantity := rounding(name), mode)
    parts = []
    if found.games:
        mean = f" on average over {found.games:,} games" if found.games > 1 else " in 1 game"
        parts.append(f"costs {said(quantity, found)} times the optimum{mean}")
    if found.infinite:
        parts.append(f"has an infinite ratio in {counted(found.infinite, 'game')} whose optimum is 0")
    if found.missing:
        parts.append(f"was stopped without an answer in {counted(found.missing, 'game')}")
    return f"In `{one.name}` ({mode} mode), your algorithm `{name}` {listed(parts)}."


def first_budget(experiments: Sequence[Experiment]) -> float:
    """The share of the optimum that is nearest 1% among the study's budgets."""
    budgets = [budget for one, mode in each(experiments) for budget in one.kinds("budgets", mode, "basis", "share")]
    shares = [share for basis, share in budgets if basis == "optimum" and share > 0]
    return float(min(shares, key=lambda share: abs(share - _FIRST_BUDGET), default=_FIRST_BUDGET))


def _policy(experiments: Sequence[Experiment]) -> Answer:
    share = first_budget(experiments)
    about = (
        "The loss is the cost of the best stable state less the optimum. This is the share of it that is recovered in "
        f"the cheapest state that a subsidy of {100 * share:g}% of the optimum stabilises, paid every period. A game "
        "without a loss has no value."
    )
    lines = [line for line in _lines(experiments, recovered("optimum", share)) if line.found.games]
    return Answer("What can a small subsidy stabilise?", [], estimates_table("The loss recovered", about, _KEY, lines))


def _dynamics(experiments: Sequence[Experiment]) -> Answer:
    lines = [
        line
        for one, mode in each(experiments)
        for (start,) in one.kinds("dynamics", mode, "start")
        for line in overall_lines(one, mode, ending(start), STARTS[start])
    ]
    about = "The cost at which improving moves end, over the optimum. A game has the mean of its runs from a start."
    return Answer("Where does selfish play end?", [], estimates_table("The end of play", about, (*_KEY, "from"), lines))


def _savings(experiments: Sequence[Experiment]) -> Answer:
    both = [one for one in experiments if len(one.modes) > 1]
    lines = [Line([one.name], SAVING, one.overall(SAVING, "multi")) for one in both]
    about = "The share of the single-mode optimum that is saved if an agent may join several facilities."
    table = estimates_table("What multi mode saves", about, ["experiment"], lines)
    return Answer("What does joining several facilities save?", [], table)


def _along(experiments: Sequence[Experiment], name: str) -> Answer:
    lines = [line for one in experiments if sweeps.axis_of(one, name) for line in sweeps.point_lines(one)]
    about = f"The price of stability at each grid point of the experiments that vary {_ALONG[name]}."
    table = estimates_table(f"PoS and {_ALONG[name]}", about, (*_KEY, "grid point"), lines)
    return Answer(f"How does the price of stability depend on {_ALONG[name]}?", [], table)
