"""Test a user's claims on the games of one shard."""

from ixpgame.study.stages.claims import run
from ixpgame.study.storage.job import run_job

if __name__ == "__main__":
    run_job(run)
