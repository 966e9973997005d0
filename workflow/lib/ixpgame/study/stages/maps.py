"""The maps of an experiment's games, from the stages' saved tables."""

import hashlib
import re
from collections.abc import Collection, Iterable, Iterator
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from ixpgame.analysis.optimum import optimum_record
from ixpgame.analysis.payments import Payments
from ixpgame.charts.maps import map_figure
from ixpgame.charts.style import paper_style, save_figure
from ixpgame.game.model import Game
from ixpgame.study.stages.restoring import known_from
from ixpgame.study.storage.games import read_instances, shard_of
from ixpgame.study.storage.job import Job
from ixpgame.study.storage.layout import shard_path
from ixpgame.study.storage.recipes import current_provenance
from ixpgame.study.storage.tables import Row, read_rows
from ixpgame.study.summary.contents import FIGURE_WARNINGS
from ixpgame.support.atomic import write_text
from ixpgame.support.input_warnings import recorded


def run(job: Job) -> None:
    folder, shards = job.output["maps"], job.settings["shards"]
    current_provenance({shard_path(job.results, stage, key): made for key, made in shards.items() for stage in made})
    with recorded() as warnings:
        draw_maps(job.results, shards, job.settings["games"], folder)
    if warnings:
        write_text(folder / FIGURE_WARNINGS, "".join(f"{warning}\n" for warning in warnings))


def draw_maps(results: Path, shards: Iterable[str], wanted: Collection[str], folder: Path) -> None:
    """Draw each wanted game in each mode. Of a random family's grid point, that is the first seed."""
    folder.mkdir(parents=True, exist_ok=True)
    names = {*wanted, *(f"{name} seed=0" for name in wanted)}
    for key in shards:
        for game, result in _stored(results, key, names):
            stem = f"{file_stem(game.name)}_{result['mode']}"
            with paper_style():
                save_figure(map_figure(game, result), folder / f"{stem}.png", folder / f"{stem}.pdf")


def stored_figure(results: Path, experiment: str, instance: str, mode: str) -> Figure:
    """The optimum beside the best stable state, for a row of the summary."""
    found = _stored(results, f"{experiment}/{shard_of(experiment, instance, results).stem}", {instance})
    return next(map_figure(game, result) for game, result in found if result["mode"] == mode)


def _stored(results: Path, shard: str, names: Collection[str]) -> Iterator[tuple[Game, dict[str, Any]]]:
    """The named games of a shard, once for each mode, with what a picture shows of them."""
    instances = read_instances(shard_path(results, "instances", shard))
    games = {instance.game.name: instance.game for instance in instances if instance.game.name in names}
    tables = (read_rows(shard_path(results, stage, shard)) for stage in ("optimum", "equilibrium", "payments"))
    for optimum, equilibrium, payments in zip(*tables, strict=True):
        if game := games.get(optimum["instance"]):
            yield game, _result(game, optimum, equilibrium, payments)


def file_stem(name: str) -> str:
    """Only letters and digits of the name reach the file system. A digest keeps similar names apart."""
    words = "-".join(re.findall(r"[A-Za-z0-9]+", name))[:48].strip("-") or "game"
    return f"{words}-{hashlib.sha256(name.encode()).hexdigest()[:6]}"


def _result(game: Game, optimum: Row, equilibrium: Row, payments: Row) -> dict[str, Any]:
    """What a map shows. Its optimum is the assignment that the payments stabilise, as they are drawn on it."""
    known = known_from(game, {"optimum": optimum, "equilibrium": equilibrium, "payments": payments})
    paid = Payments.of_row(game, payments)
    return {
        "mode": known.mode,
        "optimum": optimum_record(game, paid.optimum.above(known.optimum().lower_bound)),
        "best_stable": optimum_record(game, known.best_stable()),
        "subsidy": paid.subsidy_record(),
        "peering": paid.peering_record(),
    }
