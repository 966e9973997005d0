"""Make a game folder from PeeringDB, SNDlib or OR-Library data."""

from argparse import ArgumentParser, Namespace
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING

from ixpgame.cli.caveats import caveats
from ixpgame.cli.commands.describe import sizes
from ixpgame.cli.flags import as_json
from ixpgame.cli.terminal import listed, paragraphs, shell_word
from ixpgame.support.wording import counted

if TYPE_CHECKING:
    from ixpgame.data.importers.outcome import Imported


def add_arguments(parser: ArgumentParser) -> None:
    from ixpgame.cli.import_flags import add_importers

    add_importers(parser)


def run(options: Namespace) -> str:
    from ixpgame.cli.import_flags import chosen_options
    from ixpgame.data.importers.run import import_games, write_imported, write_metros

    games = import_games(options.importer, options.source, chosen_options(options), strict=options.strict)
    if getattr(options, "metros", False):
        write_metros(games, options.out)
        if not options.json:
            return _metros_summary(games, options.out)
        records = {
            "metros": [one.assumptions for one in games],
            "in_doubt": [one._asdict() for one in games[0].in_doubt],
        }
        return as_json(records | {"warnings": options.warnings})
    write_imported(games[0], options.out)
    if options.json:
        return as_json(games[0].assumptions | {"warnings": options.warnings})
    return _summary(games[0], options.out)


def _summary(imported: "Imported", folder: Path) -> str:
    game, record, exchanges = imported.game, imported.assumptions, []
    if "metro" in record and imported.observed is not None:
        members = Counter(game.connection_facility[imported.observed].tolist())
        place = {
            row["facility"]: f"{row['city'] or '?'}, {row['country'] or '?'}" for row in record["metro"]["exchanges"]
        }
        sizes_of = {game.facilities[k]: counted(count, "member") for k, count in members.most_common()}
        rows = [f"{name}: {size} ({place[name]})" for name, size in sizes_of.items()]
        exchanges = [f"The exchanges of {game.name}:", *listed(rows)]
    return paragraphs(
        [f"Wrote {folder}: {sizes(record['game'])}."],
        exchanges,
        [f"Assumptions, in full in {folder / 'assumptions.json'}:", *(f"  {line}" for line in record["model"])],
        _next_steps(imported, folder),
    )


def _metros_summary(metros: list["Imported"], folder: Path) -> str:
    contested = sum(len(one.game.facilities) > 1 for one in metros)
    left_out = metros[0].assumptions["dump"]["metros_left_out"]
    rows = [
        f"{one.game.name}: {counted(len(one.game.agents), 'network')}, {counted(len(one.game.facilities), 'exchange')}"
        for one in metros
    ]
    written = (
        f"Wrote {folder / 'metros.csv'} and {counted(len(metros), 'metro')}, {contested:,} with several exchanges."
    )
    if left_out:
        written += f" Left out: {left_out:,} with too few networks or exchanges."
    doubts = [f"  {one.metro}" for one in metros[0].in_doubt]
    if doubts:
        doubts.insert(0, f"Left out, as their exchanges are in doubt ({folder / 'in_doubt.csv'} says why):")
    return paragraphs(
        [written, *listed(rows)],
        doubts,
        ["The assumptions are in assumptions.json, in each metro's folder."],
        _next_steps(metros[0], folder / metros[0].assumptions["metro"]["folder"]),
    )


def _next_steps(imported: "Imported", folder: Path) -> list[str]:
    if imported.observed is None:
        return ["Next:", f"  ixpgame solve {shell_word(folder)}"]
    both = f"{shell_word(folder)} {shell_word(folder / 'observed.csv')}"
    if "metro" in imported.assumptions:
        steps = [f"  ixpgame check {both}", f"  ixpgame transition {both}"]
    else:
        steps = [f"  ixpgame solve {shell_word(folder)} --total-time 60"]
    return [*caveats(imported.game), "", "Next:", *steps]
