"""The `tables` job: the statistics, the tables to read and the findings, all from the summary's Parquet files."""

import json

import polars as pl
import pyarrow as pa

from ixpgame.study.findings.experiments import collected, experiments_of, stored_tables
from ixpgame.study.findings.quantities import UNPROVEN
from ixpgame.study.findings.questions import answers
from ixpgame.study.findings.wording import Answer
from ixpgame.study.storage.job import Job
from ixpgame.study.storage.tables import read_provenance
from ixpgame.study.summary.contents import GATHERED, OVERVIEW
from ixpgame.study.summary.display import audit_table, evidence
from ixpgame.study.summary.exports import frame_writer, remove_other_sweeps, write_table
from ixpgame.study.summary.schemas import SCHEMAS
from ixpgame.study.summary.statistics import statistics
from ixpgame.support.atomic import write_text


def run(job: Job) -> None:
    results, tables = job.results, stored_tables(job.results)
    experiments, gathered = experiments_of(tables), read_provenance(results / "summary.parquet")
    origin = job.provenance | {key: gathered[key] for key in ("settings", "inputs")}
    with frame_writer(results / "statistics.parquet", pa.schema(SCHEMAS["statistics"]), origin, csv=True) as append:
        for experiment in experiments:
            for rows in statistics(experiment):
                append(rows)
    remove_other_sweeps(results / "tables/sweeps", job.settings["sweeps"])
    found = answers(experiments, job.settings["sweeps"], job.settings.get("measures", {}))
    for name, table in ({name: one.table for name, one in found.items()} | evidence(experiments)).items():
        write_table(results / "tables" / name, table)
    write_table(results / "tables/audit", audit_table(collected(tables("audit")).to_pandas()))
    overview = {
        "games": sum(one.count(pl.lit(value=True)) for one in experiments),
        "unproven": sum(one.count(UNPROVEN) for one in experiments),
        "experiments": [one.name for one in experiments],
        "headlines": [finding for one in found.values() for finding in one.findings[: one.headlines]],
        "answers": {
            name: {"question": one.question, "answer": _in_words(name, one), "findings": one.findings}
            for name, one in found.items()
        },
        **json.loads((results / GATHERED).read_bytes()),
        "recipe": job.recipe,
    }
    write_text(results / OVERVIEW, json.dumps(overview, indent=1) + "\n")


def _in_words(name: str, answer: Answer) -> str:
    if answer.findings:
        return " ".join(answer.findings)
    return f"See tables/{name}.html." if answer.table.rows else "The study has no games for this question."
