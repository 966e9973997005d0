"""The `frontier` stage: one search for extreme games, and the file with its finds."""

import json
from pathlib import Path

from ixpgame.frontier.finds import Find
from ixpgame.frontier.search import search
from ixpgame.game.model import Mode
from ixpgame.study.storage.job import Job
from ixpgame.study.storage.layout import check_format
from ixpgame.study.storage.tables import remedy
from ixpgame.support.atomic import write_text
from ixpgame.support.errors import InputError
from ixpgame.support.version import FORMAT_VERSION


def run(job: Job) -> None:
    search_shard(job.settings["mode"], job.settings["seed"], job.settings["effort"], job.output["search"], job.recipe)


def search_shard(mode: Mode, seed: int, effort: int, output: Path, recipe: str = "") -> None:
    """Run one search and save its best find for each goal. The same arguments give the same file."""
    finds = [find.to_dict() for find in search(mode, seed, effort)]
    shard = {"format_version": FORMAT_VERSION, "mode": mode, "seed": seed, "effort": effort, "finds": finds}
    write_text(output, json.dumps(shard | {"recipe": recipe}) + "\n")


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
