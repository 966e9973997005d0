"""What other rules of stability cost, beside the paper's."""

from collections.abc import Sequence

from ixpgame.study.findings.experiments import Experiment
from ixpgame.study.findings.quantities import POS, Quantity, under_rule
from ixpgame.study.findings.tabulating import Line, estimates_table, overall_lines, said
from ixpgame.study.findings.wording import Answer, listed
from ixpgame.support.wording import counted

PAPER = "paper"


def compared(experiment: Experiment, mode: str) -> dict[str, Quantity]:
    """PoS by the name of the rule, with the paper's first. It is empty if the experiment lists no rule."""
    names = experiment.rules(mode)
    return {PAPER: POS} | {name: under_rule(name) for name in names if name != PAPER} if names else {}


def answer(experiments: Sequence[Experiment]) -> Answer:
    lines, findings = [], []
    for one in experiments:
        for mode in one.modes:
            own = [line for name, pos in compared(one, mode).items() for line in overall_lines(one, mode, pos, name)]
            lines += own
            if own[1:]:
                findings.append(_finding(own))
    about = "The price of stability under each rule, in the same games. A game that has no stable state has no value."
    table = estimates_table("The rules of stability", about, ("experiment", "mode", "rule"), lines)
    return Answer("What do other rules of stability cost?", findings, table, 1)


def _finding(lines: Sequence[Line]) -> str:
    experiment, mode, _ = lines[0].names
    means = [
        f"{said(line.quantity, line.found, digits=4)} under `{line.names[2]}`" for line in lines if line.found.games
    ]
    subject = "mean PoS" if lines[0].found.games > 1 else "PoS"
    sentences = [f"In `{experiment}` ({mode} mode), the {subject} is {listed(means)}."]
    for line in lines:
        if missing := line.found.missing:
            sentences.append(f"Under `{line.names[2]}`, no state is stable in {counted(missing, 'game')}.")
        if infinite := line.found.infinite:
            sentences.append(f"Under `{line.names[2]}`, PoS is infinite in {counted(infinite, 'game')}.")
    return " ".join(sentences)
