"""The results of `calibrate` and `compare`, for a person."""

from collections.abc import Iterator, Mapping, Sequence

from ixpgame.analysis.ranges import SURE
from ixpgame.api.results.calibration import Calibration
from ixpgame.api.results.comparison import Comparison
from ixpgame.api.results.from_today import ranged
from ixpgame.cli.caveats import caveats
from ixpgame.cli.solution_summary import heading
from ixpgame.cli.terminal import listed, paragraphs, table
from ixpgame.game.model import Game
from ixpgame.solving.policy.changes import KINDS
from ixpgame.solving.records import Record
from ixpgame.support.wording import amount, counted, labelled, names, number, percent

_VARIED = {
    "costs": "each connection and opening cost",
    "traffic": "the value of traffic",
    "partners": "who the partners are and how many",
}


def calibrate_summary(game: Game, result: Calibration) -> str:
    changes = [
        (f"{row['agent']} at " if row["agent"] is not None else "opening ")
        + f"{row['facility']}: {amount(row['before'])} -> {amount(row['after'])}"
        for row in result["changes"]
    ]
    unexplained = [f"{row['agent']} at {row['facility']}" for row in result["unexplained"]]
    title = "Unexplained, as the agent meets no partner only there. Only a cost of 0 keeps these memberships:"
    return paragraphs(
        [heading(game, result.mode)],
        labelled(result.figures()),
        ["The largest changes:", *listed(changes)] if changes else ["Today is stable as it is."],
        [title, *listed(unexplained)] * bool(unexplained),
        caveats(game),
    )


def compare_summary(
    game: Game,
    other: Game | None,
    without: Sequence[str],
    add: Sequence[str],
    scale: Mapping[str, float],
    result: Comparison,
) -> str:
    edits = [other.name] if other else []
    edits += [f"without {names(without)}"] * bool(without) + [f"with {name} added" for name in add]
    edits += [f"{'' if kind in KINDS else 'the fees of '}{kind} times {number(by)}" for kind, by in scale.items()]
    head = [heading(game, result.mode), f"compared with: {'; '.join(edits) or 'no change'}"]
    old, new = set(game.agents), set((other or game).agents)
    for label, agents in (("new agents", new - old), ("agents that are gone", old - new)):
        head += [f"{label}: {names(sorted(agents))}"] * bool(agents)
    transfer = "A change of fees is a transfer: these figures count what members pay, not what the facility earns."
    blocks = [head, [*labelled(result.figures()), *[transfer] * bool(scale.keys() - {"pairs"})]]
    if "changes" in result:
        blocks += _shift("In the optimum", result["changes"]["in_optimum"])
        blocks += _shift("In the best stable state", result["changes"]["in_best_stable"])
    if found := result.get("from_today"):
        blocks += [*_new_facilities(found), *_effects(found), list(_certainty(found))]
    return paragraphs(*blocks, caveats(game))


def _shift(title: str, shift: Record) -> list[list[str]]:
    if not shift["proven"]:
        return [[f"{title}, who moves, gains or loses is not established, as a search stopped before its proof."]]
    effects, tie = shift["agents"], ["  Differences between equally good states are left out."] * shift["tie"]
    if not (effects or shift["opened"] or shift["closed"]):
        return [[f"{title}, nobody moves, gains or loses.", *tie]]
    moving = sum(bool(effect["leaves"] or effect["joins"]) for effect in effects)
    lines = [f"{title}, {counted(moving, 'agent moves', 'agents move') if moving else 'nobody moves'}."]
    lines += [f"  {key}: {names(shift[key])}" for key in ("opened", "closed") if shift[key]]
    rows = [(row["gain"], row["agent"], amount(abs(row["gain"])), row["leaves"], row["joins"]) for row in effects]
    return [lines + tie + [line for block in _winners_and_losers(rows) for line in block]]


def _winners_and_losers(rows: Sequence[tuple[float, str, str, Sequence[str], Sequence[str]]]) -> Iterator[list[str]]:
    """A row has the gain, the agent, the gain in words, and what the agent leaves and joins."""
    for sign, one, several in ((-1, "loses", "lose"), (1, "gains", "gain"), (0, "moves at no gain", "move at no gain")):
        lines = []
        for gain, agent, text, leaves, joins in sorted(rows, key=lambda row: -abs(row[0])):
            deeds = _deeds(leaves, joins)
            if (gain > 0) - (gain < 0) == sign and (gain or deeds):
                lines.append(f"{agent} {', '.join([f'{one} {text}'] * bool(gain) + deeds)}")
        if lines:
            yield [f"{counted(len(lines), f'agent {one}', f'agents {several}')}:", *listed(lines)]


def _deeds(leaves: Sequence[str], joins: Sequence[str]) -> list[str]:
    return [f"{verb} {names(sites, 3)}" for verb, sites in (("leaves", leaves), ("joins", joins)) if sites]


def _new_facilities(found: Record) -> Iterator[list[str]]:
    for name, share in found["viable"].items():
        verdict = f"viable in {_draws(share, found)}" if found["draws"] > 1 else "viable" if share else "not viable"
        yield [
            f"{name} is {verdict}.",
            "That is its best case: all who can join it do so at once, and then any may leave.",
        ]
    if found["locked_in"]:
        yield [
            f"In {_draws(found['locked_in'], found)} it survives only by lock-in: the market ends dearer than today.",
            "Going back together would cost less in all, but nobody gains by going alone.",
        ]
    if not (founding := found["founding"]):
        return
    if not founding["anchors"]:
        yield ["It needs no founding members: in the right order, nobody must be paid to move."]
        return
    least = f"That is the best order found. No order of moves costs less than {ranged(founding['lower_bound'])}."
    notes = [least] * (founding["lower_bound"] != founding["total"])
    if founding["anchors"][0]["paid"] < 1:
        notes.append("No particular network is essential: for each, some viable draw does without paying it.")
    rows = [
        f"{row['agent']}: {ranged(row['amount'])}" + f", in {_draws(row['paid'], founding)}" * (founding["draws"] > 1)
        for row in founding["anchors"]
    ]
    count, total = ranged(founding["anchor_count"]), ranged(founding["total"])
    title = f"To get there from today, founding members are paid {total} in all, once. Their number is {count}."
    yield [title, *notes, "Those most often paid:", *listed(rows)]


def _effects(found: Record) -> Iterator[list[str]]:
    if not (found["agents"] or found["viable"]):
        yield ["Nobody moves, gains or loses."]
        return
    changed = [row for row in found["facilities"] if row["joining"]["high"] or row["leaving"]["high"]]
    free = [row for row in changed if row["free"] >= 0.5 and row["open"]]
    rows = [
        (
            row["facility"],
            f"{row['today']:,}",
            *(ranged(row[key]) for key in ("leaving", "joining", "members")),
            "*" * (row in free) + percent(row["open"]),
        )
        for row in sorted(changed, key=lambda row: -row["joining"]["median"] - row["leaving"]["median"])
    ]
    head, *lines = table(("Facility", "Today", "Leave", "Join", "Afterwards", "Open"), *rows)
    note = ["  * Calibration made it free to run, as its members cannot pay for it. So its staying open means little."]
    yield ["Members of each facility that changes:", f"  {head}", *listed(lines), *note * bool(free)] * bool(rows)
    had, has = (sum(row[key] >= 0.5 for row in found["facilities"]) for key in ("today", "open"))
    if 0 < has < had and found["cost_change"]["median"] < 0:
        falls = "falls" if found["cost_change"]["high"] < 0 else "may rise or fall"
        yield [
            f"In the end the cost {falls}. It helps that agents gather at fewer facilities, which none could do alone.",
            "The model gives moving no cost and a second facility no value as a backup, so it overstates that saving.",
        ]
    hit = sorted(found["agents"], key=lambda row: row["gain_at_first"]["median"])
    lines = [f"{row['agent']} loses {_size(row['gain_at_first'])}" for row in hit if row["loses_at_first"] >= SURE]
    yield [f"Before anybody moves, {counted(len(lines), 'agent loses', 'agents lose')}:", *listed(lines)] * bool(lines)

    moves: dict[str, list[str]] = {}
    for row in sorted(found["agents"], key=lambda row: -abs(row["gain_at_first"]["median"])):
        if deeds := _deeds(
            *([name for name, share in row[key].items() if share >= 0.5] for key in ("leaves", "joins"))
        ):
            moves.setdefault(", ".join(deeds), []).append(row["agent"])
    common = sorted(moves.items(), key=lambda move: -len(move[1]))
    yield ["Who moves where:", *listed([f"{move}: {names(agents, 3)}" for move, agents in common])] * bool(common)

    sure = [row for row in found["agents"] if max(row["gains"], row["loses"]) >= SURE]
    gains = [(row["gain"]["median"], row["agent"], _size(row["gain"]), (), ()) for row in sure]
    yield from ([f"In the end, {title}", *lines] for title, *lines in _winners_and_losers(gains))
    if unsure := sum(0 < max(row["gains"], row["loses"]) < SURE for row in found["agents"]):
        yield [f"For {counted(unsure, 'agent')}, the draws give no sure sign of a gain or a loss in the end."]


def _size(gain: Record) -> str:
    """A gain, or a loss as a positive amount."""
    return ranged(
        gain if gain["median"] > 0 else {"median": -gain["median"], "low": -gain["high"], "high": -gain["low"]}
    )


def _certainty(found: Record) -> Iterator[str]:
    yield "How sure this is:"
    if found["spread"]:
        yield "  Figures are medians of the draws, with their range. A listed move occurs in at least half of them."
        yield f"  A listed gain or loss has that sign in at least {percent(SURE)} of them."
        yield f"  The draws vary {'; '.join(_VARIED[kind] for kind in found['varied'])}."
        if kept := [text for kind, text in _VARIED.items() if kind not in found["varied"]]:
            yield f"  They take as given {'; '.join(kept)}."
        if "traffic" in found["varied"]:
            yield f"  In the draws, traffic is worth {ranged(found['traffic_factor'])} times what was imported."
            yield "  All amounts rest on the imported price of a port."
    else:
        yield "  This is one set of costs, at which agents may be indifferent, so that any push moves them."
        yield "  --spread 1 draws others that explain today as well."
    if found["agents"] and found["nudged_movers"]["high"]:
        yield f"  For scale: 5% off all connection costs would move {ranged(found['nudged_movers'])} of the agents."
    if found["unexplained"]["high"]:
        count = f"{ranged(found['unexplained'])} of today's {counted(found['memberships'], 'membership')}"
        yield f"  The model cannot explain {count}. They count as free and worthless."


def _draws(share: float, found: Record) -> str:
    return f"{round(share * found['draws']):,} of {counted(found['draws'], 'draw')}"
