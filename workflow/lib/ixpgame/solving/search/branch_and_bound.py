"""The one tree of every search: branch and bound on a relaxation, side by side with annealing from its points.

A task is a round of work on the root, the bounding of both halves of a branch, or an annealing. Outcomes are taken in
an order that depends on counted work alone, so the search is the same with any number of threads.
"""

import math
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from ixpgame.game.costs import social_cost
from ixpgame.game.model import Assignment
from ixpgame.solving.search.annealing import attempt
from ixpgame.solving.search.branches import FRACTIONAL, Branch, OpenBranches, PseudoCosts, stakes
from ixpgame.solving.search.incumbent import Incumbent
from ixpgame.solving.search.meeting_graph import MeetingGraph
from ixpgame.solving.search.pool import LANES, Pool
from ixpgame.solving.search.relaxation import Expired, Relaxation, converge
from ixpgame.solving.search.turns import Steps
from ixpgame.support.arrays import totals

ROOT_ROUNDS, ROOT_SLACK = 120, 0.04
"""The most rounds at the root, and the share of the gap within which its bound counts as settled."""
BRANCH_ROUNDS, BRANCH_SLACK = 2, 0.08
EASY_WORK = 10e6
"""Nanoseconds within which a search is likely to end without annealing or threads."""
TASK_WORK = 300e3


@dataclass(eq=False)
class _Outcome:
    """Of a task on the bound."""

    work: float
    """In nanoseconds, as all work is until the meter adds it up."""
    found: list[Assignment | None] = field(default_factory=list)
    children: list[Branch] = field(default_factory=list)
    branching: tuple[int, float, float, list[float]] | None = None
    """For the pseudo-costs: the variable, its fraction and stake, and how far each half raised the bound."""
    spread: float = 0.0
    """How far the root's bound and value still lie apart."""


class BranchAndBound:
    """A tree whose nodes are `Branch`es. `best.admit` and the root's relaxation decide what it seeks."""

    def __init__(self, best: Incumbent, graph: MeetingGraph, root: Relaxation, *, plunges: bool = False) -> None:
        """A small tree `plunges` rather than anneals: it follows the likelier halves down to an assignment.

        It keeps to one thread, so its relaxation may read the incumbent and charge the meter.
        """
        self.best, self.graph, self.root, self._plunges = best, graph, root, plunges
        self._open, self._costs = OpenBranches(), PseudoCosts.blank(len(graph.cost) + len(graph.opening))
        self._bounding: deque[tuple[Branch, Callable[[], _Outcome]]] = deque()
        self._annealing: Callable[[], tuple[list[Assignment], float]] | None = None
        self._latest, self._root_rounds, self._runs = root, 0, 0
        self._bounding_work = self._annealing_work = self._work_at_success = self._last_run = self._due = 0.0

    @property
    def work(self) -> float:
        return self._bounding_work + self._annealing_work

    def steps(self, patience: float = math.inf, gap: float = 0.0) -> Steps:
        """Until the search is finished, or has spent `patience` nanoseconds and has at least this gap left.

        The patience stretches, up to tenfold, as the root's gap closes.
        """
        best = self.best
        with Pool(best) as pool:
            self._open.push(Branch(self.root.lower, (), self.root))
            while not best.finished():
                open_share = (best.upper - best.lower) / max(best.upper - self.root.lower, best.resolution)
                if self._bounding_work * max(open_share, 0.1) > patience and best.lower <= (1 - gap) * best.upper:
                    return
                self._start_tasks(pool)
                if self._annealing and (self._bounding_work >= self._due or not self._bounding):
                    self._absorb_annealing(*self._annealing())
                elif self._bounding:  # else no branch is left below the cutoff
                    self._absorb_bounding(self._bounding.popleft()[1]())
                best.prove(min([self._open.lower, *(branch.lower for branch, _ in self._bounding)]))
                yield

    def _start_tasks(self, pool: Pool) -> None:
        """Annealing gets half the work, and less the longer it has found nothing."""
        best, graph, easy = self.best, self.graph, self._plunges or self.work < EASY_WORK
        wanted = max(0.12 * self.work, min(0.5 * self.work, 2 * self._work_at_success))
        if not (easy or self._annealing) and self._annealing_work < wanted:
            self._runs += 1
            self._due = self._bounding_work + self._last_run  # bounding goes on for as long, beside it
            start = self._latest, best.assignment, self._runs, 1e9 * best.meter.work_left
            self._annealing = pool.start(partial(attempt, best, graph, *start, pool.expired))
        while len(self._bounding) < (1 if easy else LANES) and self._open.lower <= best.cutoff:
            branch = self._open.pop()
            if self._root_rounds < ROOT_ROUNDS:
                task = partial(_raise_root, self.root, best.cutoff, pool.expired)
            else:
                self._latest = branch.relaxation or self._latest
                task = partial(_split, best, graph, self.root, branch, self._costs, best.cutoff, pool.expired)
            self._bounding.append((branch, task if easy else pool.start(task)))

    def _absorb_annealing(self, found: list[Assignment], work: float) -> None:
        best, upper = self.best, self.best.upper
        best.take(found, work)
        self._annealing, self._last_run = None, work
        self._annealing_work += work
        if upper - best.upper > 0.01 * (upper - best.lower) or self._runs == 1:
            self._work_at_success = self.work

    def _absorb_bounding(self, outcome: _Outcome) -> None:
        cutoff = self.best.cutoff
        self.best.take(outcome.found, outcome.work)
        self._bounding_work += outcome.work
        if self._root_rounds < ROOT_ROUNDS:
            self._latest = self.root = outcome.children[0].relaxation or self.root
            incumbent_due = not self._plunges and self.work >= EASY_WORK and not self._annealing_work
            settled = outcome.spread < ROOT_SLACK * (cutoff - self.root.lower) and not incumbent_due
            self._root_rounds = ROOT_ROUNDS if settled else self._root_rounds + 2
        if outcome.branching:
            self._costs = self._costs.after(*outcome.branching)
        for child in outcome.children:
            if child.lower <= cutoff and self._plunges and not self._open.plunge:
                self._open.plunge = child
            elif child.lower <= cutoff:
                self._open.push(child)


def _raise_root(root: Relaxation, cutoff: float, expired: Expired) -> _Outcome:
    root = root.copy()
    spread = converge(root, cutoff, 2, 0.0, expired)
    return _Outcome(root.work + TASK_WORK, [], [Branch(root.lower, (), root)], spread=spread)


def _split(
    best: Incumbent,
    graph: MeetingGraph,
    root: Relaxation,
    branch: Branch,
    costs: PseudoCosts,
    cutoff: float,
    expired: Expired,
) -> _Outcome:
    """Bound both halves of a branch."""
    parent, count, outcome = branch.relaxation, len(graph.cost), _Outcome(TASK_WORK + 20 * len(graph.side_partner))
    if parent is None:
        parent = root.copy()
        for variable, taken in branch.decisions:
            parent.decide(np.array([variable]), taken)
        converge(parent, cutoff, 2 * BRANCH_ROUNDS, BRANCH_SLACK, expired)
        outcome.work += parent.work
        if parent.lower > cutoff:
            return outcome
    shares, undecided = parent.shares(), parent.undecided()
    rounded, leaf = graph.assignment(best.game, graph.rounded(2 * shares[:count])), not undecided[:count].any()
    whole = (np.minimum(shares, 1 - shares)[:count] < 0.1).all()
    if leaf or whole or (best.budget is None and social_cost(best.game, rounded) <= cutoff):
        outcome.found.append(best.admit(rounded))
        outcome.work += best.check_work
    if leaf:
        return outcome
    stake, lower, rises = stakes(graph, shares), max(parent.lower, branch.lower), []
    facilities = undecided & (np.minimum(shares, 1 - shares) > FRACTIONAL) & (np.arange(len(shares)) >= count)
    if best.budget is None and facilities.any():
        undecided = facilities  # and what hangs on a facility's connections hangs on it
        stake[count:] += totals(graph.facility, (stake * shares)[:count], len(graph.opening))
    variable = costs.pick(shares, stake, undecided)
    for taken in (False, True):
        child = parent.copy()
        child.decide(np.array([variable]), taken)
        converge(child, cutoff, BRANCH_ROUNDS, BRANCH_SLACK, expired)
        outcome.children.append(Branch(max(child.lower, lower), (*branch.decisions, (variable, taken)), child))
        outcome.work += child.work
        rises.append(max(min(child.lower, cutoff) - lower, 0.0))
    outcome.branching = variable, float(shares[variable]), float(stake[variable]), rises
    if shares[variable] >= 0.5:
        outcome.children.reverse()
    return outcome
