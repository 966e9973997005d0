"""The `equilibrium` stage: the construction for each α, the potential minimiser and the best stable state."""

from ixpgame.analysis.case import Case
from ixpgame.analysis.optimum import cheapest, searched
from ixpgame.analysis.stable_states import best_stable, constructions, minimiser, potential_falls
from ixpgame.game.costs import worst_stable_cost
from ixpgame.game.deviations import Incentives
from ixpgame.game.model import Game
from ixpgame.game.states import StableState, verified_prices
from ixpgame.solving.equilibrium.best_stable import BestStable
from ixpgame.solving.records import amount_rows
from ixpgame.study.stages.shard_loop import Stored, for_each_case
from ixpgame.study.storage.columns import (
    AMOUNTS,
    FLAG,
    MEMBERSHIPS,
    NUMBER,
    TEXT,
    assignment_of,
    membership_rows,
    result_schema,
    rows_of,
)
from ixpgame.study.storage.job import Job
from ixpgame.study.storage.tables import Row

EQUILIBRIUM = result_schema(
    equilibrium=NUMBER,
    constructions=rows_of(
        alpha=NUMBER,
        cost=NUMBER,
        potential_falls=FLAG,
        trace=rows_of(kind=TEXT, name=TEXT, potential=NUMBER),
        assignment=MEMBERSHIPS,
        prices=AMOUNTS,
    ),
    potential_minimiser=NUMBER,
    potential=NUMBER,
    potential_lower_bound=NUMBER,
    potential_proven=FLAG,
    potential_descent=NUMBER,
    potential_minimiser_assignment=MEMBERSHIPS,
    potential_minimiser_prices=AMOUNTS,
    best_stable=NUMBER,
    best_stable_lower_bound=NUMBER,
    best_stable_proven=FLAG,
    best_stable_assignment=MEMBERSHIPS,
    best_stable_prices=AMOUNTS,
    worst_stable=NUMBER,
    cut_short=FLAG,
    cheapest=NUMBER,
    cheapest_lower_bound=NUMBER,
    cheapest_assignment=MEMBERSHIPS,
)
"""`cheapest` is the stage's best assignment, stable or not. It is stored unless it is the `optimum` stage's."""


def run(job: Job) -> None:
    """With a gap, the best stable state is also compared with the roundings."""
    job.write(for_each_case(job, _row, "equilibrium", "potential_minimiser", "best_stable"), EQUILIBRIUM)


def _row(case: Case, _: object, stored: Stored) -> Row:
    game = case.game
    if drawn := stored.get("approximations"):
        case.known += [assignment_of(game, draw["assignment"]) for draw in drawn["best_draws"]]
        case.bound = drawn["roundings"][0]["relaxation_lower_bound"]
    built, least, best = constructions(case), minimiser(case), best_stable(case)
    verified_prices(Incentives(game, case.mode, game.empty_assignment()))  # the worst stable state
    found = cheapest(case)
    return {
        "equilibrium": built[1.0].cost,
        "constructions": [
            {"alpha": state.alpha, "cost": state.cost, "potential_falls": potential_falls(state)}
            | {"trace": [entry._asdict() for entry in state.trace], **_state(game, state)}
            for state in built.values()
        ],
        "potential_minimiser": least.cost,
        "potential": least.potential,
        "potential_lower_bound": least.lower_bound,
        "potential_proven": least.proven,
        "potential_descent": least.descent,
        **_state(game, least, "potential_minimiser_"),
        "best_stable": best.cost,
        "best_stable_lower_bound": best.lower_bound,
        "best_stable_proven": best.proven,
        **_state(game, best, "best_stable_"),
        "worst_stable": worst_stable_cost(game),
        "cut_short": best.cut_short or least.cut_short,
        "cheapest": found.cost,
        "cheapest_lower_bound": found.lower_bound,
        "cheapest_assignment": None
        if (found.assignment == searched(case).assignment).all()
        else membership_rows(game, found.assignment),
    }


def _state(game: Game, state: StableState | BestStable, prefix: str = "") -> Row:
    return {
        f"{prefix}assignment": membership_rows(game, state.assignment),
        f"{prefix}prices": amount_rows(game, state.prices),
    }
