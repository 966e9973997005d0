"""The result of `check`, for a person."""

from collections import Counter

from ixpgame.api.results.verdict import COORDINATED, Verdict
from ixpgame.cli.caveats import caveats
from ixpgame.cli.solution_summary import heading, largest_first, subsidy_lines
from ixpgame.cli.terminal import listed, paragraphs, table
from ixpgame.game.model import Game
from ixpgame.solving.records import Record
from ixpgame.support.wording import amount, counted, labelled, names


def check_summary(game: Game, result: Verdict) -> str:
    subsidy = result["subsidy"]
    blocks = [
        [heading(game, result.mode, result.rule)],
        labelled(result.figures()),
        _fit_table(result["fit"]["worths"]),
    ]
    if moves := result["moves"]:
        prices = ", even at a price of 0" if result.rule in COORDINATED else ""
        blocks.append([f"{counted(len(moves), 'agent')} would move{prices}:", *listed([*map(_move, moves)])])
    if pairs := result["joint_moves"]:
        rows = [f"{_move(one)}, while {_move(other)}" for one, other in pairs]
        blocks.append([f"{counted(len(pairs), 'pair')} would move together:", *listed(rows)])
    if deficits := result["deficits"]:
        title = counted(len(deficits), "facility cannot cover its cost:", "facilities cannot cover their cost:")
        blocks.append([title, *listed([*map(_deficit, deficits)])])
    if result.rule == "any_deviation" and not (result.stable or moves or deficits):
        blocks.append(["At any prices that cover the facilities, some agent gains by leaving several at once."])
    if not subsidy and result.rule == "paper":
        blocks.append([result["no_subsidy_because"]])
    elif subsidy and subsidy["payments"]:
        blocks.append(["The subsidy pays:", *subsidy_lines(subsidy["payments"])])
    elif prices := result["prices"]:
        rows = [f"{row['agent']} pays {amount(row['amount'])} at {row['facility']}" for row in largest_first(prices)]
        blocks.append(
            ["These prices make it stable:" if result.rule in COORDINATED else "The shares are:", *listed(rows)]
        )
    return paragraphs(*blocks, caveats(game))


def _fit_table(worths: list[Record]) -> list[str]:
    members = Counter(row["facility"] for row in worths)
    nothing = Counter(row["facility"] for row in worths if not row["worth"])
    paying = Counter(row["facility"] for row in worths if row["pays"])
    rows = [(name, *(f"{count[name]:,}" for count in (members, nothing, paying))) for name, _ in members.most_common()]
    head, *lines = table(("Facility", "Members", "Worth nothing", "Worth their cost"), *rows)
    title = "A membership is worth the cost of the pairs that its agent meets only there:"
    return [title, f"  {head}", *listed(lines)] * bool(rows)


def _move(move: Record) -> str:
    steps = [f"{verb} {names(move[verb], 3)}" for verb in ("leaves", "joins") if move[verb]]
    return f"{move['agent']} gains {amount(move['gain'])} if it {' and '.join(steps)}"


def _deficit(row: Record) -> str:
    value = row["cost"] - row["shortfall"]
    members = f"would pay at most {amount(value)}" if value >= 0 else f"would need {amount(-value)} to stay"
    return f"{row['facility']} costs {amount(row['cost'])}, and its members {members}"
