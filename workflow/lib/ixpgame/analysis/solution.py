"""`solve`, step by step: the parts are computed in order, and each offers what it finds to what is known."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from ixpgame.analysis import stable_states
from ixpgame.analysis.approximations import Approximations, approximate
from ixpgame.analysis.case import Case
from ixpgame.analysis.known import Known, SingleMode
from ixpgame.analysis.optimum import among_ties, optimum_record, poa_record, search_optimum
from ixpgame.analysis.parts import DEFAULT_PARTS, NEED_LEAST_SUBSIDY, PAYMENTS
from ixpgame.analysis.payments import Payments, doubling_record, pay, witnesses_record
from ixpgame.game.costs import worst_stable_cost
from ixpgame.game.deviations import check_alpha
from ixpgame.game.model import Assignment
from ixpgame.game.sizes import unmatched_counts
from ixpgame.game.states import StableState
from ixpgame.solving.equilibrium.construction import Construction
from ixpgame.solving.equilibrium.in_turns import find_both
from ixpgame.solving.equilibrium.potential import PotentialMinimiser, minimise_potential
from ixpgame.solving.optimum.tied_optima import LeastOptimum
from ixpgame.solving.payments.doubling import doubling_strain
from ixpgame.solving.payments.witnesses import Witnesses, witness_states
from ixpgame.solving.records import Record
from ixpgame.solving.search.incumbent import BestStable
from ixpgame.support.errors import InputError


@dataclass(eq=False)
class SolvedParts:
    """What is known of a game, and the results of the other parts. One that was not computed is None."""

    known: Known
    approximations: Approximations | None = None
    equilibrium: Construction | None = None
    minimiser: PotentialMinimiser | None = None
    payments: Payments | None = None
    strain: float | None = None
    witnesses: Witnesses | None = None

    def record(self, parts: Collection[str]) -> Record:
        """The JSON of `solve`, with these parts."""
        game, optimum = self.known.game, self.known.optimum()
        stable = self.known.best_stable() if "best_stable" in parts else None
        record: Record = {"mode": self.known.mode}
        if "optimum" in parts:
            record["optimum"] = optimum_record(game, optimum)
        if self.approximations and "approximations" in parts:
            record |= self.approximations.record(game)
        if self.equilibrium and "equilibrium" in parts:
            record["equilibrium"] = stable_states.construction_record(game, self.equilibrium)
        if stable:
            record["best_stable"] = stable_states.best_stable_record(game, stable)
        if self.payments and "subsidy" in parts:
            record["subsidy"] = self.payments.subsidy_record()
        if self.payments and "peering" in parts:
            record["peering"] = self.payments.peering_record()
        if stable and "pos" in parts:
            record |= stable_states.pos_record(optimum, stable)
        if "poa" in parts:
            record |= poa_record(game, optimum)
        if self.minimiser and "potential_minimiser" in parts:
            record["potential_minimiser"] = stable_states.minimiser_record(game, self.minimiser)
        if self.strain is not None:
            record["doubling"] = doubling_record(self.strain)
        if self.witnesses:
            record["witnesses"] = witnesses_record(game, self.witnesses)
        return record | unmatched_counts(game) | {"warnings": list(game.warnings)}


def solve_parts(
    case: Case, parts: frozenset[str], alpha: float = 1.0, offered: Collection[Assignment] = ()
) -> SolvedParts:
    """Compute these parts, which include all that they need. `offered` are assignments that the caller knows."""
    game, mode = case.game, case.mode
    check_alpha(alpha)
    if "witnesses" in parts and mode == "multi":
        raise InputError("the witness states are defined in single mode only")
    parts, single = _thorough(case, parts, alpha)
    searching = 0.75 if parts & {"approximations", "subsidy", "peering", "potential_minimiser"} else 0.97

    # The optimum.
    searched, stable = _first_searches(case, parts, single, searching)
    solved = SolvedParts(known := Known(game, mode, searched))
    known.offer(*offered)

    # Stable states.
    starts: list[StableState] = []
    if "equilibrium" in parts or ("best_stable" in parts and not stable):
        built = stable_states.constructions(case, searched, [alpha])
        known.offer(*(state.assignment for state in built.values()))
        solved.equilibrium = built[alpha]
        starts.append(built[1.0])
    if "potential_minimiser" in parts:
        solved.minimiser = minimise_potential(game, mode, case.limits.share(0.3))
        known.offer(solved.minimiser.assignment)
        starts.append(solved.minimiser)
    if "best_stable" in parts:
        stable = stable or stable_states.search_best_stable(case.share(searching), known, starts)
        known.offer_stable(stable)
        if single:
            known.offer(*stable_states.from_single_mode(known, stable, single))

    # Roundings. Payments for an unproven optimum are slow and obey no deadline, so time is left for them.
    if "approximations" in parts:
        share = 0.3 if parts & PAYMENTS and not searched.proven else 1.0
        solved.approximations = approximate(case.share(share), np.random.default_rng(case.entropy))
        known.offer(*(rounding.best for rounding in solved.approximations.roundings.values()))
        known.offer_bound(solved.approximations.relaxation.lower_bound)

    # Payments come last, so that they stabilise the best assignment of all.
    if parts & PAYMENTS:
        solved.payments = pay(case, known)
        known.offer_paid(paid := solved.payments.optimum)
        if "doubling" in parts:
            solved.strain = doubling_strain(game, mode, paid.assignment)
        if "witnesses" in parts:
            solved.witnesses = witness_states(game, paid.assignment)
    return solved


def _first_searches(
    case: Case, parts: frozenset[str], single: SingleMode | None, share: float
) -> tuple[LeastOptimum, BestStable | None]:
    """The search for the optimum, and that for the best stable state if the two take turns.

    They get this share of the time until the deadline. Where no part needs the optimum, nothing is searched.
    """
    game, ties = case.game, bool(parts & NEED_LEAST_SUBSIDY)
    if "optimum" not in parts:
        return LeastOptimum(game.empty_assignment(), worst_stable_cost(game), 0.0, 0.0), None
    if "best_stable" not in parts:
        return search_optimum(case, ties=ties, single=single, share=share), None
    if stable_states.only_deadline(limits := case.limits.share(share)):
        found, stable = find_both(game, case.mode, limits)
        return among_ties(case, found, ties=ties), stable
    return search_optimum(case, ties=ties, single=single, share=share / 2), None


def _thorough(case: Case, parts: frozenset[str], alpha: float) -> tuple[frozenset[str], SingleMode | None]:
    """The parts to compute, and single mode if it is to be consulted.

    With a gap, searches stop short by design. A whole solve then consults all that a study does, so that the two agree.
    """
    if not (case.limits.gap and parts.issuperset(DEFAULT_PARTS)):
        return parts, None
    parts |= {"potential_minimiser"}

    @cache
    def single() -> Known:
        return solve_parts(replace(case.share(0.5), mode="single"), parts - PAYMENTS, alpha).known

    return parts, single if case.mode == "multi" else None
