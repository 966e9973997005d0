"""The best and the worst stable state under any rule, and the prices of stability and anarchy that they give."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from ixpgame.analysis.case import Case
from ixpgame.analysis.optimum import optimum_record
from ixpgame.game.costs import social_cost
from ixpgame.game.model import Assignment, Game
from ixpgame.game.ratios import ratio
from ixpgame.solving.records import Record, amount_rows
from ixpgame.solving.rules.rule import Rule
from ixpgame.solving.rules.searches import search_cheapest, search_dearest
from ixpgame.solving.rules.users_rule import UsersRule
from ixpgame.solving.search.incumbent import BestStable, Bounded
from ixpgame.support.tolerances import PROVEN_GAP, UNIT_ERROR

RATIOS = ("pos", "pos_lower", "pos_upper", "poa", "poa_lower", "poa_upper")


@dataclass(frozen=True, eq=False)
class StableRange:
    """The cheapest and the dearest stable state that were found, and bounds between which every one lies.

    The states are None if none was found. Then `none_stable` says whether that is because there is none.
    """

    rule: str
    best: BestStable | None
    worst: Assignment | None
    worst_cost: float | None
    best_lower: float
    worst_upper: float
    cut_short: bool
    greatest_pos: float = math.inf

    @property
    def none_stable(self) -> bool:
        return self.best_lower == math.inf

    @property
    def stable_exists(self) -> bool | None:
        """None if a limit ended the search before that was known."""
        return self.best is not None if self.best or self.none_stable else None

    @property
    def worst_proven(self) -> bool:
        return self.worst_cost is not None and self.worst_cost >= self.worst_upper * (1 - PROVEN_GAP)

    def ratios(self, optimum: Bounded) -> dict[str, float | None]:
        """PoS and PoA, each None unless it is proven, and their bounds, which may be infinite.

        If no state was found, the bounds hold provided that there is one.
        """
        if self.none_stable:
            return dict.fromkeys(RATIOS)
        best = self.best.cost if self.best else self.worst_upper
        worst = self.best_lower if self.worst_cost is None else self.worst_cost
        most, least = min(optimum.cost, best), min(optimum.cost if optimum.proven else optimum.lower_bound, best)
        ratios: dict[str, float | None] = {}
        for name, lower, upper, proven, greatest in (
            ("pos", self.best_lower, best, self.best and self.best.proven, self.greatest_pos),
            ("poa", worst, self.worst_upper, self.worst_proven, math.inf),
        ):
            if proven:
                lower = upper = best if name == "pos" else worst
            low = max(1.0, ratio(lower, most))
            high = max(low, min(ratio(upper, least), greatest))
            ratios |= {name: low if proven and optimum.proven else None, f"{name}_lower": low, f"{name}_upper": high}
        return ratios

    def record(self, game: Game, optimum: Bounded) -> Record:
        """What `solve` says of the stable states. An infinite ratio is None, as JSON has no such number."""
        best = self.best
        return {
            "stable_exists": self.stable_exists,
            "cut_short": self.cut_short,
            "best_stable": best and optimum_record(game, best) | {"prices": amount_rows(game, best.prices)},
            "worst_stable": self.worst_cost,
            "worst_stable_upper": None if self.none_stable else self.worst_upper,
            "worst_stable_proven": self.worst_proven,
            "worst_stable_assignment": None if self.worst is None else game.memberships(self.worst),
            **{name: None if value == math.inf else value for name, value in self.ratios(optimum).items()},
        }


def stable_range(
    case: Case, rule: Rule, optimum: Bounded, known: Iterable[Assignment] = (), *, worst: bool = True
) -> StableRange:
    """Search under a rule, from the optimum and from any known assignments. Each search gets the case's limits.

    Without `worst`, the dearest state is not searched for, and may be left with wide bounds.
    """
    game, mode, empty = case.game, case.mode, case.game.empty_assignment()
    rule.check_size(game, mode)
    empty_is_worst = not isinstance(rule, UsersRule) and (rule.empty_is_stable or rule.is_stable(game, mode, empty))
    worst = worst and not empty_is_worst
    limits = case.limits.share(0.7 if worst else 1.0)
    cheapest = search_cheapest(game, mode, rule, limits, optimum.lower_bound, [optimum.assignment, *known])
    states = [cheapest.assignment] if cheapest.found else []
    lower = max(cheapest.bound(), optimum.lower_bound) if states or not cheapest.exhausted else math.inf
    upper, cut_short = rule.ceiling(game), cheapest.meter.cut_short
    if empty_is_worst:
        states.append(empty)
    elif worst and lower < math.inf:
        dearest = search_dearest(game, mode, rule, case.limits, states)
        states += [dearest.assignment] if dearest.found else []
        upper, cut_short = min(upper, -dearest.bound()), cut_short or dearest.meter.cut_short
        lower = math.inf if dearest.exhausted and not states else lower
    if not states:
        return StableRange(rule.name, None, None, None, lower, upper, cut_short, rule.greatest_pos)

    states.sort(key=lambda state: social_cost(game, state))
    least, most = social_cost(game, states[0]), social_cost(game, states[-1])
    lower = least if lower >= least * (1 - UNIT_ERROR * 2) else lower
    prices = rule.verified_prices(game, mode, states[0])
    if states[-1].any() and states[-1] is not states[0]:
        rule.verified_prices(game, mode, states[-1])
    best = BestStable(states[0], least, lower, prices, cut_short=cheapest.meter.cut_short)
    upper = most if upper <= most * (1 + UNIT_ERROR * 2) else upper
    return StableRange(rule.name, best, states[-1], most, lower, upper, cut_short, rule.greatest_pos)
