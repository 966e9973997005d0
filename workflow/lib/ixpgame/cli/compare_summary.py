"""The results of `calibrate` and `compare`, for a person."""

from collections.abc import Iterator, Mapping, Sequence

from ixpgame.api.results.calibration import Calibration
from ixpgame.api.results.comparison import Comparison
from ixpgame.cli.caveats import caveats
from ixpgame.cli.solution_summary import heading
from ixpgame.cli.terminal import listed, paragraphs
from ixpgame.game.model import Game
from ixpgame.solving.policy.changes import KINDS
from ixpgame.solving.records import Record
from ixpgame.support.wording import amount, counted, labelled, names, number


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
        [title, *listed(unexplained)] if unexplained else [],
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
    if without:
        edits.append(f"without {names(without)}")
    edits += [f"with {name} added" for name in add]
    edits += [f"{'' if kind in KINDS else 'the fees of '}{kind} times {number(by)}" for kind, by in scale.items()]
    head = [heading(game, result.mode), f"compared with: {'; '.join(edits) or 'no change'}"]
    old, new = set(game.agents), set((other or game).agents)
    for label, agents in (("new agents", new - old), ("agents that are gone", old - new)):
        if agents:
            head.append(f"{label}: {names(sorted(agents))}")
    blocks = [head, labelled(result.figures()), list(_remarks(game, add, scale, result))]
    if "from_today" in result:
        blocks += _at_first(result["from_today"]["agents"])
    if "changes" in result:
        blocks.append(_shift("In the optimum", result["changes"]["in_optimum"]))
        blocks.append(_shift("In the best stable state", result["changes"]["in_best_stable"]))
    return paragraphs(*blocks, caveats(game))


def _remarks(game: Game, add: Sequence[str], scale: Mapping[str, float], result: Comparison) -> Iterator[str]:
    if scale.keys() - {"pairs"}:
        yield "A change of fees is a transfer: these figures count what members pay, not what the facility earns."
    if add and "from_today" in result:
        yield "A new facility has no members at first, so it costs and saves nothing."
    if result.stranded.pairs:
        yield (
            f"{counted(result.stranded.pairs, 'pair has', 'pairs have')} no facility left that both agents can join, "
            f"which costs {amount(result.stranded.cost, game.unit)} whatever anybody does."
        )


def _at_first(agents: Sequence[Record]) -> Iterator[list[str]]:
    if not agents:
        yield ["Before anybody moves, no agent's own cost changes."]
    for title, *lines in _winners_and_losers([(row["gain_at_first"], row["agent"], []) for row in agents]):
        yield [f"Before anybody moves, {title}", *lines]


def _shift(title: str, shift: Record) -> list[str]:
    if not shift["proven"]:
        return [f"{title}, who moves, gains or loses is not established, as a search stopped before its proof."]
    effects = shift["agents"]
    tie = ["  Differences between equally good states are left out."] if shift["tie"] else []
    if not (effects or shift["opened"] or shift["closed"]):
        return [f"{title}, nobody moves, gains or loses.", *tie]
    moving = sum(bool(effect["leaves"] or effect["joins"]) for effect in effects)
    lines = [f"{title}, {counted(moving, 'agent moves', 'agents move') if moving else 'nobody moves'}."]
    lines += [f"  {key}: {names(shift[key])}" for key in ("opened", "closed") if shift[key]]
    rows = [
        (row["gain"], row["agent"], [f"{verb} {names(row[verb], 3)}" for verb in ("leaves", "joins") if row[verb]])
        for row in effects
    ]
    return lines + tie + [line for block in _winners_and_losers(rows) for line in block]


def _winners_and_losers(rows: Sequence[tuple[float, str, list[str]]]) -> Iterator[list[str]]:
    """The losers, the winners and the other movers. A row has a gain, an agent and its moves."""
    for sign, one, several in ((-1, "loses", "lose"), (1, "gains", "gain"), (0, "moves at no gain", "move at no gain")):
        lines = []
        for gain, agent, moves in sorted(rows, key=lambda row: -abs(row[0])):
            if (gain > 0) - (gain < 0) == sign:
                effects = [f"{one} {amount(abs(gain))}", *moves] if gain else moves
                lines.append(f"{agent} {', '.join(effects)}")
        if lines:
            yield [f"{counted(len(lines), f'agent {one}', f'agents {several}')}:", *listed(lines)]
