"""The result of `solve`, for a person."""

from collections import defaultdict
from collections.abc import Iterator

from ixpgame.cli.terminal import counted, interval, labelled, listed, names, number, paragraphs, percent
from ixpgame.game.model import Game
from ixpgame.game.records import Record


def solution_summary(game: Game, result: Record) -> str:
    blocks = [[heading(game, result["mode"])], labelled([*_costs(result), *_ratios(result), *_payments(result)])]
    optimum, stable = result.get("optimum"), result.get("best_stable")
    if optimum:
        blocks.append(_members("In the optimum" if optimum["proven"] else "In the best assignment found", optimum))
    if optimum and stable and stable["assignment"] != optimum["assignment"]:
        blocks.append(_members("In the best stable state" + ("" if stable["proven"] else " found"), stable))
    if payments := result.get("subsidy", {}).get("payments"):
        blocks.append(["The subsidy pays:", *subsidy_lines(payments)])
    if payments := result.get("peering", {}).get("payments"):
        rows = [
            f"{row['payer']} pays {row['payee']} {number(row['amount'])} at {row['facility']}"
            for row in sorted(payments, key=lambda row: -row["amount"])
        ]
        blocks.append(
            ["Or, with paid peering:", *listed(rows)] if "subsidy" in result else ["Payments:", *listed(rows)]
        )
    return paragraphs(*blocks)


def heading(game: Game, mode: str) -> str:
    agents, facilities = counted(len(game.agents), "agent"), counted(len(game.facilities), "facility", "facilities")
    return f"{game.name}: {agents}, {facilities}, {counted(len(game.pair_cost), 'pair')}; {mode} mode"


def bounded(found: Record, key: str = "cost") -> str:
    """A search's value, never without its bound unless it is proven."""
    if found["proven"]:
        return f"{number(found[key])} (proven)"
    gap = percent(1 - found["lower_bound"] / found[key])
    return f"{interval(found['lower_bound'], found[key])} (not proven, gap {gap})"


def subsidy_lines(payments: list[Record]) -> list[str]:
    largest = sorted(payments, key=lambda row: -row["amount"])
    return listed([f"{number(row['amount'])} to {row['agent']} at {row['facility']}" for row in largest])


def _costs(result: Record) -> Iterator[tuple[str, str]]:
    if "optimum" in result:
        yield "Optimum", bounded(result["optimum"])
    if "best_stable" in result:
        yield "Best stable state", bounded(result["best_stable"])
    if state := result.get("equilibrium"):
        alpha = "" if state["alpha"] == 1 else f", alpha {number(state['alpha'])}"
        yield "Equilibrium", f"{number(state['cost'])} (the paper's construction{alpha})"
    if state := result.get("potential_minimiser"):
        yield "Least potential", f"{bounded(state, 'potential')}, at a cost of {number(state['cost'])}"
    if roundings := result.get("approximations"):
        for name, found in roundings.items():
            method = name.replace("kleinberg_tardos", "Kleinberg-Tardos").replace("_", ", ")
            yield "Rounding", f"{number(found['cost'])} ({method})"


def _ratios(result: Record) -> Iterator[tuple[str, str]]:
    if "pos" in result:
        exact = result["pos"] is not None
        yield (
            "Price of stability",
            number(result["pos"]) if exact else interval(result["pos_lower"], result["pos_upper"]),
        )
    if "poa" in result:
        worst, optimum = result["worst_stable"], result["optimum"]
        lower, upper = (worst / cost if cost else None for cost in (optimum["cost"], optimum["lower_bound"]))
        yield "Price of anarchy", interval(lower, upper) if result["poa"] is None else number(result["poa"])


def _payments(result: Record) -> Iterator[tuple[str, str]]:
    for part, label in (("subsidy", "Subsidy"), ("peering", "Paid peering")):
        if scheme := result.get(part):
            held = f"the {scheme['stabilises']}"
            if scheme["payments"]:
                yield label, f"{number(scheme['total'])} in {counted(len(scheme['payments']), 'payment')} holds {held}"
            else:
                yield label, f"0, as {held} is stable"
    if doubling := result.get("doubling"):
        yield "Doubled pair costs", "stable" if doubling["stable"] else "not stable"
    if witnesses := result.get("witnesses"):
        yield "Witness potentials", ", ".join(number(state["potential"]) for state in witnesses["states"])


def _members(title: str, state: Record) -> list[str]:
    members: defaultdict[str, list[str]] = defaultdict(list)
    for agent, facilities in state["assignment"].items():
        for facility in facilities:
            members[facility].append(agent)
    if not members:
        return [f"{title}, no facility is open."]
    busiest = sorted(members, key=lambda facility: (-len(members[facility]), facility))
    lines = listed([f"{facility}: {names(members[facility], 4)}" for facility in busiest])
    if alone := [agent for agent, facilities in state["assignment"].items() if not facilities]:
        lines.append(f"  at no facility: {names(alone, 4)}")
    return [f"{title}, {counted(len(members), 'facility is', 'facilities are')} open:", *lines]
