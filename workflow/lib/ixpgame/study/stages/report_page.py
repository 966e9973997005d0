"""The `report_page` job, which puts the study's findings, figures and tables on one page."""

from pathlib import Path

from ixpgame.study.storage.job import Job
from ixpgame.study.summary.contents import FIGURE_WARNINGS, WORST_WARNINGS
from ixpgame.study.summary.report import write_report
from ixpgame.support.atomic import write_text


def run(job: Job) -> None:
    """Gather the warnings of the jobs that drew the figures and maps, and write the page."""
    folder, given = job.results / "figures", job.settings
    maps = [folder / "maps" / name for name in given["maps"]]
    notes = [folder / "warnings/built-in.txt", *(folder / f"warnings/{name}.txt" for name in given["own_figures"])]
    notes += filter(Path.exists, [*(one / FIGURE_WARNINGS for one in maps), folder / "worst" / WORST_WARNINGS])
    lines = [line for path in notes for line in path.read_text(encoding="utf-8").splitlines(keepends=True)]
    write_text(job.output["warnings"], "".join(dict.fromkeys(lines)))
    write_report(job.results, given["figures"], list(given["own_figures"]), maps, job.recipe)
