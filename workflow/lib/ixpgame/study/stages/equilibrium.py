"""The `equilibrium` stage: the construction for each α, the potential minimiser and the best stable state."""

from dataclasses import replace
from functools import cache, partial

from ixpgame.analysis.case import Case
from ixpgame.analysis.known import Known, SingleMode
from ixpgame.analysis.named import assignment_of, membership_rows
from ixpgame.analysis.optimum import searched_in_single_mode
from ixpgame.analysis.stable_states import StableStates, constructions, from_single_mode, search_best_stable
from ixpgame.game.deviations import Incentives
from ixpgame.game.states import verified_prices
from ixpgame.solving.equilibrium.potential import minimise_potential
from ixpgame.study.settings import EquilibriumSettings
from ixpgame.study.stages.shard_loop import ShardItem, for_each_case, stored_optimum
from ixpgame.study.storage.columns import AMOUNTS, FLAG, MEMBERSHIPS, NUMBER, TEXT, result_schema, rows_of
from ixpgame.study.storage.job import Job
from ixpgame.study.storage.tables import Row
from ixpgame.support.arrays import same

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
    settings = EquilibriumSettings(**job.settings)
    case_of = partial(Case, limits=settings.limits(job.threads))
    job.write(for_each_case(job, case_of, stored_optimum, partial(_rows, settings)), EQUILIBRIUM)


def _rows(settings: EquilibriumSettings, item: ShardItem, known: Known) -> list[Row]:
    """Find the stable states. With a gap the job also reads the roundings, which may beat a search."""
    case, game = item.case, known.game
    if drawn := item.stored.get("approximations"):
        known.offer(*(assignment_of(game, draw["assignment"]) for draw in drawn["best_draws"]))
        known.offer_bound(drawn["roundings"][0]["relaxation_lower_bound"])

    @cache
    def solved_single() -> Known:
        _search(replace(case, mode="single"), other := searched_in_single_mode(case), settings.alphas, None)
        return other

    states = _search(case, known, settings.alphas, solved_single if settings.solve_single else item.single)
    verified_prices(Incentives(game, case.mode, game.empty_assignment()))  # the worst stable state
    found = known.optimum()
    searched = same(found.assignment, known.searched.assignment)
    cheapest = {
        "cheapest": found.cost,
        "cheapest_lower_bound": found.lower_bound,
        "cheapest_assignment": None if searched else membership_rows(game, found.assignment),
    }
    return [states.row(game) | cheapest]


def _search(case: Case, known: Known, alphas: list[float], single: SingleMode | None) -> StableStates:
    built = constructions(case, known.searched, alphas)
    least = minimise_potential(case.game, case.mode, case.limits)
    known.offer(least.assignment, *(state.assignment for state in built.values()))
    known.offer_stable(stable := search_best_stable(case, known, [built[1.0], least]))
    if single:
        known.offer(*from_single_mode(known, stable, single))
    return StableStates(built, least, known.best_stable())
