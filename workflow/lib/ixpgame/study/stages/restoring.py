"""What a study knows of a game: the finds that its stages have stored, offered to `Known`. Nothing is searched."""

from ixpgame.analysis.known import Known, SingleMode
from ixpgame.analysis.named import assignment_of
from ixpgame.analysis.optimum import optimum_of_row
from ixpgame.analysis.payments import paid_of_row
from ixpgame.analysis.stable_states import best_stable_of_row
from ixpgame.game.model import Game
from ixpgame.study.stages.shard_loop import ShardItem, Stored

RESTORING = {
    "equilibrium": (
        *("best_stable", "best_stable_lower_bound", "best_stable_assignment", "best_stable_prices", "cut_short"),
        *("cheapest_lower_bound", "cheapest_assignment"),
    ),
    "payments": ("assignment", "cost", "lower_bound", "cut_short"),
}
"""All that `known_from` reads of the two widest tables."""


def restored(item: ShardItem) -> Known:
    return known_from(item.case.game, item.stored, item.single)


def known_from(game: Game, stored: Stored, single: SingleMode | None = None) -> Known:
    """Merge the rows of `optimum`, `equilibrium` and `payments`, and that of `approximations` if it is given.

    The summary does the same over columns. It cannot judge stability, so only the assignments that a stage has judged
    count as stable states here.
    """
    states = stored["equilibrium"]
    known = Known(game, stored["optimum"]["mode"], optimum_of_row(game, stored["optimum"]))
    known.offer_stable(best_stable_of_row(game, states))
    known.offer_paid(paid_of_row(game, stored["payments"]))
    if known.searched.proven:
        return known
    known.offer_bound(states["cheapest_lower_bound"])
    others = [] if states["cheapest_assignment"] is None else [states["cheapest_assignment"]]
    if drawn := stored.get("approximations"):
        known.offer_bound(drawn["roundings"][0]["relaxation_lower_bound"])
        others += [draw["assignment"] for draw in drawn["best_draws"]]
    known.offer(*(assignment_of(game, rows) for rows in others), as_stable=False)
    if single:
        known.offer(single().optimum().assignment, as_stable=False)
    return known
