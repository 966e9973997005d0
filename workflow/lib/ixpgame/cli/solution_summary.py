"""The result of `solve`, for a person."""

from collections import Counter, defaultdict
from collections.abc import Mapping

import numpy as np

from ixpgame.api.results.solution import Solution
from ixpgame.cli.terminal import listed, paragraphs, table
from ixpgame.game.model import Game
from ixpgame.game.sizes import unmatched_counts
from ixpgame.solving.policy.changes import outlays
from ixpgame.solving.records import Record
from ixpgame.support.tolerances import PROVEN_GAP
from ixpgame.support.wording import amount, counted, labelled, names

RECURRING = "A subsidy stabilises a state in every period. `transition` gives the one-off payments that reach it."


def solution_summary(game: Game, result: Solution) -> str:
    blocks = [[heading(game, result["mode"], result.get("rule", "paper"))], labelled(result.figures())]
    optimum, stable = result.get("optimum"), result.get("best_stable")
    if optimum:
        blocks.append(_members("In the optimum" if optimum["proven"] else "In the best assignment found", optimum))
    if optimum and stable and stable["assignment"] != optimum["assignment"]:
        blocks.append(_members("In the best stable state" + ("" if stable["proven"] else " found"), stable))
        if optimum["proven"] and stable["proven"] and stable["cost"] > optimum["cost"] * (1 + PROVEN_GAP):
            blocks.append(gains(game, "From that state to the optimum", stable["assignment"], optimum["assignment"]))
    if payments := result.get("subsidy", {}).get("payments"):
        blocks.append(["The subsidy pays:", *subsidy_lines(payments), RECURRING])
    if payments := result.get("peering", {}).get("payments"):
        rows = [
            f"{row['payer']} pays {row['payee']} {amount(row['amount'])} at {row['facility']}"
            for row in largest_first(payments)
        ]
        blocks.append(
            ["Or, with paid peering:", *listed(rows)] if "subsidy" in result else ["Payments:", *listed(rows)]
        )
    return paragraphs(*blocks)


def heading(game: Game, mode: str, rule: str = "paper") -> str:
    """An agent without pairs or connections is often a misspelt name, so every summary counts them."""
    agents, counts = counted(len(game.agents), "agent"), unmatched_counts(game).values()
    lacking = zip(counts, ("without pairs", "with nowhere to join"), strict=True)
    if odd := [f"{count:,} {what}" for count, what in lacking if count]:
        agents += f" ({', '.join(odd)})"
    facilities, pairs = counted(len(game.facilities), "facility", "facilities"), counted(len(game.pair_cost), "pair")
    facts = [f"{game.name}: {agents}, {facilities}, {pairs}", f"{mode} mode"]
    if rule != "paper":
        facts.append(f"rule {rule}")
    if game.unit:
        facts.append(f"costs in {game.unit}")
    return "; ".join(facts)


def largest_first(rows: list[Record]) -> list[Record]:
    return sorted(rows, key=lambda row: -row["amount"])


def subsidy_lines(payments: list[Record]) -> list[str]:
    largest = largest_first(payments)
    places = ("for joining nothing" if row["facility"] is None else f"at {row['facility']}" for row in largest)
    return listed([f"{amount(row['amount'])} to {row['agent']} {at}" for row, at in zip(largest, places, strict=True)])


def gains(game: Game, title: str, before: Mapping[str, list[str]], after: Mapping[str, list[str]]) -> list[str]:
    """Whose own cost falls and whose rises, apart, each from the largest change."""
    old, new = (outlays(game, game.assignment(state), 0 * game.connection_cost) for state in (before, after))
    lines = []
    for change, one, several in ((old - new, "gains", "gain"), (new - old, "loses", "lose")):
        agents = sorted(np.flatnonzero(change > PROVEN_GAP * np.maximum(old, new)).tolist(), key=(-change).item)
        largest = names([f"{game.agents[agent]} ({amount(change[agent])})" for agent in agents], 3)
        total = f"{counted(len(agents), f'agent {one}', f'agents {several}')} {amount(change[agents].sum())}"
        lines.append(f"  {total}: {largest}" if agents else f"  nobody {one}")
    return [f"{title}, before any prices and payments:", *lines]


def facility_changes(before: Mapping[str, list[str]], after: Mapping[str, list[str]]) -> list[str]:
    """A table of the facilities whose members differ, from the one that changes most."""
    had, has = (Counter(name for joined in state.values() for name in joined) for state in (before, after))
    stay = Counter(name for agent, joined in before.items() for name in joined if name in after[agent])
    changed = (had - stay) + (has - stay)
    rows = [
        (
            name,
            *(f"{count:,}" for count in (had[name], had[name] - stay[name], has[name] - stay[name], has[name])),
            "opens" if not had[name] else "closes" * (not has[name]),
        )
        for name in sorted(changed, key=lambda name: (-changed[name], name))
    ]
    head, *lines = table(("Facility", "Before", "Leave", "Join", "After", ""), *rows, left=(0, 5))
    return ["Members of each facility that changes:", f"  {head}", *listed(lines)] * bool(rows)


def members_by_facility(state: Record) -> dict[str, list[str]]:
    """The members of each open facility, from the largest."""
    members: defaultdict[str, list[str]] = defaultdict(list)
    for agent, facilities in state["assignment"].items():
        for facility in facilities:
            members[facility].append(agent)
    return dict(sorted(members.items(), key=lambda entry: (-len(entry[1]), entry[0])))


def _members(title: str, state: Record) -> list[str]:
    if not (members := members_by_facility(state)):
        return [f"{title}, no facility is open."]
    lines = listed([f"{facility}: {names(agents, 4)}" for facility, agents in members.items()])
    if alone := [agent for agent, facilities in state["assignment"].items() if not facilities]:
        lines.append(f"  at no facility: {names(alone, 4)}")
    return [f"{title}, {counted(len(members), 'facility is', 'facilities are')} open:", *lines]
