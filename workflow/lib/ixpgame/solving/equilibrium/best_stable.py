"""The cheapest assignment that a budget stabilises. With a budget of 0 that is the best stable state."""

import math
from collections.abc import Iterable

from ixpgame.game.costs import social_cost
from ixpgame.game.deviations import Incentives
from ixpgame.game.model import Assignment, Game, Mode
from ixpgame.game.states import verified_prices
from ixpgame.solving.dynamics import descend
from ixpgame.solving.equilibrium.cut_relaxation import CutRelaxation
from ixpgame.solving.search.branch_and_bound import BranchAndBound
from ixpgame.solving.search.incumbent import BestStable, Bounded, Incumbent
from ixpgame.solving.search.meeting_graph import meeting_graph, saving
from ixpgame.solving.search.needs import affordable, peel, subsidy_needed
from ixpgame.solving.search.node import Node
from ixpgame.solving.search.paper_relaxation import PaperRelaxation
from ixpgame.solving.search.parts import independent_parts, search_parts
from ixpgame.solving.search.presolve import sufficient
from ixpgame.solving.search.problem import Domain, Problem, domain_of
from ixpgame.solving.search.root import solve_root
from ixpgame.solving.search.stable_program import (
    Allowance,
    leaving_deviations,
    stable_program,
    violated_deviations,
    whole_problem,
)
from ixpgame.solving.search.turns import Steps, in_portions, run
from ixpgame.support.arrays import same
from ixpgame.support.limits import FAST, Limits, stated_limits
from ixpgame.support.mip.program import Program
from ixpgame.support.tolerances import UNIT_ERROR

SMALL_SIZE = 200
"""Connections and meetings below which the paper's linear program is tried before that with cuts."""
PROGRAM_SIZE, WIDE_GAP = 10_000, 0.1
"""Up to this size the integer program takes over from a tree whose gap stays this wide."""
WEIGHTS = tuple(tenths / 10 for tenths in range(20, 9, -1))
"""A cut pair counts twice in the social cost, and once in the potential."""


class StableIncumbent(Incumbent):
    """Admits the assignments whose subsidy is at most `budget`."""

    budget: float = 0.0

    def fits(self, state: Incentives) -> bool:
        return subsidy_needed(state) <= self.budget if self.budget else state.is_stable()

    def admit(self, assignment: Assignment) -> Assignment | None:
        """Without a budget, the deviation process leads from any assignment to a stable one."""
        state = Incentives(self.game, self.mode, assignment)
        if self.budget:
            return assignment if self.fits(state) else None
        return None if any(self.meter.out_of_time() for _ in descend(state)) else state.assignment

    def approach(self, assignment: Assignment, stages: list[Assignment] | None = None) -> None:
        """Let the agents move, counting a cut pair less and less, until the budget stabilises where they end.

        `stages` keeps where they end for each weight, which is the same under any budget above 0.
        """
        stages = [] if stages is None else stages
        for stage, weight in enumerate(WEIGHTS if self.budget else (1.0,)):
            self.meter.charge(2 * self.check_work)
            if stage == len(stages):
                start = stages[-1] if stages else assignment
                state = Incentives(self.game.rescaled(pairs=weight), self.mode, start, exact=weight == 1)
                if any(self.meter.out_of_time() for _ in descend(state)):
                    return
                stages.append(state.assignment)
            moved = not stage or not same(stages[stage], stages[stage - 1])
            if moved and self.fits(Incentives(self.game, self.mode, stages[stage])):
                self.offer(stages[stage])
                return

    def start(self, optimum: Bounded, known: Iterable[Assignment]) -> None:
        """Begin with the optimum's bound, and with those of the known assignments that the budget stabilises."""
        for assignment in known:
            if social_cost(self.game, assignment) < self.upper and self.fits(
                Incentives(self.game, self.mode, assignment)
            ):
                self.offer(assignment)
        self.prove(optimum.lower_bound / self.unit * (1 - UNIT_ERROR))

    def priced(self, optimum: Bounded) -> BestStable:
        found = self.result().above(optimum.lower_bound)
        prices = verified_prices(Incentives(self.original, self.mode, found.assignment))
        return BestStable(found.assignment, found.cost, found.lower_bound, prices, cut_short=found.cut_short)


def find_best_stable(
    game: Game, mode: Mode, optimum: Bounded, known: Iterable[Assignment] = (), limits: Limits | None = None
) -> BestStable:
    """The best verified stable state found within the limits, with a bound below every stable state.

    `known` stable assignments give the search its start.
    """
    best = StableIncumbent("best stable state", game, mode, limits or stated_limits())
    best.start(optimum, known)
    run(best, stable_steps(best))
    return best.priced(optimum)


def stable_steps(best: Incumbent) -> Steps:
    assert isinstance(best, StableIncumbent)
    game, fast = best.game, best.limits.solver == FAST
    everything = sufficient(game) if fast else ~game.empty_assignment()
    domain = peel(game, best.mode, Domain.of(game, everything), best.budget, best.meter)
    assert domain is not None  # the empty assignment is stable
    relevant = domain.possible | (saving(game, domain.possible) > game.connection_cost)
    problem = Problem.of(game, best.mode, relevant)
    best.meter.charge(300 * problem.size)
    if fast and not best.budget and (parts := independent_parts(problem)):
        yield from search_parts(best, problem, parts, stable_steps)
        return
    if fast:
        graph, small = meeting_graph(game, best.mode, relevant, best.upper), problem.size < SMALL_SIZE
        if not small and len(set(graph.facility)) > 1:
            cuts = CutRelaxation.of(game, graph, best.budget, domain)
            yield from BranchAndBound(best, graph, cuts).steps(patience(problem), WIDE_GAP)

        def propagate(node: Node) -> Node | None:
            return affordable(game, node, best.budget, best.meter)

        node = None if best.finished() else Node.of(Problem.of(game, best.mode, domain.possible))
        if not (node and (node := (yield from solve_root(best, node, 500, propagate)))):
            return
        yield from BranchAndBound(best, graph, PaperRelaxation(graph, node, propagate), plunges=True).steps(
            5 * patience(problem)
        )
        domain = domain_of(game, node.problem)
    yield from in_portions(best, lambda: _close(best, domain))


def patience(problem: Problem) -> float:
    """Nanoseconds of branching before the integer program."""
    return 1e5 * (problem.size + 1_000) if problem.size <= PROGRAM_SIZE else math.inf


def _close(best: StableIncumbent, domain: Domain) -> None:
    """Solve the integer program, and again with more conditions for as long as its solutions fail the exact check."""
    game, problem = best.game, whole_problem(best.game, best.mode, domain)
    deviations, excluded, known = leaving_deviations(game, problem), list[Assignment](), -1

    def build() -> Program:
        return stable_program(game, problem, domain, sorted(deviations), excluded, Allowance(best.budget))

    def take(assignment: Assignment) -> None:
        if best.fits(state := Incentives(game, best.mode, assignment)):
            best.offer(assignment)
            return
        excluded.append(assignment)
        if best.mode == "multi":
            deviations.update(violated_deviations(state))
        best.approach(assignment)

    while not best.finished() and known < len(excluded):
        known = len(excluded)
        best.run_program(problem, build, take, reduced=best.mode == "single" and not best.budget)
