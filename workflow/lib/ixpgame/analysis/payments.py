"""What stabilises the optimum: the subsidy and paid peering. Also the doubling check and the witness states."""

from ixpgame.analysis.case import Case, step
from ixpgame.analysis.optimum import cheapest, delta_lower, optimum
from ixpgame.solving.payments.doubling import doubling_strain
from ixpgame.solving.payments.schemes import Schemes, stabilise
from ixpgame.solving.payments.witnesses import witness_states
from ixpgame.solving.records import Record, amount_rows
from ixpgame.solving.search.incumbent import Bounded
from ixpgame.support.tolerances import PROVEN_GAP


@step
def schemes(case: Case) -> Schemes:
    found = cheapest(case)
    case.report("payments", found.cost)
    paid = stabilise(case.game, case.mode, found, case.limits, delta_lower(found))
    case.done[optimum] = paid.optimum
    return paid


def stabilised(found: Bounded) -> Record:
    return {"stabilises": "optimum" if found.proven else "best assignment found"}


def subsidy_record(case: Case) -> Record:
    found = schemes(case)
    least = {"lower_bound": found.delta_lower, "upper_bound": found.delta_upper, "proven": found.delta_proven}
    least["cut_short"] = found.optimum.cut_short and not found.delta_proven
    return {"subsidy": found.subsidy.record(case.game) | stabilised(found.optimum) | least}


def peering_record(case: Case) -> Record:
    game, found = case.game, schemes(case)
    peering = found.peering
    total, prices = float(peering.amount.sum()), amount_rows(game, peering.prices)
    return {"peering": {"total": total, "payments": peering.rows(game), "prices": prices} | stabilised(found.optimum)}


def peering_share(case: Case) -> float:
    """The most that passes between any pair, at all facilities together, as a share of its pair cost."""
    paid = schemes(case).peering.pair_totals(case.game)
    return float((paid[paid > 0] / case.game.pair_cost[paid > 0]).max(initial=0.0))


def doubling_record(case: Case) -> Record:
    return strain_record(doubling_strain(case.game, case.mode, schemes(case).optimum.assignment))


def strain_record(strain: float) -> Record:
    return {"doubling": {"stable": strain <= 1 + PROVEN_GAP, "strain": strain}}


def witnesses_record(case: Case) -> Record:
    found = witness_states(case.game, schemes(case).optimum.assignment)
    states = [
        {"assignment": case.game.memberships(assignment), "potential": value}
        for assignment, value in zip(found.assignments, found.potentials, strict=True)
    ]
    return {"witnesses": {"response_cost": found.response_cost, "states": states}}
