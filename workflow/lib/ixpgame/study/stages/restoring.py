"""What `solve` returns, put together from a study's stored rows without any search."""

from ixpgame.analysis.case import Case
from ixpgame.analysis.optimum import cheaper, optimum, optimum_record, poa_record
from ixpgame.analysis.payments import stabilised, strain_record
from ixpgame.analysis.results import Rounding, Solution
from ixpgame.analysis.stable_states import best_stable, best_stable_record, pos_record
from ixpgame.game.model import Game
from ixpgame.game.sizes import unmatched_counts
from ixpgame.solving.approximations.relaxation import Relaxation
from ixpgame.solving.equilibrium.best_stable import BestStable
from ixpgame.solving.search.incumbent import Bounded
from ixpgame.study.stages.shard_loop import Stored
from ixpgame.study.storage.columns import assignment_of
from ixpgame.study.storage.tables import Row
from ixpgame.support.arrays import Floats


def restore(case: Case, stored: Stored) -> None:
    """Let `optimum(case)` and `best_stable(case)` give the study's, from its `equilibrium` and `payments` rows."""
    game, states, paid = case.game, stored["equilibrium"], stored["payments"]
    bound = min(max(paid["lower_bound"], states["cheapest_lower_bound"]), paid["cost"])
    paid_for = Bounded(assignment_of(game, paid["assignment"]), paid["cost"], bound, cut_short=paid["cut_short"])
    draws = stored.get("approximations", {}).get("best_draws") or []
    others = [states["cheapest_assignment"], states["best_stable_assignment"], *(draw["assignment"] for draw in draws)]
    known = [] if paid_for.proven else [assignment_of(game, rows) for rows in others if rows is not None]
    case.done[optimum] = cheaper(game, paid_for, *known)
    cost, rows, prices = states["best_stable"], states["best_stable_assignment"], states["best_stable_prices"]
    if not states["best_stable_proven"] and not paid["delta"] and paid_for.cost < cost:
        cost, rows, prices = paid_for.cost, paid["assignment"], paid["subsidy_prices"]
    bound = min(states["best_stable_lower_bound"], cost)
    case.done[best_stable] = BestStable(
        assignment_of(game, rows), cost, bound, _amounts(game, prices), cut_short=states["cut_short"]
    )


def stored_solution(case: Case, stored: Stored) -> Solution:
    """Every part, from the rows of `approximations`, `equilibrium` and `payments`. The equilibrium is that of α = 1."""
    restore(case, stored)
    game, states, paid = case.game, stored["equilibrium"], stored["payments"]

    def named(rows: list[Row]) -> dict[str, list[str]]:
        return game.memberships(assignment_of(game, rows))

    def picked(row: Row, *names: str) -> Row:
        return {name: named(row[name]) if name == "assignment" else row[name] for name in names}

    rounded = [row for row in stored["approximations"]["roundings"] if row["opening_costs"] == game.opening_cost.any()]
    linear = Relaxation(game.connection_cost[:0], rounded[0]["relaxation"], rounded[0]["relaxation_lower_bound"])
    about = stabilised(Bounded(game.empty_assignment(), paid["cost"], paid["lower_bound"]))
    least = {"lower_bound": paid["delta_lower"], "upper_bound": paid["delta_upper"], "proven": paid["delta_proven"]}
    least["cut_short"] = paid["cut_short"]
    result = Solution(
        mode=case.mode,
        **optimum_record(case),
        relaxation={
            "cost": linear.value,
            "lower_bound": linear.lower_bound,
            "gap": linear.gap,
            "cut_short": rounded[0]["cut_short"],
        },
        approximations={row["method"]: picked(row, *Rounding.__annotations__) for row in rounded},
        equilibrium=picked(states["constructions"][0], "cost", "assignment", "prices", "alpha", "trace"),
        **best_stable_record(case),
        subsidy={"total": paid["delta"], **_scheme(paid, "subsidy"), **about, **least},
        peering={"total": paid["peering"], **_scheme(paid, "peering"), **about},
        **pos_record(case),
        **poa_record(case),
        potential_minimiser={
            "cost": states["potential_minimiser"],
            "assignment": named(states["potential_minimiser_assignment"]),
            "prices": states["potential_minimiser_prices"],
            "potential": states["potential"],
            "lower_bound": states["potential_lower_bound"],
            "proven": states["potential_proven"],
            "cut_short": states["cut_short"] and not states["potential_proven"],
        },
        **strain_record(paid["doubling_strain"]),
        **unmatched_counts(game),
        warnings=list(game.warnings),
    )
    if case.mode == "single":
        witnesses = [picked(row, "assignment", "potential") for row in paid["witnesses"]]
        result["witnesses"] = {"response_cost": paid["response_cost"], "states": witnesses}
    return result


def _scheme(row: Row, name: str) -> Row:
    return {"payments": row[f"{name}_payments"], "prices": row[f"{name}_prices"]}


def _amounts(game: Game, rows: list[Row]) -> Floats:
    """The inverse of `amount_rows`, whose rows are in the order of the connections."""
    amounts = game.connection_cost * 0.0
    amounts[assignment_of(game, rows)] = [row["amount"] for row in rows]
    return amounts
