"""The `frontier` stage: one search for extreme games, and the file with its finds."""

import json
from collections.abc import Iterable
from pathlib import Path

from ixpgame.frontier.finds import Find
from ixpgame.frontier.search import search
from ixpgame.study.storage.job import Job
from ixpgame.study.storage.layout import check_format
from ixpgame.study.storage.tables import remedy
from ixpgame.support.atomic import write_text
from ixpgame.support.errors import InputError
from ixpgame.support.version import FORMAT_VERSION


def run(job: Job) -> None:
    settings = job.settings
    finds = search(settings["mode"], settings["seed"], settings["effort"], settings["goals"])
    write_shard(job.output["search"], finds, job.recipe)


def write_shard(path: Path, finds: Iterable[Find], recipe: str = "") -> None:
    """Save the finds of one search."""
    shard = {"format_version": FORMAT_VERSION, "finds": [find.to_dict() for find in finds], "recipe": recipe}
    write_text(path, json.dumps(shard) + "\n")


def read_shard(path: Path, recipe: str = "") -> list[Find]:
    """The finds of a search that was made by this recipe."""
    try:
        shard = json.loads(path.read_text(encoding="utf-8"))
        check_format(path, shard["format_version"])
        if shard.get("recipe", "") != recipe:
            raise ValueError("it was not made from the study's present settings and code")
        return [Find.from_dict(record) for record in shard["finds"]]
    except InputError:
        raise
    except (KeyError, TypeError, ValueError) as error:
        raise InputError(f"{path}: not a usable shard ({error}); {remedy(path)}") from error
