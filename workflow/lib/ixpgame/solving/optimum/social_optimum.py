"""The social optimum, which is NP-hard in both modes."""

import math
from dataclasses import dataclass

import numpy as np

from ixpgame.game.model import Game, Mode
from ixpgame.solving.optimum.sites import SiteSearch
from ixpgame.solving.search.annealing import attempt
from ixpgame.solving.search.branch_and_bound import BranchAndBound
from ixpgame.solving.search.branches import FRACTIONAL
from ixpgame.solving.search.incumbent import Bounded, Incumbent
from ixpgame.solving.search.meeting_graph import MeetingGraph, meeting_graph
from ixpgame.solving.search.node import Node, epochs
from ixpgame.solving.search.paper_program import paper_model
from ixpgame.solving.search.paper_relaxation import PaperRelaxation
from ixpgame.solving.search.parts import independent_parts, part_labels, search_parts
from ixpgame.solving.search.presolve import sufficient, undominated, with_capped_pairs, without_useless_connections
from ixpgame.solving.search.primal_dual import nearest
from ixpgame.solving.search.problem import Problem
from ixpgame.solving.search.root import dive, dive_by_facilities, solve_root
from ixpgame.solving.search.star_relaxation import StarRelaxation
from ixpgame.solving.search.turns import Steps, in_portions, run
from ixpgame.support.arrays import Mask, same, totals
from ixpgame.support.limits import FAST, Limits, stated_limits

DIVE_SIZE = 3_000
"""Connections and meetings from which a better incumbent, and a second root against it, pay before branching."""
LARGE_SIZE = 30_000
"""The size from which the integer program is so slow to start that the tree goes on instead."""
CORE_SIZE, CORE_WIDTH, CORE_STEPS = 50_000, 2, 250
"""Connections from which a core is searched first; its cheap connections for each agent; and its most steps."""
MANY_CLUSTERS = 10
"""Separate fractional places multiply a tree. With this many, the integer program's cutting planes do better."""
PROBE_STEPS, MOST_PROBES = 200, 20
"""Of the iteration with one facility closed, to show that it must open; and the most facilities to try that for."""
SITE_SLICES = 2
"""Slices of the tabu search for facility location before the root, and a small part of those before a long search."""
STAR_SIZE = 300_000
"""The size beyond which stars are too slow."""
STAR_GAP = 0.005
"""A narrower gap is closed sooner by reduced costs."""
STAR_TRIAL, STAR_PROMISE = 12, 0.05
"""After this many rounds, the stars must promise to close this share of the gap."""


@dataclass(frozen=True, eq=False)
class Optimum(Bounded):
    rest: Node | None = None
    """As the incumbent has it, so that the search among tied optima need not start afresh."""

    @classmethod
    def of(cls, best: Incumbent) -> "Optimum":
        found = best.result()
        return cls(found.assignment, found.cost, found.lower_bound, best.rest, cut_short=found.cut_short)


def find_optimum(game: Game, mode: Mode, limits: Limits | None = None, name: str = "optimum") -> Optimum:
    """The cheapest assignment found within the limits, with a valid lower bound."""
    best = Incumbent(name, game, mode, limits or stated_limits())
    run(best, optimum_steps(best))
    return Optimum.of(best)


def presolved(best: Incumbent, among: Mask) -> Node:
    problem = without_useless_connections(best.game, best.mode, among, ties=True)
    best.meter.charge(best.check_work + 150 * problem.size)
    return Node.of(with_capped_pairs(best.game, problem))


def patience(problem: Problem) -> float:
    """Nanoseconds of branching before the integer program: more where that program would be slow."""
    return 200e6 + 25_000 * problem.size


def optimum_steps(best: Incumbent) -> Steps:
    if best.limits.solver != FAST:  # the reference: the paper's program on the whole game, with no reduction
        yield from _close(best, Problem.of(best.game, best.mode))
        return
    _gather(best)
    if sites := SiteSearch.of(best):
        sites.run(SITE_SLICES)
    among = undominated(best.game)
    keeps_ties = same(among, sufficient(best.game))

    def remember(node: Node) -> Node:
        best.rest = node if keeps_ties else None
        return node

    _search_core(best, among)
    node = yield from solve_root(best, presolved(best, among), propagate=remember)
    if node and node.problem.size > DIVE_SIZE and (node.problem.size > LARGE_SIZE or not _is_scattered(node)):
        if _suits_stars(best, node):
            _anneal_once(best, node)
        else:
            yield from dive(best, node)
            if node.problem.size > LARGE_SIZE and node.problem.arrays.opening.any():
                yield from dive_by_facilities(best, node)
        node = yield from solve_root(
            best, node, propagate=remember
        )  # against a poor incumbent the root had stopped early
    if node is None:
        return
    if parts := independent_parts(problem := _with_needed_facilities(best, node)):
        yield from search_parts(best, problem, parts, optimum_steps)
        return
    graph, large = _graph(best, node), node.problem.size > LARGE_SIZE
    if _suits_stars(best, node) and (stars := _stars(best, graph, node)):
        yield from BranchAndBound(best, graph, stars).steps()
        return
    if sites and large:
        sites.run(20 * SITE_SLICES)
    if large or not _is_scattered(node):
        tree = BranchAndBound(best, graph, PaperRelaxation(graph, node, lower=node.lower), plunges=not large)
        yield from tree.steps(math.inf if large else patience(node.problem))
        if sites:
            sites.run(5 * SITE_SLICES)
        node = yield from solve_root(best, node, 200)
    if node:
        yield from _close(best, node.problem)


def _gather(best: Incumbent) -> None:
    """A first answer, before any program is built: everybody joins the one facility where that saves most."""
    game, facility = best.game, best.game.connection_facility
    if len(facility) > DIVE_SIZE:
        stake = totals(game.adjacency.partner, game.adjacency.partner_cost, len(game.agents))
        saving = totals(facility, stake[game.connection_agent] - game.connection_cost, len(game.facilities))
        best.consider(facility == (saving - game.opening_cost).argmax())
        best.report()


def _search_core(best: Incumbent, among: Mask) -> None:
    """Where most agents have gathered, round the program of their connections and of the cheapest others.

    It is a small part of the whole, and shows which groups do better to come or go together. It gives no bound.
    """
    cost, agents = best.game.connection_cost, len(best.game.agents)
    wide = np.count_nonzero(among) >= max(CORE_SIZE, 4 * CORE_WIDTH * agents)
    if best.mode == "multi" or not wide or np.count_nonzero(best.assignment) < agents / 2 or best.finished():
        return
    facility = best.game.connection_facility
    gathered = facility == np.bincount(facility[best.assignment]).argmax()
    node = presolved(best, gathered | (cost < np.partition(cost, CORE_WIDTH * agents)[CORE_WIDTH * agents]))
    for done, length in enumerate(epochs(CORE_STEPS)):
        before, problem = best.upper, node.problem
        if not problem.size or best.finished():
            return
        node.spend(length, best.meter)
        best.consider(problem.assignment(nearest(problem.arrays, node.iterate.point, 0.5)))
        best.report()
        if done and best.upper == before:
            return


def _close(best: Incumbent, problem: Problem) -> Steps:
    return in_portions(best, lambda: best.run_program(problem, lambda: paper_model(problem).program, best.consider))


def _with_needed_facilities(best: Incumbent, node: Node) -> Problem:
    """Where paying for the facilities that the point opens would split the game, pay for those that prove needed."""
    problem, everything = node.problem, np.ones(len(node.problem.connection), np.bool_)
    required = problem.arrays.required

    def paying(facilities: list[int]) -> Problem:
        return (node.restrict(everything, required, np.array(facilities, np.int64)) or node).problem

    def needed(facility: int) -> bool:
        closed = node.restrict(problem.arrays.facility != facility, required)
        if closed and closed.problem.size:
            closed.spend(PROBE_STEPS, best.meter)
        return not closed or closed.bound().value > best.cutoff

    likely = np.flatnonzero((node.opened() > 1 - FRACTIONAL) & (problem.arrays.opening > 0)).tolist()
    if not 0 < len(likely) <= MOST_PROBES or not independent_parts(paying(likely)):
        return problem
    return paying([facility for facility in likely if needed(facility)])


def _graph(best: Incumbent, node: Node) -> MeetingGraph:
    best.meter.charge(200 * node.problem.size)
    return meeting_graph(best.game, best.mode, node.problem.possible(), best.upper)


def _anneal_once(best: Incumbent, node: Node) -> None:
    graph, meter = _graph(best, node), best.meter
    start = PaperRelaxation(graph, node), best.assignment, 0, 1e9 * meter.work_left
    best.take(*attempt(best, graph, *start, meter.out_of_time))
    best.prove(node.lower)


def _is_scattered(node: Node) -> bool:
    fractional = np.minimum(node.iterate.point, 1 - node.iterate.point) > FRACTIONAL
    return (
        int(fractional.sum()) >= 3 * MANY_CLUSTERS and len(set(part_labels(node.problem, fractional))) >= MANY_CLUSTERS
    )


def _suits_stars(best: Incumbent, node: Node) -> bool:
    degree = np.diff(best.game.adjacency.partner_start)
    if best.mode == "single" or not DIVE_SIZE < node.problem.size <= STAR_SIZE or np.median(degree[degree > 0]) < 2:
        return False
    return node.lower <= (1 - STAR_GAP) * best.upper


def _stars(best: Incumbent, graph: MeetingGraph, node: Node) -> StarRelaxation | None:
    """The bound from stars, if a short trial shows it to be better than the linear program in this game."""
    problem = node.problem
    share = np.zeros(len(problem.taken))
    share[problem.connection] = node.iterate.share
    stars = StarRelaxation.of(graph, share[graph.connection], problem.taken[graph.connection])
    for _ in range(STAR_TRIAL):
        if not best.finished():
            stars.work = 0.0
            stars.tighten(math.inf, best.meter.out_of_time)
            best.meter.charge(stars.work)
            best.prove(stars.lower)
    promised = (stars.lower + stars.value) / 2 - node.lower
    return stars if promised >= STAR_PROMISE * (best.upper - node.lower) else None
