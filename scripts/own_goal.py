"""Search, from one seed, for games that serve a user's goal."""

from ixpgame.study.stages.own_goal import run
from ixpgame.study.storage.job import run_job

if __name__ == "__main__":
    run_job(run)
