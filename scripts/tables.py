"""Compute the statistics, the tables to read and the findings."""

from ixpgame.study.stages.tables import run
from ixpgame.study.storage.job import run_job

if __name__ == "__main__":
    run_job(run)
