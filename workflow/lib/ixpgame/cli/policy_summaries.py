"""The results of `budget` and `dynamics`, for a person."""

from statistics import median

from ixpgame.api.results.budget import BudgetCurve, recovered_text
from ixpgame.api.results.dynamics import STARTS, Dynamics
from ixpgame.api.results.solution import bounded
from ixpgame.cli.caveats import caveats
from ixpgame.cli.solution_summary import RECURRING, facility_changes, gains, heading, largest_first, subsidy_lines
from ixpgame.cli.terminal import LISTED, listed, paragraphs, table
from ixpgame.game.model import Game
from ixpgame.support.tolerances import PROVEN_GAP
from ixpgame.support.wording import amount, counted, labelled, names, number, outwards, percent

DETAILED = 3
"""Up to this many points of a curve have their payments listed in full."""


def budget_summary(game: Game, result: BudgetCurve) -> str:
    points, optimum = result["points"], result["optimum"]
    share = f" ({percent(result['delta'] / optimum['cost'])} of its cost)" if result["delta"] else ""
    target = "the optimum" if optimum["proven"] else "the best assignment found"
    figures = [*result.figures()[:2], ("Subsidy", f"{amount(result['delta'])} stabilises {target}{share}")]
    rows = [
        (
            amount(point["budget"]),
            bounded(point),
            amount(point["subsidy"]["total"]),
            recovered_text(point) or "-",
            names(list(dict.fromkeys(row["agent"] for row in largest_first(point["subsidy"]["payments"]))), 3) or "-",
        )
        for point in points
    ]
    lines = table(("Budget", "Cost", "Spent", "Loss recovered", "Paid"), *rows, left=(1, 4))
    blocks = [
        [heading(game, result["mode"])],
        labelled(figures),
        ["Every step of the curve:"] * result["complete"] + lines,
    ]
    paying = [point for point in points if point["subsidy"]["payments"]]
    if len(paying) > DETAILED:
        blocks.append(["--at lists the payments of up to three budgets, and --json has every assignment and price."])
    for point in paying * (len(paying) <= DETAILED):
        used = set().union(*point["assignment"].values())
        opened = names([name for name in game.facilities if name in used])
        title = f"A budget of {amount(point['budget'])} stabilises a state that opens {opened}. It pays:"
        blocks.append([title, *subsidy_lines(point["subsidy"]["payments"])])
    least, most = min(points, key=lambda point: point["budget"]), max(points, key=lambda point: point["budget"])
    if least["proven"] and most["proven"] and most["cost"] < least["cost"] * (1 - PROVEN_GAP):
        title = f"From a budget of {amount(least['budget'])} to one of {amount(most['budget'])}"
        blocks.append(gains(game, title, least["assignment"], most["assignment"]))
    return paragraphs(*blocks, [RECURRING] * bool(paying))


def dynamics_summary(game: Game, result: Dynamics) -> str:
    runs, stable, path = result["runs"], result["best_stable"], result["path"]
    reached = sum(run["cost"] <= stable["cost"] * (1 + PROVEN_GAP) for run in runs)
    verdict = [
        f"{reached} of {counted(len(runs), 'run')} reached the cost of the best stable state"
        + ("." if stable["proven"] else " found.")
    ]
    if (middle := median(run["cost"] for run in runs)) > stable["lower_bound"] * (1 + PROVEN_GAP) > 0:
        lower, upper = outwards(middle / stable["cost"], middle / stable["lower_bound"], 4)
        times = number(middle / stable["cost"], 4) if stable["proven"] else f"{lower} to {upper}"
        verdict.append(f"The median run ends at {times} times the cost of the best stable state.")
    shown = runs[result["path_run"]]
    title = (
        f"Run {result['path_run'] + 1}, {STARTS[shown['start']].lower().replace('random states', 'a random state')}, "
        f"goes from {amount(shown['start_cost'])} to {amount(shown['cost'])} in {counted(shown['steps'], 'step')}"
    )
    turns = [f"{turn['name']} {turn['kind']}s: {amount(turn['cost'])}" for turn in path[1:]] * (len(path) <= LISTED + 1)
    blocks = [[heading(game, result["mode"])], labelled(result.figures()), verdict]
    blocks.append([title + (":" if turns else "."), *listed(turns)])
    if (before := result["path_start"]) != (after := shown["assignment"]):
        blocks += [facility_changes(before, after), gains(game, "Over that run", before, after)]
    return paragraphs(*blocks, caveats(game) if shown["start"] == "given" else [])
