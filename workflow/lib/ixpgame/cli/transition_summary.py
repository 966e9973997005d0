"""The result of `transition`, for a person."""

from ixpgame.api.results.transition import Transition
from ixpgame.cli.caveats import caveats
from ixpgame.cli.solution_summary import facility_changes, gains, heading
from ixpgame.cli.terminal import listed, paragraphs
from ixpgame.game.model import Game
from ixpgame.solving.records import Record
from ixpgame.support.wording import amount, counted, labelled, names, percent


def transition_summary(game: Game, result: Transition) -> str:
    start, end, steps = result["start"], result["end"], result["steps"]
    blocks = [[heading(game, result.mode)], labelled(result.figures()[:-1])]
    if not steps:
        return paragraphs(*blocks, ["Nobody moves."], caveats(game))
    saved = start["cost"] - end["cost"]
    share = f", or {percent(abs(saved) / start['cost'])}" if start["cost"] else ""
    change = f"{'falls' if saved > 0 else 'rises'} by {amount(abs(saved))}{share}" if saved else "stays the same"
    verdict = [f"The social cost {change}, in every period."]
    if result["best_stable"] and not result["best_stable"]["proven"]:
        verdict.append("The end is the best stable state found. A longer search may find another, with other movers.")
    if not end["stable"]:
        verdict.append(
            "The end is not stable, so it will not last by itself. `check` gives the subsidy that stabilises it."
        )
    paid = sorted(((turn, step) for turn, step in enumerate(steps, 1) if step["amount"]), key=lambda x: -x[1]["amount"])
    title = f"{counted(len(paid), 'anchor is', 'anchors are')} paid (--json has every step):"
    anchors = [title, *listed([_payment(*row) for row in paid])] if paid else ["In the right order, nobody is paid."]
    states = start["assignment"], end["assignment"]
    changes = facility_changes(*states), gains(game, "From the start to the end", *states)
    return paragraphs(*blocks, verdict, *changes, anchors, caveats(game))


def _payment(turn: int, step: Record) -> str:
    deeds = " and ".join(f"{verb} {names(step[verb], 2)}" for verb in ("leaves", "joins") if step[verb])
    return f"{amount(step['amount'])} to {step['agent']}, which {deeds} at step {turn:,}"
