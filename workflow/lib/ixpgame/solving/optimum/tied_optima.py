"""The optimum that needs the least subsidy. Optima that tie can differ in Δ, and the least is the game's own."""

import math
from collections.abc import Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass
from functools import partial

import numpy as np

from ixpgame.game.costs import cut_pairs, open_facilities, social_cost
from ixpgame.game.deviations import Incentives
from ixpgame.game.model import Assignment, Game, Mode
from ixpgame.solving.optimum.social_optimum import Optimum, patience, presolved
from ixpgame.solving.optimum.tie_regions import each_region, regions
from ixpgame.solving.search.branch_and_bound import BranchAndBound
from ixpgame.solving.search.incumbent import Bounded, Incumbent, check_work
from ixpgame.solving.search.meeting_graph import meeting_graph
from ixpgame.solving.search.needs import affordable, subsidy_needed, trim
from ixpgame.solving.search.node import Node, epochs
from ixpgame.solving.search.paper_program import paper_model
from ixpgame.solving.search.paper_relaxation import PaperRelaxation
from ixpgame.solving.search.presolve import sufficient
from ixpgame.solving.search.problem import Problem, domain_of
from ixpgame.solving.search.root import STALLED, solve_root
from ixpgame.solving.search.stable_program import (
    Allowance,
    leaving_deviations,
    narrowed,
    stable_program,
    violated_deviations,
    whole_problem,
)
from ixpgame.solving.search.turns import Steps, run
from ixpgame.support.arrays import totals
from ixpgame.support.errors import VerificationError
from ixpgame.support.limits import Limits, stated_limits
from ixpgame.support.mip.program import Program
from ixpgame.support.mip.run import solve_program
from ixpgame.support.tolerances import SEARCH_GAP, SOLVER_ERROR, SUM_ERROR, UNIT_NOISE

FEW_TIES = 4
"""Up to this many tied assignments are simply listed. Beyond that, conditions on the subsidy repay their cost."""


@dataclass(frozen=True, eq=False)
class LeastOptimum(Bounded):
    delta_lower: float
    """No optimum needs less subsidy than this. It is this one's subsidy if the search finished."""


def least_subsidised(game: Game, mode: Mode, optimum: Bounded, limits: Limits | None = None) -> LeastOptimum:
    """Among the assignments that tie with a proven optimum, that with the least subsidy found within the limits.

    Given what `find_optimum` returned, it goes on from what that search has left. An unproven optimum stays as it is.
    """
    if not optimum.proven or subsidy_needed(state := Incentives(game, mode, optimum.assignment)) in (0, math.inf):
        return LeastOptimum(optimum.assignment, optimum.cost, optimum.lower_bound, 0.0, cut_short=optimum.cut_short)
    among, start = sufficient(game), optimum.assignment
    if not among.all():
        start = among & (totals(game.connection_agent, start, len(game.agents)) > 0)[game.connection_agent]
    ties = _Ties(game, mode, start, limits or stated_limits())
    rest = optimum.rest if isinstance(optimum, Optimum) else None
    assignment, gap = _search(ties, rest or presolved(ties, among))
    state.adopt(assignment)
    cost, delta = social_cost(game, assignment), subsidy_needed(state)
    lower_bound = cost if optimum.lower_bound == optimum.cost else min(optimum.lower_bound, cost)
    cut_short = ties.meter.cut_short and gap > 0
    return LeastOptimum(assignment, cost, lower_bound, max(delta - gap * ties.unit, 0.0), cut_short=cut_short)


def no_dearer(game: Game, one: Assignment, other: Assignment) -> bool:
    """Whether the first costs at most what the second does, up to the rounding of the costs in which they differ."""
    terms = np.concatenate(
        [
            game.opening_cost * (1.0 * open_facilities(game, one) - open_facilities(game, other)),
            game.connection_cost * (1.0 * one - other),
            2 * game.pair_cost * (1.0 * cut_pairs(game, one) - cut_pairs(game, other)),
        ]
    )
    terms = terms[terms != 0]
    return math.fsum(terms.tolist()) <= UNIT_NOISE * float(np.abs(terms).sum())


class _Ties(Incumbent):
    """An incumbent whose cost stands, and whose subsidy `delta` is to fall. It attends to one region at a time."""

    def __init__(self, game: Game, mode: Mode, optimum: Assignment, limits: Limits) -> None:
        super().__init__("least subsidy", game, mode, limits)
        self.upper = social_cost(self.game, optimum)
        self.attend(self.game, optimum, 0.0, math.inf)
        self.elsewhere = (0.0, 0.0)
        """Bounds on the least subsidy of the other regions. Those of this one are `least` and `delta`."""

    def attend(self, game: Game, optimum: Assignment, least: float, delta: float) -> None:
        self.game, self.assignment, self.least, self.delta = game, optimum, least, delta
        self.lower, self.exhausted = 0.0, False
        self.seen = {optimum.tobytes(): optimum}
        self.check_work = check_work(game, self.mode)

    @property
    def cutoff(self) -> float:
        return self.upper * (1 + SUM_ERROR)

    @property
    def allowed(self) -> float:
        """Assignments that need more subsidy than this need not be searched."""
        return self.delta - max(0.5 * self._whole, SEARCH_GAP * self.delta)

    def admit(self, assignment: Assignment) -> Assignment:
        return assignment

    def consider(self, assignment: Assignment) -> None:
        self.take([assignment], self.check_work / 4)

    def offer(self, assignment: Assignment) -> None:
        if assignment.tobytes() not in self.seen and no_dearer(self.game, assignment, self.assignment):
            self.seen[assignment.tobytes()] = assignment
            if (delta := subsidy_needed(Incentives(self.game, self.mode, assignment))) <= self.allowed:
                self.assignment, self.delta = assignment, delta

    def propagate(self, node: Node) -> Node | None:
        return affordable(self.game, node, self.allowed, self.meter)

    def prove(self, bound: float) -> None:
        self.exhausted |= bound > self.cutoff
        self.lower = max(self.lower, min(bound, self.upper))
        self.report()

    def report(self) -> None:
        if self.limits.progress is not None:
            lower, upper = self.elsewhere[0] + min(self.least, self.delta), self.elsewhere[1] + self.delta
            self.limits.progress(self.name, lower * self.unit, upper * self.unit)

    def finished(self) -> bool:
        return self.exhausted or self.delta == 0 or self.meter.spent()


def _fixed(ties: _Ties, node: Node) -> Node:
    """Rule out what the bound at hand shows to be in no optimum."""
    bound = node.bound()
    slack = ties.cutoff - bound.value
    return node.restrict(bound.taking <= slack, node.problem.arrays.required | (bound.idling > slack)) or node


def _search(ties: _Ties, node: Node) -> tuple[Assignment, float]:
    """The best optimum, and by how much its subsidy may exceed the least, in the incumbent's units."""
    game, node = ties.game, _fixed(ties, node)
    for length in epochs(5_000):
        if not (size := node.problem.size) or ties.finished():
            break
        node.cap(ties.upper)
        node.spend(length, ties.meter)
        value, node = node.value(), _fixed(ties, node)
        solved = node.lower > ties.upper - ties.resolution or value - node.lower < STALLED * (ties.upper - node.lower)
        if solved and node.problem.size > 0.9 * size:
            break
    problem = node.problem
    optimum = problem.assignment(ties.assignment[problem.connection])  # without memberships that meet nobody
    if not np.array_equal(optimum, ties.assignment) and not no_dearer(game, optimum, ties.assignment):
        raise VerificationError(f"game {game.name!r}: the search for the optimum ruled out its own result")
    if not node.problem.size:
        return optimum, 0.0
    by_agent, label = regions(Incentives(game, ties.mode, optimum), node)
    label[totals(label + 1, by_agent, len(label) + 1)[label + 1] == 0] = -1
    best, upper, lower, waiting = optimum.copy(), float(by_agent.sum()), float(by_agent[label < 0].sum()), []
    for inside, region in each_region(game, optimum, node, label):
        ties.meter.charge(500e3 + 20 * (len(game.connection_cost) + len(game.pair_cost)))
        if ties.finished():
            return best, upper - lower
        delta, domain = float(by_agent[inside].sum()), domain_of(region.game, region.node.problem)
        least = min(trim(region.game, ties.mode == "multi", domain, math.inf)[0], delta)
        waiting.append((region, delta, least))
        lower += least
    gaps = [delta - least for _, delta, least in waiting]
    for number, (region, delta, least) in enumerate(waiting):
        ties.attend(region.game, optimum[region.connections], least, delta)
        ties.elsewhere = upper - sum(gaps) - least, upper - delta
        run(ties, _settle(ties, region.node))
        if not ties.finished():
            _close(ties, region.node)
        best[region.connections] = ties.assignment
        upper, gaps[number] = upper - delta + ties.delta, 0.0 if ties.exhausted else max(ties.delta - ties.least, 0.0)
    return best, sum(gaps)


def _settle(ties: _Ties, start: Node) -> Steps:
    if node := (yield from solve_root(ties, start, 500, ties.propagate)):
        graph = meeting_graph(ties.game, ties.mode, node.problem.possible())
        tree = BranchAndBound(ties, graph, PaperRelaxation(graph, node, ties.propagate), plunges=True)
        yield from tree.steps(patience(node.problem))


def _close(ties: _Ties, node: Node) -> None:
    """Ask an integer program for another optimum, and if there are many, for that with the least subsidy."""
    game, problem = ties.game, node.problem
    excluded, count = dict(ties.seen), 0

    def bounds(problem: Problem, build: partial[Program], ceiling: float) -> Iterator[float]:
        gap = (ties.delta - ties.allowed) / 2
        with closing(solve_program(build, ties.limits.solver, meter=ties.meter, ceiling=ceiling, gap=gap)) as found:
            for point, bound in found:
                if point is not None:
                    assignment = problem.assignment(point[: len(problem.connection)] > 0.5)
                    excluded[assignment.tobytes()] = assignment
                    ties.offer(assignment)
                yield problem.constant + bound - SOLVER_ERROR * ceiling
                ties.report()

    while not ties.finished() and count < len(excluded) <= FEW_TIES and ties.cutoff > problem.constant:
        count, build = len(excluded), partial(_others, problem, _among(problem, excluded.values()), ties.cutoff)
        ties.prove(max(bounds(problem, build, ties.cutoff - problem.constant), default=0.0))
    if ties.finished():
        return

    domain = domain_of(game, problem)
    whole, ceiling = whole_problem(game, ties.mode, domain), social_cost(game, ties.assignment) * (1 + SUM_ERROR)
    deviations = leaving_deviations(game, whole)
    count = 0
    while not ties.finished() and count < len(excluded) and ties.least <= ties.allowed:
        if ties.mode == "multi":
            for assignment in list(excluded.values())[count:]:
                deviations |= violated_deviations(Incentives(game, "multi", assignment))
        count, among = len(excluded), _among(whole, excluded.values())
        allowance = Allowance(ties.allowed, 1.0, ceiling)
        build = partial(stable_program, game, whole, domain, sorted(deviations), among, allowance)
        for bound in bounds(whole, build, ceiling - whole.constant + ties.delta):
            ties.least = max(ties.least, bound - ceiling)
    ties.exhausted |= ties.least > ties.allowed


def _among(problem: Problem, assignments: Iterable[Assignment]) -> list[Assignment]:
    return [one for one in assignments if np.array_equal(problem.assignment(one[problem.connection]), one)]


def _others(problem: Problem, known: Iterable[Assignment], ceiling: float) -> Program:
    return narrowed(paper_model(problem), problem, known, ceiling)
