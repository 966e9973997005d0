"""Solve the games of one shard under other rules of stability."""

from ixpgame.study.stages.rules import run
from ixpgame.study.storage.job import run_job

if __name__ == "__main__":
    run_job(run)
