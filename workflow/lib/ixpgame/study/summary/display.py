"""The tables of a study that people read, besides those of its questions."""

from collections.abc import Mapping

import pandas as pd

from ixpgame.study.findings.rows import DATA_FAMILIES, WHOLE, groups
from ixpgame.study.findings.wording import INTERVALS, Table, interval, number
from ixpgame.study.summary.columns import NOTABLE_POS, NOTABLE_SHARE
from ixpgame.study.summary.exports import MOST_ROWS


def evidence(tables: Mapping[str, pd.DataFrame], measures: list[str]) -> dict[str, Table]:
    return {
        "statistics": statistics_table(tables["statistics"]),
        "measures": measures_table(tables["statistics"], measures),
        "real_games": data_table(tables["summary"]),
        "audit": audit_table(tables["audit"]),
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


def statistics_table(statistics: pd.DataFrame) -> Table:
    rows = []
    for (experiment, mode), part in groups(statistics[statistics.parameters == WHOLE], ["experiment", "mode"]):
        found = {row.quantity: row for row in part.itertuples()}
        pos = found["pos"]
        others = (found[name] for name in (NOTABLE_SHARE, "equilibrium_ratio", "delta_ratio"))
        means = [interval(other.mean_lower, other.mean_upper, 3) for other in others]
        spread = [interval(pos.ci_lower, pos.ci_upper), interval(pos.max_lower, pos.max_upper)]
        counts = [f"{pos.games:,}", f"{pos.unproven:,}"]
        rows.append([experiment, mode, *counts, interval(pos.mean_lower, pos.mean_upper), *spread, *means])
    heading = "experiment; mode; games; unproven; mean PoS; 95% CI; largest PoS; "
    heading += f"share above {NOTABLE_POS}; construction; Δ / optimum"
    return Table("Statistics", f"Means over each experiment's games. {INTERVALS}", heading, rows)


def measures_table(statistics: pd.DataFrame, measures: list[str]) -> Table:
    rows = [
        [
            *(row.quantity, row.experiment, row.mode, f"{row.games:,}", f"{row.unproven:,}"),
            *(number(row.mean_lower), interval(row.ci_lower, row.ci_upper), number(row.max_lower)),
        ]
        for name in measures
        for row in statistics[(statistics.parameters == WHOLE) & (statistics.quantity == name)].itertuples()
    ]
    about = "Over each experiment's games. In an unproven game, a measure is that of the best states found."
    return Table("Measures", about, "measure; experiment; mode; games; unproven; mean; 95% CI; largest", rows)


def data_table(summary: pd.DataFrame) -> Table:
    rows = [
        [
            *(row.experiment, row.instance, row.mode, row.agents, row.facilities),
            interval(row.optimum if row.optimum_proven else row.optimum_lower_bound, row.optimum, 7),
            interval(row.best_stable if row.best_stable_proven else row.best_stable_lower_bound, row.best_stable, 7),
            interval(row.pos_lower, row.pos_upper),
            number(row.delta, 7) if pd.notna(row.delta_ratio) else interval(row.delta_lower, row.delta_upper, 7),
            *(interval(row.delta_ratio_lower, row.delta_ratio_upper, 3), number(row.peering, 7)),
        ]
        for row in summary[summary.family.isin(DATA_FAMILIES)].head(MOST_ROWS + 1).itertuples()
    ]
    about = f"Games from importers and from files. Δ is the least over all optima. {INTERVALS} "
    about += "Where the optimum is unproven, paid peering stabilises the best assignment found."
    heading = "experiment; game; mode; agents; facilities; optimum; best stable; PoS; Δ; Δ / optimum; paid peering"
    return Table("Games from data", about, heading, rows)
