"""Draw each experiment's worst game."""

from ixpgame.study.stages.worst import run
from ixpgame.study.storage.job import run_job

if __name__ == "__main__":
    run_job(run)
