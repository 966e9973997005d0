"""The parts of a case, computed in order and put together."""

from collections.abc import Callable, Collection

from ixpgame.analysis import approximations, optimum, payments, stable_states
from ixpgame.analysis.case import Case
from ixpgame.analysis.results import Solution
from ixpgame.game.sizes import unmatched_counts
from ixpgame.solving.records import Record
from ixpgame.support.errors import InputError

RECORDS: dict[str, Callable[[Case], Record]] = {
    "optimum": optimum.optimum_record,
    "approximations": approximations.approximations_record,
    "equilibrium": stable_states.equilibrium_record,
    "best_stable": stable_states.best_stable_record,
    "subsidy": payments.subsidy_record,
    "peering": payments.peering_record,
    "pos": stable_states.pos_record,
    "poa": optimum.poa_record,
    "potential_minimiser": stable_states.potential_minimiser_record,
    "doubling": payments.doubling_record,
    "witnesses": payments.witnesses_record,
}
PAYMENTS = frozenset({"subsidy", "peering", "doubling", "witnesses"})


def solution(case: Case, parts: Collection[str]) -> Solution:
    """What `solve` returns, with the records of these parts."""
    if "witnesses" in parts and case.mode == "multi":
        raise InputError("the witness states are defined in single mode only")
    if "optimum" in case.parts:
        _run_searches(case)
    result = Solution(mode=case.mode)
    for part, record in RECORDS.items():
        if part in parts:
            result.update(record(case))
    result.update(unmatched_counts(case.game))
    result["warnings"] = list(case.game.warnings)
    return result


def _run_searches(case: Case) -> None:
    """Each of the later parts may better an unproven optimum, so they run before it is reported."""
    stable_states.search_in_turns(case)
    for one in filter(None, (case.single, case)):
        if "approximations" in one.parts and not optimum.searched(case).proven:
            with one.sharing(0.3):
                one.known += approximations.approximations_assignments(one)
    stable_states.search_stable_states(case)
    if case.parts & PAYMENTS:
        payments.schemes(case)
