"""The result of `states`, for a person."""

from ixpgame.api.results.states import States
from ixpgame.cli.solution_summary import heading, members_by_facility
from ixpgame.cli.terminal import LISTED, paragraphs, table
from ixpgame.game.model import Game
from ixpgame.solving.records import Record
from ixpgame.support.wording import amount, labelled, names


def states_summary(game: Game, result: States) -> str:
    blocks, states = [[heading(game, result.mode, result.rule)], labelled(result.figures())], result["states"]
    if states:
        rows = [(amount(state["cost"]), _who_is_where(state)) for state in states[:LISTED]]
        blocks.append(table(("Cost", "Members"), *rows, left=(1,)))
    if len(states) > LISTED:
        blocks[-1].append(f"and {len(states) - LISTED:,} more, which --json lists")
    return paragraphs(*blocks)


def _who_is_where(state: Record) -> str:
    members = members_by_facility(state)
    return names([f"{facility} ({names(agents, 4)})" for facility, agents in members.items()], 4) or "nobody joins"
