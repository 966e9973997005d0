"""What stabilises the optimum: the subsidy and paid peering. Also the doubling check and the witness states."""

from dataclasses import dataclass, fields

from ixpgame.analysis.case import Case
from ixpgame.analysis.known import Known
from ixpgame.analysis.named import assignment_of, membership_rows
from ixpgame.analysis.optimum import among_ties
from ixpgame.game.model import Game
from ixpgame.solving.payments.schemes import stabilise
from ixpgame.solving.payments.witnesses import Witnesses
from ixpgame.solving.records import Record, amount_rows
from ixpgame.solving.search.incumbent import Bounded
from ixpgame.support.tolerances import PROVEN_GAP


@dataclass(frozen=True, eq=False)
class Payments:
    """Both schemes of payments for one assignment. The fields after the first are the columns that a study stores."""

    optimum: Bounded
    """What they stabilise: the optimum, or an improvement on an unproven one."""
    delta: float
    delta_lower: float
    """With `delta_upper`, bounds on the least Δ over all optima."""
    delta_upper: float
    delta_proven: bool
    cut_short: bool
    subsidy_payments: list[Record]
    subsidy_prices: list[Record]
    peering: float
    peering_share: float
    """The most that passes between any pair, at all facilities together, as a share of its pair cost."""
    peering_payments: list[Record]
    peering_prices: list[Record]

    def subsidy_record(self) -> Record:
        return self._scheme(self.delta, self.subsidy_payments, self.subsidy_prices) | {
            "lower_bound": self.delta_lower,
            "upper_bound": self.delta_upper,
            "proven": self.delta_proven,
            "cut_short": self.cut_short,
        }

    def peering_record(self) -> Record:
        return self._scheme(self.peering, self.peering_payments, self.peering_prices)

    def _scheme(self, total: float, payments: list[Record], prices: list[Record]) -> Record:
        target = "optimum" if self.optimum.proven else "best assignment found"
        return {"total": total, "payments": payments, "prices": prices, "stabilises": target}

    def row(self, game: Game) -> Record:
        paid = self.optimum
        row = {"cost": paid.cost, "lower_bound": paid.lower_bound, "assignment": membership_rows(game, paid.assignment)}
        return row | {name: getattr(self, name) for name in _COLUMNS}

    @classmethod
    def of_row(cls, game: Game, row: Record) -> "Payments":
        return cls(paid_of_row(game, row), *(row[name] for name in _COLUMNS))


def paid_of_row(game: Game, row: Record) -> Bounded:
    """What the stored payments stabilise."""
    return Bounded(assignment_of(game, row["assignment"]), row["cost"], row["lower_bound"], cut_short=row["cut_short"])


_COLUMNS = [field.name for field in fields(Payments)[1:]]


def pay(case: Case, known: Known) -> Payments:
    """Stabilise the best assignment known. If only the other parts have proven it, its ties are searched first."""
    game, found, delta_lower = case.game, known.optimum(), known.searched.delta_lower
    if not known.searched.proven:
        found = among_ties(case, found, ties=True)
        delta_lower = found.delta_lower
    case.report("payments", found.cost)
    schemes = stabilise(game, case.mode, found, case.limits, delta_lower)
    subsidy, peering = schemes.subsidy, schemes.peering
    between = peering.pair_totals(game)
    return Payments(
        optimum=schemes.optimum,
        delta=subsidy.total,
        delta_lower=schemes.delta_lower,
        delta_upper=schemes.delta_upper,
        delta_proven=schemes.delta_proven,
        cut_short=schemes.optimum.cut_short and not schemes.delta_proven,
        subsidy_payments=subsidy.rows(game),
        subsidy_prices=amount_rows(game, subsidy.prices),
        peering=float(peering.amount.sum()),
        peering_share=float((between[between > 0] / game.pair_cost[between > 0]).max(initial=0.0)),
        peering_payments=peering.rows(game),
        peering_prices=amount_rows(game, peering.prices),
    )


def doubling_record(strain: float) -> Record:
    return {"stable": strain <= 1 + PROVEN_GAP, "strain": strain}


def witnesses_record(game: Game, found: Witnesses) -> Record:
    states = zip(found.assignments, found.potentials, strict=True)
    return {
        "response_cost": found.response_cost,
        "states": [{"assignment": game.memberships(state), "potential": value} for state, value in states],
    }


def witnesses_row(game: Game, found: Witnesses) -> Record:
    states = zip(found.assignments, found.potentials, strict=True)
    return {
        "response_cost": found.response_cost,
        "witness_potential": min(found.potentials),
        "witnesses": [{"assignment": membership_rows(game, state), "potential": value} for state, value in states],
    }


def witnesses_of_row(game: Game, row: Record) -> Witnesses:
    states = tuple(assignment_of(game, state["assignment"]) for state in row["witnesses"])
    return Witnesses(states, tuple(state["potential"] for state in row["witnesses"]), row["response_cost"])
