"""The `rules` stage: the best and the worst stable state under each rule of stability that the config lists."""

from functools import partial

from ixpgame.analysis.case import Case
from ixpgame.analysis.known import Known
from ixpgame.analysis.named import membership_rows
from ixpgame.analysis.stable_range import StableRange, stable_range
from ixpgame.game.costs import worst_stable_cost
from ixpgame.solving.records import amount_rows
from ixpgame.solving.rules.lookup import rule_named
from ixpgame.solving.rules.paper import Paper
from ixpgame.study.loading import load_extensions
from ixpgame.study.settings import RuleSettings
from ixpgame.study.stages.restoring import restored
from ixpgame.study.stages.shard_loop import ShardItem, for_each_case
from ixpgame.study.storage.job import Job
from ixpgame.study.storage.stage_tables import RULES
from ixpgame.study.storage.tables import Row


def run(job: Job) -> None:
    settings = RuleSettings(**job.settings)
    if settings.extensions:
        load_extensions(settings.extensions["files"])
    case_of = partial(Case, limits=settings.limits(job.threads))
    job.write(for_each_case(job, case_of, restored, partial(_rows, settings.rules)), RULES)


def _rows(names: list[str], item: ShardItem, known: Known) -> list[Row]:
    """Each search starts from the optimum and the paper's best stable state, whichever other rules are listed."""
    optimum, starts, rows = known.optimum(), [known.best_stable().assignment], []
    for name in names:
        rule = rule_named(name, item.instance.experiment)
        found = _stored(known) if name == Paper.name else stable_range(item.case, rule, optimum, starts)
        rows.append(_row(known, found) | found.ratios(optimum))
    return rows


def _stored(known: Known) -> StableRange:
    """The paper's rule, which the stage `equilibrium` has solved."""
    best, empty, dearest = known.best_stable(), known.game.empty_assignment(), worst_stable_cost(known.game)
    return StableRange(Paper.name, best, empty, dearest, best.lower_bound, dearest, best.cut_short, Paper.greatest_pos)


def _row(known: Known, found: StableRange) -> Row:
    game, best = known.game, found.best
    row: Row = {"rule": found.rule, "stable_exists": found.stable_exists, "cut_short": found.cut_short}
    if not found.none_stable:
        row |= {"best_stable_lower_bound": found.best_lower, "worst_stable_upper": found.worst_upper}
    if best and found.worst is not None:
        row |= {"best_stable": best.cost, "worst_stable": found.worst_cost}
        row["best_stable_assignment"] = membership_rows(game, best.assignment)
        row["best_stable_prices"] = amount_rows(game, best.prices)
        row["worst_stable_assignment"] = membership_rows(game, found.worst)
    return row
