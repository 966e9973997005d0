"""Put the study on one page."""

from ixpgame.study.stages.report_page import run
from ixpgame.study.storage.job import run_job

if __name__ == "__main__":
    run_job(run)
