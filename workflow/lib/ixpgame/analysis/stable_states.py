"""The paper's construction, the potential minimiser, the best stable state and the price of stability."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise

from ixpgame.analysis.case import Case
from ixpgame.analysis.known import Known, SingleMode
from ixpgame.analysis.named import amounts_of, assignment_of, membership_rows
from ixpgame.analysis.optimum import optimum_record
from ixpgame.game.costs import worst_stable_cost
from ixpgame.game.model import Assignment, Game
from ixpgame.game.ratios import pos_interval, ratio
from ixpgame.game.states import StableState
from ixpgame.solving.dynamics import settle
from ixpgame.solving.equilibrium.best_stable import find_best_stable
from ixpgame.solving.equilibrium.construction import Construction, construct_each
from ixpgame.solving.equilibrium.potential import PotentialMinimiser
from ixpgame.solving.equilibrium.trace import Step
from ixpgame.solving.records import Record, amount_rows
from ixpgame.solving.search.incumbent import BestStable, Bounded
from ixpgame.support.arrays import Floats
from ixpgame.support.limits import Limits, Meter
from ixpgame.support.tolerances import POTENTIAL_SLACK


def constructions(case: Case, start: Bounded, alphas: Iterable[float]) -> dict[float, Construction]:
    """The states of Theorems 4.3 and 4.4 by rising α, for 1 and for each of the given ones."""
    case.report("construction", start.cost)
    return construct_each(case.game, case.mode, start.assignment, {1.0, *alphas})


def search_best_stable(case: Case, known: Known, starts: Iterable[StableState]) -> BestStable:
    """Search for the best stable state, from these stable ones and from the bound of the optimum's search."""
    return find_best_stable(case.game, case.mode, known.searched, [state.assignment for state in starts], case.limits)


def only_deadline(limits: Limits) -> bool:
    """Whether nothing but the deadline stops a search, so that two searches do best to share its time in turns."""
    return limits.work == math.inf and Meter(limits).end == limits.deadline < math.inf


def from_single_mode(known: Known, stable: BestStable, single: SingleMode) -> list[Assignment]:
    """What single mode has to offer to each search of multi mode that has left a gap."""
    found = [] if known.searched.proven else [single().optimum().assignment]
    if not stable.proven:
        found.append(settle(known.game, known.mode, single().best_stable().assignment))
    return found


def best_stable_record(game: Game, found: BestStable) -> Record:
    return optimum_record(game, found) | {"prices": amount_rows(game, found.prices)}


def pos_record(optimum: Bounded, stable: Bounded) -> Record:
    """The price of stability of one game. A study's summary has the same over columns, in `summary/columns.py`."""
    if optimum.proven and stable.proven:
        return dict.fromkeys(("pos", "pos_lower", "pos_upper"), max(1.0, ratio(stable.cost, optimum.cost)))
    lower, upper = pos_interval((optimum.lower_bound, optimum.cost), (stable.lower_bound, stable.cost))
    return {"pos": None, "pos_lower": lower, "pos_upper": upper}


def construction_record(game: Game, state: Construction) -> Record:
    return _state_record(game, state) | {"alpha": state.alpha, "trace": [step._asdict() for step in state.trace]}


def minimiser_record(game: Game, found: PotentialMinimiser) -> Record:
    return _state_record(game, found) | {
        "potential": found.potential,
        "lower_bound": found.lower_bound,
        "proven": found.proven,
        "cut_short": found.cut_short,
    }


def _state_record(game: Game, state: StableState) -> Record:
    assignment = game.memberships(state.assignment)
    return {"cost": state.cost, "assignment": assignment, "prices": amount_rows(game, state.prices)}


@dataclass(frozen=True, eq=False)
class StableStates:
    """What a study's `equilibrium` stage finds."""

    constructions: dict[float, Construction]
    minimiser: PotentialMinimiser
    best: BestStable

    def row(self, game: Game) -> Record:
        least, best = self.minimiser, self.best
        return {
            "equilibrium": self.constructions[1.0].cost,
            "constructions": [
                {"alpha": state.alpha, "cost": state.cost, "potential_falls": _potential_falls(state)}
                | {"trace": [step._asdict() for step in state.trace], **_state_row(game, state)}
                for state in self.constructions.values()
            ],
            "potential_minimiser": least.cost,
            "potential": least.potential,
            "potential_lower_bound": least.lower_bound,
            "potential_proven": least.proven,
            "potential_descent": least.descent,
            **_state_row(game, least, "potential_minimiser_"),
            "best_stable": best.cost,
            "best_stable_lower_bound": best.lower_bound,
            "best_stable_proven": best.proven,
            **_state_row(game, best, "best_stable_"),
            "worst_stable": worst_stable_cost(game),
            "cut_short": best.cut_short or least.cut_short,
        }


def best_stable_of_row(game: Game, row: Record) -> BestStable:
    assignment, prices = _state_of_row(game, row, "best_stable_")
    bound = row["best_stable_lower_bound"]
    return BestStable(assignment, row["best_stable"], bound, prices, cut_short=row["cut_short"])


def construction_of_row(game: Game, row: Record) -> Construction:
    """The stored construction for α = 1."""
    first = row["constructions"][0]
    trace = tuple(Step(**step) for step in first["trace"])
    return Construction(*_state_of_row(game, first), first["cost"], first["alpha"], trace)


def minimiser_of_row(game: Game, row: Record) -> PotentialMinimiser:
    return PotentialMinimiser(
        *_state_of_row(game, row, "potential_minimiser_"),
        cost=row["potential_minimiser"],
        potential=row["potential"],
        lower_bound=row["potential_lower_bound"],
        proven=row["potential_proven"],
        descent=row["potential_descent"],
        cut_short=row["cut_short"] and not row["potential_proven"],
    )


def _potential_falls(state: Construction) -> bool:
    slack = POTENTIAL_SLACK * state.trace[0].potential
    return all(after.potential <= before.potential + slack for before, after in pairwise(state.trace))


def _state_row(game: Game, state: StableState | BestStable, prefix: str = "") -> Record:
    return {
        f"{prefix}assignment": membership_rows(game, state.assignment),
        f"{prefix}prices": amount_rows(game, state.prices),
    }


def _state_of_row(game: Game, row: Record, prefix: str = "") -> tuple[Assignment, Floats]:
    return assignment_of(game, row[f"{prefix}assignment"]), amounts_of(game, row[f"{prefix}prices"])
