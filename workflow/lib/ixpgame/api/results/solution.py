"""The result of `solve`: the type and meaning of every field, and its short form."""

from collections.abc import Iterator, Mapping
from typing import Any

from ixpgame.api.results.views import Memberships, Result, Rows, View
from ixpgame.support.wording import amount, amounts, counted, interval, number, percent


class AmountView(View):
    """A price or a subsidy payment."""

    agent: str
    facility: str | None
    """None in a payment to an agent that joins nothing."""
    amount: float


class TransferView(View):
    """A payment between two partners that meet at a facility."""

    payer: str
    payee: str
    facility: str
    amount: float


class BoundsView(View):
    """The best cost that a search found, and a bound below every other."""

    cost: float
    lower_bound: float
    proven: bool
    cut_short: bool
    """Whether the clock stopped the search, so that another run may give other numbers."""


class OptimumView(BoundsView):
    """The cheapest assignment found. `gap` is (cost − lower_bound) / cost."""

    gap: float
    assignment: Memberships


class BestStableView(OptimumView):
    """The cheapest stable state found, and prices that make it stable."""

    prices: Rows[AmountView]


class RelaxationView(View):
    """The linear program: the cost of the point that is rounded, and a bound below every point."""

    cost: float
    lower_bound: float
    gap: float
    cut_short: bool


class RoundingView(View):
    """`cost` and `assignment` are the first draw's. `cut_short` says that the time limit ended its local search."""

    cost: float
    assignment: Memberships
    draws: int
    mean_cost: float
    guarantee: float | None
    cut_short: bool


class StepView(View):
    """The `start`, a `move` of the named agent or the `close` of the named facility, and the potential after it."""

    kind: str
    name: str
    potential: float


class StateView(View):
    """A stable assignment, and prices that make it stable."""

    cost: float
    assignment: Memberships
    prices: Rows[AmountView]


class EquilibriumView(StateView):
    """Where the paper's construction ends."""

    alpha: float
    trace: Rows[StepView]


class PotentialMinimiserView(StateView):
    """`lower_bound` and `proven` are about the potential."""

    potential: float
    lower_bound: float
    proven: bool
    cut_short: bool


class SubsidyView(View):
    """The least payments that stabilise one assignment, and the prices that go with them."""

    total: float
    payments: Rows[AmountView]
    prices: Rows[AmountView]


class OptimumSubsidyView(SubsidyView):
    """The least Δ over all optima lies between the bounds, and is `total` if it is `proven`."""

    stabilises: str
    lower_bound: float
    upper_bound: float
    proven: bool
    cut_short: bool


class PeeringView(View):
    """Payments between partners that stabilise the optimum without a subsidy."""

    total: float
    payments: Rows[TransferView]
    prices: Rows[AmountView]
    stabilises: str


class DoublingView(View):
    """Whether the optimum is stable with doubled pair costs, which is when `strain` is at most 1."""

    stable: bool
    strain: float


class WitnessView(View):
    assignment: Memberships
    potential: float


class WitnessesView(View):
    """The three states from the proof of the trade-off."""

    response_cost: float
    states: Rows[WitnessView]


class Solution(Result):
    """What `solve` returns. It has the parts that were computed, both as keys and as attributes."""

    mode: str
    optimum: OptimumView
    relaxation: RelaxationView
    approximations: dict[str, RoundingView]
    equilibrium: EquilibriumView
    best_stable: BestStableView
    subsidy: OptimumSubsidyView
    peering: PeeringView
    pos: float | None
    """The price of stability, or None unless both of its terms are proven."""
    pos_lower: float
    pos_upper: float
    worst_stable: float
    poa: float | None
    """The price of anarchy, or None if it is infinite or the optimum is not proven."""
    potential_minimiser: PotentialMinimiserView
    doubling: DoublingView
    witnesses: WitnessesView
    agents_without_pairs: int
    agents_without_connections: int
    """The agents with nowhere to join. A misspelt name often shows in these two counts."""

    def figures(self) -> list[tuple[str, str]]:
        return [*_costs(self), *_ratios(self), *_payments(self)]


def bounded(found: Mapping[str, Any], key: str = "cost") -> str:
    """A search's value, never without its bound unless it is proven."""
    if found["proven"]:
        return f"{amount(found[key])} (proven)"
    gap = percent(1 - found["lower_bound"] / found[key])
    return f"{amounts(found['lower_bound'], found[key])} (not proven, gap {gap})"


def _costs(result: Solution) -> Iterator[tuple[str, str]]:
    if "optimum" in result:
        yield "Optimum", bounded(result["optimum"])
    if "best_stable" in result:
        yield "Best stable state", bounded(result["best_stable"])
    if state := result.get("equilibrium"):
        alpha = "" if state["alpha"] == 1 else f", alpha {number(state['alpha'])}"
        yield "Equilibrium", f"{amount(state['cost'])} (the paper's construction{alpha})"
    if state := result.get("potential_minimiser"):
        yield "Least potential", f"{bounded(state, 'potential')}, at a cost of {amount(state['cost'])}"
    for name, found in result.get("approximations", {}).items():
        method = name.replace("kleinberg_tardos", "Kleinberg-Tardos").replace("_", ", ")
        if found["cut_short"]:
            method += " until the time limit"
        yield "Rounding", f"{amount(found['cost'])} ({method})"


def _ratios(result: Solution) -> Iterator[tuple[str, str]]:
    if "pos" in result:
        pos = interval(result.pos_lower, result.pos_upper) if result.pos is None else number(result.pos)
        yield "Price of stability", pos
    if "poa" in result:
        worst, optimum = result.worst_stable, result["optimum"]
        lower, upper = (worst / cost if cost else None for cost in (optimum["cost"], optimum["lower_bound"]))
        yield "Price of anarchy", interval(lower, upper) if result.poa is None else number(result.poa)


def _payments(result: Solution) -> Iterator[tuple[str, str]]:
    for part, label in (("subsidy", "Subsidy"), ("peering", "Paid peering")):
        if scheme := result.get(part):
            target = f"the {scheme['stabilises']}"
            if scheme["payments"]:
                yield (
                    label,
                    f"{amount(scheme['total'])} in {counted(len(scheme['payments']), 'payment')} stabilises {target}",
                )
            else:
                yield label, f"0, as {target} is stable"
            if not scheme.get("proven", True):
                least = amounts(scheme["lower_bound"], scheme["upper_bound"])
                yield "Least subsidy", f"{least} over all optima (not proven)"
    if doubling := result.get("doubling"):
        yield "Doubled pair costs", "stable" if doubling["stable"] else "not stable"
    if witnesses := result.get("witnesses"):
        yield "Witness potentials", ", ".join(amount(state["potential"]) for state in witnesses["states"])
