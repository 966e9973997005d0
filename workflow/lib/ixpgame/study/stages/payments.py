"""The `payments` stage: the subsidy, paid peering, the doubling check, the witnesses and the built-in measures."""

from functools import partial

import pyarrow as pa

from ixpgame.analysis.case import Case
from ixpgame.analysis.known import Known
from ixpgame.analysis.named import assignment_of
from ixpgame.analysis.optimum import optimum_record
from ixpgame.analysis.payments import pay, witnesses_row
from ixpgame.solving.payments.doubling import doubling_strain
from ixpgame.solving.payments.witnesses import witness_states
from ixpgame.study.settings import SearchSettings
from ixpgame.study.stages.shard_loop import ShardItem, for_each_case, stored_optimum
from ixpgame.study.storage.columns import AMOUNTS, FLAG, MEMBERSHIPS, NUMBER, TEXT, result_schema, rows_of
from ixpgame.study.storage.job import Job
from ixpgame.study.storage.tables import Row
from ixpgame.support.registry import MEASURES

PAYMENTS = result_schema(
    cost=NUMBER,
    assignment=MEMBERSHIPS,
    lower_bound=NUMBER,
    delta=NUMBER,
    delta_lower=NUMBER,
    delta_upper=NUMBER,
    delta_proven=FLAG,
    cut_short=FLAG,
    subsidy_payments=AMOUNTS,
    subsidy_prices=AMOUNTS,
    peering=NUMBER,
    peering_share=NUMBER,
    peering_payments=rows_of(payer=TEXT, payee=TEXT, facility=TEXT, amount=NUMBER),
    peering_prices=AMOUNTS,
    doubling_strain=NUMBER,
    response_cost=NUMBER,
    witness_potential=NUMBER,
    witnesses=rows_of(potential=NUMBER, assignment=MEMBERSHIPS),
)


def run(job: Job) -> None:
    case_of = partial(Case, limits=SearchSettings(**job.settings).limits(job.threads))
    schema = pa.schema([*PAYMENTS, *((name, NUMBER) for name in MEASURES.sources)])
    job.write(for_each_case(job, case_of, stored_optimum, _rows), schema)


def _rows(item: ShardItem, known: Known) -> list[Row]:
    """Stabilise the best assignment. With a gap the job also reads that of the `equilibrium` stage."""
    game = known.game
    if states := item.stored.get("equilibrium"):
        known.offer_bound(states["cheapest_lower_bound"])
        if states["cheapest_assignment"] is not None:
            known.offer(assignment_of(game, states["cheapest_assignment"]))
    payments = pay(item.case, known)
    paid = payments.optimum
    row = payments.row(game) | {"doubling_strain": doubling_strain(game, known.mode, paid.assignment)}
    if known.mode == "single":
        row |= witnesses_row(game, witness_states(game, paid.assignment))
    solution = {
        "optimum": optimum_record(game, paid),
        "subsidy": payments.subsidy_record(),
        "peering": payments.peering_record(),
    }
    return [row | {name: MEASURES[name].function(game, solution) for name in MEASURES.sources}]
