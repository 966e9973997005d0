"""The tables of a study that people read, besides those of its questions and sweeps."""

from collections.abc import Sequence

import pandas as pd

from ixpgame.study.findings.experiments import Experiment, collected
from ixpgame.study.findings.quantities import CONSTRUCTION, DELTA, NOTABLE, POS, measure
from ixpgame.study.findings.questions import each
from ixpgame.study.findings.sweeps import DATA_FAMILIES
from ixpgame.study.findings.tabulating import Column, estimates_table, heading, overall_lines
from ixpgame.study.findings.wording import INTERVALS, Table, interval, number
from ixpgame.study.summary.exports import MOST_ROWS
from ixpgame.support.registry import MEASURES


def evidence(experiments: Sequence[Experiment]) -> dict[str, Table]:
    return {
        "worst_games": worst_table(experiments),
        "statistics": statistics_table(experiments),
        "measures": measures_table(experiments),
        "real_games": data_table(experiments),
    }


def audit_table(audit: pd.DataFrame) -> Table:
    rows = []
    for row in audit.itertuples():
        verdict = "no games" if not row.games else f"fails in {row.broken:,}" if row.broken else "holds"
        if row.doubtful and not row.broken:
            verdict = "in doubt"
        verdict += f" ({row.note})" if pd.notna(row.note) else "" if row.enforced else " (reported only)"
        figures = [f"{row.games:,}", f"{row.unproven:,}", verdict, number(row.closest), number(row.bound)]
        rows.append([row.theorem, row.mode, row.claim, *figures, row.instance])
    about = (
        "Each claim, the games on which it was checked, and the proven game that came nearest its bound or furthest "
        "past it. An unproven game is checked only as far as its bounds allow. A broken theorem stops the run, and "
        "a claim or guarantee of your own does not. This project's results have not been peer reviewed."
    )
    return Table("Audit", about, "theorem; mode; claim; games; unproven; verdict; closest; bound; game", rows)


def worst_table(experiments: Sequence[Experiment]) -> Table:
    games = [one.worst_game() for one in experiments]
    pos = Column(POS, (game["pos_lower"] for game in games))
    rows = [
        [game["experiment"], game["mode"], pos.between(game["pos_lower"], game["pos_upper"]), game["instance"]]
        for game in games
    ]
    about = "The game with the largest PoS in each experiment. Where it is unproven, its lower bound counts."
    return Table("The worst games", about, "experiment; mode; PoS; game", rows)


def statistics_table(experiments: Sequence[Experiment]) -> Table:
    rows, others = [], (NOTABLE, CONSTRUCTION, DELTA)
    columns = {
        quantity: Column(quantity, (one.overall(quantity, mode).mean_lower for one, mode in each(experiments)))
        for quantity in (POS, *others)
    }
    for one, mode in each(experiments):
        pos = one.overall(POS, mode)
        counts = (f"{count:,}" for count in (pos.games, one.seeds, pos.unproven))
        means = (column.cell(one.overall(quantity, mode)) for quantity, column in columns.items())
        rows.append([one.name, mode, one.family, *counts, *means])
    names = ["experiment", "mode", "family", "games", "seeds", "unproven", "PoS", *(other.label for other in others)]
    return Table("Statistics", f"Means over all games of each experiment. {INTERVALS}", heading(names), rows)


def measures_table(experiments: Sequence[Experiment]) -> Table:
    lines = [
        line
        for one, mode in each(experiments)
        for name in (*one.measures, *MEASURES.sources)
        for line in overall_lines(one, mode, measure(name), name)
    ]
    about = "Over all games of each experiment. In an unproven game, a measure is that of the best states found."
    return estimates_table("Measures", about, ("experiment", "mode", "measure"), lines)


def data_table(experiments: Sequence[Experiment]) -> Table:
    of_data = [one for one in experiments if one.family in DATA_FAMILIES]
    frames = [collected(one.rows().head(MOST_ROWS + 1)).to_pandas() for one in of_data]
    rows = [
        [
            *(row.experiment, row.instance, row.mode, row.agents, row.facilities),
            interval(row.optimum if row.optimum_proven else row.optimum_lower_bound, row.optimum, 7),
            interval(row.best_stable if row.best_stable_proven else row.best_stable_lower_bound, row.best_stable, 7),
            interval(row.pos_lower, row.pos_upper),
            number(row.delta, 7) if pd.notna(row.delta_ratio) else interval(row.delta_lower, row.delta_upper, 7),
            *(interval(row.delta_ratio_lower, row.delta_ratio_upper, 3), number(row.peering, 7)),
        ]
        for frame in frames
        for row in frame.itertuples()
    ]
    about = f"Games from importers and from files. Δ is the least over all optima. {INTERVALS} "
    about += "Where the optimum is unproven, paid peering stabilises the best assignment found."
    heading = "experiment; game; mode; agents; facilities; optimum; best stable; PoS; Δ; Δ / optimum; paid peering"
    return Table("Games from data", about, heading, rows)
