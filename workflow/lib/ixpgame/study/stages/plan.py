"""The `plan` job, which saves the list of the study's shards with their recipes."""

import json

from ixpgame.study.storage.job import Job
from ixpgame.support.atomic import write_text


def run(job: Job) -> None:
    write_text(job.output["plan"], json.dumps(job.settings | {"recipe": job.recipe}) + "\n")
