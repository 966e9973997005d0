"""The loop over a shard's games and modes that the solving stages share."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

from ixpgame.analysis.case import Case
from ixpgame.analysis.known import Known, SingleMode
from ixpgame.analysis.optimum import optimum_of_row
from ixpgame.game.model import Game, Mode
from ixpgame.study.storage.games import Instance, read_instances
from ixpgame.study.storage.job import Job
from ixpgame.study.storage.tables import Row, read_rows
from ixpgame.support.clock import clock

Stored = dict[str, Row]
"""The rows about one game and mode, by the stage that wrote each."""


@dataclass(frozen=True, eq=False)
class ShardItem:
    """One game of a shard in one mode, with the rows that the job's inputs have about it."""

    instance: Instance
    case: Case
    stored: Stored
    single: SingleMode | None
    """In multi mode, what this stage came to know of the same game in single mode, if the study has that."""


def stored_optimum(item: ShardItem) -> Known:
    """What is known from the `optimum` stage alone."""
    game = item.case.game
    return Known(game, item.case.mode, optimum_of_row(game, item.stored["optimum"]))


def for_each_case(
    job: Job,
    case_of: Callable[[Game, Mode], Case],
    know: Callable[[ShardItem], Known],
    compute: Callable[[ShardItem, Known], list[Row]],
    modes: Sequence[Mode] = (),
    columns: Mapping[str, Sequence[str]] | None = None,
) -> Iterator[Row]:
    """For each game and mode, the rows that `compute` makes from what `know` gives, with their key and their seconds.

    The rows of one game and mode share its seconds equally. `modes` is for the stage that reads only the games.
    `columns` has those that are wanted of an input, where not all are.
    """
    previous: Known | None = None
    for instance, mode, stored in _stored(job, modes, columns or {}):
        game, started = instance.game, clock()
        single = partial(_given, previous) if previous and previous.game is game else None
        item = ShardItem(instance, case_of(game, mode), stored, single)
        try:
            previous = know(item)
            rows = compute(item, previous)
        except Exception as error:
            error.add_note(f"In the game {game.name!r} of the experiment {instance.experiment}, {mode} mode:")
            raise
        key, seconds = {"experiment": instance.experiment, "instance": game.name, "mode": mode}, clock() - started
        yield from (key | row | {"seconds": seconds / len(rows)} for row in rows)


def _given(known: Known) -> Known:
    return known


def _stored(
    job: Job, modes: Sequence[Mode], columns: Mapping[str, Sequence[str]]
) -> Iterator[tuple[Instance, Mode, Stored]]:
    """Each game and mode with its rows, which all the inputs have in the same order, single mode first.

    A user's code gets the whole game, as it would in a notebook.
    """
    games = read_instances(job.input["instances"], whole=bool(job.settings.get("extensions")))
    tables = {
        stage: read_rows(path, ["instance", "mode", *columns[stage]] if stage in columns else None)
        for stage, path in job.input.items()
        if stage != "instances"
    }
    if not tables:
        yield from ((instance, mode, {}) for instance in games for mode in modes)
    instance = None
    for rows in zip(*tables.values(), strict=True):
        while instance is None or instance.game.name != rows[0]["instance"]:
            instance = next(games)
        yield instance, rows[0]["mode"], dict(zip(tables, rows, strict=True))
