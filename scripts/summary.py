"""Gather the shards that the plan lists, and audit the theorems."""

from ixpgame.storage.job import Job, run_job
from ixpgame.summary.stage import summarise


def main(job: Job) -> None:
    (plan,) = job.inputs
    summarise(plan.parent, job.provenance())


if __name__ == "__main__":
    run_job(main)
