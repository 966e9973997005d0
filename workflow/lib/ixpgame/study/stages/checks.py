"""The `checks` stage: what `check` and `transition` say of the games that come with an observed assignment."""

from ixpgame.analysis.case import Case
from ixpgame.analysis.known import Known
from ixpgame.analysis.named import membership_rows
from ixpgame.analysis.transition import nearest_best_stable
from ixpgame.analysis.verdict import assess
from ixpgame.game.costs import open_facilities
from ixpgame.game.ratios import ratio
from ixpgame.game.states import admissible_mode
from ixpgame.solving.policy.transition.least import least_payments
from ixpgame.study.stages.restoring import restored
from ixpgame.study.stages.shard_loop import ShardItem, for_each_case
from ixpgame.study.storage.job import Job
from ixpgame.study.storage.policy_tables import CHECKS
from ixpgame.study.storage.tables import Row


def run(job: Job) -> None:
    job.write(for_each_case(job, Case, restored, _rows), CHECKS)


def _rows(item: ShardItem, known: Known) -> list[Row]:
    """Judge the observed assignment. One with several facilities for an agent is not admissible in single mode."""
    game, observed = known.game, item.instance.observed
    if observed is None or (known.mode, admissible_mode(game, observed)) == ("single", "multi"):
        return [{"admissible": False}]
    best = nearest_best_stable(known, observed)
    found, move = assess(item.case, observed, known.optimum(), best), least_payments(game, observed, best.assignment)
    steps = zip(move.movers.tolist(), move.payments.tolist(), strict=True)
    row = {
        "admissible": True,
        "facilities_used": int(open_facilities(game, observed).sum()),
        "best_stable": best.cost,
        "best_stable_assignment": membership_rows(game, best.assignment),
        "over_best_stable_lower": ratio(found.cost, best.cost),
        "over_best_stable_upper": ratio(found.cost, best.cost if best.proven else best.lower_bound),
        "movers": len(move.movers),
        "anchors": int((move.payments > 0).sum()),
        "move_cost_lower": move.lower_bound,
        "move_cost_upper": move.total,
        "steps": [{"agent": game.agents[agent], "amount": amount} for agent, amount in steps],
    }
    return [found.row(game) | row]
