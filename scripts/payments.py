"""Find the payments that hold the optimum of each game of one shard."""

from ixpgame.optimum.stage import for_each_solved
from ixpgame.payments.stage import SCHEMA, payment_row
from ixpgame.storage.job import Job, run_job


def main(job: Job) -> None:
    instances, optima = job.inputs
    job.write(for_each_solved(instances, optima, payment_row), SCHEMA)


if __name__ == "__main__":
    run_job(main)
